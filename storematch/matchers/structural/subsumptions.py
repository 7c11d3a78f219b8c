"""For an entity with no equivalent: the nearest broader entity on the other side."""

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.names import names
from storematch.features.ontology import Ontology
from storematch.features.structure import parents
from storematch.features.task import Task
from storematch.measures.ragged import best_in_groups
from storematch.measures.vectors import paired_products, scale_rows
from storematch.model import Kind, Relation
from storematch.model.similarity import RELATIONS, Indices, Mask, Scores, Similarity, Sparse

# Each ground is a probability that a partner is broader; several combine as independent ones do.
BY_ANCESTOR, FADING, DEPTH = 0.8, 0.95, 9  # it is the partner of the nearest matched ancestor
BY_NAME = 0.5  # its name ends the entity's: "brake" for "drum brake"
BY_SIBLINGS = 0.6  # it is the parent of the partners of the entity's siblings
LEAST_CONFIDENCE = 0.5
MOST_NAMESAKES = 3


def nearest_broader(task: Task, chosen: Similarity) -> Similarity:
    """Both ways: a source that is narrower than a target, and a source that is broader than one."""
    matched = chosen.keep(chosen.relations == 0).union(task.given, task.shared()).matrix > 0
    rows, columns, up = _broader(task.source, task.target, sparse.csr_array(matched, dtype=float))
    more_columns, more_rows, down = _broader(
        task.target, task.source, sparse.csr_array(matched.T, dtype=float)
    )
    narrower = Similarity.of(task.shape, rows, columns, up, RELATIONS.index(Relation.NARROWER))
    broader = Similarity.of(task.shape, more_rows, more_columns, down, RELATIONS.index(Relation.BROADER))
    found = narrower.union(broader)
    found = found.keep(task.allowed(found.rows, found.columns) & (chosen.find(found.rows, found.columns) < 0))
    return found.with_evidence({"subsumptions": found})


def _broader(own: Ontology, other: Ontology, matched: Sparse) -> tuple[Indices, Indices, Scores]:
    alone = (matched.sum(axis=1) == 0) & ~entities(own).of_kind(Kind.INDIVIDUAL)
    family = parents(own).T @ matched  # a parent, by its children's partners
    by_siblings = scale_rows(sparse.csr_array(family @ parents(other)), 1 / (family.sum(axis=1) + 1))
    by_ancestor, by_name = _by_ancestor(own, matched, alone), scale_rows(_by_name(own, other), alone)
    # What lies below the ancestor's partner and has the entity's name is nearer, and no less sure.
    up, named = parents(other), Similarity.from_matrix(by_name)
    inherited = paired_products(by_ancestor, up + up @ up, named.rows, named.columns)
    nearer = named.with_scores(np.minimum(inherited, BY_ANCESTOR)).matrix
    grounds = (
        by_ancestor.maximum(nearer),
        BY_NAME * by_name,
        BY_SIBLINGS * (scale_rows(parents(own), alone) @ by_siblings).minimum(1),
    )
    doubt = Similarity.from_matrix(-sum((-ground).log1p() for ground in grounds))
    confidence = 1 - np.exp(-doubt.scores)
    best = best_in_groups(doubt.rows, confidence.round(9))
    best = best[confidence[best] > LEAST_CONFIDENCE]
    return doubt.rows[best], doubt.columns[best], confidence[best]


def _by_ancestor(own: Ontology, matched: Sparse, alone: Mask) -> Sparse:
    found, reached = sparse.csr_array(matched.shape), scale_rows(parents(own), alone)
    for level in range(DEPTH):
        partners = sparse.csr_array((reached @ matched) > 0, dtype=float)
        found += BY_ANCESTOR * FADING**level * partners
        reached = sparse.csr_array(
            (scale_rows(reached, partners.sum(axis=1) == 0) @ parents(own)) > 0, dtype=float
        )
    return found


def _by_name(own: Ontology, other: Ontology) -> Sparse:
    """The longest name of the other side that ends one of an entity's names."""
    bearers: dict[str, set[int]] = {}
    for owner, name in zip(names(other).owners.tolist(), names(other).normalised, strict=True):
        bearers.setdefault(name, set()).add(owner)
    pairs: set[tuple[int, int]] = set()
    for owner, name in zip(names(own).owners.tolist(), names(own).normalised, strict=True):
        head, _, whole = name.partition(" of ")  # "hub of wheel" is a hub
        words = head.split()
        endings = (" ".join(words[start:]) for start in range(0 if whole else 1, len(words)))
        partners = next((bearers[ending] for ending in endings if ending in bearers), set())
        pairs.update((owner, partner) for partner in partners if len(partners) <= MOST_NAMESAKES)
    shape = len(entities(own)), len(entities(other))
    return Similarity.of(shape, [row for row, _ in pairs], [column for _, column in pairs]).matrix
