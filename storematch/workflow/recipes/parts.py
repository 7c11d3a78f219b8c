"""From the name of a matcher or a selector to its class. Only what is named is imported."""

import pkgutil
import re
from dataclasses import is_dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.workflow.recipes.combining import COMBINATIONS
from storematch.workflow.recipes.methods import plugins

_MATCHERS, _SELECTORS = ("storematch.matchers", "MATCHER"), ("storematch.selection", "SELECTOR")


def matcher_class(name: str, key: str) -> type:
    """A package cannot take the name of a built-in matcher. `key` is for messages."""
    if found := COMBINATIONS.get(name) or _built_in(name, *_MATCHERS):
        return found
    if name not in plugins():
        known = [*COMBINATIONS, *_offered(*_MATCHERS), *plugins()]
        advice = did_you_mean(name, known) or f" Choose from: {', '.join(sorted(known))}."
        raise InputError(f"{key}: there is no matcher '{name}'.{advice}")
    point = plugins()[name]
    try:
        plugin = point.load()
    except Exception as error:  # another package's code can fail in any way
        raise InputError(f"{key}: cannot load the matcher {point.value}: {error!r}.") from error
    if not (isinstance(plugin, type) and is_dataclass(plugin) and hasattr(plugin, "match")):
        raise InputError(f"{key}: {point.value} must be a dataclass with a method `match`.")
    return plugin


def selector_class(name: str, key: str) -> type:
    if found := _built_in(name, *_SELECTORS):
        return found
    raise InputError(f"{key}: there is no selector '{name}'.{did_you_mean(name, _offered(*_SELECTORS))}")


def _built_in(name: str, package: str, attribute: str) -> type | None:
    module = f"{package}.{name.replace('-', '_')}"
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name) or not find_spec(module):
        return None
    return getattr(import_module(module), attribute, None)


def _offered(package: str, attribute: str) -> list[str]:
    """Found in the sources, as importing every matcher would take seconds."""
    [folder] = import_module(package).__path__
    return [
        name.replace("_", "-")
        for _, name, is_package in pkgutil.iter_modules([folder])
        if re.search(
            rf"^{attribute}\b|import .*\b{attribute}\b",
            Path(folder, f"{name}/__init__.py" if is_package else f"{name}.py").read_text("utf-8"),
            re.MULTILINE,
        )
    ]
