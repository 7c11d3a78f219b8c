"""Which methods there are, and their recipes as they are written. Quick to import."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from storematch.formats.nesting import parse_toml
from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.workflow.recipes.texts import read_text

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

METHODS = Path(__file__).parent / "built_in"
ENTRY_POINTS = "storematch.matchers"

Document = dict[str, Any]


def methods() -> dict[str, str]:
    """Each method's summary by its name, the default first."""
    names = sorted({*_built_in(), *plugins()}, key=lambda name: (name != "default", name))
    return {name: read_method(name).get("summary", "") for name in names}


def recipe_file(method: str | Path) -> Path | None:
    """None for the name of a method."""
    path = Path(method)
    named = isinstance(method, str) and path.name == method and path.suffix.lower() != ".toml"
    return None if named else path


def read_method(method: str | Path) -> Document:
    if path := recipe_file(method):
        return _parsed(path)
    name = str(method)
    if name in _built_in():
        return _parsed(METHODS / f"{name}.toml")
    if plugin := plugins().get(name):
        package = plugin.dist.name if plugin.dist else plugin.module
        return {"summary": f"A matcher from the package {package}.", "matchers": {name: {}}}
    advice = did_you_mean(name, [*_built_in(), *plugins()]) or " `storematch methods` lists them."
    raise InputError(f"There is no method '{name}'.{advice} A recipe's file name ends in .toml.")


def plugins() -> dict[str, "EntryPoint"]:
    """The matchers that installed packages offer."""
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=ENTRY_POINTS)}


def _built_in() -> list[str]:
    return [file.stem for file in METHODS.glob("*.toml")]


def _parsed(path: Path) -> Document:
    try:
        return parse_toml(f"The recipe {path}", read_text(path))
    except ValueError as error:
        raise InputError(f"The recipe {path} is not valid TOML: {error}.") from None
