"""Correspondences to and from pandas data frames."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from storematch.model.correspondence import Correspondence, Verdict
from storematch.model.entity import Entity, Kind, local_name
from storematch.model.errors import InputError, missing_extra
from storematch.model.relation import Relation

if TYPE_CHECKING:
    import pandas

_COLUMNS = ("source", "source_label", "relation", "target", "target_label", "confidence", "kind", "accepted")
_TARGET_KINDS = {Relation.INSTANCE_OF: Kind.CLASS, Relation.HAS_INSTANCE: Kind.INDIVIDUAL}


def data_frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise missing_extra("A data frame", "pandas") from None
    return pandas.DataFrame(list(rows), columns=columns)


def frame_of(correspondences: Iterable[Correspondence]) -> "pandas.DataFrame":
    return data_frame(_COLUMNS, map(_cells, correspondences)).astype({"confidence": float, "accepted": bool})


def correspondences_in(frame: "pandas.DataFrame") -> list[Correspondence]:
    """The inverse of `frame_of`. Only source and target are needed; columns of other names become extras."""
    if missing := [column for column in ("source", "target") if column not in frame.columns]:
        raise InputError(
            f"The data frame has no column '{missing[0]}'. Name the columns of IRIs source and target."
        )
    found = []
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    for label, row in zip(frame.index, rows, strict=True):
        try:
            found.append(_correspondence({key: cell for key, cell in row.items() if cell is not None}))
        except (InputError, TypeError, ValueError) as error:
            raise InputError(f"Row {label} of the data frame: {str(error).rstrip('.')}.") from None
    return found


def _cells(c: Correspondence) -> tuple[object, ...]:
    source, target = c.source, c.target
    kind = source.kind and source.kind.value
    return source.iri, source.name, c.relation.value, target.iri, target.name, c.confidence, kind, c.accepted


def _correspondence(row: dict[Any, Any]) -> Correspondence:
    relation, kind = (
        Relation(row.get("relation", Relation.EQUIVALENT)),
        Kind(row["kind"]) if "kind" in row else None,
    )
    if relation is Relation.OTHER:
        raise InputError("a frame does not say which relation 'other' is. Give a list of correspondences")
    if (accepted := row.get("accepted", False)) not in (True, False):
        raise InputError(f"accepted must be True or False, not {accepted!r}")
    return Correspondence(
        _entity(row, "source", kind),
        _entity(row, "target", kind and _TARGET_KINDS.get(relation, kind)),
        relation,
        float(row.get("confidence", 1)),
        verdict=Verdict(True, proposed=relation) if accepted else None,
        extras=tuple(sorted((str(key), str(cell)) for key, cell in row.items() if key not in _COLUMNS)),
        confidence_stated="confidence" in row,
    )


def _entity(row: dict[Any, Any], side: str, kind: Kind | None) -> Entity:
    from storematch.model.iris import parse_iri

    if side not in row:
        raise InputError(f"the {side} is missing")
    iri, label = parse_iri(str(row[side])), row.get(f"{side}_label")
    return Entity(iri, kind, None if label in (None, local_name(iri)) else str(label))
