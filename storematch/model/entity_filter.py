"""Which of an ontology's entities and names take part in a match."""

from dataclasses import dataclass

from storematch.model.entity import Kind


@dataclass(frozen=True)
class EntityFilter:
    kinds: frozenset[Kind] = frozenset(Kind)
    languages: tuple[str, ...] = ()  # none: every language
    name_properties: tuple[str, ...] = ()  # further properties whose values are names
    deprecated: bool = False
    imported: bool = False
