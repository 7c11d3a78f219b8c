"""Writing a graph as an ontology file, in the same bytes whatever its order and its blank nodes' labels."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, serialize

from storematch.formats.alignments.xml_writer import xml_characters
from storematch.formats.bridge import TYPE, digest
from storematch.formats.files import FilePath, is_standard_stream, written_whole
from storematch.model import InputError
from storematch.model.vocabulary import DCTERMS, OWL, RDF, RDFS, SKOS, XSD

SYNTAXES = {
    ".owl": RdfFormat.RDF_XML,
    ".rdf": RdfFormat.RDF_XML,
    ".xml": RdfFormat.RDF_XML,
    ".ttl": RdfFormat.TURTLE,
    ".nt": RdfFormat.N_TRIPLES,
}
_PREFIXES = {"dcterms": DCTERMS, "owl": OWL, "rdf": RDF, "rdfs": RDFS, "skos": SKOS, "xsd": XSD}
_COUNTS = re.compile(re.escape(OWL) + r"\w*[cC]ardinality")


def syntax_for(path: FilePath) -> RdfFormat:
    syntax = (
        RdfFormat.RDF_XML if is_standard_stream(path) else SYNTAXES.get(os.path.splitext(path)[1].lower())
    )
    if syntax is None:
        raise InputError(
            f"Cannot tell which format to write from the name {path}. End it in .owl, .ttl or .nt."
        )
    return syntax


def write_ontology(triples: Iterable[Triple], header: NamedNode, path: FilePath, syntax: RdfFormat) -> int:
    """Returns the number of statements."""
    ordered = _canonical({_with_owl_numbers(triple) for triple in triples}, header)
    if syntax == RdfFormat.RDF_XML:
        for predicate in sorted({triple.predicate.value for triple in ordered}):
            if not re.search(r"[^\W\d][\w.-]*$", predicate):
                raise InputError(f"RDF/XML cannot use {predicate} as a property. Write a .ttl file.")
    text = (serialize(ordered, format=syntax, prefixes=_PREFIXES) or b"").decode()
    if syntax == RdfFormat.RDF_XML:
        text = xml_characters(text.replace("\r", "&#13;") + "\n")
    with written_whole(path) as file:
        file.write(text.encode())
    return len(ordered)


def _with_owl_numbers(triple: Triple) -> Triple:
    """A store may keep every whole number as xsd:integer, but OWL spells a cardinality otherwise."""
    if isinstance(triple.object, Literal) and _COUNTS.fullmatch(triple.predicate.value):
        number = Literal(triple.object.value, datatype=NamedNode(XSD + "nonNegativeInteger"))
        return Triple(triple.subject, triple.predicate, number)
    return triple


def _canonical(triples: set[Triple], header: NamedNode) -> list[Triple]:
    """By subject, each followed by the blank nodes that it leads to. Those are numbered as they come."""
    about: dict[object, list[Triple]] = defaultdict(list)
    for triple in triples:
        about[triple.subject].append(triple)
    contents = _contents(about)
    pointed_at = {triple.object for triple in triples if isinstance(triple.object, BlankNode)}
    labels: dict[BlankNode, BlankNode] = {}

    def spelled(node: object) -> str:
        return contents.get(node, "") if isinstance(node, BlankNode) else str(node)

    def labelled(node: BlankNode) -> BlankNode:
        return labels.get(node) or labels.setdefault(node, BlankNode(f"n{len(labels)}"))

    ordered: list[Triple] = []
    pending = sorted(
        about, key=lambda node: (node != header, node in pointed_at, spelled(node)), reverse=True
    )
    while pending:
        own = about.pop(pending.pop(), [])
        own.sort(
            key=lambda triple: (triple.predicate != TYPE, triple.predicate.value, spelled(triple.object))
        )
        for triple in own:
            start, end = triple.subject, triple.object
            subject = labelled(start) if isinstance(start, BlankNode) else start
            ordered.append(
                Triple(subject, triple.predicate, labelled(end) if isinstance(end, BlankNode) else end)
            )
        pending += [triple.object for triple in reversed(own) if isinstance(triple.object, BlankNode)]
    return ordered


def _contents(about: dict[object, list[Triple]]) -> dict[object, str]:
    """For each blank node, a digest of all that it leads to. In a cycle, of what it says itself."""
    below = {
        node: [triple.object for triple in own if isinstance(triple.object, BlankNode)]
        for node, own in about.items()
        if isinstance(node, BlankNode)
    }
    contents: dict[object, str] = {}

    def content(node: object) -> str:
        ends = ((triple.predicate, triple.object) for triple in about.get(node, ()))
        return digest(*sorted(f"{p} {contents.get(o) if isinstance(o, BlankNode) else o}" for p, o in ends))

    sorter = TopologicalSorter(below)
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        contents |= {node: content(node) for node in ready}
        sorter.done(*ready)
    return contents | {node: content(node) for node in below if node not in contents}
