"""Looking a term up."""

from typing import TYPE_CHECKING, Unpack

from storematch.api.options import SearchKeywords, entity_filter, read_options
from storematch.api.values import TermSpec, term_text
from storematch.api.workspace.base import StoreHolder

if TYPE_CHECKING:
    from storematch.api.types import CandidateHit, Hit
    from storematch.workflow.ontologies.sides import OntologySpec

TOP = 10


class SearchMethods(StoreHolder):
    def search(
        self, text: str, ontology: "OntologySpec", *, top: int = TOP, **options: Unpack[SearchKeywords]
    ) -> "list[Hit]":
        """The terms that best fit a name, its start, a misspelling of it, a synonym or an identifier."""
        from storematch.workflow.search.searching import search

        reading = read_options(options, SearchKeywords)
        store = self._store_for(ontology)
        return search(store, text, ontology, top, entity_filter(options), reading)

    def candidates(
        self, name: str, term: TermSpec, *, top: int = TOP, side: str | None = None
    ) -> "list[CandidateHit]":
        """The terms of the other ontology that may be a term's partner, also those below the threshold."""
        from storematch.workflow.search.candidates import candidates

        return candidates(self._store, name, term_text(term), top, side)
