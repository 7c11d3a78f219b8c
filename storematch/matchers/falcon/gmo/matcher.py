"""The process of section 4.1: external entities, the equations, and where extraction stops."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.task import Task
from storematch.matchers.blocks.pieces import Piece, pieces
from storematch.matchers.falcon.gmo.equations import Equations, Side, cells
from storematch.matchers.falcon.gmo.graph import Category, Graph, bipartite_graph
from storematch.measures.vectors import Floats, Indices, Sparse, incidence
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.settings import Count, Share
from storematch.model.similarity import Mask, Similarity
from storematch.selection.greedy import greedy

CELLS_PER_MEGABYTE = 125_000


class TooLarge(InputError):
    """Raised before the memory is taken."""


@dataclass(frozen=True)
class Gmo(Equations):
    confident: Share = 0.8  # the step before's pairs from this score up are taken as known
    stop: Share = 0.4  # extraction ends at this share of a typical best similarity,
    floor: Share = 0.05  # and here at the latest
    megabytes: Count = 1200  # graphs that need more are matched piece by piece,
    piece_megabytes: Count = 100  # in pieces of this size

    def match(self, task: Task) -> Similarity:
        """The step before's confident pairs, and those that structure adds to them."""
        seeds = self.seeds(task, task.found)
        added = self.similarity(task, seeds)
        added = added.keep(added.scores >= self.low_similarity(added))
        return added.union(seeds).with_evidence({"gmo": added})

    def seeds(self, task: Task, found: Similarity) -> Similarity:
        """One to one, and at odds with nothing that is settled."""
        settled = task.given.union(task.shared())
        free = ~np.isin(found.rows, settled.rows) & ~np.isin(found.columns, settled.columns)
        free &= task.like_kinds(found.rows, found.columns) & (
            task.forbidden.find(found.rows, found.columns) < 0
        )
        return greedy(found.keep(free & (found.scores >= self.confident) & (found.relations == 0)))

    def low_similarity(self, similarity: Similarity) -> float:
        """The stopping rule. Unlike graphs give low similarities throughout, so it follows their level."""
        best = similarity.scores[
            (similarity.scores == similarity.best_of_rows()[similarity.rows])
            & (similarity.scores == similarity.best_of_columns()[similarity.columns])
        ]
        return self.stop * float(np.median(best)) if len(best) else 0.0

    def similarity(self, task: Task, seeds: Similarity) -> Similarity:
        """Of the entities outside `seeds` and `task.given`, from `floor` up."""
        source, target = bipartite_graph(task.source), bipartite_graph(task.target)
        ours, theirs = _members(source), _members(target)
        known = task.given.union(seeds)
        shared = _shared(source, target)
        external = (shared + ours.T @ known.matrix @ theirs).sign().tocsr()
        forbidden = (ours.T @ task.forbidden.matrix @ theirs).tocsr()
        # Entities that are each stated to equal one shared term are equal too.
        found, unsettled = [Similarity.from_matrix(shared)], 0
        for sides in self._sides(source, target, external):
            solution = self.solve(*sides, external, forbidden)
            found += [self._entries(shared.shape, *block) for block in solution.blocks]
            unsettled += solution.unsettled
            del solution  # before the next piece takes its memory
        if unsettled:
            warn(
                f"GMO stopped at its limit of {self.iterations} iterations, with {unsettled:,} of the "
                "pairs still changing. If the ontologies are built alike, more iterations may find more."
            )
        entities = Similarity.from_matrix(ours @ Similarity.union(*found).matrix @ theirs.T)
        settled = known.union(task.shared())
        return entities.keep(
            ~np.isin(entities.rows, settled.rows) & ~np.isin(entities.columns, settled.columns)
        )

    def _entries(self, shape: tuple[int, int], rows: Indices, columns: Indices, scores: Floats) -> Similarity:
        down, across = np.nonzero(scores >= (self.floor or np.finfo(float).tiny))
        return Similarity.of(shape, rows[down], columns[across], scores[down, across])

    def _sides(self, source: Graph, target: Graph, external: Sparse) -> list[tuple[Side, Side]]:
        """The two graphs whole, or else in pieces."""
        paired = external.sum(axis=1) > 0, external.sum(axis=0) > 0

        def sides(*chosen: Indices) -> tuple[Side, Side]:
            first, second = map(_side, (source, target), paired, chosen)
            return first, second

        whole = sides(np.arange(len(source.categories)), np.arange(len(target.categories)))
        needed = cells(*whole) / CELLS_PER_MEGABYTE
        if needed <= self.megabytes:
            return [whole]
        room = min(self.piece_megabytes, self.megabytes) * CELLS_PER_MEGABYTE
        anchors = external.multiply(_is_entity(source)[:, None]).tocsr()
        anchors.eliminate_zeros()
        blocks = pieces(_links(source), _links(target), anchors, lambda *both: cells(*sides(*both)) <= room)
        if not blocks:
            raise TooLarge(
                f"GMO would need {needed:,.0f} MB for these ontologies, and may take {self.megabytes:,}. "
                "To match them piece by piece, give it some known pairs with --input or choose "
                "--method falcon; or allow more with --set megabytes=N."
            )
        warn(
            f"GMO would need {needed:,.0f} MB and may take {self.megabytes:,}, so it works in pieces "
            f"around the known pairs. They hold {_reached(source, target, blocks):.0%} of the smaller graph."
        )
        return [sides(*block) for block in blocks]


def _side(graph: Graph, paired: Mask, nodes: Indices) -> Side:
    """A statement goes with its subject, or with its object if the subject is external."""
    inside = np.zeros(len(paired), bool)
    inside[nodes] = True
    internal = inside & _is_entity(graph) & ~paired
    subjects, _, objects = graph.statements.T
    return Side.of(graph, internal, paired, inside[subjects] | (paired[subjects] & inside[objects]))


def _reached(source: Graph, target: Graph, blocks: list[Piece]) -> float:
    """The entities in the pieces, over those in the graphs, each on the side that has fewer."""
    masks = _is_entity(source), _is_entity(target)
    inside = (sum(int(masks[side][block[side]].sum()) for block in blocks) for side in (0, 1))
    return min(inside) / min(int(mask.sum()) for mask in masks)


def _is_entity(graph: Graph) -> Mask:
    return np.asarray(graph.categories != Category.EXTERNAL)


def _links(graph: Graph) -> Sparse:
    subjects, _, objects = graph.statements[_is_entity(graph)[graph.statements[:, 2]]].T
    return incidence(subjects, objects, (len(graph.categories),) * 2)


def _members(graph: Graph) -> Sparse:
    """Entities by nodes."""
    count = len(graph.entity_nodes)
    return incidence(np.arange(count), graph.entity_nodes, (count, len(graph.categories)))


def _shared(source: Graph, target: Graph) -> Sparse:
    """Built-ins, literals and other IRIs that both have."""
    terms = source.nodes.keys() & target.nodes.keys()
    rows, columns = (np.array([graph.nodes[term] for term in terms], np.int64) for graph in (source, target))
    return sparse.csr_array(incidence(rows, columns, (len(source.categories), len(target.categories))))
