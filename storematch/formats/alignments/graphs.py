"""A small RDF graph as dictionaries, for the formats that are RDF."""

from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from storematch.formats.alignments.slots import ALIGN
from storematch.formats.alignments.xml_tree import Element
from storematch.formats.bridge import TYPE

Term = NamedNode | BlankNode | Literal
Description = dict[str, list[Term]]


class Graph:
    def __init__(self, quads: Iterable[Quad]) -> None:
        self.subjects: dict[Term, Description] = {}
        for quad in quads:
            if isinstance(quad.subject, Term) and isinstance(quad.object, Term):
                about = self.subjects.setdefault(quad.subject, defaultdict(list))
                about[quad.predicate.value].append(quad.object)
        for about in self.subjects.values():
            for predicate, values in about.items():
                about[predicate] = list(dict.fromkeys(values))

    def values(self, subject: Term, predicate: str) -> list[Term]:
        return self.subjects.get(subject, {}).get(predicate, [])

    def value(self, subject: Term, predicate: str) -> str | None:
        return min((term.value for term in self.values(subject, predicate)), default=None)

    def typed(self, *types: str) -> list[Term]:
        wanted = {NamedNode(iri) for iri in types}
        return [subject for subject in self.subjects if wanted.intersection(self.values(subject, TYPE.value))]


def alignment_tree(graph: Graph) -> Element | None:
    """The Alignment vocabulary in any syntax, as the tree that its XML would give."""
    spaces = (ALIGN, ALIGN.rstrip("#"))
    found = [
        Element(ALIGN, name, children=_properties(graph, node))
        for name in ("Alignment", "Cell")
        for node in graph.typed(*(space + name for space in spaces))
    ]
    return Element(children=found) if found else None


def _properties(graph: Graph, node: Term) -> list[Element]:
    elements = []
    for predicate, values in sorted(graph.subjects[node].items()):
        own = predicate.startswith(ALIGN.rstrip("#"))
        namespace, name = (ALIGN, predicate[len(ALIGN) - 1 :].lstrip("#")) if own else (predicate, "")
        for value in sorted(values, key=str):
            if isinstance(value, BlankNode):
                elements.append(Element(namespace, name, children=[Element()]))
            else:
                elements.append(Element(namespace, name, pieces=[value.value]))
    return elements
