"""From chosen scores to correspondences that carry their evidence."""

from collections import defaultdict

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import entity_at
from storematch.features.task import Task
from storematch.model import Candidate, Correspondence, Evidence
from storematch.model.similarity import RELATIONS, Similarity, ranks
from storematch.model.vocabulary import SEMAPV

RUNNERS_UP = 3  # for each end of a pair
DIGITS = 4


def correspondences(task: Task, chosen: Similarity, candidates: Similarity) -> list[Correspondence]:
    rows, columns = chosen.rows.tolist(), chosen.columns.tolist()
    evidence = _evidence(chosen, candidates)
    of_row, of_column = _runners_up(task, chosen, candidates)
    confidences = chosen.scores.clip(0, 1).round(DIGITS).tolist()
    return [
        Correspondence(
            entity_at(task.source, row),
            entity_at(task.target, column),
            RELATIONS[relation],
            confidence,
            _justification(grounds),
            tuple(grounds),
            tuple(sorted(of_row.get(row, []) + of_column.get(column, []), key=lambda rival: -rival.score)),
        )
        for row, column, relation, confidence, grounds in zip(
            rows, columns, chosen.relations.tolist(), confidences, evidence, strict=True
        )
    ]


def _justification(grounds: list[Evidence]) -> str | None:
    if len(grounds) > 1:
        return SEMAPV + "CompositeMatching"
    return SEMAPV + "LexicalMatching" if grounds and grounds[0].source_name else None


def _evidence(chosen: Similarity, candidates: Similarity) -> list[list[Evidence]]:
    found: list[list[Evidence]] = [[] for _ in range(len(chosen))]
    rows, columns = chosen.rows.tolist(), chosen.columns.tolist()
    for matcher, part in {**candidates.evidence, **chosen.evidence}.items():
        shares = part.shares(chosen.rows, chosen.columns) if part.shares and len(part) else [()] * len(chosen)
        for place, score in enumerate(part.at(chosen.rows, chosen.columns).round(DIGITS).tolist()):
            if score:
                met = part.names_met(rows[place], columns[place]) if part.names_met else None
                first, second = met or (None, None)
                found[place].append(Evidence(matcher, score, first, second, shares[place]))
    return found


def _runners_up(task: Task, chosen: Similarity, candidates: Similarity) -> list[dict[int, list[Candidate]]]:
    lost = candidates.keep(
        (chosen.find(candidates.rows, candidates.columns) < 0) & (candidates.relations == 0)
    )
    sources, targets = entities(task.source).iris, entities(task.target).iris
    scores = lost.scores.round(DIGITS)
    by_end = []
    for ends, taken in ((lost.rows, chosen.rows), (lost.columns, chosen.columns)):
        best = np.flatnonzero((ranks(ends, scores) < RUNNERS_UP) & np.isin(ends, taken) & (scores > 0))
        rivals: dict[int, list[Candidate]] = defaultdict(list)
        for end, row, column, score in zip(
            *(a[best].tolist() for a in (ends, lost.rows, lost.columns, scores)), strict=True
        ):
            rivals[end].append(Candidate(sources[row], targets[column], score))
        by_end.append(rivals)
    return by_end
