"""A query through an alignment."""

from collections.abc import Sequence

from storematch.formats.sparql.algebra import parse
from storematch.formats.sparql.writing import write
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.iris import namespace
from storematch.runtime.progress import stage
from storematch.store.locations import is_url
from storematch.store.protocol import Store
from storematch.workflow.alignments.direction import is_target, leans_to_target
from storematch.workflow.query.querying import checked_query
from storematch.workflow.query.rewriting.correlation import has_correlated_table
from storematch.workflow.query.rewriting.patterns import rewritten
from storematch.workflow.query.term_map import TermMap, read_links

TERMS_NAMED = 5  # in a warning


def rewrite_query(
    store: Store,
    name: str,
    text: str,
    graphs: Sequence[str] | None = None,
    written_in: str | None = None,
    accepted: bool = False,
) -> str:
    """A query whose answers over the data are those of `text` over the data's translation.

    `written_in` is "source", "target" or an ontology's name. By default the query's terms tell.
    """
    in_target = is_target(store, name, written_in)
    query, links = parse(checked_query(store, text, allow_service=True)), read_links(store, name, accepted)
    if accepted and not links:
        warn(f"'{name}' has no accepted equivalence or subsumption, so the query stays as it is.")
    if query.body.name == "DescribeQuery":
        raise InputError("DESCRIBE cannot be rewritten. Ask CONSTRUCT WHERE { <term> ?p ?o } instead.")
    sources, targets = ({link[end] for link in links} for end in (0, 1))
    if in_target is None:
        in_target = leans_to_target(query.iris, sources, targets)
    if in_target is None:
        warn("The query's terms do not tell its ontology, so it is taken as the source. See --written-in.")
    term_map = TermMap.of(links, into_target=bool(in_target))
    namespaces = set(map(namespace, targets if in_target else sources))
    served = term_map.new_terms | term_map.old_terms
    if lone := sorted(iri for iri in query.iris - served if namespace(iri) in namespaces):
        more = f" and {len(lone) - TERMS_NAMED} more" * (len(lone) > TERMS_NAMED)
        warn(f"'{name}' has no equivalent or narrower partner for {', '.join(lone[:TERMS_NAMED])}{more}.")
    with stage("rewriting"):
        result = rewritten(query, term_map, store, graphs)
    if is_url(store.location) and has_correlated_table(result.body):
        warn(
            "Some servers, such as Virtuoso, get this rewritten EXISTS or MINUS wrong. It is safe in the "
            "WHERE clause, with only triple patterns inside and shared variables that are always bound."
        )
    return write(result)
