"""What a store has lost, by the sizes in its catalog."""

from dataclasses import dataclass

from storematch.model.errors import warn
from storematch.model.vocabulary import records_graph
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, OntologyEntry
from storematch.store.schema.record_sizes import incomplete, measure, record_rows


@dataclass(frozen=True)
class Loss:
    message: str
    certain: bool = True


def loss_in_graph(entry: OntologyEntry | AlignmentEntry, held: int) -> list[Loss]:
    """More statements than were written are no loss: a server may infer, and a user may add."""
    written = entry.sizes.statements
    if written is None or held >= written:
        return []
    return [Loss(_fewer(entry.graph, held, written))]


def losses_in_alignment(store: Store, entry: AlignmentEntry, axioms: int | None = None) -> list[Loss]:
    """`axioms` is the number of statements in the alignment's own graph, to check that too."""
    written, graph = entry.sizes.records, records_graph(entry.name)
    if written is None:
        return []
    rows = record_rows(store, graph)
    held = measure(rows)
    untouched = held.checksum == written.checksum
    losses = loss_in_graph(entry, axioms) if untouched and axioms is not None else []
    fewer = _fewer(graph, held.statements, written.statements)
    if held.statements < written.statements and untouched:
        losses.append(Loss(fewer))
    elif held.fixed < written.fixed or incomplete(rows):
        message = f"The graph {graph} lacks records, or parts of them, that were written."
        losses.append(Loss(fewer if held.statements < written.statements else message))
    elif held.statements < written.statements:
        doubt = "Either verdicts were lost, or an earlier release of storematch has changed them."
        losses.append(Loss(f"{fewer} {doubt}", certain=False))
    return losses


def warn_before_rewriting(store: Store, entry: AlignmentEntry) -> None:
    """New sizes would hide the loss for good."""
    for loss in losses_in_alignment(store, entry):
        warn(f"{loss.message} '{entry.name}' is written anew from what is left; a backup may have the rest.")


def _fewer(graph: str, held: int, written: int) -> str:
    return f"The graph {graph} has {held:,} of the {written:,} statements that were written."
