"""A data folder of tracks, and scoring against their references.

A track is a folder with a `pairs.tsv` whose columns are name, source, target, reference and kinds.
A column `coverage` may say that a reference is partial.
"""

import csv
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from storematch.features.ontology import Ontology
from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment, Correspondence, Relation, StorematchWarning
from storematch.model.entity import parse_kinds
from storematch.model.entity_filter import EntityFilter
from storematch.workflow.ontologies.sides import open_side

Link = tuple[str, str]

warnings.simplefilter("ignore", StorematchWarning)


@dataclass(frozen=True)
class Counts:
    found: int = 0
    correct: int = 0
    expected: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.found + other.found, self.correct + other.correct, self.expected + other.expected)

    @property
    def precision(self) -> float:
        return self.correct / (self.found or 1)

    @property
    def recall(self) -> float:
        return self.correct / (self.expected or 1)

    @property
    def f1(self) -> float:
        return 2 * self.correct / (self.found + self.expected or 1)

    def __str__(self) -> str:
        return f"P {self.precision:.3f}  R {self.recall:.3f}  F1 {self.f1:.3f}"


@dataclass(frozen=True)
class Pair:
    name: str
    source: Path
    target: Path
    reference: Path
    kinds: str
    coverage: str = ""

    @cached_property
    def ontologies(self) -> tuple[Ontology, Ontology]:
        view = EntityFilter(parse_kinds(self.kinds))
        return open_side(None, self.source).ontology(view), open_side(None, self.target).ontology(view)

    @cached_property
    def _reference(self) -> Alignment:
        return read_alignment(self.reference)

    @cached_property
    def expected(self) -> set[Link]:
        return {self.link(c.pair) for c in self._reference if _is_equivalence(c)}

    def link(self, iris: Link) -> Link:
        """Unordered, as some references run backwards."""
        first, second = sorted(iri.lower() if self._by_class else iri for iri in iris)
        return first, second

    def judged(self, alignment: Iterable[Correspondence]) -> list[tuple[Correspondence, bool]]:
        """The equivalences that the reference has an opinion on, each with that opinion."""
        opinions = ((c, self.opinion(self.link(c.pair))) for c in alignment if _is_equivalence(c))
        return [(c, opinion) for c, opinion in opinions if opinion is not None]

    def opinion(self, link: Link) -> bool | None:
        """A partial reference has none on a pair of which it knows neither end."""
        if link in self.expected:
            return True
        is_covered = self._covered is None or not self._covered.isdisjoint(map(self._unit, link))
        return False if is_covered and link not in self._undecided else None

    @cached_property
    def _undecided(self) -> set[Link]:
        return {self.link(c.pair) for c in self._reference if c.predicate == "?"}

    @cached_property
    def _covered(self) -> set[str] | None:
        partial = self.coverage == "partial" or self._by_class
        return {self._unit(iri) for link in self.expected for iri in link} if partial else None

    @property
    def _by_class(self) -> bool:
        """OAEI's references of individuals cover one class, and miscase IRIs."""
        return self.kinds == "individual" and not self.coverage

    def _unit(self, iri: str) -> str:
        return re.sub(r"\d+$", "", iri) if self._by_class else iri

    def count(self, alignment: Iterable[Correspondence]) -> Counts:
        opinions = {self.link(c.pair): correct for c, correct in self.judged(alignment)}
        return Counts(len(opinions), sum(opinions.values()), len(self.expected))


@cache
def pairs_of(track: Path) -> list[Pair]:
    with open(track / "pairs.tsv", newline="") as rows:
        return [
            Pair(
                row["name"],
                track / row["source"],
                track / row["target"],
                track / row["reference"],
                row["kinds"],
                row.get("coverage") or "",
            )
            for row in csv.DictReader(rows, delimiter="\t")
        ]


def tracks_in(data: Path) -> list[Path]:
    """The folder's tracks, or the folder itself if it is one."""
    return [data] if (data / "pairs.tsv").exists() else sorted(p.parent for p in data.glob("*/pairs.tsv"))


def _is_equivalence(correspondence: Correspondence) -> bool:
    return correspondence.relation is Relation.EQUIVALENT and len(set(correspondence.pair)) == 2
