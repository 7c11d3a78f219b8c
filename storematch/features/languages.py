"""Whether two entities are named in a common language."""

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import names
from storematch.features.ontology import Ontology
from storematch.measures.vectors import incidence, paired_products, positions
from storematch.model.similarity import Indices, Mask


def share_no_language(source: Ontology, target: Ontology, rows: Indices, columns: Indices) -> Mask:
    """For each pair: both state their names' languages, and none is the other's."""
    tags = sorted({"", *names(source).languages, *names(target).languages})
    ours, theirs = (
        incidence(
            names(side).owners, positions(names(side).languages, tags), (len(entities(side)), len(tags))
        )[:, 1:]
        for side in (source, target)
    )
    stated = (ours.sum(axis=1)[rows] > 0) & (theirs.sum(axis=1)[columns] > 0)
    return np.asarray(stated & (paired_products(ours, theirs, rows, columns) == 0))
