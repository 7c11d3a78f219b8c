"""The options that several calls share, and their one parser. None stands for an option that is not given.

The command line makes its flags from these classes, so each keyword has an entry in `cli/flags.py`.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from storematch.api.values import AlignmentSpec, alignment_or_place
from storematch.model import InputError
from storematch.model.entity import parse_kinds
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import did_you_mean, warn
from storematch.model.reading import Limits, ReadOptions, parse_columns

if TYPE_CHECKING:
    from storematch.store.opening import Location
    from storematch.workflow.match.options import MatchOptions
    from storematch.workflow.ontologies.sides import OntologySpec

Assignments = Mapping[str, Any] | str | Iterable[str]  # a dictionary, or texts of the form KEY=VALUE
Texts = str | Iterable[str]


class StoreKeywords(TypedDict, total=False):
    """How a store is reached. Each goes before its environment variable."""

    update_url: str | None
    graph_store_url: str | None
    server: str | None
    ca_file: str | Path | None
    http_timeout: float | None
    retries: int | None
    lock_wait: float | None


class FileKeywords(TypedDict, total=False):
    """How any file is read."""

    encoding: str | None
    sheet: str | None
    limits: Assignments | None


class DataKeywords(FileKeywords, total=False):
    """How RDF is read."""

    base: str | None
    input_format: str | None
    fetch_contexts: bool


class ReadKeywords(DataKeywords, total=False):
    """How an ontology is read."""

    fetch_imports: bool
    columns: Assignments | None


class SearchKeywords(ReadKeywords, total=False):
    """Which of its entities and names are looked at."""

    kinds: Texts | None
    languages: Texts | None
    name_properties: Texts | None


class FilterKeywords(SearchKeywords, total=False):
    """Which of them take part in a match."""

    include_deprecated: bool
    include_imported: bool


class SettingKeywords(TypedDict, total=False):
    settings: Assignments | None
    jobs: int | None


class RecipeKeywords(FilterKeywords, SettingKeywords, total=False):
    """Which matchers run."""

    method: str | Path | None


class ResultKeywords(TypedDict, total=False):
    """What is made of the matchers' scores, and how the work is done."""

    threshold: float | None
    cardinality: str | None
    repair: bool | None
    background: "OntologySpec | None"
    cache: bool
    scheduler: str | None


class RunKeywords(RecipeKeywords, ResultKeywords, total=False):
    """All that can hold for many pairs at once."""

    subsumptions: bool


class InputKeywords(TypedDict, total=False):
    input: AlignmentSpec | None


class MatchKeywords(RunKeywords, InputKeywords):
    """All that holds for one pair."""


class RematchKeywords(SettingKeywords, ResultKeywords, InputKeywords):
    """What can be changed when a stored run is made again."""


class PairKeywords(MatchKeywords, total=False):
    """With the fields of each side's `Part`."""

    source_store: "Location"
    target_store: "Location"
    source_prefix: str | None
    target_prefix: str | None
    source_root: str | None
    target_root: str | None


def check_keywords(given: Mapping[str, Any], known: type) -> None:
    for keyword in given.keys() - known.__annotations__.keys():
        raise TypeError(
            f"Unexpected keyword argument '{keyword}'.{did_you_mean(keyword, known.__annotations__)}"
        )


def read_options(given: Mapping[str, Any], known: type = ReadKeywords) -> ReadOptions:
    """`known` is the class of the keywords that the caller takes."""
    check_keywords(given, known)
    limits = given.get("limits") or ()
    if isinstance(limits, Mapping):
        limits = [f"{name}={value}" for name, value in limits.items()]
    columns = given.get("columns") or ()
    if isinstance(columns, Mapping):
        lists = {
            role: named if isinstance(named, list | tuple) else [named] for role, named in columns.items()
        }
        columns = [
            f"{role}={'' if name is None else name}" for role, named in lists.items() for name in named
        ]
    return ReadOptions(
        Limits.parse(several(limits)),
        given.get("base"),
        given.get("input_format"),
        given.get("encoding"),
        bool(given.get("fetch_imports")),
        bool(given.get("fetch_contexts")),
        parse_columns(several(columns)),
        given.get("sheet"),
    )


def entity_filter(given: Mapping[str, Any]) -> EntityFilter:
    kinds = given.get("kinds")
    return EntityFilter(
        parse_kinds(None if kinds is None else comma_separated(kinds)),
        comma_separated(given.get("languages")),
        several(given.get("name_properties")),  # an IRI may have a comma
        bool(given.get("include_deprecated")),
        bool(given.get("include_imported")),
    )


def match_options(given: Mapping[str, Any], known: type = MatchKeywords) -> "MatchOptions":
    from storematch.workflow.match.options import MatchOptions
    from storematch.workflow.ontologies.unused import with_shorthands

    shorthands = {
        "selection.threshold": given.get("threshold"),
        "selection.cardinality": given.get("cardinality"),
        "repair.enabled": given.get("repair"),
    }
    method, cache = given.get("method"), given.get("cache")
    return MatchOptions(
        method="default" if method is None else method,
        settings=with_shorthands(assignments("--set", given.get("settings")), shorthands),
        view=entity_filter(given),
        reading=read_options(given, known),
        given=None if (pairs := given.get("input")) is None else alignment_or_place(pairs),
        background=given.get("background"),
        subsumptions=bool(given.get("subsumptions")),
        jobs=given.get("jobs"),
        cache=cache is None or bool(cache),
        scheduler=given.get("scheduler"),
    )


def assignments(option: str, given: Assignments | None) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return dict(given)
    found: dict[str, str] = {}
    for text in several(given):
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{option} takes KEY=VALUE, not '{text}'.")
        if found.get(key := key.strip(), value) != value:
            warn(f"{option} {key}={found[key]} has no effect: the later {key}={value} replaces it.")
        found[key] = value
    return found


def several(given: Any) -> tuple[Any, ...]:
    """One text or path is not a sequence of letters."""
    return () if given is None else (given,) if isinstance(given, str | Path) else tuple(given)


def alignment_names(names: Texts | None, every: bool, flag: str = "--all") -> tuple[str, ...] | None:
    """None stands for all of the store's."""
    given = comma_separated(names)
    if bool(given) == every:
        raise InputError(f"Give the names of alignments, or {flag}{', not both' * every}.")
    return given or None


def comma_separated(texts: Texts | None) -> tuple[str, ...]:
    return tuple(word.strip() for text in several(texts) for word in text.split(","))
