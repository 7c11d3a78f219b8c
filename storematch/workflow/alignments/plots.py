"""Pictures in files. matplotlib is an extra, and slow to import."""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from storematch.formats.files import FilePath, check_writable, written_whole
from storematch.model import InputError
from storematch.model.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 150

# What each kind of file must leave out, so that the same picture gives the same bytes.
_UNDATED = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def check_plot(path: FilePath) -> None:
    """Fail now, as drawing would after the work."""
    if Path(path).suffix.lower() not in _UNDATED:
        raise InputError(f"Cannot plot to {path}: the name must end in {' or '.join(_UNDATED)}.")
    check_writable(path)
    if not find_spec("matplotlib"):
        raise missing_extra("A plot", "plot")


def new_figure(width: float, height: float) -> "Figure":
    """In inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def save_figure(figure: "Figure", path: FilePath) -> None:
    """An SVG keeps text as text: it is smaller, and its viewer has fonts for every script."""
    from matplotlib import rc_context

    ending = Path(path).suffix.lower()
    with rc_context({"svg.hashsalt": "storematch", "svg.fonttype": "none"}), written_whole(path) as file:
        figure.savefig(file, format=ending[1:], dpi=DOTS_PER_INCH, metadata=_UNDATED[ending])
