"""How a source entity stands to a target entity."""

from enum import StrEnum


class Relation(StrEnum):
    """Read from source to target: NARROWER says that the source is the narrower one."""

    EQUIVALENT = "equivalent"
    NARROWER = "narrower"
    BROADER = "broader"
    DISJOINT = "disjoint"
    OVERLAPPING = "overlapping"
    CLOSE = "close"
    RELATED = "related"
    INSTANCE_OF = "instance-of"
    HAS_INSTANCE = "has-instance"
    PART_OF = "part-of"
    HAS_PART = "has-part"
    MEMBER_OF = "member-of"
    HAS_MEMBER = "has-member"
    SUBSTANCE_OF = "substance-of"
    HAS_SUBSTANCE = "has-substance"
    OTHER = "other"  # the correspondence's `predicate` keeps the spelling

    @property
    def inverse(self) -> "Relation":
        return _INVERSES.get(self, self)

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self, self.value)


_SYMBOLS = {Relation.EQUIVALENT: "=", Relation.NARROWER: "<", Relation.BROADER: ">", Relation.DISJOINT: "%"}
_INVERSES = {
    Relation.NARROWER: Relation.BROADER,
    Relation.INSTANCE_OF: Relation.HAS_INSTANCE,
    Relation.PART_OF: Relation.HAS_PART,
    Relation.MEMBER_OF: Relation.HAS_MEMBER,
    Relation.SUBSTANCE_OF: Relation.HAS_SUBSTANCE,
}
_INVERSES |= {second: first for first, second in _INVERSES.items()}
