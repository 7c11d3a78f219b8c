"""CONSTRUCT and DESCRIBE. A graph that a server cuts looks whole, so neither is taken on trust."""

from xml.parsers import expat

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, Quad, RdfFormat

from storematch.model import InputError
from storematch.model.vocabulary import OWN
from storematch.store.protocol import Results
from storematch.store.queries import query_text
from storematch.store.remote import failures
from storematch.store.remote.answers import Answer, node

SMALLEST_LIMIT = 100  # no server cuts a graph sooner


def constructed(prologue: str, template: str, answer: Answer) -> Results:
    """Fill a template here, from rows that were checked. VALUES could not carry their blank nodes."""
    rows, row_mark = pyoxigraph.Store(), NamedNode(OWN + "row")
    columns = [NamedNode(f"{OWN}column:{place}") for place in range(len(answer.variables))]
    for row in answer.rows:
        holder = BlankNode()
        cells = (Quad(holder, column, node(term)) for column, term in zip(columns, row, strict=True) if term)
        rows.extend((Quad(holder, row_mark, row_mark), *cells))
    parts = (
        f"OPTIONAL {{ ?storematch_row {c} ?{v} }}" for c, v in zip(columns, answer.variables, strict=True)
    )
    try:
        return rows.query(
            f"{prologue} CONSTRUCT {template} {{ ?storematch_row {row_mark} [] {' '.join(parts)} }}"
        )
    except SyntaxError as error:
        raise InputError(f"The query's template is not valid SPARQL: {error}") from None


def described(rdf_xml: bytes) -> Results:
    """What DESCRIBE gives is up to the server, so there is nothing to count it against."""
    graph = pyoxigraph.Store()
    try:
        expat.ParserCreate().Parse(rdf_xml, True)  # Oxigraph reads cut XML without a word
        graph.load(rdf_xml, RdfFormat.RDF_XML)
    except (expat.ExpatError, SyntaxError):
        raise failures.cut_short() from None
    size = len(graph)
    if any(n >= SMALLEST_LIMIT and n % SMALLEST_LIMIT == 0 for n in (size, size - 1)):
        raise failures.Failure(f"stopped at {size:,} statements, which looks like its limit. Use CONSTRUCT")
    return graph.query(query_text("store/construct-all"))
