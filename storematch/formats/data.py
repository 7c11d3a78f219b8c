"""Writing plain RDF data."""

import os
from collections.abc import Sequence
from typing import Any

from pyoxigraph import BlankNode, DefaultGraph, Quad, RdfFormat, serialize

from storematch.formats.files import FilePath, check_writable, is_standard_stream, written_whole
from storematch.model import InputError
from storematch.model.vocabulary import OWL, RDF, RDFS, SKOS, XSD

_SYNTAXES = {
    ".ttl": RdfFormat.TURTLE,
    ".nt": RdfFormat.N_TRIPLES,
    ".rdf": RdfFormat.RDF_XML,
    ".owl": RdfFormat.RDF_XML,
    ".trig": RdfFormat.TRIG,
    ".nq": RdfFormat.N_QUADS,
    ".jsonld": RdfFormat.JSON_LD,
}
_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "skos": SKOS, "xsd": XSD}


def check_data_output(path: FilePath) -> RdfFormat:
    """Standard output gets TriG, which is Turtle where there are no named graphs."""
    check_writable(path)
    if is_standard_stream(path):
        return RdfFormat.TRIG
    if syntax := _SYNTAXES.get(os.path.splitext(path)[1].lower()):
        return syntax
    raise InputError(
        f"Cannot tell which syntax to write from {path}. End it with one of {', '.join(_SYNTAXES)}."
    )


def write_data(quads: Sequence[Quad], path: FilePath) -> None:
    syntax = check_data_output(path)
    if not syntax.supports_datasets and any(not isinstance(q.graph_name, DefaultGraph) for q in quads):
        raise InputError(f"The data has named graphs, which {path} cannot hold. Write .trig or .nq.")
    with written_whole(path) as file:
        file.write(serialize(_in_order(quads), format=syntax, prefixes=_PREFIXES) or b"")


def _in_order(quads: Sequence[Quad]) -> list[Quad]:
    """Sorted, with blank nodes numbered: readers give them random labels."""
    numbered: dict[BlankNode, BlankNode] = {}

    def key(quad: Quad, blanks_alike: bool) -> list[str]:
        terms = quad.graph_name, quad.subject, quad.predicate, quad.object
        return ["_" if blanks_alike and isinstance(term, BlankNode) else str(term) for term in terms]

    def renamed(term: Any) -> Any:
        return (
            numbered.setdefault(term, BlankNode(f"b{len(numbered)}")) if isinstance(term, BlankNode) else term
        )

    listed = [Quad(*map(renamed, quad)) for quad in sorted(quads, key=lambda quad: key(quad, True))]
    return sorted(listed, key=lambda quad: key(quad, False)) if numbered else listed
