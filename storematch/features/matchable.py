"""Which entities may be matched. The others only give context."""

from dataclasses import replace

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import classes_of, parents
from storematch.model import InputError
from storematch.model.similarity import Mask
from storematch.store.queries import query_text


@feature
def matchable(ontology: Ontology) -> Mask:
    known, scope, view = entities(ontology), ontology.scope, ontology.view
    mask = known.of_kind(*view.kinds)
    if not view.deprecated:
        mask &= ~deprecated(ontology)
    if scope.imports and not view.imported:
        mask &= ~_imported(ontology)
    if scope.prefix:
        mask &= np.array([iri.startswith(scope.prefix) for iri in known.iris], bool)
    if scope.root:
        mask &= _branch(ontology, scope.root)
    return mask


@feature
def deprecated(ontology: Ontology) -> Mask:
    return _mask(ontology, ontology.table("deprecated")["entity"])


def _imported(ontology: Ontology) -> Mask:
    """An ontology often declares again what it imports, so those that an import describes are not its own."""
    described = ontology.store.select(query_text("features/described"), ontology.scope.imports)["entity"]
    own = entities(Ontology(ontology.store, replace(ontology.scope, imports=()), ontology.view))
    return _mask(ontology, described) | ~_mask(ontology, own.iris)


def _branch(ontology: Ontology, root: str) -> Mask:
    from scipy.sparse.csgraph import breadth_first_order

    [start] = entities(ontology).numbers([root])
    if start < 0:
        raise InputError(f"The root {root} is no entity of {ontology.title}. Give its whole IRI.")
    below = (parents(ontology) + classes_of(ontology)).T.tocsr()
    mask = np.zeros(below.shape[0], bool)
    mask[breadth_first_order(below, start, return_predecessors=False)] = True
    return mask


def _mask(ontology: Ontology, iris: list[str]) -> Mask:
    numbers = entities(ontology).numbers(iris)
    mask = np.zeros(len(entities(ontology)), bool)
    mask[numbers[numbers >= 0]] = True
    return mask
