"""Records whose values are seldom equal, such as two shops' offers, by their text and their model numbers."""

import re
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from storematch.features.record_texts import RecordTexts, record_texts
from storematch.features.task import Task
from storematch.measures.nearest import nearest
from storematch.measures.ragged import best_in_groups
from storematch.measures.vectors import Bags, paired_products, shared_columns, tf_idf
from storematch.model.similarity import Indices, Scores, Similarity, Sparse, ranks

CANDIDATES = 5  # by title, and as many by the whole text
MOST_WORDS = 120  # of the whole text, for its cosine
NEXT_NEAREST = 3
SHORTEST_CODE = 4
MOST_WITH_CODE = 3  # records of one side; "1080p" is no model number
KNOWN_CODES = 0.05  # of the smaller side; a field of a shop's own stock numbers has fewer

# Log-likelihood ratios. docs/quality.md says where they come from.
COSINE = 16.0  # times the mean of those of the titles and of the whole texts
CROWD = -12.0  # times that of the next nearest records: in a family, much is alike anyway
SHARED_CODE = 4.0
MISSING_CODE = -1.5  # times the share of the best pairs that share one
OTHER_NUMBERS = -3.0
BASE = 3.5

_NUMBER = re.compile(r"\d+")


def compare_texts(task: Task) -> tuple[Similarity, Scores]:
    """Candidates, and the log-likelihood ratio of each."""
    ours, theirs = record_texts(task.source), record_texts(task.target)
    ours, theirs = _with_code_fields(ours, theirs), _with_code_fields(theirs, ours)
    titles = _vectors(_word_trigrams, ours.titles, theirs.titles)
    wholes = _vectors(_running_grams, ours.wholes, theirs.wholes)
    shape = len(ours.owners), len(theirs.owners)
    by_title, by_whole = (Similarity.of(shape, *nearest(*v, CANDIDATES, task.jobs)) for v in (titles, wholes))
    found = by_title.union(by_whole)
    rows, columns = found.rows, found.columns
    cosines = np.mean([paired_products(*v, rows, columns, task.jobs) for v in (titles, wholes)], axis=0)
    ratio = BASE + COSINE * cosines + CROWD * (_crowd(rows, cosines) + _crowd(columns, cosines)) / 2
    first, second = _designations(ours), _designations(theirs)
    pairs = [
        (first[row], second[column]) for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
    ]
    shared = np.array([a.has_code_in(b) or b.has_code_in(a) for a, b in pairs], bool)
    ratio += OTHER_NUMBERS * np.array([a.has_number_beyond(b) and b.has_number_beyond(a) for a, b in pairs])
    best = best_in_groups(rows if shape[0] <= shape[1] else columns, ratio)
    ratio += np.where(shared, SHARED_CODE, 0) + MISSING_CODE * shared[best].sum() / (len(best) + 1)
    return Similarity.of(task.shape, ours.owners[rows], theirs.owners[columns]), ratio


def title_codes(texts: RecordTexts, size: int) -> Indices:
    """By entity: one number for all titles of the same words, and a negative one of its own for the rest."""
    known: dict[frozenset[str], int] = {}
    codes = -1 - np.arange(size)
    codes[texts.owners] = [known.setdefault(frozenset(title), len(known)) for title in texts.titles]
    return codes


def _with_code_fields(own: RecordTexts, other: RecordTexts) -> RecordTexts:
    """A field of codes that the other side uses too is read as part of the title."""
    known = {word for title in other.titles for word in title}.union(*(f.values() for f in other.codes))
    least = KNOWN_CODES * min(len(own.owners), len(other.owners))
    used = [field for field in own.codes if len(known.intersection(field.values())) > least]
    titles = zip(own.owners.tolist(), own.titles, strict=True)
    return replace(own, titles=[title + [f[owner] for f in used if owner in f] for owner, title in titles])


def _crowd(ends: Indices, cosines: Scores) -> Scores:
    place = ranks(ends, cosines)
    return np.bincount(ends, cosines * ((place > 0) & (place <= NEXT_NEAREST)))[ends] / NEXT_NEAREST


def _vectors(
    grams: Callable[[list[str]], set[str]], ours: list[list[str]], theirs: list[list[str]]
) -> tuple[Sparse, Sparse]:
    first, second = (Bags.of([list(map(sys.intern, grams(t))) for t in side]) for side in (ours, theirs))
    return tf_idf(*shared_columns(first, second))


def _word_trigrams(text: list[str]) -> set[str]:
    return {f" {word} "[start : start + 3] for word in text for start in range(len(word))}


def _running_grams(text: list[str]) -> set[str]:
    """Across the spaces, which writers put in different places."""
    running = "".join(text[:MOST_WORDS])
    return {running[start : start + 4] for start in range(len(running) - 3)}


@dataclass(frozen=True)
class _Designation:
    """What tells a record from others of its family."""

    codes: list[str]  # the title's rare words with a digit
    title_numbers: set[str]
    numbers: set[str]
    running: str

    def has_code_in(self, other: "_Designation") -> bool:
        return any(code in other.running and _stands_in(code, other) for code in self.codes)

    def has_number_beyond(self, other: "_Designation") -> bool:
        return not self.title_numbers <= other.numbers


def _stands_in(code: str, other: _Designation) -> bool:
    """Not as part of a longer number: TS108 is in KXTS108W, but not in TS1080."""
    start, end = other.running.find(code), other.running.find(code) + len(code)
    runs_on = (code[0].isdigit() and other.running[start - 1 : start].isdigit()) or (
        code[-1].isdigit() and other.running[end : end + 1].isdigit()
    )
    return not runs_on or other.numbers.issuperset(_NUMBER.findall(code))


def _designations(texts: RecordTexts) -> list[_Designation]:
    uses = Counter(word for whole in texts.wholes for word in set(whole))
    return [
        _Designation(
            [w for w in title if len(w) >= SHORTEST_CODE and uses[w] <= MOST_WITH_CODE and _NUMBER.search(w)],
            set(_NUMBER.findall(" ".join(title))),
            set(_NUMBER.findall(" ".join(whole))),
            "".join(whole),
        )
        for title, whole in zip(texts.titles, texts.wholes, strict=True)
    ]
