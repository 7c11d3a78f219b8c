"""Reasoning over a stored alignment, a list of them, or `all`.

`fast` never starts Java; `time_limit` is HermiT's, in seconds.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from storematch.api.options import Texts, alignment_names, comma_separated
from storematch.api.values import TermSpec, term_text
from storematch.api.workspace.base import StoreHolder
from storematch.model import InputError
from storematch.model.reasoning import TIME_LIMIT

if TYPE_CHECKING:
    import owlready2

    from storematch.api.types import CheckReport, Explanation, MergeReport, RepairReport


class CoherenceMethods(StoreHolder):
    def check(
        self,
        name: Texts | None = None,
        *,
        all: bool = False,
        fast: bool = False,
        time_limit: float | None = None,
        accepted: bool = False,
    ) -> "CheckReport":
        """Reason over the ontologies and the bridge axioms. A fault raises nothing: see `verdict`."""
        from storematch.workflow.coherence.checking import check

        names = alignment_names(name, all)
        return check(self._store, names, fast=fast, time_limit=time_limit, accepted=accepted)

    def repair(
        self,
        name: Texts | None = None,
        *,
        all: bool = False,
        weaken: bool = False,
        dry_run: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "RepairReport":
        """Remove the least confident pairs that conflict. `weaken` keeps an equivalence's safe half."""
        from storematch.workflow.coherence.repairing import repair

        names = alignment_names(name, all)
        return repair(self._store, names, weaken=weaken, dry_run=dry_run, fast=fast, time_limit=time_limit)

    def explain(
        self,
        name: Texts | None = None,
        term: TermSpec | None = None,
        partner: TermSpec | None = None,
        *more: TermSpec,
        all: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "Explanation":
        """Why a class is unsatisfiable, or a pair was proposed, removed or passed over; or every conflict.

        As on the command line, the names of further alignments may stand before the terms.
        """
        from storematch.workflow.coherence.explaining import explain, names_and_terms

        words = [term_text(given) for given in (term, partner, *more) if given is not None]
        chosen = alignment_names(name, all)
        names, terms = names_and_terms(self._store, chosen, words)
        return explain(self._store, names, *terms, fast=fast, time_limit=time_limit)

    def merge(
        self,
        name: Texts | None = None,
        path: str | Path | None = None,
        *,
        all: bool = False,
        collapse: Texts | None = None,
        iri: str | None = None,
        force: bool = False,
        accepted: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "MergeReport":
        """Write the ontologies and the bridge axioms as one OWL file; if incoherent, only by `force`.

        With `collapse`, equivalent entities become one. It says whose IRIs stay: "source", "target",
        ontologies in the order of preference, or a graph that `clusters` wrote.
        """
        from storematch.workflow.coherence.merging import merge

        names = alignment_names(name, all)
        if path is None:
            raise InputError("Give the path of the file to write.")
        return merge(
            self._store,
            names,
            path,
            collapse=comma_separated(collapse),
            ontology_iri=iri,
            force=force,
            accepted=accepted,
            fast=fast,
            time_limit=time_limit,
        )

    def to_owlready(self, name: str) -> "owlready2.World":
        """A new world with both ontologies, their imports and the bridge axioms. Nothing is fetched."""
        from storematch.workflow.coherence.owlready import to_owlready

        return to_owlready(self._store, name)
