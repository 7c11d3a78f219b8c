"""A recipe: matchers, selection and repair, read from TOML. A method is a built-in recipe."""

import importlib
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from storematch.matchers.matcher import Matcher
from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.selection.selector import Cardinality, Selector

METHODS = Path(__file__).parent.parent / "methods"


@dataclass(frozen=True)
class Recipe:
    name: str
    matchers: dict[str, Matcher]
    selector: Selector
    threshold: float
    cardinality: Cardinality
    repair: bool

    def to_toml(self) -> str:
        """Resolved: with every setting, so that the run can be repeated."""
        import tomli_w

        matchers = {name: asdict(matcher) for name, matcher in self.matchers.items()}  # type: ignore[call-overload]
        return tomli_w.dumps({"matchers": matchers})


def load_recipe(method: str | Path, settings: Mapping[str, Any] | None = None) -> Recipe:
    """`settings` change single keys, such as {"selection.threshold": 0.7}; a value may be text to parse."""
    path = Path(method) if str(method).endswith(".toml") else METHODS / f"{method}.toml"
    if not path.is_file():
        known = [file.stem for file in METHODS.glob("*.toml")]
        raise InputError(f"There is no method '{method}'.{did_you_mean(str(method), known)}")
    document = tomllib.loads(path.read_text("utf-8"))
    for key, value in (settings or {}).items():
        *tables, last = key.split(".")
        table = document["matchers"] if tables[0] in document["matchers"] else document
        for name in tables:
            table = table.setdefault(name, {})
        table[last] = tomllib.loads(f"v = {value}")["v"] if str(value).replace(".", "").isdigit() else value
    matchers = {
        name: _module("matchers", table.pop("use", name)).MATCHER(**table)
        for name, table in document["matchers"].items()
    }
    selection = document.get("selection", {})
    threshold, cardinality = selection.pop("threshold", 0.5), Cardinality(selection.pop("cardinality", "1:1"))
    selector = _module("selection", selection.pop("use", "greedy")).SELECTOR(**selection)
    return Recipe(
        path.stem, matchers, selector, threshold, cardinality, document.get("repair", {}).get("enabled", True)
    )


def _module(package: str, name: str) -> Any:
    return importlib.import_module(f"storematch.{package}.{name.replace('-', '_')}")
