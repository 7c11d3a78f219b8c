"""The recipe and the options that a stored alignment was made with."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from storematch.model import InputError
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, Run, read_catalog

if TYPE_CHECKING:
    from storematch.workflow.recipes.recipe import Recipe


def stored_recipe(store: Store, name: str) -> str:
    return _text(read_catalog(store).alignment(name))


def recipe_of(entry: AlignmentEntry, settings: Mapping[str, Any]) -> "Recipe":
    from storematch.workflow.recipes.recipe import parse_recipe

    return parse_recipe(f"the recipe of '{entry.name}'", entry.run.method, _text(entry), settings)


def settings_of(run: Run) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(settings := json.loads(run.settings or "{}"), dict):
            return settings
    raise InputError(
        "The options of a run in the store's catalog are damaged. Restore a backup, or match again."
    )


def _text(entry: AlignmentEntry) -> str:
    if entry.run.recipe is None:
        raise InputError(f"The alignment '{entry.name}' has no recipe: it was made by `{entry.run.method}`.")
    return entry.run.recipe
