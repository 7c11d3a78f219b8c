"""An alignment in the store: its bridge axioms, and a record in SSSOM's vocabulary for each pair."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from itertools import groupby
from typing import Any

from pyoxigraph import Literal, NamedNode, Triple

from storematch.formats.bridge import bridge_triples, predicate_of
from storematch.model import (
    Alignment,
    Candidate,
    Correspondence,
    Doubt,
    Entity,
    Evidence,
    InputError,
    Kind,
    NoMatch,
    Relation,
    Verdict,
)
from storematch.model.correspondence import Removal
from storematch.model.turning import Fields
from storematch.model.vocabulary import OWL, OWN, RDF, SEMAPV, SM, SSSOM, alignment_graph, records_graph
from storematch.runtime.collector import collector_paused
from storematch.store.protocol import Change, Statements, Store
from storematch.store.schema.catalog import Description, Term, one, read_catalog
from storematch.store.schema.record_sizes import outline
from storematch.store.schema.record_values import describe_records

_ENDS = (("subject", OWL + "annotatedSource"), ("object", OWL + "annotatedTarget"))
_SIGNATURE = (SSSOM + "reviewer_label", SM + "reviewedAt", SM + "reviewComment")
_OF_DOUBT = (SM + "unsureBy", SM + "unsureAt", SM + "unsureComment")
_AXIOM = NamedNode(OWL + "Axiom")

Values = list[tuple[str, Term | None]]  # of one subject, by property


class Records(Statements):
    """The records graph of an alignment, with what `measure` needs to know of each subject."""

    def __init__(self, name: str, alignment: Alignment, history: Iterable[Triple]) -> None:
        self.outlines: dict[str, dict[str, str]] = {}
        self._history: dict[str, dict[str, Any]] = defaultdict(dict)
        for subject, predicate, value in history:
            self._history[subject.value][predicate.value] = value
        super().__init__(self._lines(name, alignment))

    def _lines(self, name: str, alignment: Alignment) -> Iterator[str]:
        for subject, statements in _subjects(name, alignment):
            stated = {predicate: value for predicate, value in statements if value is not None}
            stated |= self._history.get(subject, {})
            self.outlines[subject] = outline(stated)
            yield from [f"<{subject}> <{predicate}> {value!s} .\n" for predicate, value in stated.items()]


@collector_paused()
def put_records(change: Change, name: str, alignment: Alignment, history: Iterable[Triple] = ()) -> None:
    """Replace the axioms and the records of an alignment. `history` is what `undo` needs of the records."""
    axioms = dict.fromkeys(f"{triple} .\n" for triple in axiom_triples(alignment))
    change.replace[alignment_graph(name)] = Statements(axioms)
    change.replace[records_graph(name)] = Records(name, alignment, history)


@collector_paused()
def read_records(store: Store, name: str) -> Alignment:
    read_catalog(store).alignment(name)
    return alignment_of(name, describe_records(store, records_graph(name)))


def alignment_of(name: str, subjects: dict[str, Description]) -> Alignment:
    """From the descriptions of the subjects in its records graph."""
    about = subjects[records_graph(name)]
    records = (subjects[iri] for iri in sorted(subjects))
    try:
        metadata, marks = _split_metadata(_read_pairs(one(about, SM + "metadata")))
        marks += [_read_no_match(mark) for mark in subjects.values() if SM + "noMatchFor" in mark]
        return Alignment(
            tuple(read_record(record) for record in records if OWL + "annotatedSource" in record),
            one(about, SSSOM + "subject_source"),
            one(about, SSSOM + "object_source"),
            metadata,
            no_matches=tuple(marks),
        )
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"A record in {records_graph(name)} is damaged ({error}). Restore a backup, or drop '{name}'."
        ) from None


def axiom_triples(correspondences: Iterable[Correspondence]) -> Iterator[Triple]:
    return (triple for correspondence in correspondences for triple in bridge_triples(correspondence))


def record_iri(name: str, pair: tuple[str, str], ordinal: int = 0) -> str:
    """`ordinal` tells apart the records of a pair that a file lists more than once."""
    digest = hashlib.sha256(" ".join(pair).encode()).hexdigest()[:20]
    return f"{OWN}record:{name}:{digest}" + (f":{ordinal:04}" if ordinal else "")


def no_match_iri(key: tuple[str, str]) -> str:
    return f"{OWN}no-match:{hashlib.sha256(' '.join(key).encode()).hexdigest()[:20]}"


def no_match_triples(mark: NoMatch) -> Iterator[Triple]:
    return _triples(no_match_iri(mark.key), _no_match_statements(mark))


def _no_match_statements(mark: NoMatch) -> Values:
    return [
        (SM + "noMatchFor", _node(mark.term.iri)),
        (SM + "side", _text(mark.side)),
        (SM + "termKind", _text(mark.term.kind)),
        (SM + "termLabel", _text(mark.term.label)),
        *zip(_SIGNATURE, map(_text, (mark.who, mark.when, mark.comment)), strict=True),
        (SM + "extras", _json(mark.extras)),
    ]


def _read_no_match(about: Description) -> NoMatch:
    kind = one(about, SM + "termKind")
    term = Entity(about[SM + "noMatchFor"][0], Kind(kind) if kind else None, one(about, SM + "termLabel"))
    who, when, comment = (one(about, predicate) for predicate in _SIGNATURE)
    return NoMatch(term, about[SM + "side"][0], who, when, comment, _read_pairs(one(about, SM + "extras")))


def _split_metadata(metadata: Fields) -> tuple[Fields, list[NoMatch]]:
    """The first release kept a file's "no match exists" among the set's metadata."""
    if not any("NoTermFound" in value for _, value in metadata):
        return metadata, []
    from storematch.formats.alignments.rows import UNPAIRED, split_no_matches

    about = dict(metadata)
    marks, others = split_no_matches(json.loads(about.get(UNPAIRED, "[]")))
    about[UNPAIRED] = json.dumps(others, ensure_ascii=False, sort_keys=True)
    return tuple(field for field in about.items() if others or field[0] != UNPAIRED), marks


def _subjects(name: str, alignment: Alignment) -> Iterator[tuple[str, Values]]:
    yield (
        records_graph(name),
        [
            (RDF + "type", NamedNode(SSSOM + "MappingSet")),
            (SSSOM + "subject_source", _node(alignment.source)),
            (SSSOM + "object_source", _node(alignment.target)),
            (SM + "metadata", _json(alignment.metadata)),
        ],
    )
    for pair, records in groupby(alignment.records, lambda record: record.pair):
        for ordinal, record in enumerate(records):
            yield record_iri(name, pair, ordinal), _statements(record)
    for mark in alignment.no_matches:
        yield no_match_iri(mark.key), _no_match_statements(mark)


def record_triples(iri: str, record: Correspondence) -> Iterator[Triple]:
    return _triples(iri, _statements(record))


def _statements(record: Correspondence) -> Values:
    verdict = record.verdict
    statements: Values = [
        (RDF + "type", _AXIOM),
        (OWL + "annotatedProperty", _node(predicate_of(record))),
        (
            SSSOM + "predicate_modifier",
            _node(SSSOM + "NegatedPredicate" if record.denied else None),
        ),
        (SSSOM + "confidence", Literal(float(record.confidence)) if record.confidence_stated else None),
        (SSSOM + "mapping_justification", _node(record.justification or SEMAPV + "UnspecifiedMatching")),
        (SM + "relation", Literal(record.relation.value)),
        (SM + "status", Literal(replace(record, doubt=None).status if record.doubt else record.status)),
        (SM + "negated", Literal("true") if record.negated else None),
        (SM + "outranked", Literal("true") if record.outranked else None),
        (SM + "predicate", _text(record.predicate)),
        (SM + "removedBecause", _text(record.removed)),
        (SM + "removal", _text(record.removal)),
        (SM + "conflictIn", _json(record.conflict_in)),
        (SM + "evidence", _json([_stated(_fields(evidence)) for evidence in record.evidence])),
        (SM + "runnersUp", _json(list(map(_fields, record.runners_up)))),
        (SM + "extras", _json(record.extras)),
    ]
    for (role, predicate), entity in zip(_ENDS, (record.source, record.target), strict=True):
        statements += [
            (predicate, _node(entity.iri)),
            (f"{SSSOM}{role}_label", _text(entity.label)),
            (f"{SM}{role}Kind", _text(entity.kind)),
        ]
    if verdict:
        statements += [
            (SM + "verdict", Literal("accepted" if verdict.accepted else "rejected")),
            (SSSOM + "reviewer_label", _text(verdict.who)),
            (SM + "reviewedAt", _text(verdict.when)),
            (SM + "reviewComment", _text(verdict.comment)),
            (SM + "proposedRelation", _text(verdict.proposed)),
            (SM + "bulk", _text(verdict.bulk)),
        ]
    if record.doubt:
        statements += [(SM + "unsure", Literal("true"))]
        statements += zip(_OF_DOUBT, map(_text, astuple(record.doubt)), strict=True)
    return statements


def read_record(about: Description) -> Correspondence:
    source, target = (_read_entity(about, role, predicate) for role, predicate in _ENDS)
    justification = one(about, SSSOM + "mapping_justification")
    return Correspondence(
        source,
        target,
        Relation(one(about, SM + "relation") or Relation.OTHER),
        float(one(about, SSSOM + "confidence") or 1),
        None if justification == SEMAPV + "UnspecifiedMatching" else justification,
        tuple(_evidence(**item) for item in _read_list(one(about, SM + "evidence"))),
        tuple(Candidate(**item) for item in _read_list(one(about, SM + "runnersUp"))),
        _read_verdict(about),
        one(about, SM + "removedBecause"),
        SM + "negated" in about,
        one(about, SM + "predicate"),
        _read_pairs(one(about, SM + "extras")),
        SSSOM + "confidence" in about,
        SM + "outranked" in about,
        read_removal(one(about, SM + "removal"), one(about, SM + "removedBecause")),
        Doubt(*(one(about, predicate) for predicate in _OF_DOUBT)) if SM + "unsure" in about else None,
        tuple(_read_list(one(about, SM + "conflictIn"))),
    )


def read_removal(code: str | None, sentence: str | None) -> Removal | None:
    """The first release stored no code, so there the sentence tells."""
    if code or not sentence:
        return Removal(code) if code else None
    if sentence.startswith("With this pair"):
        return Removal.CONFLICT
    retired = " is retired, and replaced by " in sentence or " is no longer in its ontology." in sentence
    return Removal.RETIRED if retired else None


def _read_entity(about: Description, role: str, predicate: str) -> Entity:
    kind = one(about, f"{SM}{role}Kind")
    return Entity(about[predicate][0], Kind(kind) if kind else None, one(about, f"{SSSOM}{role}_label"))


def _read_verdict(about: Description) -> Verdict | None:
    if SM + "verdict" not in about:
        return None
    proposed = one(about, SM + "proposedRelation")
    return Verdict(
        one(about, SM + "verdict") == "accepted",
        one(about, SSSOM + "reviewer_label"),
        one(about, SM + "reviewedAt"),
        one(about, SM + "reviewComment"),
        Relation(proposed) if proposed else None,
        one(about, SM + "bulk"),
    )


def _read_pairs(text: str | None) -> tuple[tuple[str, str], ...]:
    return tuple((key, value) for key, value in _read_list(text))


def _read_list(text: str | None) -> Any:
    return json.loads(text) if text else ()


def _triples(subject: str, statements: Values) -> Iterator[Triple]:
    node = NamedNode(subject)
    return (Triple(node, NamedNode(predicate), value) for predicate, value in statements if value is not None)


def _node(text: str | None) -> Term | None:
    """A file may put any text where an IRI belongs; the record keeps it as a literal."""
    try:
        return None if text is None else NamedNode(text)
    except ValueError:
        return _text(text)


def _text(value: str | None) -> Literal | None:
    return None if value is None else Literal(str(value))


def _json(value: object) -> Literal | None:
    return Literal(json.dumps(value, ensure_ascii=False)) if value else None


def _evidence(shares: Iterable[tuple[str, float]] = (), **fields: Any) -> Evidence:
    return Evidence(**fields, shares=tuple((name, share) for name, share in shares))


def _fields(value: Evidence | Candidate) -> dict[str, object]:
    """`asdict` copies deeply, which took half the time of writing a record."""
    return {name: getattr(value, name) for name in value.__match_args__}


def _stated(fields: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in fields.items() if value is not None and value != ()}
