"""Putting an alignment into the store, in place of the one that had its name."""

from storematch.model import Alignment
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import AlignmentEntry, Run, put_alignment, read_catalog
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
    entry = AlignmentEntry(name, source, target, run)
    put_records(change, name, alignment)
    put_alignment(change, entry)
    count_alignment(store, change, name)
    write_and_tell(store, change, "writing", entry)
