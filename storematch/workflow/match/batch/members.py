"""The ontologies of a batch. Each is opened once, and let go after its last pair."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from storematch.features.ontology import Ontology
from storematch.model import StorematchError
from storematch.store.protocol import Store
from storematch.workflow.match.batch.contents import content_digest
from storematch.workflow.match.batch.pairs import FileOrName, Pair
from storematch.workflow.match.matching import ontology_of
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.ontologies.sides import OntologySpec, Side, open_side


class Member:
    def __init__(self, store: Store | None, reference: OntologySpec, options: MatchOptions) -> None:
        self.side: Side = open_side(store, reference, options.reading)
        self._options = options

    @cached_property
    def digest(self) -> str:
        return content_digest(self.side)

    @cached_property
    def ontology(self) -> Ontology:
        return ontology_of(self.side, self._options)


class Members:
    def __init__(self, store: Store | None, pairs: Iterable[Pair], options: MatchOptions) -> None:
        self._store, self._options = store, options
        self._uses = Counter(end for pair in pairs for end in (pair.source, pair.target))
        self._opened: dict[FileOrName, Member | StorematchError] = {}
        # Files join the store with their first result, and must not become imports of files opened later.
        for given in self._uses if store else ():
            with suppress(StorematchError):
                self[given]

    def __getitem__(self, given: FileOrName) -> Member:
        if given not in self._opened:
            try:
                self._opened[given] = Member(self._store, given, self._options)
            except StorematchError as error:
                self._opened[given] = error
        found = self._opened[given]
        if isinstance(found, StorematchError):
            raise found
        return found

    def has_files(self) -> bool:
        """Of those that are open. One that could not be opened may be a file too."""
        return any(not isinstance(m, Member) or m.side.passing for m in self._opened.values())

    def release(self, pair: Pair) -> None:
        for end in (pair.source, pair.target):
            self._uses[end] -= 1
            if not self._uses[end]:
                self._opened.pop(end, None)
