"""Putting an alignment into the store, in place of the one that had its name."""

from dataclasses import replace

from storematch.model import Alignment
from storematch.model.errors import warn
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import AlignmentEntry, Run, put_alignment, read_catalog, release
from storematch.store.schema.records import put_records, read_records
from storematch.store.schema.sizes import count_alignment
from storematch.workflow.ontologies.replacing import write_and_tell
from storematch.workflow.ontologies.sides import Side, keep_sides


def previous_alignment(store: Store, name: str) -> Alignment:
    return read_records(store, name) if name in read_catalog(store).alignments else Alignment()


def save(store: Store, name: str, alignment: Alignment, sides: tuple[Side, Side], run: Run) -> None:
    """Axioms, records, the catalog's entry and any ontology that came from a file: all or nothing."""
    change = Change()
    source, target = keep_sides(store, change, *sides)
    old = read_catalog(store).alignments.get(name)
    earlier = old.run.release if old else None  # its evidence outlives an import
    matched_by = earlier if run.method == "import" else release()
    entry = AlignmentEntry(name, source, target, replace(run, release=matched_by))
    if old:
        entry = replace(entry, set_metadata=_still_true(old, entry), sample=old.sample)
    put_records(change, name, alignment)
    put_alignment(change, entry)
    count_alignment(store, change, name)
    write_and_tell(store, change, "writing", entry)


def _still_true(old: AlignmentEntry, new: AlignmentEntry) -> str | None:
    """An identifier and a licence must not pass to an alignment of other ontologies."""
    if old.set_metadata and (old.source.graphs, old.target.graphs) != (new.source.graphs, new.target.graphs):
        warn(f"The sides of '{new.name}' have changed, so what `export` was told about it is forgotten.")
        return None
    return old.set_metadata
