"""Where names say little and the two graphs have one shape: graduated assignment on typed edges.

This serves translations, and versions whose terms were renamed. It checks its own premise: unless the
matching that it finds preserves most edges, it says nothing.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from storematch.features import structure
from storematch.features.entities import entities
from storematch.features.matchable import matchable
from storematch.features.names import notes
from storematch.features.ontology import Ontology, feature
from storematch.features.task import Task
from storematch.measures.belief import marginals
from storematch.measures.vectors import (
    Bags,
    document_frequency,
    incidence,
    paired_products,
    ratio,
    scale_columns,
    shared_columns,
)
from storematch.model.similarity import Indices, Scores, Similarity, Sparse

MOST_PAIRS = 1_000_000  # source entities times target entities: the method is dense
LEAST_EDGES = 20
MOST_NAMED = 0.7  # where names match this share of entities, the rest differ because they are other things
LEAST_FIDELITY = 0.6  # the share of edges that the matching must preserve
SURE = 0.8
LEAST_SURPLUS, LEAST_SURPLUS_SHARE = 5, 0.25  # of agreements that the search was not free to arrange
LEAST_SHARED_TRAITS = 0.3  # else comments, say, are in two languages, and their difference means nothing

RARITY = 0.25  # an edge weighs less by this power of the number of edges that end where it does
TRAIT_WEIGHT = 1.5
DEGREE_WEIGHT = 0.3
SHARPNESS = np.geomspace(8, 30, 12)  # log-odds per unit of fit, round by round
EVEN_FIT = 0.4  # in the last round
NAME_SHIFT, MOST_FROM_NAMES = 3.0, 8.0  # names only speak for a pair here, never against
LEAST_BELIEF = 0.01

Pairs = list[tuple[Sparse, Sparse]]  # a source's matrix and the target's


@feature
def _edges(ontology: Ontology) -> dict[str, Sparse]:
    size, under, stated = len(entities(ontology)), structure.restrictions(ontology), structure.facts(ontology)

    def linking(rows: Indices, columns: Indices) -> Sparse:
        known = (rows >= 0) & (columns >= 0)
        return incidence(rows[known], columns[known], (size, size))

    parents = structure.parents(ontology)
    edges = {
        "parent": parents,
        "ancestor": sparse.csr_array(
            (parents + parents @ parents + parents @ parents @ parents) > 0, dtype=float
        ),
        "class": structure.classes_of(ontology),
        "domain": structure.domains(ontology),
        "range": structure.ranges(ontology),
        "disjoint": structure.disjoints(ontology),
        "filler": structure.fillers(ontology),
        "leads to": linking(under.properties, under.fillers),
        "has": linking(stated.subjects, stated.properties),
        "points at": linking(stated.properties, stated.objects),
        "fact": structure.fact_links(ontology),
        **structure.links(ontology),
    }
    forms = np.array([q + v * v.isdecimal() for q, v in zip(under.quantifiers, under.values, strict=True)])
    return edges | {
        form: linking(under.owners[forms == form], under.properties[forms == form])
        for form in sorted(set(forms))
    }


@feature
def _traits(ontology: Ontology) -> dict[str, Bags]:
    """What can be compared with no matching at hand: comments, datatypes and literal values."""
    size, stated, noted = len(entities(ontology)), structure.facts(ontology), notes(ontology)
    traits: dict[str, list[set[str]]] = defaultdict(lambda: [set() for _ in range(size)])
    for owner, note in zip(noted.owners.tolist(), noted.normalised, strict=True):
        traits["note"][owner].add(note)
    for owner, datatypes in structure.datatypes(ontology).items():
        traits["datatype"][owner] |= datatypes
    for subject, predicate, value, datatype in zip(
        stated.subjects.tolist(), stated.properties.tolist(), stated.values, stated.datatypes, strict=True
    ):
        for owner in (subject, predicate) if datatype else ():
            if owner >= 0:
                traits["value"][owner].add(value)
    return {family: Bags.of([sorted(bag) for bag in bags]) for family, bags in traits.items()}


def same_shape(task: Task, named: Similarity, log_odds: Scores, vetoed: Similarity) -> Similarity | None:
    """`named` has the probabilities so far, and `log_odds` the grounds for each."""
    matched = named.scores[task.allowed(named.rows, named.columns)].sum()
    few_left = matched >= MOST_NAMED * min(matchable(task.source).sum(), matchable(task.target).sum())
    if few_left or task.shape[0] * task.shape[1] > MOST_PAIRS:
        return None
    ours, theirs = _edges(task.source), _edges(task.target)
    edges = [
        (ours[name], theirs[name]) for name in ours if name in theirs and ours[name].nnz and theirs[name].nnz
    ]
    sizes = sum(a.nnz for a, _ in edges), sum(b.nnz for _, b in edges)
    if min(sizes) < LEAST_EDGES or _names_show_two_shapes(edges, named.matrix.toarray()):
        return None
    rows, columns = np.nonzero(task.groups[0][:, None] == task.groups[1][None, :])
    open_pairs = (vetoed.find(rows, columns) < 0) & (task.forbidden.find(rows, columns) < 0)
    rows, columns = rows[open_pairs], columns[open_pairs]
    prior = named.with_scores((2 * log_odds + NAME_SHIFT).clip(0, MOST_FROM_NAMES)).at(rows, columns)
    traits = _shared_traits(task)
    belief = _annealed(edges, traits, rows, columns, prior)
    if _preserved(edges, belief) < LEAST_FIDELITY * np.sqrt(sizes[0] * sizes[1]):
        return None
    shaped = Similarity.from_matrix(belief * (belief > LEAST_BELIEF))
    direct = [(ours[name], theirs[name]) for name in ours if name in theirs and name != "ancestor"]
    return shaped if _beyond_chance(direct, traits, shaped.keep(shaped.scores > SURE)) else None


def _beyond_chance(edges: Pairs, traits: Pairs, sure: Similarity) -> bool:
    """Any two trees fit well: the search can always choose an entity's partner so that one edge holds.

    Only further edges and shared traits show that two graphs have one origin.
    """
    held = _preserved(edges, (sure.matrix > 0).toarray() * 1.0)
    alike = np.zeros(len(sure), bool)
    for a, b in traits:
        alike |= paired_products(a, b, sure.rows, sure.columns) > 0
    return bool(max(held - len(sure), 0) + alike.sum() >= max(LEAST_SURPLUS, LEAST_SURPLUS_SHARE * len(sure)))


def _preserved(edges: Pairs, belief: Scores) -> float:
    return float(sum((belief * (b @ (a @ belief).T).T).sum() for a, b in edges))


def _names_show_two_shapes(edges: Pairs, belief: Scores) -> bool:
    """Whether the entities that names have matched already fail to preserve the edges among them."""
    first, second = belief.sum(axis=1), belief.sum(axis=0)
    among = np.sqrt(sum(first @ a @ first for a, _ in edges) * sum(second @ b @ second for _, b in edges))
    return bool(among >= LEAST_EDGES and _preserved(edges, belief) < LEAST_FIDELITY * among)


def _by_rarity(matrix: Sparse) -> Sparse:
    return scale_columns(matrix, document_frequency(matrix).clip(1) ** -RARITY)


def _shared_traits(task: Task) -> Pairs:
    ours, theirs, found = _traits(task.source), _traits(task.target), []
    for family in sorted(ours.keys() & theirs.keys()):
        a, b = shared_columns(ours[family], theirs[family])
        in_a, in_b = document_frequency(a) > 0, document_frequency(b) > 0
        if (in_a & in_b).sum() >= LEAST_SHARED_TRAITS * min(in_a.sum(), in_b.sum()):
            found.append((TRAIT_WEIGHT * _by_rarity(a), TRAIT_WEIGHT * _by_rarity(b)))
    return found


def _annealed(edges: Pairs, traits: Pairs, rows: Indices, columns: Indices, prior: Scores) -> Scores:
    """A dense matrix of probabilities. A pair fits as far as its edges lead to pairs that are believed."""
    links = [
        (_by_rarity(a), _by_rarity(b)) for a, b in edges + [(a.T.tocsr(), b.T.tocsr()) for a, b in edges]
    ]
    masses = [(a.power(2).sum(axis=1), b.power(2).sum(axis=1)) for a, b in links + traits]
    mass = np.sum([a for a, _ in masses], axis=0)[rows] + np.sum([b for _, b in masses], axis=0)[columns]
    fixed = sum((a @ b.T).toarray()[rows, columns] for a, b in traits)
    # With no matching yet, the most that two entities can share follows from their degrees.
    most = sum(np.minimum(a[rows], b[columns]) for a, b in masses[: len(links)])
    by_degree = by_belief = ratio(2 * np.asarray(most + fixed), mass)
    belief = np.zeros((edges[0][0].shape[0], edges[0][1].shape[0]))
    for sharpness in SHARPNESS:
        fit = (
            DEGREE_WEIGHT * by_degree + (1 - DEGREE_WEIGHT) * by_belief - EVEN_FIT * sharpness / SHARPNESS[-1]
        )
        belief[rows, columns] = marginals(rows, columns, sharpness * fit + prior)
        shared = np.asarray(sum((b @ (a @ belief).T).T for a, b in links))
        by_belief = ratio(2 * (shared[rows, columns] + fixed), mass)
    return belief
