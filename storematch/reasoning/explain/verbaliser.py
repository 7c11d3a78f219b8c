"""Axioms and conflicts in a curator's words."""

from collections.abc import Iterable

from storematch.model import Correspondence
from storematch.model.entity import local_name
from storematch.model.network import alignment_name
from storematch.owl.terms import ANY_VALUE, CHARACTERISTICS, ENTITIES, NOTHING, THING, Term
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.merged_ontology import MergedOntology, is_witness

LISTED = 5  # longer lists are cut short

_SENTENCES = {
    "subclass": "{0} is a kind of {1}",
    "equivalent": "{0} is equivalent to {1}",
    "subproperty": "{0} is a subproperty of {1}",
    "equivalent-properties": "{0} is equivalent to {1}",
    "inverses": "{0} is the inverse of {1}",
    "domain": "{0} has the domain {1}",
    "range": "{0} has the range {1}",
    "type": "{0} is an instance of {1}",
    "fact": "{0} has the {1} {2}",
    "no-fact": "{0} does not have the {1} {2}",
    "same": "{0} is the same as {1}",
    "broader": "{0} is narrower than {1}",
    "exact": "{0} exactly matches {1}",
    "related": "{0} is related to {1}",
    "not": "(not {0})",
    "inverse": "inverse {0}",
    "self": "({0} itself)",
    "some": "({0} some {1})",
    "only": "({0} only {1})",
    "min": "({0} at least {n} {1})",
    "max": "({0} at most {n} {1})",
} | {op: "{0} is " + op.replace("-", " ") for op in CHARACTERISTICS}
_EFFECTS = {
    Fault.CLASS: "the class {} can have no instance",
    Fault.PROPERTY: "the property {} can have no value",
    Fault.INCONSISTENCY: "what is said of {} is contradictory",
    Fault.OVERLAP: "nothing can lie in the overlap",
    Fault.NOT_SIMPLE: "{} is both transitive and restricted, which OWL 2 reasoners refuse",
    Fault.CYCLE: "{} is narrower than itself",
    Fault.EXACT: "{} has an exact match that is also a broader, narrower or related match",
    Fault.RELATED: "{} has a related match that is also broader or narrower",
}
RULING_OUT = ("disjoint", "different", "disjoint-properties")


def listed(items: Iterable[str], most: int = LISTED) -> str:
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def pair_words(pair: Correspondence) -> str:
    words, name = f"'{pair.source.name}' {pair.relation.symbol} '{pair.target.name}'", alignment_name(pair)
    return f"{words} in {name}" if name else words


class Verbaliser:
    def __init__(self, merged: MergedOntology) -> None:
        self._union = merged

    def name(self, entity: Term) -> str:
        if is_witness(entity):
            return "the overlap"
        return (
            "an unnamed individual" if entity.name.startswith("_:") else self._union.entity(entity.name).name
        )

    def prefix(self, entity: Term) -> str:
        """In a network, many terms share a name."""
        home = self._union.home(entity.name) if self._union.is_network else None
        return f"{home}:" if home else ""

    def words(self, term: Term) -> str:
        op = term.op
        if term in (THING, NOTHING, ANY_VALUE):
            return "nothing" if term == NOTHING else "anything"
        if op in ENTITIES:
            return f"{self.prefix(term)}'{self.name(term)}'"
        if op in ("literal", "datatype"):
            return f'"{term.name}"' if op == "literal" else local_name(term.name)
        if op in RULING_OUT:
            names = [self.words(part) for part in term.parts[:LISTED]] + [""] * (len(term.parts) - LISTED)
            return f"{listed(names)} are {op.partition('-')[0]}"
        parts = [self.words(part) for part in term.parts]
        if op in _SENTENCES:
            return _SENTENCES[op].format(*parts, n=term.name)
        if op == "chain":
            return f"{' followed by '.join(parts[:-1])} implies {parts[-1]}"
        if op == "key":
            return f"{parts[0]} is identified by {listed(parts[1:])}"
        if op == "facet":
            return f"{local_name(term.name)} {parts[0]}"
        return (
            f"({f' {op} '.join(parts)})" if op != "restricted" else f"({parts[0]} with {listed(parts[1:])})"
        )

    def effect(self, conflict: Conflict) -> str:
        if conflict.subject == THING:
            return (
                "the ontologies contradict each other"
                if conflict.members
                else "an ontology contradicts itself"
            )
        effect = _EFFECTS[conflict.fault].format(self.words(conflict.subject))
        limits = [
            axiom for axiom, _ in conflict.axioms if axiom.op in RULING_OUT and len(axiom.parts) <= LISTED
        ]
        return f"{effect}, as {self.words(limits[0])}" if len(limits) == 1 else effect

    def pairs(self, members: Iterable[int]) -> str:
        return listed(pair_words(self._union.correspondences[member]) for member in sorted(members))

    def reason(self, conflict: Conflict, member: int) -> str:
        """Why this member was removed."""
        others = conflict.members - {member}
        joint = ", " if len(others) > 1 else " and " * len(others)
        reason = f"With this pair{joint}{self.pairs(others)}, {self.effect(conflict)}."
        own = alignment_name(self._union.correspondences[member])
        involved = ", ".join(name for name in self.alignments(conflict) if name != own)
        return f"{reason} Other alignments involved: {involved}." if involved else reason

    def alignments(self, conflict: Conflict) -> tuple[str, ...]:
        """Those that the conflict runs through; none outside a network."""
        names = {alignment_name(self._union.correspondences[member]) for member in conflict.members}
        return tuple(sorted(filter(None, names)))

    def summary(self, conflict: Conflict) -> str:
        cause = f"With {self.pairs(conflict.members)}" if conflict.members else "Even without the alignment"
        return f"{cause}, {self.effect(conflict)}."
