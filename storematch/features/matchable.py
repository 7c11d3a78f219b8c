"""Which entities may be matched. The others only give context."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from storematch.features.entities import data, entities
from storematch.features.foreign import merely_declared
from storematch.features.ontology import Ontology, feature
from storematch.features.retired import deprecated
from storematch.features.structure import classes_of, parents
from storematch.model import InputError, Scope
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
    """An ontology often declares again what it imports, so those that an import describes are not its own.

    A top file that describes no entity itself stands for its modules.
    """
    known, imports = entities(ontology), ontology.scope.imports
    alone = Ontology(ontology.store, replace(ontology.scope, imports=()), ontology.view)
    imported = _described(ontology, imports) | ~known.mask(entities(alone).iris)
    header = set(alone.table("header")["ontology"])
    own = _described(ontology, ontology.scope.graphs)
    own |= known.mask([entities(alone).iris[child] for child in parents(alone).nonzero()[0].tolist()])
    credits = [value for subject, value in data(alone).rows("subject", "value") if subject in header]
    if (own & ~imported & ~known.mask(credits)).any():
        return imported
    modules = _modules(ontology, header)
    theirs = Ontology(ontology.store, Scope(tuple(modules)), ontology.view)
    others = [graph for graph in imports if graph not in modules]
    outside = ~known.mask(entities(theirs).iris)
    return outside | _described(ontology, others) if others else outside


def _modules(ontology: Ontology, own: set[str]) -> list[str]:
    """The imports from the top file's own host; all of them, where none is."""
    hosts, imports = set(map(_host, own)), ontology.scope.imports
    headers = {graph: ontology.store.select(query_text("features/header"), [graph]) for graph in imports}
    return [graph for graph in imports if hosts & set(map(_host, headers[graph]["ontology"]))] or list(
        imports
    )


def _host(iri: str) -> str:
    return iri.partition("//")[2].partition("/")[0]


def _described(ontology: Ontology, graphs: Sequence[str]) -> Mask:
    return entities(ontology).mask(ontology.store.select(query_text("features/described"), graphs)["entity"])


def _branch(ontology: Ontology, root: str) -> Mask:
    from scipy.sparse.csgraph import breadth_first_order

    [start] = entities(ontology).numbers([root])
    if start < 0:
        raise InputError(f"The root {root} is no entity of {ontology.title}. Give its whole IRI.")
    below = (parents(ontology) + classes_of(ontology)).T.tocsr()
    mask = np.zeros(below.shape[0], bool)
    mask[breadth_first_order(below, start, return_predecessors=False)] = True
    return mask
