"""Alignments in and out of the store, and compared with each other."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from storematch.api.options import (
    Assignments,
    FileKeywords,
    Texts,
    assignments,
    comma_separated,
    read_options,
    several,
)
from storematch.api.values import AlignmentSpec, alignment_or_place
from storematch.api.workspace.base import StoreHolder
from storematch.model import Alignment, StorematchError
from storematch.model.correspondence import TOLERANCE
from storematch.model.errors import warn

if TYPE_CHECKING:
    from storematch.api.types import Difference, Evaluation, Sample, Summary
    from storematch.store.protocol import Store
    from storematch.workflow.ontologies.sides import OntologySpec


class AlignmentMethods(StoreHolder):
    def alignment(self, name: str) -> Alignment:
        """The stored alignment of that name."""
        from storematch.store.schema.records import read_records

        return read_records(self._store, name)

    def show(self, name: str) -> "Summary":
        """A stored alignment with its run, its counts by status, and the coverage of each side."""
        from storematch.workflow.alignments.summary import summarise

        return summarise(self._store, name)

    def import_alignment(
        self,
        alignment: AlignmentSpec,
        name: str,
        *,
        source: "OntologySpec",
        target: "OntologySpec",
        **options: Unpack[FileKeywords],
    ) -> Alignment:
        """Put an alignment into the store, in place of any that had the name. Verdicts on that one stand."""
        from storematch.workflow.alignments.exchange import import_alignment

        alignment, reading = alignment_or_place(alignment), read_options(options, FileKeywords)
        files = all(isinstance(side, str | Path) and os.path.isfile(side) for side in (source, target))
        return import_alignment(self._needed_store(create=files), alignment, name, source, target, reading)

    def sample(
        self, name: str, count: int | None = None, *, new: bool = False, seed: int | None = None
    ) -> "Sample":
        """Draw unreviewed pairs at random; 50 by default. Once each has a verdict, there is an `estimate`.

        The store keeps the sample. A larger `count` adds to it, and `new` draws another.
        """
        from storematch.workflow.alignments.sampling import draw

        return draw(self._store, name, count, new=new, seed=seed)

    def export(
        self,
        name: str,
        path: str | Path,
        *,
        format: str | None = None,
        annotate: bool = False,
        status: Texts | None = None,
        min_confidence: float | None = None,
        predicates: str | None = None,
        metadata: Mapping[str, Any] | str | Path | None = None,
        set_id: str | None = None,
        license: str | None = None,
        creators: Texts | None = None,
        prefixes: Assignments | None = None,
    ) -> Alignment:
        """Write a stored alignment to a file, whose extension decides the format. Returns what it wrote.

        `predicates` is "owl" or "skos". `metadata` has SSSOM's keys, or is a YAML file of them; the keywords
        after it go before it. The store remembers them all, and an empty text takes one back.
        """
        from storematch.workflow.alignments.exporting import ExportOptions, export_alignment, given_metadata

        about = given_metadata(
            metadata,
            set_id,
            license,
            None if creators is None else several(creators),
            assignments("--prefix", prefixes),
        )
        statuses = None if status is None else comma_separated(status)
        options = ExportOptions(statuses, min_confidence, predicates, about)
        return export_alignment(self._store, name, path, options, format=format, annotate=annotate)

    def convert(
        self,
        alignment: AlignmentSpec,
        path: str | Path,
        *,
        source: "OntologySpec | None" = None,
        target: "OntologySpec | None" = None,
        format: str | None = None,
        annotate: bool = False,
        flip: bool = False,
        **options: Unpack[FileKeywords],
    ) -> Alignment:
        """Write an alignment file in another format, or the mappings that an ontology's file states.

        The ontologies, if given, supply kinds and labels. `flip` turns it round, from target to source.
        """
        from storematch.workflow.alignments.exchange import convert

        alignment = alignment_or_place(alignment)
        reading, store = read_options(options, FileKeywords), self._store_for(source, target)
        return convert(
            alignment,
            path,
            source,
            target,
            store=store,
            format=format,
            annotate=annotate,
            flip=flip,
            reading=reading,
        )

    def combine(
        self,
        operation: str,
        *alignments: AlignmentSpec,
        output: str | Path | None = None,
        format: str | None = None,
        annotate: bool = False,
    ) -> Alignment:
        """The "union", "intersection" or "difference" of alignments. A verdict outranks a prediction.

        Each is an `Alignment`, a file or a name in the store.
        """
        from storematch.formats.alignments.io import check_output
        from storematch.workflow.alignments.combining import check_operation, combine
        from storematch.workflow.alignments.evaluation import named_or_read
        from storematch.workflow.alignments.exchange import convert

        check_operation(operation, len(alignments))
        if output is not None:
            check_output(output, format)
        given = list(map(alignment_or_place, alignments))
        store = self._store_for(*given)
        result = combine(operation, [named_or_read(store, alignment) for alignment in given])
        return result if output is None else convert(result, output, format=format, annotate=annotate)

    def compose(
        self,
        first: AlignmentSpec,
        second: AlignmentSpec,
        *,
        aggregation: str = "product",
        output: str | Path | None = None,
        format: str | None = None,
        annotate: bool = False,
    ) -> Alignment:
        """Join two alignments that meet in a third ontology: from the first's source to the second's target.

        Each is an `Alignment`, a file or a name in the store. `aggregation` makes one confidence of two.
        """
        from storematch.formats.alignments.io import check_output
        from storematch.workflow.alignments.composition import compose
        from storematch.workflow.alignments.evaluation import named_or_read
        from storematch.workflow.alignments.exchange import convert

        if output is not None:
            check_output(output, format)
        first, second = alignment_or_place(first), alignment_or_place(second)
        store = self._store_for(first, second)
        joined = compose(named_or_read(store, first), named_or_read(store, second), aggregation)
        return joined if output is None else convert(joined, output, format=format, annotate=annotate)

    def evaluate(
        self,
        alignment: AlignmentSpec,
        reference: AlignmentSpec,
        *,
        source: "OntologySpec | None" = None,
        target: "OntologySpec | None" = None,
        all_relations: bool = False,
        partial: bool = False,
        details: bool = False,
        plot: str | Path | None = None,
        **options: Unpack[FileKeywords],
    ) -> "Evaluation":
        """Score an alignment against a reference. Each is an `Alignment`, a file or a name in the store.

        If the reference is `partial`, a pair is judged only where the reference knows one of its ends.
        The ontologies, if given, supply labels; with `details`, the store does too.
        `plot` is a file for the scores by threshold.
        """
        from storematch.workflow.alignments import evaluation
        from storematch.workflow.alignments.plots import check_plot

        if plot:
            check_plot(plot)
        reading = read_options(options, FileKeywords)
        alignment, reference = alignment_or_place(alignment), alignment_or_place(reference)
        result = evaluation.evaluate(
            alignment,
            reference,
            source,
            target,
            store=self._store_for(alignment, reference, source, target),
            all_relations=all_relations,
            partial=partial,
            labels_from=self._store_for_labels() if details and source is None else None,
            reading=reading,
        )
        if plot:
            evaluation.plot(result, plot)
        return result

    def _store_for_labels(self) -> "Store | None":
        try:
            return self._optional_store()
        except StorematchError as error:
            warn(f"Going on without the store's labels. {error}")
            return None

    def diff(
        self,
        old: AlignmentSpec,
        new: AlignmentSpec,
        *,
        source: "OntologySpec | None" = None,
        target: "OntologySpec | None" = None,
        tolerance: float = TOLERANCE,
    ) -> "list[Difference]":
        """What was added, removed and changed. A change of confidence up to `tolerance` is none."""
        from storematch.workflow.alignments.differences import diff

        old, new = alignment_or_place(old), alignment_or_place(new)
        store = self._store_for(old, new, source, target)
        return diff(old, new, source, target, store=store, tolerance=tolerance)
