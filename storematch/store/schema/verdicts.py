"""Reading and changing the records of a few pairs, without touching the rest of an alignment."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from storematch.formats.bridge import PART_PROPERTIES
from storematch.model import Correspondence, Doubt, NoMatch, Relation, Verdict
from storematch.model.contradictions import ranked
from storematch.model.correspondence import Removal
from storematch.model.vocabulary import OWL, SM, alignment_graph, records_graph
from storematch.store.protocol import Change, Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import Description, describe, one, read_catalog
from storematch.store.schema.records import (
    alignment_of,
    axiom_triples,
    no_match_iri,
    no_match_triples,
    put_records,
    read_record,
    read_removal,
    record_iri,
    record_triples,
)
from storematch.store.schema.sizes import count_alignment, count_verdict

Pair = tuple[str, str]
Key = tuple[str, str]  # of a `NoMatch`

MOST_IN_PLACE = 50  # past this many pairs, writing the alignment again is the safer request

_OVERRULED = SM + "overruled"


@dataclass(frozen=True)
class Overruled:
    """The fields of a record that a verdict can change, as they were before it."""

    relation: Relation
    verdict: Verdict | None
    removed: str | None
    negated: bool
    predicate: str | None
    removal: Removal | None
    doubt: Doubt | None = None
    conflict_in: tuple[str, ...] = ()


@dataclass(frozen=True)
class PairRecord:
    correspondence: Correspondence
    overruled: tuple[Overruled, ...] = ()  # one for each verdict since the alignment was written


def read_pair(store: Store, name: str, pair: Pair) -> list[PairRecord]:
    """Usually one or none; an imported file may have listed the pair several times."""
    return list(map(_pair_record, _described(store, name, pair).values()))


def read_pairs(store: Store, name: str) -> dict[Pair, list[PairRecord]]:
    """As `read_pair`, for the whole alignment."""
    read_catalog(store).alignment(name)
    return _by_pair(describe(store, records_graph(name)))


def read_no_matches(store: Store, name: str) -> dict[Key, NoMatch]:
    return {mark.key: mark for mark in alignment_of(name, _described_marks(store, name)).no_matches}


def overruled_verdicts(store: Store, name: str, pair: Pair) -> list[tuple[Relation, Verdict]]:
    records = read_pair(store, name, pair)
    return [(old.relation, old.verdict) for record in records for old in record.overruled if old.verdict]


def write_verdicts(
    store: Store,
    name: str,
    pairs: Mapping[Pair, Sequence[PairRecord]],
    no_matches: Mapping[Key, NoMatch | None] | None = None,
) -> None:
    """Make these the pairs' records and the terms' marks, and bring the axioms into line: all or nothing."""
    pairs = {pair: _in_order(records) for pair, records in pairs.items()}
    marks = no_matches or {}
    store.write(_in_place(store, name, pairs, marks) or _rewriting(store, name, pairs, marks))


def _in_order(records: Sequence[PairRecord]) -> list[PairRecord]:
    records = sorted(records, key=lambda record: record.correspondence.relation)
    new = ranked(record.correspondence for record in records)
    return [replace(record, correspondence=c) for record, c in zip(records, new, strict=True)]


def _in_place(
    store: Store, name: str, pairs: Mapping[Pair, Sequence[PairRecord]], marks: Mapping[Key, NoMatch | None]
) -> Change | None:
    """None where the alignment must be written again."""
    if len(pairs) > MOST_IN_PLACE:
        return None
    stored = {record: about for pair in pairs for record, about in _described(store, name, pair).items()}
    old = [read_record(about) for about in stored.values()]
    new = [record.correspondence for records in pairs.values() for record in records]
    before, after = set(axiom_triples(old)), set(axiom_triples(new))
    if _needs_rewriting(before ^ after, old + new):
        return None
    if marks:
        subjects = _described_marks(store, name)
        if any(no_match_iri(mark.key) not in subjects for mark in alignment_of(name, subjects).no_matches):
            return None  # the first release's, among the metadata
        stored |= {subject: subjects[subject] for subject in map(no_match_iri, marks) if subject in subjects}
    # Ontologies that share IRIs can state one axiom from both directions.
    mirrors = {(target, source) for source, target in pairs} - pairs.keys()
    shared = set(axiom_triples(r.correspondence for pair in mirrors for r in read_pair(store, name, pair)))
    change, graph, axioms = Change(), iri(records_graph(name)), iri(alignment_graph(name))
    change.forget += [(graph.value, subject) for subject in stored]
    change.delete += [_quad(triple, axioms) for triple in before - after - shared]
    change.insert += [_quad(triple, axioms) for triple in after - before]
    for pair, records in pairs.items():
        for ordinal, record in enumerate(records):
            triples = record_triples(record_iri(name, pair, ordinal), record.correspondence)
            change.insert += [_quad(triple, graph) for triple in triples]
    change.insert += [_quad(t, graph) for mark in marks.values() if mark for t in no_match_triples(mark)]
    change.insert += [_quad(triple, graph) for triple in _history_triples(name, pairs)]
    gone = [(s, p, value) for s, about in stored.items() for p in about for value in about[p]]
    count_verdict(store, change, name, gone, len(after - shared) - len(before - shared))
    return change


def _rewriting(
    store: Store, name: str, pairs: Mapping[Pair, Sequence[PairRecord]], marks: Mapping[Key, NoMatch | None]
) -> Change:
    subjects, change = describe(store, records_graph(name)), Change()
    whole, every = alignment_of(name, subjects), {**_by_pair(subjects), **pairs}
    records = tuple(record.correspondence for records in every.values() for record in records)
    kept = {**{mark.key: mark for mark in whole.no_matches}, **marks}
    new = replace(whole, records=records, no_matches=tuple(filter(None, kept.values())))
    put_records(change, name, new, _history_triples(name, every))
    count_alignment(store, change, name)
    return change


def _history_triples(name: str, pairs: Mapping[Pair, Sequence[PairRecord]]) -> list[Triple]:
    return [
        Triple(
            iri(record_iri(name, pair, ordinal)),
            iri(_OVERRULED),
            Literal(json.dumps(list(map(asdict, record.overruled)))),
        )
        for pair, records in pairs.items()
        for ordinal, record in enumerate(records)
        if record.overruled
    ]


def _pair_record(about: Description) -> PairRecord:
    return PairRecord(read_record(about), tuple(map(_overruled, json.loads(one(about, _OVERRULED) or "[]"))))


def _by_pair(subjects: dict[str, Description]) -> dict[Pair, list[PairRecord]]:
    pairs: dict[Pair, list[PairRecord]] = {}
    for _, about in sorted(subjects.items()):
        if OWL + "annotatedSource" in about:
            record = _pair_record(about)
            pairs.setdefault(record.correspondence.pair, []).append(record)
    return pairs


def _described(store: Store, name: str, pair: Pair) -> dict[str, Description]:
    return _selected(store, name, bind(query_text("review/pair"), "?source ?target", [tuple(map(iri, pair))]))


def _described_marks(store: Store, name: str) -> dict[str, Description]:
    return _selected(store, name, query_text("review/no-matches"))


def _selected(store: Store, name: str, query: str) -> dict[str, Description]:
    subjects: dict[str, Description] = defaultdict(lambda: defaultdict(list))
    for record, predicate, value in sorted(
        set(store.select(query, [records_graph(name)]).rows("record", "predicate", "value"))
    ):
        subjects[record][predicate].append(value)
    return subjects


def _overruled(fields: dict[str, Any]) -> Overruled:
    verdict = fields["verdict"]
    if verdict:
        verdict = Verdict(**verdict | {"proposed": verdict["proposed"] and Relation(verdict["proposed"])})
    removal = read_removal(fields.get("removal"), fields["removed"])
    fields |= {"relation": Relation(fields["relation"]), "verdict": verdict, "removal": removal}
    fields["doubt"] = Doubt(**fields["doubt"]) if fields.get("doubt") else None
    fields["conflict_in"] = tuple(fields.get("conflict_in", ()))
    return Overruled(**fields)


def _needs_rewriting(axioms: set[Triple], records: list[Correspondence]) -> bool:
    """No update can name a blank node, and the part relations share one declaration among all their pairs."""
    blank = any(isinstance(triple.object, BlankNode) for triple in axioms)
    partial = any({record.relation, record.relation.inverse} & PART_PROPERTIES.keys() for record in records)
    return blank or (partial and bool(axioms))


def _quad(triple: Triple, graph: NamedNode) -> Quad:
    return Quad(triple.subject, triple.predicate, triple.object, graph)
