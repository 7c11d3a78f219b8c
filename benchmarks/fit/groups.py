"""The pairs that the weights are fitted on, and how much each counts."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from benchmarks.orphans import thinned
from benchmarks.tracks import Link, Pair, pairs_of, tracks_in

FIXTURES = Path(__file__).parents[2] / "fixtures"

USUAL_SIZE = 150  # right pairs; a larger group counts by the square root of its size
IMPORTANCE = {
    "anatomy": 2,
    "conference": 4,
    "thesauri": 1.5,
    "benchmark-1xx": 0.3,
    "instances": 0.3,
    "abt-buy": 0.1,  # its pairs stand on their values, whose weights are fixed
    "jc3iedm-mio": 0.3,  # its reference is the vote of other matchers
}
WITH_ORPHANS = {"anatomy": 4}  # also fitted with half of their partners deleted
CASE_IMPORTANCE = 10
SAME_ONTOLOGIES = (("conference", "multifarm"), ("benchmark-1xx", "benchmark-2xx", "benchmark-3xx"))


@dataclass(frozen=True)
class Group:
    name: str
    pairs: tuple[Pair, ...]
    importance: float
    scored: bool = True

    @property
    def fold(self) -> str:
        """Groups that share ontologies are left out together."""
        return next((names[0] for names in SAME_ONTOLOGIES if self.name in names), self.name)


@dataclass(frozen=True)
class Case(Pair):
    """One of the project's own small cases, with its model-labelled `must` and `never` pairs."""

    @cached_property
    def _rules(self) -> dict[Link, bool]:
        lines = (line.split("\t") for line in self.reference.read_text("utf-8").splitlines())
        return {self.link((w[1], w[2])): w[0] == "must" for w in lines if w[0] in ("must", "never")}

    @cached_property
    def expected(self) -> set[Link]:
        return {link for link, must in self._rules.items() if must}

    def opinion(self, link: Link) -> bool | None:
        return self._rules.get(link)


@cache
def cases(folder: str = "cases") -> Group:
    found = [
        Case(
            file.parent.name,
            file.with_name("source.ttl"),
            file.with_name("target.ttl"),
            file,
            "class,property,concept,individual",
        )
        for file in sorted((FIXTURES / folder).glob("*/expect.tsv"))
    ]
    usable = [case for case in found if case.source.exists() and case.target.exists() and case._rules]
    return Group(folder, tuple(usable), CASE_IMPORTANCE, scored=False)


def groups_in(data: Path) -> list[Group]:
    """A track is one group, unless it states each pair's coverage: then its pairs have nothing in common."""
    groups = []
    for track in tracks_in(data):
        pairs = pairs_of(track)
        for name, members in [(p.name, [p]) for p in pairs] if pairs[0].coverage else [(track.name, pairs)]:
            scale = min(USUAL_SIZE / sum(len(pair.expected) for pair in members), 1) ** 0.5
            groups.append(Group(name, tuple(members), IMPORTANCE.get(name, 1) * scale))
            if name in WITH_ORPHANS:
                halves = tuple(thinned(pair, 1) for pair in members)
                groups.append(Group(name, halves, WITH_ORPHANS[name] * scale, scored=False))
    return [*groups, cases()]
