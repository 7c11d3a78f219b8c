"""The instances of classes, and the individuals that are stated to be the same."""

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import classes_of, links, parents
from storematch.measures.reach import ones, reachable
from storematch.measures.vectors import scale_rows
from storematch.model import Kind
from storematch.model.similarity import Indices, Sparse


@feature
def instances(ontology: Ontology) -> Sparse:
    """Class to its instances, with those of its subclasses and of equivalent classes."""
    stated = scale_rows(classes_of(ontology), entities(ontology).of_kind(Kind.INDIVIDUAL))
    return ones(reachable(parents(ontology) + links(ontology)["equivalent"], stated).T)


def stated_identities(ontology: Ontology, other: Ontology) -> tuple[Indices, Indices]:
    """The pairs of an entity of the ontology and one of the other that the ontology says are the same."""
    exact = [
        row
        for row in ontology.table("references").rows("entity", "reference", "strength")
        if row[2] == "exact"
    ]
    ours = entities(ontology).numbers([row[0] for row in exact])
    theirs = entities(other).numbers([row[1] for row in exact])
    known = (ours >= 0) & (theirs >= 0)
    return ours[known], theirs[known]
