"""An rdflib graph as Oxigraph's quads."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import rdflib
from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from storematch.model import InputError


def quads_of(source: object, graph: NamedNode) -> list[Quad]:
    if not isinstance(source, rdflib.Graph):
        raise InputError(
            "An ontology is a file, a list or data frame of terms, "
            "a pyoxigraph.Store, an rdflib.Graph, or an Ontology or World of "
            f"owlready2, not a {type(source).__name__}."
        )
    blanks: dict[rdflib.BNode, BlankNode] = defaultdict(BlankNode)

    def term(node: object) -> Any:
        if isinstance(node, rdflib.BNode):
            return blanks[node]
        if isinstance(node, rdflib.Literal):
            datatype = NamedNode(str(node.datatype)) if node.datatype else None
            return Literal(str(node), language=node.language, datatype=datatype)
        return NamedNode(str(node))

    try:
        return [Quad(term(s), term(p), term(o), graph) for s, p, o in _statements(source)]
    except (ValueError, TypeError) as error:
        raise InputError(f"The rdflib graph has a term that RDF does not allow: {error}") from None


def prefixes_in(source: rdflib.Graph) -> dict[str, str]:
    """Without those that rdflib binds in every graph."""
    return {name: str(space) for name, space in set(source.namespaces()) - set(rdflib.Graph().namespaces())}


def _statements(source: rdflib.Graph) -> Iterator[tuple[object, object, object]]:
    for statement in source:  # a Dataset yields quads
        yield statement[0], statement[1], statement[2]
