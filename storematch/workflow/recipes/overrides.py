"""Changing single settings of a recipe, as `--set KEY=VALUE` does."""

from collections.abc import Mapping
from typing import Any

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.workflow.recipes.methods import Document
from storematch.workflow.recipes.values import Override, table_at

OWN_SETTING = 3  # the parts of a key such as matchers.default.synonyms


def change_parts(document: Document, settings: Mapping[str, Any], lasting: list[str]) -> dict[str, Any]:
    """Apply the keys that end in `use`, and return the others.

    A part that is replaced takes its settings with it. The `lasting` keys of the selection stay.
    """
    others = {}
    for key, value in settings.items():
        match key.removeprefix("matchers.").split("."):
            case ["selection", "use"]:
                table = table_at(document, "selection", "selection")
                if table.get("use") != value:
                    kept = {name: table[name] for name in lasting if name in table}
                    document["selection"] = kept | {"use": Override(value)}
            case [name, "use"]:
                matchers = document["matchers"] = table_at(document, "matchers", "matchers")
                if name not in matchers or table_at(matchers, name, key).get("use", name) != value:
                    matchers[name] = {"use": Override(value)}
            case _:
                others[key] = value
    return others


def change_settings(document: Document, settings: Mapping[str, Any], keys: list[tuple[str, ...]]) -> None:
    for key, value in settings.items():
        *tables, last = full_key(key, keys)
        table = document
        for name in tables:
            table[name] = table_at(table, name, ".".join(tables))
            table = table[name]
        table[last] = Override(value)


def full_key(key: str, keys: list[tuple[str, ...]]) -> tuple[str, ...]:
    """A key may be shortened from the left, as long as it names one setting.

    A part's own settings go before those in its tables: `synonyms` is not `default.rules.synonyms`.
    """
    spellings: dict[str, list[tuple[str, ...]]] = {}
    for full in keys:
        for start in range(len(full)):
            spellings.setdefault(".".join(full[start:]), []).append(full)
    named = spellings.get(key, [])
    match [full for full in named if len(full) <= OWN_SETTING] or named:
        case [full]:
            return full
        case []:
            advice = did_you_mean(key, spellings) or " `storematch methods NAME` prints all of them."
            raise InputError(f"there is no setting {key}.{advice}")
        case several:
            raise InputError(f"{key} could be {' or '.join('.'.join(full) for full in several)}. Say which.")
