"""Which entities may be matched. The others only give context."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from storematch.features.entities import entities
from storematch.features.foreign import merely_declared
from storematch.features.ontology import Ontology, feature
from storematch.features.retired import deprecated
from storematch.features.structure import classes_of, parents
from storematch.model import InputError
from storematch.model.similarity import Mask
from storematch.store.queries import query_text


class Exclusion(StrEnum):
    KIND = "of other kinds"
    DEPRECATED = "deprecated"
    IMPORTED = "imported"
    FOREIGN = "of other vocabularies"
    PREFIX = "outside the prefix"
    BRANCH = "outside the branch"


@feature
def matchable(ontology: Ontology) -> Mask:
    excluded: Mask = np.logical_or.reduce(list(exclusions(ontology).values()))
    return ~excluded


def exclusions(ontology: Ontology) -> dict[Exclusion, Mask]:
    """The entities that each reason keeps out of a match. One may have several reasons."""
    known, scope, view = entities(ontology), ontology.scope, ontology.view
    found = {Exclusion.KIND: ~known.of_kind(*view.kinds)}
    if not view.deprecated:
        found[Exclusion.DEPRECATED] = deprecated(ontology)
    if scope.imports and not view.imported:
        found[Exclusion.IMPORTED] = _imported(ontology)
    if not (view.imported or scope.prefix):
        found[Exclusion.FOREIGN] = merely_declared(ontology)
    if scope.prefix:
        found[Exclusion.PREFIX] = np.array([not iri.startswith(scope.prefix) for iri in known.iris], bool)
    if scope.root:
        found[Exclusion.BRANCH] = ~_branch(ontology, scope.root)
    return found


@feature
def _imported(ontology: Ontology) -> Mask:
    """An ontology often declares again what it imports, so those that an import describes are not its own."""
    known = entities(ontology)
    own = entities(Ontology(ontology.store, replace(ontology.scope, imports=()), ontology.view))
    described = ontology.store.select(query_text("features/described"), ontology.scope.imports)["entity"]
    return known.mask(described) | ~known.mask(own.iris)


def _branch(ontology: Ontology, root: str) -> Mask:
    from scipy.sparse.csgraph import breadth_first_order

    [start] = entities(ontology).numbers([root])
    if start < 0:
        raise InputError(f"The root {root} is no entity of {ontology.title}. Give its whole IRI.")
    below = (parents(ontology) + classes_of(ontology)).T.tocsr()
    mask = np.zeros(below.shape[0], bool)
    mask[breadth_first_order(below, start, return_predecessors=False)] = True
    return mask
