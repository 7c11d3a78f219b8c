"""Small networks in a store, written briefly."""

from collections import defaultdict

import storematch
from storematch.model import Alignment, Correspondence, Entity, Relation, Verdict
from tests.reasoning.cases import RELATIONS, declared
from tests.support import turtle

# Each alignment is coherent alone. Together they make b:D a kind of two disjoint classes.
TRIANGLE = {"a": ":A % :B .", "b": ":D < :A .", "c": ":D < :B ."}
TRIANGLE_PAIRS = "a:A = b:A 0.9, a:B = c:B 0.8, b:D = c:D 0.6, b:C = c:C 0.3"


def iri(term):
    return "http://example.org/{}#{}".format(*term.split(":"))


def short(term):
    return term.removeprefix("http://example.org/").replace("#", ":")


def fill(kb, folder, ontologies, pairs):
    """`pairs` is like "a:A = b:B 0.9, b:C < c:D 0.5 accepted". Those are in the alignments `ab` and `bc`."""
    for name, body in ontologies.items():
        (folder / f"{name}.ttl").write_text(turtle(declared(body), iri(f"{name}:")))
        kb.load(folder / f"{name}.ttl")
    records = defaultdict(list)
    for pair in pairs.split(","):
        first, relation, second, confidence, *verdict = pair.split()
        ends, relation = (Entity(iri(first)), Entity(iri(second))), Relation(RELATIONS[relation])
        decided = Verdict(verdict == ["accepted"], "Ann") if verdict else None
        records[first[0] + second[0]].append(
            Correspondence(*ends, relation, float(confidence), verdict=decided)
        )
    for name, own in records.items():
        kb.import_alignment(Alignment(tuple(own)), name, source=name[0], target=name[1])
    return kb


def stored(folder, ontologies=TRIANGLE, pairs=TRIANGLE_PAIRS, location=None):
    """The options that name the store."""
    location = location or folder / "kb"
    with storematch.open(location) as kb:
        fill(kb, folder, ontologies, pairs)
    return "--store", location


def words(pairs):
    return {f"{short(c.source.iri)} {c.relation.symbol} {short(c.target.iri)}" for c in pairs}
