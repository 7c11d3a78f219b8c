"""Virtual documents (Hu and Qu): an entity's own words and, more faintly, those of its neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.names import Role, Texts, names, notes
from storematch.features.ontology import Ontology
from storematch.features.structure import facts, neighbours
from storematch.measures.text import words
from storematch.measures.vectors import Bags, ratio, scale_rows, shared_columns, tf_idf
from storematch.model.similarity import Sparse

MOST_NEIGHBOURS = 50  # beyond this number, neighbours share the weight that so many would have


@dataclass(frozen=True)
class DocumentWeights:
    """Falcon-AO's weights."""

    local_name: float = 1.0
    label: float = 0.5
    comment: float = 0.25
    neighbour: float = 0.1


def descriptions(ontology: Ontology, weights: DocumentWeights, named: Texts) -> Bags:
    """Each entity's own words. Literals that describe it count as neighbours do."""
    noted, stated = notes(ontology), facts(ontology)
    literals = np.flatnonzero([bool(datatype) for datatype in stated.datatypes])
    texts = list(map(str.split, named.normalised + noted.normalised))
    bags = Bags.of(texts + [words(stated.values[place]) for place in literals])
    strength = np.concatenate(
        [
            np.where(named.roles == Role.LOCAL, weights.local_name, weights.label),
            np.full(len(noted), weights.comment),
            np.full(len(literals), weights.neighbour),
        ]
    )
    owners = np.concatenate([named.owners, noted.owners, stated.subjects[literals]])
    shape = (len(entities(ontology)), len(owners))
    owned = sparse.csr_array((strength, (owners, np.arange(len(owners)))), shape=shape)
    return Bags(owned @ bags.matrix, bags.tokens)


def virtual_documents(ontology: Ontology, weights: DocumentWeights, named: Texts | None = None) -> Bags:
    own, around = (
        descriptions(ontology, weights, names(ontology) if named is None else named),
        neighbours(ontology),
    )
    share = np.minimum(1, ratio(np.array(MOST_NEIGHBOURS), around.sum(axis=1)))
    return Bags(own.matrix + scale_rows(around, weights.neighbour * share) @ own.matrix, own.tokens)


def document_vectors(source: Ontology, target: Ontology, weights: DocumentWeights) -> tuple[Sparse, Sparse]:
    """TF-IDF rows of length 1 over one vocabulary: a product of two rows is their cosine."""
    return tf_idf(*shared_columns(virtual_documents(source, weights), virtual_documents(target, weights)))
