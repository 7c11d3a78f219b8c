"""Which of an ontology's entities and names take part in a match."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from storematch.model.entity import Kind, parse_kinds


@dataclass(frozen=True)
class EntityFilter:
    kinds: frozenset[Kind] = frozenset(Kind)
    languages: tuple[str, ...] = ()  # none: every language
    name_properties: tuple[str, ...] = ()  # further properties whose values are names
    deprecated: bool = False
    imported: bool = False

    def to_json(self) -> dict[str, Any]:
        """As a stored run keeps it."""
        return asdict(self) | {"kinds": sorted(self.kinds)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "EntityFilter":
        """Other keys are passed over, and a missing one has its default."""
        given = {field.name: stored[field.name] for field in fields(cls) if field.name in stored}
        values: dict[str, Any] = {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}
        values["kinds"] = parse_kinds(given.get("kinds"))
        return cls(**values)
