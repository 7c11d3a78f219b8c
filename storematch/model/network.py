"""The correspondences of several alignments in one list, each knowing where it came from."""

from dataclasses import dataclass, fields
from operator import attrgetter

from storematch.model.correspondence import Correspondence

_values = attrgetter(*(field.name for field in fields(Correspondence)))


@dataclass(frozen=True, slots=True, repr=False)
class NetworkCorrespondence(Correspondence):
    alignment: str = ""


def in_alignment(record: Correspondence, name: str) -> NetworkCorrespondence:
    return NetworkCorrespondence(*_values(record), alignment=name)  # type: ignore[misc]


def on_its_own(record: Correspondence) -> Correspondence:
    return Correspondence(*_values(record))


def alignment_name(record: Correspondence) -> str | None:
    """None outside a network."""
    return record.alignment if isinstance(record, NetworkCorrespondence) else None
