"""The objects that a program has at hand, as the alignments and terms that the workflow takes."""

import os
from collections.abc import Iterable
from pathlib import Path

from storematch.model import Alignment, Correspondence, Entity, InputError
from storematch.model.frames import correspondences_in

Pairs = Iterable[Correspondence]  # an Alignment, a list, or a data frame as `to_pandas` gives
AlignmentSpec = Pairs | str | Path
TermSpec = str | Entity


def alignment_of(pairs: Pairs) -> Alignment:
    if isinstance(pairs, Alignment):
        return pairs
    if hasattr(pairs, "columns") and hasattr(pairs, "notna"):
        return Alignment(tuple(correspondences_in(pairs)))
    records = tuple(pairs) if isinstance(pairs, Iterable) and not isinstance(pairs, str) else (pairs,)
    for record in records:
        if not isinstance(record, Correspondence):
            raise InputError(
                "An alignment is an Alignment, a list of correspondences or a data frame. "
                f"This has a {type(record).__name__}."
            )
    return Alignment(records)


def alignment_or_place(given: AlignmentSpec) -> Alignment | str | Path:
    return given if isinstance(given, str | os.PathLike) else alignment_of(given)


def term_text(term: TermSpec) -> str:
    """An entity of ours, or of owlready2, stands for its IRI."""
    if not isinstance(text := getattr(term, "iri", term), str):
        raise InputError(f"A term is an Entity, an IRI, a CURIE or a label, not a {type(term).__name__}.")
    return str(text)
