"""Two small ontologies and pairs between them, written briefly."""

import re

from storematch.features.names import look_up
from storematch.model import Alignment, Correspondence, Relation, Scope, Verdict
from storematch.store.opening import open_store
from storematch.store.protocol import Change
from storematch.store.schema.catalog import AlignmentEntry, Run, now, put_alignment
from storematch.store.schema.records import put_records
from storematch.workflow.ontologies.loading import load
from storematch.workflow.ontologies.sides import open_side
from tests.support import A, B, ontology_of, turtle

RELATIONS = {relation.symbol: relation for relation in Relation}
_KINDS = {"p": "ObjectProperty", "q": "ObjectProperty", "r": "ObjectProperty", "d": "DatatypeProperty"}


def declared(body):
    """Capitals are classes, p, q and r object properties, d a data property, and i, j and k individuals."""
    body = re.sub(r"\[ on (:\w+) (\w+)", r"[ a owl:Restriction ; owl:onProperty \1 ; owl:\2", body)
    body = re.sub(r"(ardinality) (\d+)", r'\1 "\2"^^xsd:nonNegativeInteger', body)
    body = re.sub(r"\[ (?=owl:(union|intersection|complement|one)Of)", "[ a owl:Class ; ", body)
    for short, word in (
        (" < ", "rdfs:subClassOf"),
        (" = ", "owl:equivalentClass"),
        (" % ", "owl:disjointWith"),
    ):
        body = body.replace(short, f" {word} ")
    names = {*re.findall(r"(?<!\w):([A-Z]\w*|[pqrdijk])\b", body), "A", "B", "C", "p", "d", "i"}
    kinds = {n: "Class" if n[0].isupper() else _KINDS.get(n, "NamedIndividual") for n in sorted(names)}
    return body + "".join(f"\n:{name} a owl:{kind} ." for name, kind in kinds.items())


def alignment_of(source, target, pairs):
    """`pairs` is like "A = B 0.9, C < D 0.5 accepted"."""
    records = []
    for pair in filter(None, pairs.split(",")):
        first, relation, second, *rest = pair.split()
        ends = look_up(source, [A + first])[0], look_up(target, [B + second])[0]
        verdict = Verdict(rest[1] == "accepted") if rest[1:] else None
        records.append(
            Correspondence(*ends, RELATIONS[relation], float(rest[0] if rest else 1), verdict=verdict)
        )
    return Alignment(tuple(records))


def case(source, target, pairs):
    sides = ontology_of(declared(source), A), ontology_of(declared(target), B)
    return *sides, alignment_of(*sides, pairs)


def stored(folder, source, target, pairs):
    """The options that name a store on disk, in which the case is the alignment `ab`."""
    files = [folder / "a.ttl", folder / "b.ttl"]
    for file, body, namespace in zip(files, (source, target), (A, B), strict=True):
        file.write_text(turtle(declared(body), namespace), "utf-8")
    store, change = open_store(folder / "kb", create=True), Change()
    scopes = [Scope((entry.graph,)) for entry in load(store, files)]
    put_records(change, "ab", alignment_of(*(open_side(store, name).ontology() for name in "ab"), pairs))
    put_alignment(change, AlignmentEntry("ab", *scopes, Run("import", now(), now())))
    store.write(change)
    store.close()
    return "ab", "--store", folder / "kb"


def short(pairs):
    return {
        f"{c.source.iri.removeprefix(A)} {c.relation.symbol} {c.target.iri.removeprefix(B)}" for c in pairs
    }


def removed(alignment):
    return short(record for record in alignment.records if record.removed)


CLASH = (":A % :B . :Sub < :C . :C < :A .", ":C < :B .", "A = A 0.95, B = B 0.9, C = C 0.6")
# Three different values of a type that has two. Only a complete reasoner counts them.
TOO_FEW_VALUES = (
    ":A < [ on :d minCardinality 3 ] .",
    """:d rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;
        owl:withRestrictions ( [ xsd:minInclusive 1 ] [ xsd:maxInclusive 2 ] ) ] .""",
    "d = d 0.7, B = B 0.2",
)
CONCEPTS = ":top a skos:Concept . :mid skos:broader :top . :low skos:broader :mid . :other a skos:Concept ."
