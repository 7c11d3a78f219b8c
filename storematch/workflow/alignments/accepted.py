"""Holding a piece of work to the pairs that a person has accepted."""

from storematch.model import Alignment
from storematch.model.errors import warn


def only_accepted(alignment: Alignment) -> Alignment:
    accepted = alignment.with_records(record for record in alignment if record.accepted)
    if not accepted:
        warn("No pair is accepted, so the ontologies are taken without any.")
    return accepted
