"""The verdicts "unsure" and "no match exists" outlive the alignment that they were given on."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import look_up
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.model import Alignment, Correspondence, Doubt, NoMatch
from storematch.model.contradictions import is_earlier
from storematch.model.correspondence import Removal
from storematch.model.errors import warn
from storematch.model.similarity import Similarity
from storematch.store.schema.verdicts import Key, Pair, PairRecord
from storematch.workflow.review.history import decided, doubted, unproposed
from storematch.workflow.review.no_match import rejection


def marks_of(source: Ontology, target: Ontology, *alignments: Alignment) -> Alignment:
    """Their unsure pairs and their terms without a match, each on the side where the ontologies have it."""

    def has(ontology: Ontology, iri: str) -> bool:
        return bool(entities(ontology).numbers([iri])[0] >= 0)

    def turned(record: Correspondence) -> Correspondence:
        forward = has(source, record.source.iri) and has(target, record.target.iri)
        backward = has(source, record.target.iri) and has(target, record.source.iri)
        return record.reversed() if backward and not forward else record

    def placed(mark: NoMatch) -> NoMatch:
        own, other = (source, target) if mark.side == "source" else (target, source)
        if not has(own, mark.term.iri) and has(other, mark.term.iri):
            mark, own = mark.reversed(), other
        term = look_up(own, [mark.term.iri])[0] or mark.term
        return replace(mark, term=replace(term, label=term.label or mark.term.label))

    return Alignment(
        tuple(turned(record) for alignment in alignments for record in alignment.records if record.doubt),
        no_matches=tuple(_latest(placed(m) for each in alignments for m in each.no_matches).values()),
    )


def without_marked(candidates: Similarity, task: Task, marks: Iterable[NoMatch]) -> Similarity:
    """No equivalence is proposed for a term that has no match, which leaves its partner free for another."""
    keys, barred = [mark.key for mark in marks], np.zeros(len(candidates), bool)
    if not keys:
        return candidates
    ends = ("source", task.source, candidates.rows), ("target", task.target, candidates.columns)
    for side, ontology, numbers in ends:
        barred |= entities(ontology).mask([iri for end, iri in keys if end == side])[numbers]
    return candidates.keep(~barred | (candidates.relations != 0))


def carry_marks(marks: Alignment, new: Alignment) -> Alignment:
    """The new alignment with the marks of `marks_of`. A mark beats a verdict only if surely later."""
    if not (marks.records or marks.no_matches):
        return new
    no_matches = {mark.key: mark for mark in marks.no_matches}
    records = _with_doubts(new.records, marks.records)
    lifted = {
        key: no_matches[key]
        for record in records
        for key in record.equated
        if key in no_matches and record.verdict and not is_earlier(record.verdict.when, no_matches[key].when)
    }
    _tell(
        "Terms that are no longer marked as having no match, as a pair of theirs is accepted", lifted.values()
    )
    no_matches = {key: mark for key, mark in no_matches.items() if key not in lifted}
    rejected = []
    for place, record in enumerate(records):
        # Also a pair that repair removed, as a later repair could put it back.
        keys = (replace(record, removed=None) if record.removal is Removal.CONFLICT else record).equated
        if mark := next((no_matches[key] for key in keys if key in no_matches), None):
            records[place] = decided(PairRecord(record), rejection(mark)).correspondence
            rejected.append(record)
    _tell("Pairs that are rejected, as no match exists for one of their terms", rejected)
    return replace(new, records=tuple(records), no_matches=tuple(no_matches.values()))


def _latest(marks: Iterable[NoMatch]) -> dict[Key, NoMatch]:
    latest: dict[Key, NoMatch] = {}
    for mark in marks:
        if mark.key not in latest or not is_earlier(mark.when, latest[mark.key].when):
            latest[mark.key] = mark
    return latest


def _with_doubts(records: Iterable[Correspondence], unsure: Iterable[Correspondence]) -> list[Correspondence]:
    doubts: dict[Pair, tuple[Correspondence, Doubt]] = {}
    for record in unsure:
        earlier = doubts.get(record.pair)
        if record.doubt and not (earlier and is_earlier(record.doubt.when, earlier[1].when)):
            doubts[record.pair] = record, record.doubt
    kept, reopened, settled = [], [], []
    for record in records:
        if record.pair in doubts:
            doubt = doubts[record.pair][1]
            if not (record.verdict or record.negated):
                record = replace(record, doubt=doubt)
            elif record.verdict and is_earlier(record.verdict.when, doubt.when):
                record = doubted(PairRecord(record), doubt).correspondence
                reopened.append(record)
            elif not (record.verdict and is_earlier(doubt.when, record.verdict.when)):
                settled.append(record)
        kept.append(record)
    _tell("Verdicts that give way to a later 'unsure'", reopened)
    _tell("Pairs that are not marked 'unsure', as they are decided", settled)
    listed = {record.pair for record in kept}
    return kept + [unproposed(*doubts[pair]) for pair in doubts.keys() - listed]


def _tell(what: str, items: Iterable[Correspondence | NoMatch]) -> None:
    names = [i.term.name if isinstance(i, NoMatch) else f"{i.source.name} and {i.target.name}" for i in items]
    if names:
        warn(f"{what}: {len(names):,}, such as {names[0]}.")
