"""From the name of a matcher or a selector to its class. Only what is named is imported."""

import pkgutil
from dataclasses import is_dataclass

from storematch import matchers, selection
from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.workflow.recipes.combining import COMBINATIONS
from storematch.workflow.recipes.methods import plugins


def matcher_class(name: str, key: str) -> type:
    """A package cannot take the name of a built-in matcher. `key` is for messages."""
    if found := COMBINATIONS.get(name) or _built_in(name, matchers.BUILT_IN):
        return found
    if name not in plugins():
        known = [*COMBINATIONS, *matchers.BUILT_IN, *plugins()]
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
    if found := _built_in(name, selection.BUILT_IN):
        return found
    raise InputError(f"{key}: there is no selector '{name}'.{did_you_mean(name, selection.BUILT_IN)}")


def _built_in(name: str, classes: dict[str, str]) -> type | None:
    path = classes.get(name.replace("_", "-"))
    return pkgutil.resolve_name(path) if path else None
