"""From the numbers of a block's entities to a block that a person can read."""

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import entity_at
from storematch.features.structure import neighbours
from storematch.features.task import Task
from storematch.measures.text import normalised
from storematch.measures.vectors import Indices
from storematch.model.blocks import Block

NAMES_IN_A_LABEL = 3


def block_of(task: Task, rows: Indices, columns: Indices) -> Block:
    """It is named after the members with most neighbours in it."""
    central: list[tuple[float, str]] = []
    iris = []
    for ontology, members in ((task.source, rows), (task.target, columns)):
        degrees = neighbours(ontology)[members][:, members].sum(axis=1)
        best = np.argsort(-degrees, kind="stable")[:NAMES_IN_A_LABEL]
        central += [(-degrees[place], entity_at(ontology, members[place]).name) for place in best]
        iris.append(tuple(entities(ontology).iris[member] for member in members.tolist()))
    names: dict[str, str] = {}
    for _, name in sorted(central):
        names.setdefault(normalised(name), name)
    return Block(iris[0], iris[1], ", ".join(list(names.values())[:NAMES_IN_A_LABEL]))
