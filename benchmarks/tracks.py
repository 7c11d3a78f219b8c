"""A data folder of tracks, and scoring against their references.

A track is a folder with a `pairs.tsv` whose columns are name, source, target, reference and kinds.
"""

import csv
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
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

    @cached_property
    def ontologies(self) -> tuple[Ontology, Ontology]:
        view = EntityFilter(parse_kinds(self.kinds))
        return open_side(None, self.source).ontology(view), open_side(None, self.target).ontology(view)

    @cached_property
    def _reference(self) -> Alignment:
        return read_alignment(self.reference)

    @cached_property
    def expected(self) -> set[Link]:
        return {self.link(c) for c in self._reference if _is_equivalence(c)}

    def link(self, correspondence: Correspondence) -> Link:
        """Unordered, as some references run backwards; those of individuals also miscase IRIs."""
        first, second = sorted(
            iri.lower() if self.kinds == "individual" else iri for iri in correspondence.pair
        )
        return first, second

    def judged(self, alignment: Iterable[Correspondence]) -> list[tuple[Correspondence, bool]]:
        """The equivalences that the reference has an opinion on, each with that opinion."""
        undecided = {self.link(c) for c in self._reference if c.predicate == "?"}
        found = [c for c in alignment if _is_equivalence(c) and self.link(c) not in undecided]
        if self.kinds == "individual":  # these references cover one class of individuals
            covered = {_family(iri) for link in self.expected for iri in link}
            found = [c for c in found if covered.intersection(map(_family, self.link(c)))]
        return [(c, self.link(c) in self.expected) for c in found]

    def count(self, alignment: Iterable[Correspondence]) -> Counts:
        opinions = {self.link(c): correct for c, correct in self.judged(alignment)}
        return Counts(len(opinions), sum(opinions.values()), len(self.expected))


def pairs_of(track: Path) -> list[Pair]:
    with open(track / "pairs.tsv", newline="") as rows:
        return [
            Pair(
                row["name"],
                track / row["source"],
                track / row["target"],
                track / row["reference"],
                row["kinds"],
            )
            for row in csv.DictReader(rows, delimiter="\t")
        ]


def tracks_in(data: Path) -> list[Path]:
    """The folder's tracks, or the folder itself if it is one."""
    return [data] if (data / "pairs.tsv").exists() else sorted(p.parent for p in data.glob("*/pairs.tsv"))


def _is_equivalence(correspondence: Correspondence) -> bool:
    return correspondence.relation is Relation.EQUIVALENT and len(set(correspondence.pair)) == 2


def _family(iri: str) -> str:
    return re.sub(r"\d+$", "", iri)
