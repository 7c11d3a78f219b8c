"""An ontology as a tree to browse. A term may lie under several others."""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from storematch.features import structure
from storematch.features.entities import entities
from storematch.features.names import labels
from storematch.features.ontology import Ontology
from storematch.measures.reach import ones, reachable
from storematch.measures.text import normalised
from storematch.measures.vectors import incidence, scale_rows
from storematch.model.entity import local_name
from storematch.model.similarity import Indices, Mask, Sparse
from storematch.model.vocabulary import OBO

PART_OF = OBO + "BFO_0000050"


class Hierarchy:
    """A term lies under its parents and its classes. One that has none lies under what it is a part of."""

    def __init__(self, ontology: Ontology) -> None:
        stated = structure.parents(ontology) + structure.classes_of(ontology)
        self.up: Sparse = ones(stated + scale_rows(_wholes(ontology), stated.sum(axis=1) == 0))
        self._down: Sparse = self.up.T.tocsr()

    @cached_property
    def roots(self) -> Indices:
        """Of a cycle that lies under nothing else, the first term."""
        _, groups = connected_components(self.up, connection="strong")
        lower, upper = (groups[numbers] for numbers in self.up.nonzero())
        group, firsts = np.unique(groups, return_index=True)
        return np.sort(firsts[~np.isin(group, lower[lower != upper])])

    def parents(self, number: int) -> Indices:
        return _row(self.up, number)

    def children(self, number: int) -> Indices:
        return _row(self._down, number)

    def branch(self, number: int) -> Mask:
        """The term and all below it."""
        mask = np.zeros(self.up.shape[0], bool)
        mask[breadth_first_order(self._down, number, return_predecessors=False)] = True
        return mask

    def counts(self, chosen: Mask) -> Indices:
        """For each term, how many of the chosen are in its branch."""
        return np.asarray(chosen.astype(np.float64) @ self._above, np.int64)

    def path(self, number: int) -> list[int]:
        """A shortest way down from a root to the term."""
        order, previous = breadth_first_order(self.up, number)
        path = [int(order[np.isin(order, self.roots)][0])]
        while path[-1] != number:
            path.append(int(previous[path[-1]]))
        return path

    @cached_property
    def _above(self) -> Sparse:
        return reachable(self.up)


def _wholes(ontology: Ontology) -> Sparse:
    known, stated = entities(ontology), structure.restrictions(ontology)
    is_part = np.zeros(len(stated.owners), bool)
    for number in set(stated.properties.tolist()) - {-1}:
        name = normalised(f"{labels(ontology)[number] or ''} {local_name(known.iris[number])}")
        if known.iris[number] == PART_OF or "part of" in name:
            is_part |= stated.properties == number
    is_part &= (stated.fillers >= 0) & (stated.fillers != stated.owners)
    is_part &= np.array([quantifier == "someValuesFrom" for quantifier in stated.quantifiers], bool)
    return incidence(stated.owners[is_part], stated.fillers[is_part], (len(known), len(known)))


def _row(matrix: Sparse, number: int) -> Indices:
    return np.sort(matrix.indices[matrix.indptr[number] : matrix.indptr[number + 1]]).astype(np.int64)
