"""The pairs whose verdicts would improve an alignment most."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from storematch.features.names import entity_at
from storematch.features.task import as_similarity
from storematch.matchers.default.learning import differing_words
from storematch.model import InputError, Relation
from storematch.model.similarity import Scores, Similarity
from storematch.store.protocol import Store
from storematch.workflow.match.rematching import run_again
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.review.rows import Row

POOL = 8  # times the number of questions: the most doubtful pairs, among which they are chosen
CARRY_OVER = 0.25  # how much of the doubt about a like pair one answer removes
REPEATED = 0.7  # what a question is worth after another about a like pair, or about one of its terms
REMOVED = 0.4  # the chance that repair took out the wrong pair of a conflict


@dataclass(frozen=True)
class Question:
    """A pair to judge. `proposed` says whether the alignment has it now."""

    source: str
    target: str
    source_label: str
    target_label: str
    confidence: float
    proposed: bool
    like_pairs: int  # other doubtful pairs whose names differ in the same words

    def __repr__(self) -> str:
        return f"<Question {self.source_label} = {self.target_label}? ({self.confidence:.2f})>"


def as_row(question: Question) -> Row:
    """For a near miss, which has no record."""
    ends = question.source, question.target, question.source_label, question.target_label
    return Row(*ends, str(Relation.EQUIVALENT), "candidate", "", question.confidence, 0.0, False, False)


def questions(store: Store, name: str, count: int) -> list[Question]:
    if count < 1:
        raise InputError(f"--count must be at least 1, not {count}.")
    return choose_questions(run_again(store, name), count)


def choose_questions(run: MatchRun, count: int) -> list[Question]:
    """By the chance that the matcher is wrong about a pair, and about those that will follow its answer."""
    sides, records = run.sides, run.alignment.records
    judged = as_similarity(*sides, (c for c in records if c.verdict or c.negated or c.doubt))
    closed = judged.union(run.task.given, run.task.shared())
    pairs = run.candidates
    pairs = pairs.keep((closed.find(pairs.rows, pairs.columns) < 0) & (pairs.relations == 0))
    removed = as_similarity(*sides, (c for c in records if c.removed is not None))
    doubt = _doubt(pairs.scores, run.recipe.threshold)
    doubt = np.maximum(doubt, REMOVED * (removed.find(pairs.rows, pairs.columns) >= 0))
    pool = np.argsort(-doubt, kind="stable")[: POOL * count].tolist()

    named = run.candidates.evidence.get("names", Similarity.of(pairs.shape))
    rows, columns = pairs.rows.tolist(), pairs.columns.tolist()
    differences = {place: differing_words(named, rows[place], columns[place]) for place in pool}
    alike = defaultdict(list)
    for place in pool:
        alike[differences[place] if any(differences[place]) else place].append(place)
    others = {place: [p for p in group if p != place] for group in alike.values() for place in group}
    worth = {place: doubt[place] + CARRY_OVER * doubt[others[place]].sum() for place in pool}

    asked = Counter[object]()
    for place in sorted(pool, key=lambda place: -worth[place]):
        topics = [("row", rows[place]), ("column", columns[place])]
        topics += [differences[place]] * any(differences[place])
        if repeats := max(asked[topic] for topic in topics):
            worth[place] = doubt[place] * REPEATED**repeats
        asked.update(topics)

    held = run.alignment.pairs()

    def question(place: int) -> Question:
        source, target = entity_at(sides[0], rows[place]), entity_at(sides[1], columns[place])
        confidence, iris = round(float(pairs.scores[place]), 4), (source.iri, target.iri)
        return Question(*iris, source.name, target.name, confidence, iris in held, len(others[place]))

    return [question(place) for place in sorted(pool, key=lambda place: -worth[place])[:count]]


def _doubt(scores: Scores, threshold: float) -> Scores:
    """A half at the threshold, and none at 0 and 1: for calibrated scores, about the chance of an error."""
    middle = min(max(threshold, 0.05), 0.95)
    return np.asarray(np.minimum(scores / middle, (1 - scores.clip(0, 1)) / (1 - middle)) / 2)
