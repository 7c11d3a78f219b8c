"""Matching one pair or many, block matching, and recipes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from storematch.api.options import (
    Assignments,
    FilterKeywords,
    MatchKeywords,
    PairKeywords,
    RecipeKeywords,
    RematchKeywords,
    Texts,
    assignments,
    entity_filter,
    match_options,
    read_options,
    several,
)
from storematch.api.values import AlignmentSpec, alignment_or_place
from storematch.api.workspace.base import StoreHolder
from storematch.model import Alignment, InputError
from storematch.model.errors import warn, warn_of_unused
from storematch.runtime.progress import stage

if TYPE_CHECKING:
    from storematch.api.types import BlockMatching, MatchSummary, Outcome, Rematched, Tuned
    from storematch.features.ontology import Ontology
    from storematch.workflow.match.summary import MatchRun
    from storematch.workflow.ontologies.sides import OntologySpec


class MatchingMethods(StoreHolder):
    def match(
        self,
        source: "OntologySpec",
        target: "OntologySpec",
        name: str | None = None,
        *,
        output: str | Path | None = None,
        format: str | None = None,
        annotate: bool = False,
        table: str | Path | None = None,
        on_summary: "Callable[[MatchSummary], object] | None" = None,
        **options: Unpack[PairKeywords],
    ) -> Alignment:
        """Find the terms that correspond in two ontologies.

        Each is a file, a list or data frame of terms, a `pyoxigraph.Store`, an `rdflib.Graph` or a `Part`; in
        a store, also a name or a graph's IRI. With a name, the alignment is written to the store, and with
        `output` to a file. `table` is a file for a table of terms with its partners added.
        """
        from storematch.workflow.alignments.output import warn_if_overwritten
        from storematch.workflow.match.matching import match

        parsed = match_options(options, PairKeywords)
        if output:
            from storematch.formats.alignments.io import check_output, output_format, write_alignment
            from storematch.store.schema.catalog import release
            from storematch.workflow.alignments.provenance import with_provenance

            check_output(output, format)
            warn_if_overwritten(output, source, target, parsed.background, parsed.method)
        else:
            unused = {"--format": format, "--annotate": annotate}
            warn_of_unused(unused, "without -o; `-o -` prints in a format")

        ontologies: list[Ontology] = []

        def deliver(alignment: Alignment) -> list[Path]:
            if not output:
                return []
            with stage("output"):
                if output_format(output, format).is_sssom:
                    alignment = with_provenance(alignment, ontologies, release())
                write_alignment(alignment, output, format=format, annotate=annotate)
            return [Path(output)]

        sides = self._part(source, "source", options), self._part(target, "target", options)
        partners = None
        if table:
            from storematch.workflow.match.partner_table import PartnerTable

            partners = PartnerTable(sides, table, output, parsed.reading)

        def on_run(run: "MatchRun") -> None:
            from storematch.workflow.match.summary import summarise

            ontologies[:] = run.sides
            if partners:
                partners.write(run)
            if on_summary:
                on_summary(summarise(run))

        return match(
            self._optional_store(create=name is not None), *sides, name, parsed, deliver, on_run=on_run
        )

    def _part(self, ontology: "OntologySpec", side: str, options: Mapping[str, Any]) -> "OntologySpec":
        from storematch.workflow.ontologies.sides import Part

        part = ontology if isinstance(ontology, Part) else Part(ontology)
        given = {field: options.get(f"{side}_{field}") for field in ("store", "prefix", "root")}
        stated: dict[str, Any] = {field: value for field, value in given.items() if value is not None}
        return replace(part, **stated, settings=part.settings or self._settings)

    def rematch(
        self,
        names: Texts | None = None,
        *,
        stale: bool = False,
        on_outcome: "Callable[[Rematched], object] | None" = None,
        **options: Unpack[RematchKeywords],
    ) -> "list[Rematched]":
        """Run stored matches again with their recipes and options: those named, or all that are `stale`.

        An option given here replaces the stored one. A run that fails has the error in its outcome, and
        gives a warning unless `on_outcome` is there to hear of it.
        """
        from storematch.workflow.match.rematching import rematch

        def warn_of_failure(outcome: "Rematched") -> None:
            if outcome.error:
                warn(f"'{outcome.name}' was not made again. {outcome.error}")

        changes, names = match_options(options, RematchKeywords), several(names)
        if bool(names) == stale:
            raise InputError(f"Give the names of alignments, or --stale{', not both' * stale}.")
        return rematch(self._store, names, changes, on_outcome or warn_of_failure)

    def match_all(
        self,
        ontologies: Sequence[str | Path] | None = (),
        *,
        against: str | Path | None = None,
        name_prefix: str = "",
        output: str | Path | None = None,
        format: str | None = None,
        annotate: bool = False,
        force: bool = False,
        check_network: bool = True,
        repair_network: bool = False,
        fill_gaps: bool = False,
        on_outcome: "Callable[[Outcome], object] | None" = None,
        **options: Unpack[MatchKeywords],
    ) -> "list[Outcome]":
        """Match every pair, or each with `against`. With no ontologies given, all of the store's.

        A pair that fails raises nothing: its outcome has the error. `on_outcome` hears of each as it ends.
        It warns if the results have faults together that none has alone; `repair_network` mends those.
        `fill_gaps` adds the pairs that a chain through a third ontology implies.
        """
        from storematch.workflow.match.batch.running import Batch, match_all

        parsed = match_options(options)
        batch = Batch(several(ontologies), against, name_prefix, output, format, annotate, force)
        batch = replace(
            batch, check_network=check_network, repair_network=repair_network, fill_gaps=fill_gaps
        )
        return match_all(self._optional_store(create=bool(batch.ontologies)), batch, parsed, on_outcome)

    def blocks(
        self,
        source: "OntologySpec",
        target: "OntologySpec",
        k: int,
        name: str | None = None,
        *,
        method: str = "bmo",
        settings: Assignments | None = None,
        output: str | Path | None = None,
        dendrogram: str | Path | None = None,
        reference: AlignmentSpec | None = None,
        expected: str | Path | None = None,
        **options: Unpack[FilterKeywords],
    ) -> "BlockMatching":
        """Divide two ontologies into k blocks, each with the terms of both about one topic.

        A `reference` alignment, or a file of `expected` blocks, fills the result's `quality`.
        """
        from storematch.workflow.alignments.exchange import as_alignment
        from storematch.workflow.alignments.output import warn_if_overwritten
        from storematch.workflow.blocks import matching as blocks
        from storematch.workflow.blocks.picture import check_plot, plot_dendrogram
        from storematch.workflow.blocks.quality import quality

        changes, view = assignments("--set", settings), entity_filter(options)
        parsed = blocks.BlockOptions(k, method, changes, view, read_options(options, FilterKeywords))
        parsed.matcher()  # every fault that can be found before the work is
        if output:
            blocks.check_blocks_output(Path(output))
        if dendrogram:
            check_plot(dendrogram)
        reference = None if reference is None else alignment_or_place(reference)
        true_pairs = None if reference is None else as_alignment(reference)
        true_blocks = blocks.read_blocks_file(Path(expected)) if expected else None
        warn_if_overwritten(output, source, target, reference, expected)

        def deliver(matching: "BlockMatching") -> list[Path]:
            if dendrogram:
                plot_dendrogram(matching, dendrogram)
            if output:
                blocks.write_blocks(matching, Path(output))
            return [Path(path) for path in (output, dendrogram) if path]

        store = self._optional_store(create=name is not None)
        matching = blocks.match_blocks(store, source, target, name, parsed, deliver)
        return replace(matching, quality=quality(matching, true_pairs, true_blocks))

    def tune(
        self,
        source: "OntologySpec",
        target: "OntologySpec",
        reference: AlignmentSpec,
        *,
        output: str | Path | None = None,
        held_out: float = 0.3,
        complete: bool = False,
        vary: Texts | None = None,
        trials: int = 40,
        seed: int = 0,
        **options: Unpack[RecipeKeywords],
    ) -> "Tuned":
        """Fit a recipe's thresholds and weights to a reference, and score it on a share that is held out.

        The tuned recipe is written to `output`, a .toml file that `match` takes as its `method`.
        """
        from storematch.workflow.recipes.tuning.tune import TuneOptions, tune

        parsed = match_options(options, RecipeKeywords)
        tuning = TuneOptions(held_out, complete, several(vary), trials, seed)
        file = Path(output) if output else None
        return tune(
            self._optional_store(), (source, target), alignment_or_place(reference), parsed, tuning, file
        )

    def recipe(
        self, method: str | Path | None = None, settings: Assignments | None = None, *, of: str | None = None
    ) -> str:
        """A method's whole recipe as TOML, with any `settings` applied; or that `of` a stored alignment."""
        if settings and method is None:
            raise InputError("--set changes a recipe. Name a method too.")
        if of is None:
            from storematch.workflow.recipes.recipe import load_recipe

            return load_recipe(
                "default" if method is None else method, assignments("--set", settings)
            ).to_toml()
        from storematch.workflow.recipes.stored import stored_recipe

        if method is not None:
            raise InputError("Give a method or --of, not both.")
        if (store := self._optional_store()) is None:
            raise InputError("--of names an alignment in a store. Give --store too.")
        return stored_recipe(store, of)
