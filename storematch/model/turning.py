"""What a file's predicate and fields become when its pair is read the other way round."""

from storematch.model.relation import Relation
from storematch.model.vocabulary import DCTERMS, OBO, OWL, RDFS, SEMAPV, SKOS, SSSOM

Fields = tuple[tuple[str, str], ...]

UNDECIDED = "?"  # what a reference says of a pair that is neither right nor wrong

_SYMMETRIC = (
    UNDECIDED,
    OWL + "inverseOf",
    OWL + "complementOf",
    SKOS + "related",
    SKOS + "mappingRelation",
    SEMAPV + "crossSpeciesExactMatch",
    SEMAPV + "crossSpeciesCloseMatch",
    SEMAPV + "crossSpeciesRelatedMatch",
    SEMAPV + "isomorphicMatch",
    SEMAPV + "nonIsomorphicMatch",
)
_INVERSES = {
    SKOS + "broadMatch": SKOS + "narrowMatch",
    SKOS + "broader": SKOS + "narrower",
    SKOS + "broaderTransitive": SKOS + "narrowerTransitive",
    RDFS + "subClassOf": SSSOM + "superClassOf",
    SEMAPV + "crossSpeciesBroadMatch": SEMAPV + "crossSpeciesNarrowMatch",
    DCTERMS + "isPartOf": DCTERMS + "hasPart",
    DCTERMS + "isReplacedBy": DCTERMS + "replaces",
    OBO + "BFO_0000050": OBO + "BFO_0000051",  # part of, has part
}
_INVERSES |= {second: first for first, second in _INVERSES.items()} | {iri: iri for iri in _SYMMETRIC}
_OTHER_SIDE = {"subject": "object", "object": "subject"}


def inverse_predicate(relation: Relation, predicate: str | None) -> str | None:
    """None where no vocabulary names one."""
    if relation is not Relation.OTHER and relation.inverse is relation:
        return predicate
    return _INVERSES.get(predicate or "")


def sides_swapped(fields: Fields) -> Fields:
    """SSSOM's slots about the subject become those about the object, and back."""

    def swapped(key: str, value: str) -> tuple[str, str]:
        if key == "mapping_cardinality":
            return key, value[::-1]
        if key == "cardinality_scope":
            return key, "|".join(map(_other_slot, value.split("|")))
        return _other_slot(key), value

    return tuple(sorted(swapped(key, value) for key, value in fields))


def _other_slot(slot: str) -> str:
    side, underscore, rest = slot.partition("_")
    return _OTHER_SIDE.get(side, side) + underscore + rest
