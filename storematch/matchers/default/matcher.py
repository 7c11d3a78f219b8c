"""Weighs the signals of each candidate, and lets the candidates compete."""

from dataclasses import dataclass, field, replace

import numpy as np

from storematch.features.task import Task
from storematch.matchers.default.context import Context
from storematch.matchers.default.evidence import Findings, Sources, gather
from storematch.matchers.default.further_partners import further_signals
from storematch.matchers.default.graph_matching import same_shape
from storematch.matchers.default.learning import Lessons, learn, without_answers
from storematch.matchers.default.model import Weights, WeightSettings, log_odds, shares
from storematch.matchers.default.records.duplicates import Duplicates
from storematch.matchers.default.rules import Rules
from storematch.matchers.default.signals import Signals
from storematch.measures.belief import log_odds_of, logistic, marginals
from storematch.model.similarity import Scores, Similarity
from storematch.runtime.progress import stage
from storematch.selection.selector import DUPLICATES

ROUNDS = 2  # of support from neighbours
CERTAIN = 20.0  # log-odds


@dataclass(frozen=True)
class Weighed:
    """The arrays are by candidate."""

    pairs: Similarity
    signals: Signals
    odds: Scores
    belief: Scores  # the probability, if each entity has one partner at most
    evidence: dict[str, Similarity]
    duplicates: Duplicates


@dataclass(frozen=True)
class Default(Sources):
    """A step before this one gives hints."""

    neighbours: bool = True
    shape: bool = True
    learn: bool = True  # from verdicts
    rules: Rules = field(default_factory=Rules)
    weights: WeightSettings = field(default_factory=WeightSettings)

    def match(self, task: Task) -> Similarity:
        lessons = self._lessons(task, task.answered) if self.learn and task.answered else None
        weights = lessons.weights if lessons else vars(self.weights)
        findings = gather(task, self, self.rules, weights)
        findings = lessons.applied_to(findings) if lessons else findings
        found = self.decide(task, self.weigh(task, findings, weights), weights)
        return replace(found, learned=lessons.record if lessons else None)

    def _lessons(self, task: Task, answered: Similarity) -> Lessons:
        with stage("learning"):
            unaware, weights = without_answers(task, answered), vars(self.weights)
            findings = gather(unaware, self, self.rules, weights)
            weighed = self.weigh(unaware, findings, weights)
            return learn(task, answered, findings, weighed.signals, weighed.odds, weights)

    def weigh(self, task: Task, findings: Findings, weights: Weights) -> Weighed:
        pairs, signals, evidence = findings.candidates, findings.signals, findings.evidence
        alone = odds = _with_known_pairs(task, pairs, log_odds(signals, weights))
        belief = marginals(pairs.rows, pairs.columns, odds)
        if self.neighbours:
            with stage("neighbours"):
                for _ in range(ROUNDS):
                    context = Context(task, pairs, belief).signals(signals["names_differ"])
                    odds = alone + log_odds(context, weights)
                    belief = marginals(pairs.rows, pairs.columns, odds)
            signals = signals | context
            evidence = evidence | {"neighbours": pairs.with_scores(logistic(odds - alone) * (odds != alone))}
        return Weighed(pairs, signals, odds, belief, evidence, findings.duplicates)

    def decide(self, task: Task, weighed: Weighed, weights: Weights) -> Similarity:
        pairs, belief = weighed.pairs, weighed.belief
        explained = replace(
            pairs,
            scores=logistic(weighed.odds),
            shares=lambda rows, columns: shares(weighed.signals, weights, pairs.find(rows, columns)),
        )
        evidence = weighed.evidence | {"signals": explained}
        if not (task.one_target_each and task.one_source_each):
            beaten, signals = further_signals(pairs, weighed.odds, belief)
            belief = np.maximum(belief, beaten * logistic(log_odds(signals, weights)))
        belief, evidence[DUPLICATES] = weighed.duplicates.share(task, pairs, weighed.odds, belief)
        found = pairs.with_scores(belief)
        if self.shape and (shaped := self.by_shape(task, weighed)):
            shaped = shaped.with_scores(logistic(log_odds(shape_signals(shaped), weights)))
            evidence["shape"], found = shaped, _overruled(found, shaped)
        return found.with_evidence(evidence)

    def by_shape(self, task: Task, weighed: Weighed) -> Similarity | None:
        with stage("shape"):
            vetoed = weighed.pairs.keep(weighed.signals["contradiction"] > 0)
            return same_shape(task, replace(weighed.pairs, scores=weighed.belief), weighed.odds, vetoed)


def shape_signals(shaped: Similarity) -> Signals:
    return {"shape": log_odds_of(shaped.scores)}


def _with_known_pairs(task: Task, pairs: Similarity, odds: Scores) -> Scores:
    odds[task.given.union(task.shared()).find(pairs.rows, pairs.columns) >= 0] = CERTAIN
    odds[task.forbidden.find(pairs.rows, pairs.columns) >= 0] = -CERTAIN
    return odds


def _overruled(named: Similarity, shaped: Similarity) -> Similarity:
    """Names keep their say about the entities that the shape leaves open."""
    taken = np.maximum(shaped.best_of_rows()[named.rows], shaped.best_of_columns()[named.columns])
    return shaped.union(named.with_scores(named.scores * (1 - taken)))
