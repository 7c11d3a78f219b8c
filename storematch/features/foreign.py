"""Terms of other vocabularies that an ontology only mentions, such as a bare `foaf:Person a owl:Class`."""

import numpy as np

from storematch.features import structure
from storematch.features.entities import entities, signatures
from storematch.features.names import notes, stated_names
from storematch.features.ontology import Ontology, feature
from storematch.model import Kind
from storematch.model.entity import local_name
from storematch.model.similarity import Mask


@feature
def merely_declared(ontology: Ontology) -> Mask:
    """The terms of a namespace that the ontology says nothing about, while it describes most others."""
    known = entities(ontology)
    terms = ~known.of_kind(Kind.INDIVIDUAL)
    labelled = np.zeros(len(known), bool)
    labelled[stated_names(ontology).owners] = True
    nothing = np.zeros(len(known), bool)
    if labelled[terms].all():
        return nothing
    spaces, space_of = np.unique(
        [iri[: iri.rfind(local_name(iri))] for iri in known.iris], return_inverse=True
    )
    sizes = np.bincount(space_of[terms], minlength=len(spaces))
    suspect = (sizes > 0) & (sizes < sizes.max()) & ~np.isin(range(len(spaces)), space_of[terms & labelled])
    if suspect.any():
        own = {iri.rstrip("#/") for iri in ontology.table("header")["ontology"]}
        suspect &= [space.rstrip("#/") not in own for space in spaces.tolist()]
    if not suspect.any():
        return nothing
    described = terms & (labelled | _defined(ontology))
    if 2 * described.sum() <= terms.sum():
        return nothing
    suspect &= 2 * np.bincount(space_of[described], minlength=len(spaces)) < sizes
    bare: Mask = terms & ~described & suspect[space_of]
    return bare


def _defined(ontology: Ontology) -> Mask:
    defined = entities(ontology).mask(signatures(ontology)["property"])
    defined[structure.parents(ontology).nonzero()[0]] = True
    defined[structure.restrictions(ontology).owners] = True
    defined[notes(ontology).owners] = True
    return defined
