"""Putting ontologies into the store."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from storematch.api.options import ReadKeywords, read_options, several
from storematch.api.workspace.base import StoreHolder

if TYPE_CHECKING:
    from storematch.workflow.ontologies.loading import Loadable


class OntologyMethods(StoreHolder):
    def load(
        self,
        source: "Loadable",
        name: str | None = None,
        *,
        graph: str | None = None,
        overwrite: bool = False,
        **options: Unpack[ReadKeywords],
    ) -> str:
        """Load a file, a URL, or an object of pyoxigraph, rdflib or owlready2. Returns its name."""
        [loaded] = self.load_all([source], name, graph=graph, overwrite=overwrite, **options)
        return loaded

    def load_all(
        self,
        sources: "Sequence[Loadable]",
        name: str | None = None,
        *,
        graph: str | None = None,
        overwrite: bool = False,
        **options: Unpack[ReadKeywords],
    ) -> dict[str, str]:
        """Load all or none; with a name or a graph, as one ontology. Returns each name with its graph."""
        from storematch.workflow.ontologies.loading import load

        reading = read_options(options)
        entries = load(self._needed_store(create=True), several(sources), name, graph, reading, overwrite)
        return {entry.name: entry.graph for entry in entries}

    def prefixes(self, alignment: str | None = None) -> dict[str, str]:
        """What the ontologies' files declared, or of that only what the terms of one alignment need."""
        from storematch.store.schema.prefixes import prefixes_of, read_prefixes
        from storematch.store.schema.records import read_records

        if alignment is None:
            return read_prefixes(self._store)
        return prefixes_of(self._store, alignment, read_records(self._store, alignment))
