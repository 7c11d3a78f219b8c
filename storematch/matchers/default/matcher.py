"""Adds up the evidence for each candidate as log-odds, and lets the candidates compete."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.features.entities import entities
from storematch.features.languages import share_no_language
from storematch.features.task import Task
from storematch.matchers.default.context import support
from storematch.matchers.default.evidence import Findings, Sources, gather
from storematch.matchers.default.graph_matching import same_shape
from storematch.measures.belief import log_odds_of, logistic, marginals
from storematch.model import Kind
from storematch.model.similarity import Indices, Scores, Similarity
from storematch.runtime.progress import stage

# Log-odds from the likeness of two names, or from other evidence on that scale.
EVEN_LIKENESS = 0.81
PER_LIKENESS = 14.0
BONUSES = ((0.9, 1.0), (0.97, 1.0))  # from this likeness up, so much more: equal synonyms, equal labels
PER_SECOND, EVEN_SECOND = 3.0, 0.55  # where a second source of that kind has an opinion
PER_DOCUMENT = 4.0
EVEN_DOCUMENT = 0.5  # as a share of the cosine that anchors typically have
PER_OVERLAP, USUAL_OVERLAP = 2.0, 0.3  # the more terms have equal names, the likelier a near name is a match
PROPERTY = -4.0  # properties' names are few and vague: "name", "date", "has part"
NEAR_CONCEPT = -1.0  # a thesaurus lists "law" and "law library" apart on purpose
CERTAIN = 20.0

ROUNDS = 2  # of support from neighbours
LEAST_BELIEF = 0.1  # for a pair to support others
FURTHER_PARTNER = -3.0  # where the cardinality allows one

# The sources are not independent, so their sum overstates the odds. This line gives the confidence.
CALIBRATION_SLOPE, CALIBRATION_SHIFT = 0.55, 0.1


@dataclass(frozen=True)
class Default(Sources):
    """A step before this one gives hints: its scores count as the likeness of names."""

    neighbours: bool = True
    shape: bool = True

    def match(self, task: Task) -> Similarity:
        findings = gather(task, self)
        pairs, evidence = findings.candidates, findings.evidence
        rows, columns = pairs.rows, pairs.columns
        alone = log_odds = _log_odds(task, findings)
        belief = marginals(rows, columns, log_odds)
        if self.neighbours:
            with stage("neighbours"):
                for _ in range(ROUNDS):
                    matched = pairs.with_scores(belief * (belief > LEAST_BELIEF))
                    log_odds = alone + support(task, matched, rows, columns)
                    belief = marginals(rows, columns, log_odds)
            evidence["neighbours"] = pairs.with_scores(logistic(log_odds - alone) * (log_odds != alone))
        if not (task.one_target_each and task.one_source_each):
            belief = np.maximum(belief, logistic(log_odds + FURTHER_PARTNER))
        found = replace(pairs, scores=belief)
        if self.shape:
            with stage("shape"):
                if shaped := same_shape(task, found, log_odds, findings.vetoed):
                    evidence["shape"], found = shaped, _overruled(found, shaped)
        confidence = logistic(CALIBRATION_SLOPE * log_odds_of(found.scores) + CALIBRATION_SHIFT)
        return found.with_scores(confidence).with_evidence(evidence)


def _log_odds(task: Task, findings: Findings) -> Scores:
    rows, columns = findings.candidates.rows, findings.candidates.columns
    likenesses = np.sort([source.at(rows, columns) for source in findings.likenesses], axis=0)
    likeness, second = likenesses[-1], likenesses[-2] if len(likenesses) > 1 else 0
    log_odds = PER_LIKENESS * (likeness - EVEN_LIKENESS) + PER_SECOND * (second - EVEN_SECOND) * (second > 0)
    log_odds += sum(bonus * (likeness > least) for least, bonus in BONUSES)
    log_odds += PER_OVERLAP * (len(findings.anchors) / max(min(task.shape), 1) - USUAL_OVERLAP)
    log_odds += PROPERTY * entities(task.source).of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)[rows]
    log_odds += NEAR_CONCEPT * (
        entities(task.source).of_kind(Kind.CONCEPT)[rows] & (likeness < BONUSES[0][0])
    )
    log_odds += _from_documents(task, findings, rows, columns)
    if len(findings.linkage.candidates):
        # Values can make a match of two individuals whose names say nothing.
        place = findings.linkage.candidates.find(rows, columns)
        linked = np.maximum(log_odds, findings.linkage.prior) + findings.linkage.log_odds[place]
        log_odds = np.where(place >= 0, linked, log_odds)
    settled = task.given.union(task.shared())
    log_odds[np.isin(rows, settled.rows) | np.isin(columns, settled.columns)] += FURTHER_PARTNER
    log_odds[settled.find(rows, columns) >= 0] = CERTAIN
    log_odds[task.forbidden.find(rows, columns) >= 0] = -CERTAIN
    return np.asarray(log_odds, np.float64)


def _from_documents(task: Task, findings: Findings, rows: Indices, columns: Indices) -> Scores:
    cosines, anchors = findings.documents, findings.anchors
    typical = np.median(cosines.at(anchors.rows, anchors.columns)) if len(anchors) else 0
    expected = np.full(len(rows), EVEN_DOCUMENT * typical)
    if len(hinted := np.flatnonzero(task.found.find(rows, columns) >= 0)):
        # A hint may be a translation, whose documents cannot share words.
        expected[hinted[share_no_language(task.source, task.target, rows[hinted], columns[hinted])]] = 0
    log_odds: Scores = PER_DOCUMENT * (cosines.at(rows, columns) - expected)
    return log_odds


def _overruled(named: Similarity, shaped: Similarity) -> Similarity:
    """Names keep their say about the entities that the shape leaves open."""
    taken = np.maximum(shaped.best_of_rows()[named.rows], shaped.best_of_columns()[named.columns])
    return shaped.union(named.with_scores(named.scores * (1 - taken)))
