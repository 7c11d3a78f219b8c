"""OBO Graphs JSON, turned back into the OWL that it was made from."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode

from storematch.formats.rdf.document import Document, excerpt
from storematch.formats.rdf.jsonld import check_json_limits, parsed_json
from storematch.model.iris import is_valid, looks_full, mend_iri
from storematch.model.vocabulary import OBO, OWL, RDF, RDFS, SKOS, XSD

_OIO = "http://www.geneontology.org/formats/oboInOwl#"
_PREFIXES = {
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "skos": SKOS,
    "xsd": XSD,
    "oboInOwl": _OIO,
    "oio": _OIO,
    "obo": OBO,
}
_TYPES = {
    "CLASS": OWL + "Class",
    "INDIVIDUAL": OWL + "NamedIndividual",
    "ANNOTATION": OWL + "AnnotationProperty",
    "OBJECT": OWL + "ObjectProperty",
    "DATA": OWL + "DatatypeProperty",
}
_EDGES = {
    "is_a": RDFS + "subClassOf",
    "subClassOf": RDFS + "subClassOf",
    "subPropertyOf": RDFS + "subPropertyOf",
    "inverseOf": OWL + "inverseOf",
    "type": RDF + "type",
}

Json = dict[str, Any]
Term = NamedNode | BlankNode | Literal
Statement = tuple[Term, str, Term]


def as_n_triples(document: Document) -> Document:
    check_json_limits(document)
    content = parsed_json(document)
    try:
        statements = _Converter(document, content["graphs"]).statements()
        lines = (f"{subject} <{predicate}> {value} .\n".encode() for subject, predicate, value in statements)
        return document.converted(document.scratch.write(lines))
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        fault = f"an entry lacks its {error}" if isinstance(error, KeyError) else "a value has the wrong type"
        raise document.refusal(f"not valid OBO Graphs JSON: {fault}. Export it again.") from None


def _listed(entry: Json, key: str) -> list[Any]:
    values = entry.get(key) or []
    if not isinstance(values, list):
        raise TypeError(key)
    return values


class _Converter:
    def __init__(self, document: Document, graphs: list[Json]) -> None:
        self._document, self._graphs, self._numbers = document, graphs, count()
        self._nodes = [node for graph in graphs for node in _listed(graph, "nodes")]
        metas = [entry.get("meta") or {} for entry in (*graphs, *self._nodes)]
        self._annotating = {value["pred"] for meta in metas for value in _listed(meta, "basicPropertyValues")}
        self._annotating.update(subset for meta in metas for subset in _listed(meta, "subsets"))
        self._types = {node["id"]: self._type(node) for node in self._nodes}

    def _type(self, node: Json) -> str | None:
        """Older files do not tell what kind a property is."""
        kind = (node.get("type") or ("CLASS" if node.get("lbl") else "")).strip().upper()
        if kind == "PROPERTY":
            name = node["id"]
            annotates = name in self._annotating or name.startswith((_OIO, RDFS, OBO + "IAO_00001"))
            kind = (node.get("propertyType") or ("ANNOTATION" if annotates else "OBJECT")).strip().upper()
        if kind and kind not in _TYPES:
            raise self._document.refusal(f"a node has the unknown type '{excerpt(kind, 40)}'. Correct it.")
        return _TYPES.get(kind)

    def _iri(self, identifier: str) -> NamedNode:
        prefix, colon, local = identifier.partition(":")
        if colon and not looks_full(identifier):
            identifier = _PREFIXES.get(prefix, f"{OBO}{prefix}_") + local
        elif not colon:
            identifier = OBO + identifier
        if not is_valid(iri := mend_iri(identifier)):
            raise self._document.refusal(f"'{excerpt(identifier)}' is not a valid identifier. Correct it.")
        return NamedNode(iri)

    def statements(self) -> Iterator[Statement]:
        for node in self._nodes:
            subject = self._iri(node["id"])
            if kind := self._types[node["id"]]:
                yield subject, RDF + "type", NamedNode(kind)
            if label := node.get("lbl") or node.get("label"):
                yield subject, RDFS + "label", Literal(label)
            yield from self._meta(subject, node.get("meta") or {})
        for graph in self._graphs:
            if graph.get("id"):
                yield self._iri(graph["id"]), RDF + "type", NamedNode(OWL + "Ontology")
                yield from self._meta(self._iri(graph["id"]), graph.get("meta") or {})
            for edge in _listed(graph, "edges"):
                yield from self._edge(edge)
            yield from self._axioms(graph)

    def _meta(self, subject: NamedNode, meta: Json) -> Iterator[Statement]:
        if definition := (meta.get("definition") or {}).get("val"):
            yield subject, OBO + "IAO_0000115", Literal(definition)
        for comment in _listed(meta, "comments"):
            yield subject, RDFS + "comment", Literal(comment)
        for synonym in _listed(meta, "synonyms"):
            scope = re.search("Exact|Broad|Narrow", synonym.get("pred") or "")
            if synonym.get("val"):
                yield subject, f"{_OIO}has{scope[0] if scope else 'Related'}Synonym", Literal(synonym["val"])
        for reference in _listed(meta, "xrefs"):
            if reference.get("val"):
                yield subject, _OIO + "hasDbXref", Literal(reference["val"])
        for subset in _listed(meta, "subsets"):
            yield subject, _OIO + "inSubset", self._iri(subset)
        for stated in _listed(meta, "basicPropertyValues"):
            value = stated.get("val", "")
            is_link = isinstance(value, str) and looks_full(value) and is_valid(value)
            yield subject, self._iri(stated["pred"]).value, NamedNode(value) if is_link else Literal(value)
        if meta.get("deprecated") in (True, "true"):
            yield subject, OWL + "deprecated", Literal(True)
        if (version := meta.get("version")) and is_valid(version):
            yield subject, OWL + "versionIRI", NamedNode(version)

    def _edge(self, edge: Json) -> Iterator[Statement]:
        name = edge["sub"] if "sub" in edge else edge["subj"]
        subject, value, kind = self._iri(name), self._iri(edge["obj"]), self._types.get(name) or OWL + "Class"
        predicate = _EDGES.get(edge["pred"]) or self._iri(edge["pred"]).value
        if predicate == RDFS + "subClassOf" and kind.endswith("Property"):
            yield subject, RDFS + "subPropertyOf", value
        elif predicate.startswith((RDF, RDFS, OWL)) or kind != OWL + "Class":
            yield subject, predicate, value
        else:
            yield subject, RDFS + "subClassOf", (node := self._blank())
            yield from self._restriction(node, edge["pred"], "someValuesFrom", edge["obj"])

    def _axioms(self, graph: Json) -> Iterator[Statement]:
        for group in _listed(graph, "equivalentNodesSets"):
            members = _listed(group, "nodeIds")
            yield from ((self._iri(members[0]), OWL + "equivalentClass", self._iri(m)) for m in members[1:])
        for axiom in _listed(graph, "logicalDefinitionAxioms"):
            parts: list[Term] = [self._iri(genus) for genus in _listed(axiom, "genusIds")]
            restrictions = _listed(axiom, "restrictions")
            # A part that the format cannot state is null. The rest are then necessary, and not sufficient.
            for restriction in filter(None, restrictions):
                parts.append(node := self._blank())
                yield from self._restriction(
                    node, restriction["propertyId"], "someValuesFrom", restriction["fillerId"]
                )
            defined = self._iri(axiom["definedClassId"])
            if len(parts) < 2 or not all(restrictions):
                yield from ((defined, RDFS + "subClassOf", part) for part in parts)
                continue
            yield defined, OWL + "equivalentClass", (whole := self._blank())
            yield whole, RDF + "type", NamedNode(OWL + "Class")
            yield from self._list(whole, OWL + "intersectionOf", parts)
        for axiom in _listed(graph, "domainRangeAxioms"):
            for end in ("domain", "range"):
                for name in _listed(axiom, f"{end}ClassIds"):
                    yield self._iri(axiom["predicateId"]), RDFS + end, self._iri(name)
            for edge in _listed(axiom, "allValuesFromEdges"):
                yield self._iri(edge["sub"]), RDFS + "subClassOf", (node := self._blank())
                yield from self._restriction(node, edge["pred"], "allValuesFrom", edge["obj"])
        for axiom in _listed(graph, "propertyChainAxioms"):
            chain: list[Term] = [self._iri(name) for name in _listed(axiom, "chainPredicateIds")]
            if len(chain) > 1:
                yield from self._list(self._iri(axiom["predicateId"]), OWL + "propertyChainAxiom", chain)

    def _blank(self) -> BlankNode:
        return BlankNode(f"b{next(self._numbers)}")

    def _restriction(self, node: BlankNode, name: str, quantifier: str, filler: str) -> Iterator[Statement]:
        yield node, RDF + "type", NamedNode(OWL + "Restriction")
        yield node, OWL + "onProperty", self._iri(name)
        yield node, OWL + quantifier, self._iri(filler)
        if name not in self._types:
            yield self._iri(name), RDF + "type", NamedNode(OWL + "ObjectProperty")

    def _list(self, subject: Term, predicate: str, members: list[Term]) -> Iterator[Statement]:
        for member in members:
            yield subject, predicate, (cell := self._blank())
            yield cell, RDF + "first", member
            subject, predicate = cell, RDF + "rest"
        yield subject, predicate, NamedNode(RDF + "nil")
