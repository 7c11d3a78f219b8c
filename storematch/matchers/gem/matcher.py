"""The loop of E-steps and M-steps, from a seed to a many-to-one match."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from storematch.features.equal_names import equal_names
from storematch.features.matchable import matchable
from storematch.features.task import Task
from storematch.matchers.gem.expectation import Mixture, Posterior
from storematch.matchers.gem.graph import DATATYPE, Graph, agreement, lifted_graph
from storematch.matchers.gem.likelihood import LEAST_ERROR, Likelihood, Neighbourhood, Printed
from storematch.matchers.gem.maximization import next_match, next_prior
from storematch.matchers.gem.node_similarity import Resemblance
from storematch.model import InputError, Relation
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import RELATIONS, Indices, Mask, Similarity, ranks
from storematch.runtime.progress import stage
from storematch.selection.greedy import greedy

MOST_PRINTED_PAIRS = 5_000_000
ANCHOR = 0.9  # the resemblance of the pairs on which the graphs' agreement is measured


@dataclass(frozen=True)
class Gem(Neighbourhood, Resemblance):
    likelihood: Literal["neighbourhood", "printed"] = "neighbourhood"
    agreement_exponent: float = 3.0  # edges count less, by this power, the less the graphs agree
    seed_labels: bool = True  # start from equal names too, and not from the input alone
    samples: Annotated[int, Bounds(0, 10**6)] = 100
    prior_smoothing: float = 2.0  # as if so many data nodes more had chosen each model node
    iterations: Count = 30
    part_size: Annotated[int, Bounds(1, 3000)] = 1000
    narrower_weight: Share = 0.5  # lowers their confidence, as many are siblings of their partner
    seed: int = 0

    def match(self, task: Task) -> Similarity:
        resemblance = self.resemblance(task)
        source, target = map(lifted_graph, (task.source, task.target), task.kinds)
        turned = len(target) > len(source)  # the larger graph is the data
        data, model = (target, source) if turned else (source, target)

        def lifted(pairs: Similarity) -> Similarity:
            ends = (pairs.columns, pairs.rows) if turned else (pairs.rows, pairs.columns)
            return Similarity.of((len(data), len(model)), *ends, pairs.scores)

        known = lifted(task.given.union(task.shared())).union(_datatypes(data, model))
        known = known.with_scores(np.ones(len(known)))
        mixture = self._mixture(data, model, lifted(resemblance).union(known), lifted(task.forbidden))
        match, fixed = np.full(len(data), -1), known.best_of_rows() > 0
        if self.seed_labels:
            equal = lifted(equal_names(task))
            equal = greedy(equal.keep(mixture.possible(equal.rows, equal.columns)))
            match[equal.rows] = equal.columns
        match[known.rows] = known.columns
        match, posterior = self.iterate(mixture, match, fixed)
        found = _reported(task, match, posterior, fixed, turned)
        found = found.with_scores(np.where(found.relations == 0, 1, self.narrower_weight) * found.scores)
        return found.with_evidence({"gem": found, **resemblance.evidence})

    def iterate(self, mixture: Mixture, match: Indices, fixed: Mask) -> tuple[Indices, Posterior]:
        """Until an M-step leaves the match as it is."""
        random = np.random.default_rng(self.seed)
        posterior = mixture.posterior(match, np.ones(mixture.shape[1]))
        with stage("iterations"):
            for _ in range(self.iterations):
                before, match = match, next_match(mixture, posterior, match, fixed, self.samples, random)
                if np.array_equal(before, match):
                    break
                prior = next_prior(posterior, mixture.shape[1], self.prior_smoothing)
                posterior = mixture.posterior(match, prior)
        return match, posterior

    def _mixture(self, data: Graph, model: Graph, resemblance: Similarity, forbidden: Similarity) -> Mixture:
        likelihood: Likelihood
        if self.likelihood == "printed":
            if len(data) * len(model) > MOST_PRINTED_PAIRS:
                raise InputError(
                    f"The printed likelihood weighs every pair, and {len(data):,} by {len(model):,} nodes "
                    "are too many. Give --set likelihood=neighbourhood."
                )
            likelihood = Printed(resemblance.shape)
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


def _reported(task: Task, match: Indices, posterior: Posterior, fixed: Mask, turned: bool) -> Similarity:
    """Of the data nodes that share a partner, the likeliest is equivalent to it and the others narrower."""
    ours, theirs = (
        (matchable(task.target), matchable(task.source))
        if turned
        else (matchable(task.source), matchable(task.target))
    )
    places = np.flatnonzero((match[posterior.rows] == posterior.columns) & (posterior.rows < len(ours)))
    places = places[ours[posterior.rows[places]] & theirs[posterior.columns[places]]]
    rows, columns = posterior.rows[places], posterior.columns[places]
    best = ranks(columns, np.where(fixed[rows], np.inf, posterior.log_likelihoods[places])) == 0
    others = RELATIONS.index(Relation.BROADER if turned else Relation.NARROWER)
    ends = (columns, rows) if turned else (rows, columns)
    return Similarity.of(task.shape, *ends, posterior.probabilities[places], np.where(best, 0, others))
