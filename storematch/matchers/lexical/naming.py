"""What matchers of names share: two entities are as similar as their most similar names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import entities
from storematch.features.names import Role, names
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.measures.linkage import Compare, Linkage, linked, member_pairs, sizes
from storematch.measures.nearest import nearest
from storematch.measures.phrases import Wording
from storematch.measures.vectors import Bags, incidence, paired_products, shared_columns, tf_idf
from storematch.model.settings import Count, Share
from storematch.model.similarity import Indices, Scores, Similarity, Sparse

ALL_PAIRS_UP_TO = 50_000  # pairs of names; beyond, an index proposes the candidates
ALL_NAMES_UP_TO = (
    1_000_000  # pairs of the candidates' names; beyond, only the closest in the index are compared
)
NEARLY_CLOSEST = 0.9

Keys = Callable[[list[str]], Sequence[str]]  # from a name's terms to what the index files it under


@dataclass(frozen=True)
class Names:
    """One entry for each distinct name of each entity."""

    ontology: Ontology
    owners: Indices
    weights: Scores
    texts: list[str]
    terms: list[list[str]]

    @cached_property
    def of_entities(self) -> Sparse:
        count = len(self.owners)
        return incidence(self.owners, np.arange(count), (len(entities(self.ontology)), count))


@dataclass(frozen=True)
class NameComparison:
    source: Names
    target: Names
    compare: Compare  # of the names at these places

    def score(self, rows: Indices, columns: Indices) -> Scores:
        ours, theirs = self.source.of_entities, self.target.of_entities
        return linked(Linkage.SINGLE, ours, theirs, rows, columns, self._weighed)

    def names_met(self, row: int, column: int) -> tuple[str, str] | None:
        sets = self.source.of_entities, self.target.of_entities
        _, ours, theirs = member_pairs(*sets, np.array([row]), np.array([column]))
        if not len(ours):
            return None
        # Comparing costs much for one pair at a time, and equal names of the most weight need none.
        weights = self.source.weights[ours] * self.target.weights[theirs]
        pairs = zip(ours.tolist(), theirs.tolist(), (weights == weights.max()).tolist(), strict=True)
        equal = [heaviest and self.source.terms[a] == self.target.terms[b] for a, b, heaviest in pairs]
        best = np.argmax(equal if any(equal) or len(ours) == 1 else self._weighed(ours, theirs))
        return self.source.texts[ours[best]], self.target.texts[theirs[best]]

    def best(self, task: Task, keys: Keys, k: int) -> Similarity:
        """The k best partners of each entity."""
        ours, theirs, closeness = self._candidates(task, keys, k)
        rows, columns = self.source.owners[ours], self.target.owners[theirs]
        pairs = Similarity.of(task.shape, rows, columns, closeness * task.like_kinds(rows, columns))
        work = sizes(self.source.of_entities)[pairs.rows] @ sizes(self.target.of_entities)[pairs.columns]
        if work <= ALL_NAMES_UP_TO:
            found = pairs.with_scores(self.score(pairs.rows, pairs.columns))
        else:
            closest = pairs.top(k).at(rows, columns) * NEARLY_CLOSEST
            met = (closest > 0) & (closeness >= closest)
            found = Similarity.of(task.shape, rows[met], columns[met], self._weighed(ours[met], theirs[met]))
        return replace(found.top(k), names_met=self.names_met)

    def _weighed(self, ours: Indices, theirs: Indices) -> Scores:
        return self.compare(ours, theirs) * self.source.weights[ours] * self.target.weights[theirs]

    def _candidates(self, task: Task, keys: Keys, k: int) -> tuple[Indices, Indices, Scores]:
        """Pairs of names, and how close the index finds them."""
        height, width = len(self.source.owners), len(self.target.owners)
        if height * width <= ALL_PAIRS_UP_TO:
            return *np.divmod(np.arange(height * width), width or 1), np.ones(height * width)
        ours, theirs = _filed(self.source, task.kinds[0], keys), _filed(self.target, task.kinds[1], keys)
        vectors = tf_idf(*shared_columns(ours, theirs))
        pairs = nearest(*vectors, k, task.jobs)
        return *pairs, paired_products(*vectors, *pairs)


@dataclass(frozen=True)
class NameMatcher(Wording):
    """A matcher says how it compares two names, and under which keys similar names meet."""

    synonym_weight: Share = 0.95  # against 1 for a label or a local name
    candidates: Count = 10

    def comparer(self, source: Names, target: Names) -> Compare:
        raise NotImplementedError

    def keys(self, terms: list[str]) -> Sequence[str]:
        return terms

    def match(self, task: Task) -> Similarity:
        return self.comparison(task).best(task, self.keys, self.candidates)

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        return self.comparison(task).score(rows, columns)

    def comparison(self, task: Task) -> NameComparison:
        source, target = self.names_of(task.source), self.names_of(task.target)
        return NameComparison(source, target, self.comparer(source, target))

    def names_of(self, ontology: Ontology) -> Names:
        named = names(ontology)
        first_places: dict[tuple[int, tuple[str, ...]], int] = {}
        for place, owner in enumerate(named.owners.tolist()):
            if terms := self.terms(named.texts[place], named.languages[place]):
                first_places.setdefault((owner, tuple(terms)), place)
        kept = named.take(np.array(list(first_places.values()), np.int64))
        weights = np.where(kept.roles <= Role.LOCAL, 1.0, self.synonym_weight)
        return Names(ontology, kept.owners, weights, kept.texts, [list(terms) for _, terms in first_places])


def _filed(named: Names, codes: NDArray[np.int8], keys: Keys) -> Bags:
    """Keys carry the kind, so that a class's candidates are classes."""
    kinds = map(str, codes[named.owners].tolist())
    return Bags.of(
        [[kind + key for key in keys(terms)] for kind, terms in zip(kinds, named.terms, strict=True)]
    )
