"""BMO (Hu and Qu): both ontologies are partitioned at once, by the relatedness of virtual documents."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.documents import DocumentWeights, document_vectors
from storematch.features.matchable import matchable
from storematch.features.task import Task
from storematch.matchers.blocks.dendrogram import Partitioning
from storematch.matchers.blocks.describing import block_of
from storematch.measures.nearest import nearest
from storematch.measures.vectors import Sparse, document_frequency, paired_products
from storematch.model import InputError
from storematch.model.blocks import BlockMatching
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage
from storematch.selection.greedy import greedy

MOST_CELLS = 15_000_000  # of the relatedness matrix; cutting one of this size takes about 1.5 GB


@dataclass(frozen=True)
class Bmo(Partitioning, DocumentWeights):
    nearest: int = 20  # the most related entities that each keeps, in either ontology; 0 keeps all
    partner_weight: float = 2.0  # added across the ontologies for an entity's best partner, times its cosine
    two_sided: bool = True  # every block has entities of both ontologies

    def blocks(self, task: Task, k: int) -> BlockMatching:
        rows, columns = np.flatnonzero(matchable(task.source)), np.flatnonzero(matchable(task.target))
        with stage("relatedness"):
            source, target = document_vectors(task.source, task.target, self)
            weights = self.relatedness(source[rows], target[columns], task.jobs)
        is_source = np.arange(weights.shape[0]) < len(rows)
        with stage("bisection"):
            partition = self.partition(weights, k, is_source if self.two_sided else None)
        found = []
        for members in map(partition.members, range(k)):
            ours = is_source[members]
            found.append(block_of(task, rows[members[ours]], columns[members[~ours] - len(rows)]))
        return BlockMatching(tuple(found), (partition.numbered(list(range(k))),))

    def relatedness(self, source: Sparse, target: Sparse, jobs: int = 1) -> Sparse:
        """Equation 3: the cosines within each ontology, and across the two."""
        self._check_size(sparse.vstack([source, target], format="csr"))
        ours, across, theirs = (
            self._cosines(*pair, jobs) for pair in ((source, source), (source, target), (target, target))
        )
        across = across + self.partner_weight * greedy(Similarity.from_matrix(across)).matrix
        return sparse.block_array([[ours, across], [across.T, theirs]], format="csr")

    def _cosines(self, first: Sparse, second: Sparse, jobs: int) -> Sparse:
        if not self.nearest:
            return first @ second.T
        rows, columns = nearest(first, second, min(self.nearest, max(first.shape[0], second.shape[0])), jobs)
        cosines = paired_products(first, second, rows, columns)
        return sparse.csr_array((cosines, (rows, columns)), shape=(first.shape[0], second.shape[0]))

    def _check_size(self, documents: Sparse) -> None:
        size = documents.shape[0]
        sharing = int((document_frequency(documents) ** 2).sum())
        if min(size**2, sharing, 3 * size * (self.nearest or size)) > MOST_CELLS:
            raise InputError(
                f"The relatedness of {size:,} entities would have more than {MOST_CELLS:,} entries. "
                f"Use --set nearest={max(1, MOST_CELLS // (3 * size))}, fewer --kinds or --method pbm."
            )
