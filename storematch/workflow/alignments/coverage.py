"""How many of an ontology's terms have a partner, in all and by branch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from storematch.features.entities import entities
from storematch.features.matchable import matchable
from storematch.features.names import entity_at
from storematch.features.ontology import Ontology
from storematch.model import Entity
from storematch.model.similarity import Indices

MOST_BRANCHES = 12  # of one parent
DEEPEST = 4
OPENED = 0.2  # a branch with this share of all terms shows its own branches


@dataclass(frozen=True)
class Coverage:
    """Of the entities that the run could match, in the ontology as it is now."""

    matched: int
    entities: int


@dataclass(frozen=True)
class Branch:
    top: Entity | None  # None for the terms that are in none of the listed branches
    depth: int
    coverage: Coverage


def coverage(ontology: Ontology, partnered: Sequence[str]) -> Coverage:
    eligible = matchable(ontology)
    return Coverage(int((eligible & entities(ontology).mask(partnered)).sum()), int(eligible.sum()))


def branches(ontology: Ontology, partnered: Sequence[str]) -> list[Branch]:
    """The largest ones, each followed by its own. A term with several parents counts under each."""
    from storematch.workflow.search.hierarchy import Hierarchy

    hierarchy, eligible = Hierarchy(ontology), matchable(ontology)
    matched, listed = eligible & entities(ontology).mask(partnered), np.zeros(len(eligible), bool)
    sizes, counts = hierarchy.counts(eligible), hierarchy.counts(matched)
    found: list[Branch] = []

    def add(tops: Indices, path: list[int]) -> None:
        for top in tops[np.argsort(-sizes[tops], kind="stable")][:MOST_BRANCHES].tolist():
            if sizes[top] > 1 and top not in path:
                listed[hierarchy.branch(top)] = True
                found.append(
                    Branch(entity_at(ontology, top), len(path), Coverage(int(counts[top]), int(sizes[top])))
                )
                if len(path) + 1 < DEEPEST and sizes[top] >= OPENED * eligible.sum():
                    add(hierarchy.children(top), [*path, top])

    add(hierarchy.roots, [])
    if (rest := eligible & ~listed).any():
        found.append(Branch(None, 0, Coverage(int((rest & matched).sum()), int(rest.sum()))))
    return found
