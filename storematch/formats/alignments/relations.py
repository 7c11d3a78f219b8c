"""The many spellings of a relation."""

import re
from functools import lru_cache
from urllib.parse import quote, unquote

from storematch.formats.bridge import OWL_PREDICATES, SKOS_PREDICATES, TYPE, own_predicate, predicate_of
from storematch.model import Correspondence, Relation
from storematch.model.curies import Prefixes
from storematch.model.iris import is_iri
from storematch.model.turning import UNDECIDED
from storematch.model.vocabulary import OWN

_UNKNOWN = OWN + "unknown-relation:"

# The first spelling is the one that we write in Alignment XML.
_SPELLINGS = {
    Relation.EQUIVALENT: "= == ≡ <=> equivalence equiv equal equals exact same",
    Relation.NARROWER: "< <= ≤ ⊑ ⊂ ⊆ subsumed subsumedBy subclass isA",
    Relation.BROADER: "> >= ≥ ⊒ ⊃ ⊇ subsume subsumes superclass",
    Relation.DISJOINT: "% ⊥ incompat incompatible disjointness",
    Relation.OVERLAPPING: "Overlap )( ≬ overlaps",
    Relation.CLOSE: "Close",
    Relation.RELATED: "Related",
    Relation.INSTANCE_OF: "InstanceOf ∈",
    Relation.HAS_INSTANCE: "HasInstance ∋",
    Relation.PART_OF: "PartOf",
    Relation.HAS_PART: "HasPart HasA",
    Relation.MEMBER_OF: "MemberOf",
    Relation.HAS_MEMBER: "HasMember",
    Relation.SUBSTANCE_OF: "SubstanceOf",
    Relation.HAS_SUBSTANCE: "HasSubstance",
}
_JAVA_CLASS = re.compile(r"(?:[a-z]+\.)*(\w+)Relation")  # old releases of the Alignment API wrote these


def _folded(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).lower()


_BY_PREDICATE = {
    predicate: relation
    for predicates in (*OWL_PREDICATES.values(), SKOS_PREDICATES)
    for relation, predicate in predicates.items()
}
_BY_WORD = {_folded(re.split("[#/]", iri)[-1]): relation for iri, relation in _BY_PREDICATE.items()}
_BY_WORD |= {_folded(w): rel for rel, words in _SPELLINGS.items() for w in (*words.split(), rel.value)}
_BY_PREDICATE |= {own_predicate(relation): relation for relation in _SPELLINGS}
_BY_PREDICATE[TYPE.value] = Relation.INSTANCE_OF
_BY_FOLDED_PREDICATE = {predicate.lower(): predicate for predicate in _BY_PREDICATE}
_BUILT_IN = Prefixes({})


@lru_cache(maxsize=1024)
def parse_relation(text: str) -> tuple[Relation, str | None]:
    """The relation, and the spelling if it is a predicate or unknown."""
    if text.startswith(_UNKNOWN):
        spelling = unquote(text.removeprefix(_UNKNOWN))
        ambiguous = spelling != spelling.strip() or _BUILT_IN.expand(spelling) or _by_word(spelling)
        return Relation.OTHER, text if ambiguous or not spelling.isprintable() else spelling or None
    if iri := _BUILT_IN.expand(text):
        iri = _BY_FOLDED_PREDICATE.get(iri.lower(), iri)
        return _BY_PREDICATE.get(iri, Relation.OTHER), iri
    relation = _by_word(text)
    return (relation, None) if relation else (Relation.OTHER, text)


def _by_word(text: str) -> Relation | None:
    java_class = _JAVA_CLASS.fullmatch(text)
    return _BY_WORD.get(_folded(java_class[1] if java_class else text))


def stated_predicate(correspondence: Correspondence) -> str | None:
    """The predicate that a file used, unless the relation has been changed since."""
    spelling = correspondence.predicate
    if spelling and is_iri(spelling) and parse_relation(spelling)[0] is correspondence.relation:
        return spelling
    return None


def predicate_iri(correspondence: Correspondence) -> str:
    known = stated_predicate(correspondence) or predicate_of(correspondence)
    return known or _UNKNOWN + quote(correspondence.predicate or "", safe="")


def symbol(correspondence: Correspondence) -> str:
    """The relation as Alignment XML spells it."""
    if correspondence.relation is Relation.OTHER:
        return correspondence.predicate or UNDECIDED
    return _SPELLINGS[correspondence.relation].split()[0]
