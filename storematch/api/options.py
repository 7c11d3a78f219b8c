"""The keyword arguments of the Python API. They mirror the command line's options."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict

from storematch.model import Alignment
from storematch.model.entity import parse_kinds
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import did_you_mean
from storematch.model.reading import Limits, ReadOptions
from storematch.workflow.match.matching import MatchOptions
from storematch.workflow.ontologies.sides import OntologySpec
from storematch.workflow.ontologies.unused import with_shorthands


class ReadKeywords(TypedDict, total=False):
    base: str
    input_format: str
    encoding: str
    fetch_imports: bool
    fetch_contexts: bool
    limits: Mapping[str, int | str]


class MatchKeywords(ReadKeywords, total=False):
    method: str | Path
    settings: Mapping[str, Any]
    threshold: float | None
    cardinality: str | None
    repair: bool | None
    kinds: str | Iterable[str] | None
    languages: str | Iterable[str]
    name_properties: str | Iterable[str]
    include_deprecated: bool
    include_imported: bool
    input: Alignment | str | Path | None
    background: OntologySpec | None
    subsumptions: bool
    jobs: int | None
    cache: bool
    scheduler: str | None


def read_options(given: ReadKeywords, known: type = ReadKeywords) -> ReadOptions:
    for keyword in given.keys() - known.__annotations__.keys():
        raise TypeError(
            f"Unexpected keyword argument '{keyword}'.{did_you_mean(keyword, known.__annotations__)}"
        )
    return ReadOptions(
        Limits.parse(f"{name}={value}" for name, value in given.get("limits", {}).items()),
        given.get("base"),
        given.get("input_format"),
        given.get("encoding"),
        given.get("fetch_imports", False),
        given.get("fetch_contexts", False),
    )


def match_options(given: MatchKeywords) -> MatchOptions:
    shorthands = {
        "selection.threshold": given.get("threshold"),
        "selection.cardinality": given.get("cardinality"),
        "repair.enabled": given.get("repair"),
    }
    view = EntityFilter(
        parse_kinds(given.get("kinds")),
        _several(given.get("languages", ())),
        _several(given.get("name_properties", ())),
        given.get("include_deprecated", False),
        given.get("include_imported", False),
    )
    return MatchOptions(
        method=given.get("method", "default"),
        settings=with_shorthands(given.get("settings", {}), shorthands),
        view=view,
        reading=read_options(given, MatchKeywords),
        given=given.get("input"),
        background=given.get("background"),
        subsumptions=given.get("subsumptions", False),
        jobs=given.get("jobs"),
        cache=given.get("cache", True),
        scheduler=given.get("scheduler"),
    )


def _several(texts: str | Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)
