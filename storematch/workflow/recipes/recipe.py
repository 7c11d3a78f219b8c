"""A recipe: matchers, how they combine, selection and repair, read from TOML. A method is a built-in one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, is_dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, get_type_hints

from storematch.formats.nesting import parse_toml
from storematch.matchers.matcher import Matcher
from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.settings import Share
from storematch.selection.selector import Cardinality, Selector
from storematch.selection.thresholds import THRESHOLDS
from storematch.workflow.recipes.combining import Combination, steps_of
from storematch.workflow.recipes.methods import Document, read_method, recipe_file
from storematch.workflow.recipes.overrides import change_parts, change_settings
from storematch.workflow.recipes.parts import matcher_class, selector_class
from storematch.workflow.recipes.values import build, check_keys, setting_names, table_at, text_of, toml_value

MOST_MATCHERS = 100


@dataclass(frozen=True)
class _Selection:
    threshold: Share = 0.5
    threshold_kind: str = "hard"
    cardinality: Cardinality = Cardinality.AUTO

    def __post_init__(self) -> None:
        if self.threshold_kind not in THRESHOLDS:
            advice = did_you_mean(self.threshold_kind, THRESHOLDS)
            raise InputError(f"threshold_kind cannot be '{self.threshold_kind}'.{advice}")


@dataclass(frozen=True)
class _Repair:
    enabled: bool = True


@dataclass(frozen=True)
class Recipe:
    name: str
    summary: str
    matchers: dict[str, Matcher | Combination]
    uses: dict[str, str]  # the part that each of `matchers` is
    selector: Selector
    selector_name: str
    threshold: float
    threshold_kind: str
    cardinality: Cardinality
    repair: bool

    @property
    def steps(self) -> tuple[str, ...]:
        """The matchers that no other one names. They run in sequence."""
        named = {step for matcher in self.matchers.values() for step in steps_of(matcher)}
        return tuple(name for name in self.matchers if name not in named)

    def to_toml(self) -> str:
        """Resolved: with every setting and the text of every query, so that the run can be repeated."""
        import tomli_w

        selection = toml_value(_Selection(self.threshold, self.threshold_kind, self.cardinality))
        document = {
            "summary": self.summary,
            "matchers": {name: {"use": self.uses[name]} | toml_value(m) for name, m in self.matchers.items()},
            "selection": {"use": self.selector_name} | selection | toml_value(self.selector),
            "repair": {"enabled": self.repair},
        }
        return tomli_w.dumps(document, multiline_strings=True)


def load_recipe(method: str | Path, settings: Mapping[str, Any] | None = None) -> Recipe:
    """`settings` change single keys, such as {"selection.threshold": 0.7}; a value may be text to parse."""
    document, file = read_method(method), recipe_file(method)
    try:
        return _recipe(
            file.stem if file else str(method), document, settings or {}, file.parent if file else Path()
        )
    except InputError as error:
        raise InputError(f"In the {'recipe' if file else 'method'} {method}, {error}") from None


def parse_recipe(title: str, name: str, text: str, settings: Mapping[str, Any]) -> Recipe:
    """The inverse of `to_toml`."""
    try:
        return _recipe(name, parse_toml(title, text), settings, Path())
    except (InputError, ValueError) as error:
        raise InputError(f"In {title}, {error}") from None


def _recipe(name: str, document: Document, settings: Mapping[str, Any], folder: Path) -> Recipe:
    check_keys(document, ("summary", "matchers", "selection", "repair"))
    general = setting_names(_Selection)
    settings = change_parts(document, settings, general)
    uses = _uses(document)
    classes = {step: matcher_class(use, f"matchers.{step}") for step, use in uses.items()}
    chooser = text_of(table_at(document, "selection", "selection").get("use", "greedy"), "selection.use")
    selector = selector_class(chooser, "selection.use")

    keys = [key for step, kind in classes.items() for key in _keys(kind, "matchers", step)]
    keys += [*_keys(_Selection, "selection"), *_keys(selector, "selection"), *_keys(_Repair, "repair")]
    change_settings(document, settings, keys)

    matchers = {
        step: build(kind, document["matchers"][step], f"matchers.{step}", folder, ["use"])
        for step, kind in classes.items()
    }
    _check_steps(matchers)
    table = document.get("selection", {})
    selection = build(_Selection, table, "selection", folder, ["use", *setting_names(selector)])
    return Recipe(
        name,
        text_of(document.get("summary", ""), "summary"),
        matchers,
        uses,
        build(selector, table, "selection", folder, ["use", *general]),
        chooser,
        selection.threshold,
        selection.threshold_kind,
        selection.cardinality,
        build(_Repair, table_at(document, "repair", "repair"), "repair", folder).enabled,
    )


def _uses(document: Document) -> dict[str, str]:
    tables = table_at(document, "matchers", "matchers")
    if not 0 < len(tables) <= MOST_MATCHERS:
        raise InputError(f"there must be from 1 to {MOST_MATCHERS} tables such as [matchers.documents].")
    return {
        step: text_of(table_at(tables, step, f"matchers.{step}").get("use", step), f"matchers.{step}.use")
        for step in tables
    }


def _keys(kind: type, *table: str) -> Iterator[tuple[str, ...]]:
    hints = get_type_hints(kind)
    for name in setting_names(kind):
        yield from _keys(hints[name], *table, name) if is_dataclass(hints[name]) else [(*table, name)]


def _check_steps(matchers: Mapping[str, object]) -> None:
    for name, matcher in matchers.items():
        for step in steps_of(matcher):
            if step not in matchers:
                advice = did_you_mean(step, matchers)
                raise InputError(f"matchers.{name}.steps names no table: add [matchers.{step}].{advice}")
    try:
        TopologicalSorter({name: steps_of(matcher) for name, matcher in matchers.items()}).prepare()
    except CycleError as error:
        raise InputError(f"steps contain each other: {', '.join(error.args[1])}.") from None
