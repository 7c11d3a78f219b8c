"""The loop of E-steps and M-steps, from a seed to a many-to-one match."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Annotated, Literal

import numpy as np

from storematch.features.equal_names import equal_names
from storematch.features.matchable import matchable
from storematch.features.task import Task
from storematch.matchers.gem.expectation import Mixture, Posterior
from storematch.matchers.gem.graph import DATATYPE, Graph, agreement, lifted_graph
from storematch.matchers.gem.likelihood import LEAST_ERROR, Likelihood, Neighbourhood, Printed
from storematch.matchers.gem.maximization import Maximization, next_prior
from storematch.matchers.gem.node_similarity import Resemblance
from storematch.model import InputError, Relation
from storematch.model.errors import warn
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import RELATIONS, Indices, Mask, Scores, Similarity, ranks
from storematch.runtime.progress import stage
from storematch.selection.greedy import greedy

MOST_PRINTED_PAIRS = 5_000_000  # of nodes, for the settings that weigh every pair
ANCHOR = 0.9  # the resemblance of the pairs on which the graphs' agreement is measured


@dataclass(frozen=True)
class Problem:
    """A task as two graphs, of which the larger is the data."""

    mixture: Mixture
    seed: Indices  # the first match
    fixed: Mask  # the data nodes that keep their partner
    turned: bool  # the target is the data


@dataclass(frozen=True)
class Gem(Maximization, Neighbourhood, Resemblance):
    likelihood: Literal["neighbourhood", "printed"] = "neighbourhood"
    agreement_exponent: float = 3.0  # edges count less, by this power, the less the graphs agree
    seed_labels: bool = True  # start from equal names too, and not from the input alone
    prior_smoothing: float = 2.0  # as if so many data nodes more had chosen each model node
    iterations: Count = 30
    part_size: Annotated[int, Bounds(1, 3000)] = 1000
    narrower_weight: Share = 0.5  # lowers their confidence, as many are siblings of their partner
    seed: int = 0

    def match(self, task: Task) -> Similarity:
        with stage("resemblance"):
            resemblance = self.resemblance(task)
        problem = self.problem(task, resemblance)
        with stage("iterations"):
            [(match, posterior)] = deque(self.iterate(problem), maxlen=1)
        chosen = match[posterior.rows] == posterior.columns
        rows, columns = posterior.rows[chosen], posterior.columns[chosen]
        confidences, merits = posterior.probabilities[chosen], posterior.log_likelihoods[chosen]
        if self.likelihood == "printed":
            warn(
                "The printed likelihood is for studying the paper. It favours unlike names on all but the "
                "smallest inputs, and its confidences say only that a pair is in the match."
            )
            confidences, merits = np.ones(len(rows)), problem.mixture.resemblance.at(rows, columns)
        found = _reported(task, problem, rows, columns, confidences, merits)
        found = found.with_scores(np.where(found.relations == 0, 1, self.narrower_weight) * found.scores)
        return found.with_evidence({"gem": found, **resemblance.evidence})

    def problem(self, task: Task, resemblance: Similarity) -> Problem:
        source, target = map(lifted_graph, (task.source, task.target), task.kinds)
        turned = len(target) > len(source)
        data, model = (target, source) if turned else (source, target)

        def lifted(pairs: Similarity) -> Similarity:
            ends = (pairs.columns, pairs.rows) if turned else (pairs.rows, pairs.columns)
            return Similarity.of((len(data), len(model)), *ends, pairs.scores)

        known = lifted(task.given.union(task.shared())).union(_datatypes(data, model))
        known = known.with_scores(np.ones(len(known)))
        mixture = self._mixture(data, model, lifted(resemblance).union(known), lifted(task.forbidden))
        match = np.full(len(data), -1)
        if self.seed_labels:
            equal = lifted(equal_names(task))
            equal = greedy(equal.keep(mixture.possible(equal.rows, equal.columns)))
            match[equal.rows] = equal.columns
        match[known.rows] = known.columns
        return Problem(mixture, match, known.best_of_rows() > 0, turned)

    def iterate(self, problem: Problem) -> Iterator[tuple[Indices, Posterior]]:
        """The seed, and the match after each iteration, until an M-step gives one that it has had before.

        All nodes move at once, so two that depend on each other can take turns for ever.
        """
        random, mixture, match = np.random.default_rng(self.seed), problem.mixture, problem.seed
        posterior, seen = mixture.posterior(match, np.ones(mixture.shape[1])), {match.tobytes()}
        yield match, posterior
        for done in count():
            before, match = match, self.next_match(mixture, posterior, match, problem.fixed, random)
            if match.tobytes() in seen:
                return
            if done == self.iterations:
                warn(
                    f"GEM stopped at its limit of {done:,} iterations, while the partners of "
                    f"{np.count_nonzero(before != match):,} of {len(match):,} nodes were still changing. "
                    "Raise gem.iterations to let it go on."
                )
                return
            seen.add(match.tobytes())
            prior = next_prior(posterior, mixture.shape[1], self.prior_smoothing)
            posterior = mixture.posterior(match, prior)
            yield match, posterior

    def _mixture(self, data: Graph, model: Graph, resemblance: Similarity, forbidden: Similarity) -> Mixture:
        dense = self.likelihood == "printed" or self.sampling == "whole-match"
        if dense and len(data) * len(model) > MOST_PRINTED_PAIRS:
            raise InputError(
                f"The printed likelihood and whole-match sampling weigh every pair, and {len(data):,} by "
                f"{len(model):,} nodes are too many. Leave likelihood and sampling at their defaults."
            )
        likelihood: Likelihood
        if self.likelihood == "printed":
            likelihood = Printed()
            resemblance = Similarity.from_matrix(resemblance.matrix.toarray().clip(LEAST_ERROR))
        else:
            anchors = greedy(resemblance.keep(resemblance.scores >= ANCHOR))
            trust = agreement(data, model, anchors) ** self.agreement_exponent
            likelihood = replace(self, edge_weight=self.edge_weight * trust)
        return Mixture(data, model, resemblance, forbidden, likelihood, self.part_size)


def _datatypes(data: Graph, model: Graph) -> Similarity:
    theirs = {sort: node for node, sort in enumerate(model.sorts) if sort.startswith(DATATYPE)}
    rows = [node for node, sort in enumerate(data.sorts) if sort in theirs]
    return Similarity.of((len(data), len(model)), rows, [theirs[data.sorts[row]] for row in rows])


def _reported(
    task: Task, problem: Problem, rows: Indices, columns: Indices, confidences: Scores, merits: Scores
) -> Similarity:
    """Of the data nodes that share a partner, the one of most merit is equivalent, the rest narrower."""
    ours, theirs = matchable(task.source), matchable(task.target)
    if problem.turned:
        ours, theirs = theirs, ours
    places = np.flatnonzero(rows < len(ours))
    places = places[ours[rows[places]] & theirs[columns[places]]]
    rows, columns = rows[places], columns[places]
    best = ranks(columns, np.where(problem.fixed[rows], np.inf, merits[places])) == 0
    others = RELATIONS.index(Relation.BROADER if problem.turned else Relation.NARROWER)
    ends = (columns, rows) if problem.turned else (rows, columns)
    return Similarity.of(task.shape, *ends, confidences[places], np.where(best, 0, others))
