"""`open`, and the functions that need no store."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from storematch.api.options import FileKeywords, StoreKeywords, check_keywords, read_options
from storematch.api.values import Pairs, alignment_of
from storematch.api.workspace import Workspace
from storematch.api.workspace.serving import ServeKeywords
from storematch.model import Alignment, InputError

if TYPE_CHECKING:
    from storematch.api.types import Explanation, SavedQuery, Server
    from storematch.store.opening import Location

# A workspace with no store reads files and graphs, and keeps nothing.
_NO_STORE = Workspace(None)
blocks = _NO_STORE.blocks
combine = _NO_STORE.combine
compose = _NO_STORE.compose
convert = _NO_STORE.convert
diff = _NO_STORE.diff
evaluate = _NO_STORE.evaluate
match = _NO_STORE.match
match_all = _NO_STORE.match_all
recipe = _NO_STORE.recipe
search = _NO_STORE.search
tune = _NO_STORE.tune


def open(store: "Location" = None, **settings: Unpack[StoreKeywords]) -> Workspace:
    """Open a folder (made if it is missing), an endpoint's URL or a `pyoxigraph.Store`; None is memory.

    The settings are the commands' endpoint flags, such as `update_url`, `ca_file` and `lock_wait`.
    """
    from storematch.store.locations import is_url
    from storematch.store.opening import open_store

    check_keywords(settings, StoreKeywords)
    opened = open_store(store, create=True, shared=True, settings=settings)
    # A folder by its whole path, which outlives a change of directory; a URL as given, with its credentials.
    location = str(store) if isinstance(store, str) and is_url(store) else opened.location
    return Workspace(opened, location, settings)


def serve(store: str | Path, **options: Unpack[ServeKeywords]) -> "Server":
    """As `Workspace.serve`, on a folder or an endpoint's URL."""
    return Workspace(None, store).serve(**options)


def read_alignment(path: str | Path, **options: Unpack[FileKeywords]) -> Alignment:
    """Read an alignment file. The content decides the format."""
    from storematch.formats.alignments import io

    return io.read_alignment(Path(path), read_options(options, FileKeywords))


def write_alignment(
    alignment: Pairs, path: str | Path, *, format: str | None = None, annotate: bool = False
) -> None:
    """Write an alignment file. The extension decides the format; `annotate` gives axioms confidences."""
    from storematch.formats.alignments import io

    io.write_alignment(alignment_of(alignment), Path(path), format=format, annotate=annotate)


def methods() -> dict[str, str]:
    """Each method's summary by its name, the default first."""
    from storematch.workflow.recipes import methods

    return methods.methods()


def saved_queries() -> "dict[str, SavedQuery]":
    """The queries that `Workspace.query` knows by name, with their parameters."""
    from storematch.workflow.query import saved_queries

    return saved_queries.saved_queries()


def diagram(explanation: "Explanation", format: str = "mermaid") -> str:
    """The text of a diagram of an explanation, for `mermaid` or `dot`."""
    from storematch.workflow.coherence.diagrams import dot, mermaid

    if format not in ("mermaid", "dot"):
        raise InputError(f"A diagram's format is mermaid or dot, not '{format}'.")
    return dot(explanation) if format == "dot" else mermaid(explanation)


def set_up_wordnet(archive: str | Path | None = None) -> Path:
    """Find WordNet 3.0, unpack it from an archive, or else download it. Returns its folder."""
    from storematch.workflow.recipes.wordnet import set_up

    return set_up(None if archive is None else Path(archive))
