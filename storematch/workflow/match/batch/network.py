"""Whether the results of a batch hold together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from storematch.features.names import look_up
from storematch.features.ontology import Ontology
from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment
from storematch.model.errors import warn
from storematch.model.network import alignment_name
from storematch.model.reasoning import CHECK_PATIENCE
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.explain.verbaliser import Verbaliser
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.runtime.collector import collector_paused
from storematch.store.protocol import Store
from storematch.workflow.coherence.checking import stored_union
from storematch.workflow.coherence.repairing import repair
from storematch.workflow.network.gaps import fill_gaps
from storematch.workflow.network.reading import pooled


def check_stored(store: Store, names: Sequence[str]) -> None:
    advice = "`storematch check --all` lists them, and --repair-network removes the pairs at fault."
    _warn_of_faults(stored_union(store, names)[1], advice)


def check_files(files: Mapping[str, tuple[Path, Ontology, Ontology]]) -> None:
    """By each alignment's name: its file, its source and its target."""
    ontologies = {id(ontology): ontology for _, *ends in files.values() for ontology in ends}
    alignments = {name: _with_kinds(read_alignment(path), *ends) for name, (path, *ends) in files.items()}
    merged = MergedOntology(list(ontologies.values()), list(pooled(alignments)))
    _warn_of_faults(merged, "With --store, --repair-network removes the pairs at fault.")


def repair_stored(store: Store, names: Sequence[str]) -> None:
    report = repair(store, names)
    if report.written:
        warn(
            f"Pairs that repairing the alignments together removed: {len(report.removed):,}; restored: "
            f"{len(report.restored):,}. The saved query `removed` lists the reasons."
        )
    if conflicts := [conflict for conflict in report.unresolved if conflict.pairs]:
        warn(f"Accepted pairs conflict, and are kept. {conflicts[0].message}")


def fill_stored(store: Store, names: Sequence[str]) -> None:
    if count := fill_gaps(store, names):
        warn(f"Pairs added, as a chain through a third ontology implies them: {count:,}.")


def _with_kinds(alignment: Alignment, source: Ontology, target: Ontology) -> Alignment:
    """Most formats do not keep them, and without them there are no axioms."""
    sources = look_up(source, [pair.source.iri for pair in alignment])
    targets = look_up(target, [pair.target.iri for pair in alignment])
    return alignment.with_records(
        replace(pair, source=first or pair.source, target=second or pair.target)
        for pair, first, second in zip(alignment, sources, targets, strict=True)
    )


@collector_paused()
def _warn_of_faults(merged: MergedOntology, advice: str) -> None:
    """One conflict that runs through several alignments is enough to tell."""
    try:
        for conflict in FastSearch(merged, deadline=Deadline(CHECK_PATIENCE))(set()):
            if len({alignment_name(merged.correspondences[member]) for member in conflict.members}) > 1:
                example = Verbaliser(merged).summary(conflict)
                return warn(f"Together, the alignments have faults that none has alone. {example} {advice}")
    except OutOfTime:
        warn(f"Whether the alignments are coherent together was not decided in {CHECK_PATIENCE:g} s.")
