"""PBM, the baseline: each hierarchy is partitioned alone, and anchors pair the blocks."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.matchable import matchable
from storematch.features.ontology import Ontology
from storematch.features.structure import classes_of, domains, parents
from storematch.features.task import Task
from storematch.matchers.blocks.dendrogram import Partition, Partitioning
from storematch.matchers.blocks.describing import block_of
from storematch.matchers.falcon.lmo import name_similarity
from storematch.measures.vectors import Indices, Sparse, incidence
from storematch.model.blocks import BlockMatching
from storematch.model.settings import Count, Share
from storematch.runtime.progress import stage
from storematch.selection.greedy import greedy


@dataclass(frozen=True)
class Pbm(Partitioning):
    anchor_threshold: Share = 0.75  # of I-Sub between two names
    candidates: Count = 5  # for each name, by its trigrams

    def blocks(self, task: Task, k: int) -> BlockMatching:
        from scipy.optimize import linear_sum_assignment

        with stage("bisection"):
            (first, ours), (second, theirs) = (self._alone(side, k) for side in (task.source, task.target))
        with stage("anchors"):
            alike = name_similarity(task, "isub", self.candidates)
            usable = (alike.scores >= self.anchor_threshold) & task.allowed(alike.rows, alike.columns)
            anchors = greedy(alike.keep(usable)).matrix.sign()
        counts = _membership(ours, task.shape[0]) @ anchors @ _membership(theirs, task.shape[1]).T
        partners = linear_sum_assignment(counts.toarray(), maximize=True)[1]
        return BlockMatching(
            tuple(
                block_of(task, rows, theirs[partner]) for rows, partner in zip(ours, partners, strict=True)
            ),
            (first.numbered(list(range(k))), second.numbered(np.argsort(partners).tolist())),
        )

    def _alone(self, ontology: Ontology, k: int) -> tuple[Partition, list[Indices]]:
        """Properties hang from their domains, and individuals from their classes."""
        members = np.flatnonzero(matchable(ontology))
        above = (parents(ontology) + domains(ontology) + classes_of(ontology))[members][:, members]
        partition = self.partition(sparse.csr_array(above + above.T), k)
        return partition, [members[partition.members(block)] for block in range(k)]


def _membership(blocks: list[Indices], entities: int) -> Sparse:
    places = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    return incidence(places, np.concatenate(blocks), (len(blocks), entities))
