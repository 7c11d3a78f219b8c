"""What a match had to work with, and how much of it was matched."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from storematch.features.entities import KINDS, entities
from storematch.features.matchable import Exclusion, exclusions, matchable
from storematch.features.names import Role, further_names, names
from storematch.features.ontology import Ontology
from storematch.features.shared_names import nameless
from storematch.features.task import Task
from storematch.measures.ragged import distinct
from storematch.measures.vectors import positions
from storematch.model import Alignment, Kind
from storematch.model.entity import local_name
from storematch.model.similarity import Mask, Similarity
from storematch.workflow.recipes.recipe import Recipe

FLAGS = {
    Exclusion.KIND: "--kinds",
    Exclusion.DEPRECATED: "--include-deprecated",
    Exclusion.IMPORTED: "--include-imported",
    Exclusion.FOREIGN: "--include-imported",
}
_SOURCES = {Role.LABEL: "labels", Role.LOCAL: "IRIs", Role.EXACT: "synonyms", Role.RELATED: "synonyms"}


@dataclass(frozen=True)
class MatchRun:
    """A finished match, with the candidates that it chose from."""

    task: Task
    recipe: Recipe
    candidates: Similarity
    alignment: Alignment
    learned: Mapping[str, Any] | None = None  # from verdicts

    @property
    def sides(self) -> tuple[Ontology, Ontology]:
        return self.task.source, self.task.target

    @cached_property
    def matched(self) -> tuple[Mask, Mask]:
        return (
            entities(self.task.source).mask([pair.source.iri for pair in self.alignment]),
            entities(self.task.target).mask([pair.target.iri for pair in self.alignment]),
        )

    @cached_property
    def shared(self) -> tuple[Mask, Mask]:
        """The entities that both sides have and want."""
        pairs, (rows, columns) = self.task.shared(), map(np.arange, self.task.shape)
        return (
            np.isin(rows, pairs.rows) & matchable(self.task.source),
            np.isin(columns, pairs.columns) & matchable(self.task.target),
        )


@dataclass(frozen=True)
class SideSummary:
    title: str
    entities: dict[Kind, int]  # those that could be matched
    matched: int
    names: dict[str, int]  # how many are named by labels, synonyms, IRIs and further properties
    nameless: int
    left_out: dict[str, int]  # by reason

    def __str__(self) -> str:
        total = sum(self.entities.values())
        is_near_an_end = 0 < 100 * min(self.matched, total - self.matched) < total
        share = f"{self.matched / total:.{int(is_near_an_end)}%}"
        sources = ", ".join(f"{source} ({count:,})" for source, count in self.names.items())
        naming = [f"named by {sources}"] * bool(sources) + [f"{self.nameless:,} with no name"] * bool(
            self.nameless
        )
        lines = [
            f"{self.title}: {counted(self.entities)}; {self.matched:,} matched ({share})",
            "; ".join(naming),
        ]
        if self.left_out:
            lines.append("left out: " + ", ".join(f"{count:,} {why}" for why, count in self.left_out.items()))
        return "\n  ".join(lines)


@dataclass(frozen=True)
class MatchSummary:
    source: SideSummary
    target: SideSummary

    def __str__(self) -> str:
        return f"{self.source}\n{self.target}"


def summarise(run: MatchRun) -> MatchSummary:
    return MatchSummary(*map(_side_summary, run.sides, run.matched, run.shared))


def kind_counts(ontology: Ontology, among: Mask) -> dict[Kind, int]:
    counts = np.bincount(entities(ontology).kinds[among], minlength=len(KINDS)).tolist()
    return {kind: count for kind, count in zip(KINDS, counts, strict=True) if count}


def counted(counts: dict[Kind, int]) -> str:
    """Such as "1 class, 12 object properties"."""

    def noun(kind: Kind, count: int) -> str:
        word = kind.replace("-", " ")
        return (
            word
            if count == 1
            else word[:-1] + "ies"
            if kind.is_property
            else word + "e" * word.endswith("s") + "s"
        )

    return ", ".join(f"{count:,} {noun(kind, count)}" for kind, count in counts.items())


def _side_summary(ontology: Ontology, matched: Mask, shared: Mask) -> SideSummary:
    wanted = matchable(ontology)
    left_out, explained = {}, np.zeros(len(wanted), bool)
    for reason, mask in exclusions(ontology).items():
        flag = f" ({FLAGS[reason]})" if reason in FLAGS else ""
        left_out[f"{reason}{flag}"] = int((mask & ~explained).sum())
        explained |= mask
    left_out["that both sides have"] = int(shared.sum())
    return SideSummary(
        ontology.title,
        kind_counts(ontology, wanted),
        int((matched & wanted).sum()),
        _name_sources(ontology),
        int(nameless(ontology).sum()),
        dict(+Counter(left_out)),
    )


def _name_sources(ontology: Ontology) -> dict[str, int]:
    """An IRI counts only where it is an entity's one name."""
    known, named = entities(ontology), names(ontology)
    further = {
        (owner, text.strip()): local_name(name)
        for name, table in further_names(ontology).items()
        for owner, text in zip(known.numbers(table["entity"]).tolist(), table["text"], strict=True)
    }
    stated = np.isin(named.owners, named.owners[named.roles != Role.LOCAL])
    counts = matchable(ontology)[named.owners] & ((named.roles != Role.LOCAL) | ~stated)
    sources = list(dict.fromkeys((*_SOURCES.values(), *further.values())))
    source_of = positions(list(_SOURCES.values()), sources)[positions(named.roles.tolist(), _SOURCES)]
    for place in np.flatnonzero(np.isin(named.owners, [owner for owner, _ in further])).tolist():
        if source := further.get((int(named.owners[place]), named.texts[place])):
            source_of[place] = sources.index(source)
    sizes = [len(distinct(named.owners[counts & (source_of == number)])) for number in range(len(sources))]
    return {source: size for source, size in zip(sources, sizes, strict=True) if size}
