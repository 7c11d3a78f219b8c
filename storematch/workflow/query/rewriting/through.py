"""A query through an alignment, or through chains of several."""

from collections.abc import Sequence, Set

from storematch.formats.sparql.algebra import parse
from storematch.formats.sparql.writing import write
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.iris import namespace
from storematch.runtime.progress import stage
from storematch.store.locations import is_url
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.alignments.direction import is_target, leans_to_target
from storematch.workflow.network.reading import Names, names_in, open_network
from storematch.workflow.query.chains import Links, chained_map, terms_by_ontology, vocabulary_of
from storematch.workflow.query.querying import checked_query
from storematch.workflow.query.rewriting.correlation import has_correlated_table
from storematch.workflow.query.rewriting.patterns import rewritten
from storematch.workflow.query.term_map import TermMap, read_links

TERMS_NAMED = 5  # in a warning


def rewrite_query(
    store: Store,
    name: Names,
    text: str,
    graphs: Sequence[str] | None = None,
    written_in: str | None = None,
    accepted: bool = False,
) -> str:
    """A query whose answers over the data are those of `text` over the data's translation.

    `written_in` is "source", "target" or an ontology's name. By default the query's terms tell.
    """
    names = names_in(read_catalog(store), name)
    query = parse(checked_query(store, text, allow_service=True))
    if query.body.name == "DescribeQuery":
        raise InputError("DESCRIBE cannot be rewritten. Ask CONSTRUCT WHERE { <term> ?p ?o } instead.")
    links = {each: read_links(store, each, accepted) for each in names}
    subject = "The network" if names[1:] else f"'{names[0]}'"
    if accepted and not any(links.values()):
        warn(f"{subject} has no accepted equivalence or subsumption, so the query stays as it is.")
    term_map, own = (_of_several if names[1:] else _of_one)(store, links, query.iris, written_in)
    namespaces = set(map(namespace, own))
    served = term_map.new_terms | term_map.old_terms
    if lone := sorted(iri for iri in query.iris - served if namespace(iri) in namespaces):
        more = f" and {len(lone) - TERMS_NAMED} more" * (len(lone) > TERMS_NAMED)
        warn(f"{subject} has no equivalent or narrower partner for {', '.join(lone[:TERMS_NAMED])}{more}.")
    with stage("rewriting"):
        result = rewritten(query, term_map, store, graphs)
    if is_url(store.location) and has_correlated_table(result.body):
        warn(
            "Some servers, such as Virtuoso, get this rewritten EXISTS or MINUS wrong. It is safe in the "
            "WHERE clause, with only triple patterns inside and shared variables that are always bound."
        )
    return write(result)


def _of_one(store: Store, links: Links, used: Set[str], written_in: str | None) -> tuple[TermMap, set[str]]:
    """The map into the query's vocabulary, and that vocabulary's aligned terms."""
    [(name, own)] = links.items()
    in_target = is_target(store, name, written_in)
    sources, targets = ({link[end] for link in own} for end in (0, 1))
    if in_target is None:
        in_target = leans_to_target(used, sources, targets)
    if in_target is None:
        warn("The query's terms do not tell its ontology, so it is taken as the source. See --written-in.")
    return TermMap.of(own, into_target=bool(in_target)), targets if in_target else sources


def _of_several(
    store: Store, links: Links, used: Set[str], written_in: str | None
) -> tuple[TermMap, set[str]]:
    network = open_network(store, list(links))
    terms = terms_by_ontology(network, links)
    into = network.ontology(written_in) if written_in else vocabulary_of(used, terms)
    if into is None:
        raise InputError(
            f"The query's terms do not tell its ontology. Give --written-in: {', '.join(terms)}."
        )
    return chained_map(network, links, into), terms[into]
