"""Where an ontology lies in a store."""

from dataclasses import dataclass

DEFAULT_GRAPH = "urn:storematch:default-graph"  # stands for a store's unnamed graph


@dataclass(frozen=True)
class Scope:
    graphs: tuple[str, ...]
    imports: tuple[str, ...] = ()  # graphs that give context
    prefix: str | None = None  # only entities whose IRI starts so
    root: str | None = None  # only this entity and those below it
    store: str | None = None  # its location, if that is not the alignment's own store

    @property
    def dataset(self) -> tuple[str, ...]:
        """The graphs whose union is a query's default graph."""
        return self.graphs + self.imports
