"""Measuring an alignment's records, and telling a loss from the work of a release that keeps no sizes.

Such a release gives verdicts and repairs without touching the catalog, and may leave fewer statements. The
checksum tells whether that can have happened. If so, only what no verdict and no repair removes is compared.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from storematch.model.vocabulary import OWL, OWN, RDF, SM, SSSOM
from storematch.store.protocol import Store
from storematch.store.queries import query_text

Row = tuple[str, ...]  # subject, predicate and value

_REQUIRED = frozenset(
    (RDF + "type", OWL + "annotatedSource", OWL + "annotatedTarget", SM + "relation", SM + "status")
)
_FIXED = _REQUIRED | {
    *(SSSOM + key for key in ("confidence", "mapping_justification", "subject_label", "object_label")),
    *(SSSOM + key for key in ("subject_source", "object_source")),
    *(SM + key for key in ("subjectKind", "objectKind", "evidence", "runnersUp", "extras", "metadata")),
}
_REVIEW_STATE = frozenset(SM + key for key in ("status", "relation", "reviewedAt", "overruled"))
_RECORD = OWN + "record:"


class RecordSizes(NamedTuple):
    """The first two add up over records, and the checksum does so by exclusive or."""

    statements: int
    fixed: int  # statements that no verdict and no repair removes
    checksum: int  # of what every verdict and every repair changes


def record_rows(store: Store, graph: str) -> set[Row]:
    return set(store.select(query_text("store/describe"), [graph]).rows("subject", "predicate", "object"))


def outline(statements: Mapping[str, NamedNode | Literal]) -> dict[str, str]:
    """A subject's properties, with only those values that `measure` reads."""
    return dict.fromkeys(statements, "") | {p: statements[p].value for p in _REVIEW_STATE if p in statements}


def measure(rows: Iterable[Row]) -> RecordSizes:
    return measure_outlines(_by_subject(rows))


def measure_outlines(subjects: Mapping[str, Mapping[str, str]]) -> RecordSizes:
    statements = fixed = checksum = 0
    for subject, about in subjects.items():
        statements += len(about)
        if SM + "verdict" not in about or SM + "proposedRelation" in about:  # else `undo` removes it whole
            fixed += len(_FIXED.intersection(about))
        if subject.startswith(_RECORD):
            key = subject.removeprefix(_RECORD).partition(":")[2]  # without the name, which may change
            state = [key, *(about.get(predicate, "") for predicate in sorted(_REVIEW_STATE))]
            checksum ^= zlib.crc32("\n".join(state).encode()) >> 1  # every server has 31 bits
    return RecordSizes(statements, fixed, checksum)


def incomplete(rows: Iterable[Row]) -> int:
    """The number of records that lack what every release writes."""

    def is_whole(about: dict[str, str]) -> bool:
        decided = about.get(SM + "status") == "accepted" or SM + "reviewedAt" in about
        by_a_file = SM + "negated" in about or SM + "outranked" in about
        rejected = about.get(SM + "status") == "rejected" and not by_a_file
        return about.keys() >= _REQUIRED and (SM + "verdict" in about or not (decided or rejected))

    return sum(not is_whole(about) for iri, about in _by_subject(rows).items() if iri.startswith(_RECORD))


def _by_subject(rows: Iterable[Row]) -> dict[str, dict[str, str]]:
    """A record has one value for each property."""
    subjects: dict[str, dict[str, str]] = defaultdict(dict)
    for subject, predicate, value in rows:
        subjects[subject][predicate] = value
    return subjects
