"""The functions of the Python API that need no open store."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from storematch.api.options import MatchKeywords, match_options
from storematch.api.workspace import AlignmentSpec, Workspace
from storematch.formats.alignments import io
from storematch.model import Alignment
from storematch.store.opening import Location, open_store
from storematch.workflow.match import matching
from storematch.workflow.ontologies.sides import OntologySpec, Part
from storematch.workflow.recipes.methods import methods

if TYPE_CHECKING:
    from storematch.workflow.alignments.evaluation import Evaluation

__all__ = [
    "Part",
    "Workspace",
    "compose",
    "evaluate",
    "match",
    "methods",
    "open",
    "read_alignment",
    "write_alignment",
]


def open(store: Location = None) -> Workspace:
    """A folder (made if it is missing), an endpoint's URL, a `pyoxigraph.Store`, or None for memory."""
    return Workspace(open_store(store, create=True))


def match(source: OntologySpec, target: OntologySpec, **options: Unpack[MatchKeywords]) -> Alignment:
    """Align two files, `pyoxigraph.Store`s or `rdflib.Graph`s, in memory."""
    return matching.match(None, source, target, None, match_options(options))


def read_alignment(path: str | Path) -> Alignment:
    """The content decides the format."""
    return io.read_alignment(Path(path))


def write_alignment(alignment: Alignment, path: str | Path, *, format: str | None = None) -> None:
    """The extension decides the format."""
    io.write_alignment(alignment, Path(path), format=format)


def evaluate(alignment: AlignmentSpec, reference: AlignmentSpec) -> "Evaluation":
    from storematch.workflow.alignments import evaluation

    return evaluation.evaluate(alignment, reference)


def compose(first: AlignmentSpec, second: AlignmentSpec) -> Alignment:
    """From the first's source to the second's target, through the ontology that they share."""
    from storematch.workflow.alignments import composition

    return composition.compose(first, second)
