"""Reading and changing the records of one pair, without touching the rest of an alignment."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from storematch.formats.bridge import PART_PROPERTIES
from storematch.model import Correspondence, Relation, Verdict
from storematch.model.contradictions import ranked
from storematch.model.correspondence import Removal
from storematch.model.vocabulary import SM, alignment_graph, records_graph
from storematch.store.protocol import Change, Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import Description, one
from storematch.store.schema.records import (
    axiom_triples,
    put_records,
    read_record,
    read_records,
    read_removal,
    record_iri,
    record_triples,
)
from storematch.store.schema.sizes import count_alignment, count_verdict

Pair = tuple[str, str]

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


@dataclass(frozen=True)
class PairRecord:
    correspondence: Correspondence
    overruled: tuple[Overruled, ...] = ()  # one for each verdict since the alignment was written


def read_pair(store: Store, name: str, pair: Pair) -> list[PairRecord]:
    """Usually one or none; an imported file may have listed the pair several times."""
    return [
        PairRecord(read_record(about), tuple(map(_overruled, json.loads(one(about, _OVERRULED) or "[]"))))
        for about in _described(store, name, pair).values()
    ]


def overruled_verdicts(store: Store, name: str, pair: Pair) -> list[tuple[Relation, Verdict]]:
    records = read_pair(store, name, pair)
    return [(old.relation, old.verdict) for record in records for old in record.overruled if old.verdict]


def write_pair(store: Store, name: str, pair: Pair, records: Sequence[PairRecord]) -> None:
    """Make these the pair's records, and bring its axioms into line."""
    stored, change = _described(store, name, pair), Change()
    histories: dict[str, str] = {}
    records = sorted(records, key=lambda record: record.correspondence.relation)
    old = [read_record(about) for about in stored.values()]
    new = ranked(record.correspondence for record in records)
    before, after = set(axiom_triples(old)), set(axiom_triples(new))
    graph, axioms = iri(records_graph(name)), iri(alignment_graph(name))
    if _needs_rewriting(before ^ after, old + new):
        whole = read_records(store, name)
        others = [record for record in whole.records if record.pair != pair]
        put_records(change, name, replace(whole, records=(*others, *new)))
        table = store.select(query_text("review/overruled"), [graph.value])
        histories = {record: text for record, text in table.rows("record", "history") if record not in stored}
    else:
        # Ontologies that share IRIs can state one axiom from both directions.
        mirrored = set(axiom_triples(r.correspondence for r in read_pair(store, name, (pair[1], pair[0]))))
        shared = mirrored if pair[0] != pair[1] else set()
        change.forget += [(graph.value, subject) for subject in stored]
        change.delete += [_quad(triple, axioms) for triple in before - after - shared]
        change.insert += [_quad(triple, axioms) for triple in after - before]
        for ordinal, record in enumerate(new):
            change.insert += [
                _quad(t, graph) for t in record_triples(record_iri(name, pair, ordinal), record)
            ]
    for ordinal, kept in enumerate(records):
        if kept.overruled:
            histories[record_iri(name, pair, ordinal)] = json.dumps(list(map(asdict, kept.overruled)))
    change.insert += [Quad(iri(r), iri(_OVERRULED), Literal(text), graph) for r, text in histories.items()]
    if change.replace:
        count_alignment(store, change, name)
    else:
        gone = [(s, p, value) for s, about in stored.items() for p in about for value in about[p]]
        count_verdict(store, change, name, gone, len(after - shared) - len(before - shared))
    store.write(change)


def _described(store: Store, name: str, pair: Pair) -> dict[str, Description]:
    query = bind(query_text("review/pair"), "?source ?target", [tuple(map(iri, pair))])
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
    return Overruled(**fields)


def _needs_rewriting(axioms: set[Triple], records: list[Correspondence]) -> bool:
    """No update can name a blank node, and the part relations share one declaration among all their pairs."""
    blank = any(isinstance(triple.object, BlankNode) for triple in axioms)
    partial = any({record.relation, record.relation.inverse} & PART_PROPERTIES.keys() for record in records)
    return blank or (partial and bool(axioms))


def _quad(triple: Triple, graph: NamedNode) -> Quad:
    return Quad(triple.subject, triple.predicate, triple.object, graph)
