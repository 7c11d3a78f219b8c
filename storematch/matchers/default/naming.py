"""Candidates from an index of words, and for each pair of entities its best pair of names."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import ANY_LANGUAGE, Role, Texts
from storematch.features.ontology import Ontology
from storematch.features.structure import classes_of, domains, fillers, parents, ranges
from storematch.features.task import Task
from storematch.matchers.default.acronyms import acronym_words, acronyms
from storematch.matchers.default.differences import Comparison
from storematch.matchers.default.lexicon import Lexicon
from storematch.matchers.default.model import Weights, log_odds
from storematch.matchers.default.name_words import SideNames
from storematch.matchers.default.notation import numbered_words
from storematch.matchers.default.readings import read_names
from storematch.matchers.default.rules import Rules
from storematch.matchers.default.signals import Signals
from storematch.matchers.default.synonyms import habitual_words, stated_synonyms, swapped_synonyms
from storematch.matchers.default.tokens import TokenisedNames, tokenise
from storematch.matchers.default.variants import variants
from storematch.measures.nearest import nearest
from storematch.measures.ragged import best_in_groups, distinct, highest, joined, spread
from storematch.measures.threads import in_parts
from storematch.measures.vectors import positions, scale_columns, unit_rows
from storematch.model import Kind
from storematch.model.similarity import Indices, Mask, Scores, Similarity
from storematch.selection.greedy import greedy

MOST_NAMESAKES = 2500  # pairs from one name; beyond that, a name tells nothing
MOST_NAMES = 8  # of one entity, where all its names are compared with all of another's
LEAST_OVERLAP = 0.4  # of two names that are worth a closer look


@dataclass(frozen=True)
class Named:
    """Pairs of entities, scored by the overlap of their best pair of names."""

    pairs: Similarity
    signals: Signals  # by pair
    differences: Indices  # by pair: a hash of the words that only one of the names has


@dataclass(frozen=True)
class Naming:
    """`pairs` are pairs of names, each as one number."""

    task: Task
    source: SideNames
    target: SideNames
    lexicon: Lexicon
    acronyms: Similarity  # of names
    pairs: Indices

    @classmethod
    def of(cls, task: Task, named: tuple[Texts, Texts], rules: Rules, with_variants: bool) -> "Naming":
        """With the names that are equal, but for spacing, word order and acronyms."""
        numbered = rules.grammar.everywhere("numbered") | numbered_words(named[0].texts + named[1].texts)
        readings = (
            read_names(task.source, named[0], rules, numbered),
            read_names(task.target, named[1], rules, numbered),
        )
        ours, theirs, vocabulary = tokenise(readings, task.shape, rules)
        lexicon = Lexicon.of(ours, theirs, vocabulary, rules)
        shortened = Similarity.of((len(ours), len(theirs)))
        if with_variants:
            shortened = acronyms(ours, theirs, vocabulary)
            alike = variants(ours, theirs, lexicon, rules.grammar, task.jobs)
            lexicon = lexicon.with_links(alike.union(acronym_words(ours, theirs, shortened)))
        sides = _side_names(task.source, ours), _side_names(task.target, theirs)
        return cls(task, *sides, lexicon, shortened, np.zeros(0, np.int64))._with(
            joined(ours.spellings, theirs.spellings, MOST_NAMESAKES),
            joined(ours.hashes, theirs.hashes, MOST_NAMESAKES),
            (shortened.rows, shortened.columns),
        )

    @property
    def _sides(self) -> tuple[TokenisedNames, TokenisedNames]:
        return self.source.terms, self.target.terms

    def _with(self, *more: tuple[Indices, Indices]) -> "Naming":
        ours, theirs = self._sides
        first, second = np.concatenate([a for a, _ in more]), np.concatenate([b for _, b in more])
        pairs = (first * len(theirs) + second)[self.task.rivals(ours.owners[first], theirs.owners[second])]
        return replace(self, pairs=distinct(np.concatenate([self.pairs, pairs])))

    def _terms(self) -> tuple[Indices, Indices]:
        return np.divmod(self.pairs, max(len(self.target.terms), 1))

    def _compared(self, first: Indices, second: Indices) -> Comparison:
        return Comparison(self.source, self.target, self.lexicon, first, second)

    def anchors(self) -> Similarity:
        """One to one, by equal names: labels before synonyms."""
        (ours, theirs), (first, second) = self._sides, self._terms()
        parts = in_parts(lambda p: self._compared(first[p], second[p]).doubtful(), len(first), self.task.jobs)
        doubtful = np.concatenate(parts) | self._false_friends(first, second)
        rank = ours.texts.roles[first] + theirs.texts.roles[second] + ours.forms[first] + theirs.forms[second]
        scores = ~doubtful * (rank < 2 * Role.RELATED) / (2 + rank)
        equal = Similarity.of(self.task.shape, ours.owners[first], theirs.owners[second], scores)
        return greedy(equal.union(self.task.given))

    def with_stated_synonyms(self, anchors: Similarity) -> "Naming":
        return replace(self, lexicon=stated_synonyms(self.lexicon, *self._sides, anchors))

    def with_swapped_synonyms(self, anchors: Similarity, k: int) -> "Naming":
        (ours, theirs), (first, second) = self._sides, self._terms()
        free = ~np.isin(ours.owners[first], anchors.rows) & ~np.isin(theirs.owners[second], anchors.columns)
        free &= np.abs(ours.lengths[first] - theirs.lengths[second]) <= 1
        first, second = first[free], second[free]
        parts = in_parts(
            lambda p: self._compared(first[p], second[p]).lone_words(), len(first), self.task.jobs
        )
        words = np.concatenate(parts, axis=1)
        swapped = (words.min(axis=0) >= 0) & (ours.lengths[first] > 1) & (theirs.lengths[second] > 1)
        learned = swapped_synonyms(
            self.lexicon.vocabulary, self._sides, (first[swapped], second[swapped]), tuple(words[:, swapped])
        )
        lexicon = replace(self.lexicon, habitual=habitual_words(self._sides, (first, second), words))
        affected = distinct(ours.term_of_word[np.isin(ours.words, learned.rows)])
        return replace(self, lexicon=lexicon.with_links(learned)).with_nearest(k, affected)

    def with_nearest(self, k: int, among: Indices | None = None) -> "Naming":
        """Each kind has its own index, so that classes do not crowd out properties."""
        ours, theirs = self._sides
        among, weights = np.arange(len(ours)) if among is None else among, np.sqrt(self.lexicon.rarity)
        first = unit_rows(scale_columns(ours.bags[among], weights)) @ self.lexicon.alike.matrix
        second = unit_rows(scale_columns(theirs.bags, weights))
        our_kinds, their_kinds = self.task.groups[0][ours.owners[among]], self.task.groups[1][theirs.owners]
        found = [self._terms()]
        for kind in np.intersect1d(our_kinds, their_kinds):
            left, right = np.flatnonzero(our_kinds == kind), np.flatnonzero(their_kinds == kind)
            rows, columns = nearest(first[left], second[right], k, self.task.jobs)
            found.append((among[left[rows]], right[columns]))
        return self._with(*found)

    def with_entities(self, candidates: Similarity) -> "Naming":
        """Adds the names of these pairs of entities, each with each."""
        ours, theirs = (side.entity_starts for side in self._sides)
        pairs, first = spread(ours[candidates.rows], np.minimum(np.diff(ours)[candidates.rows], MOST_NAMES))
        columns = candidates.columns[pairs]
        again, second = spread(theirs[columns], np.minimum(np.diff(theirs)[columns], MOST_NAMES))
        return self._with((first[again], second))

    def _false_friends(self, first: Indices, second: Indices) -> Mask:
        """Single words of two languages, of entities that could have been compared in one."""
        tags = [["" if tag in ANY_LANGUAGE else tag for tag in side.texts.languages] for side in self._sides]
        known = dict.fromkeys(("", *set(tags[0]), *set(tags[1])))
        if len(known) < 3:
            return np.zeros(len(first), bool)
        (ours, theirs), (our_tags, their_tags) = self._sides, (positions(side, known) for side in tags)
        we_speak = Similarity.of((ours.size, len(known)), ours.owners, our_tags)
        they_speak = Similarity.of((theirs.size, len(known)), theirs.owners, their_tags)
        a, b = our_tags[first], their_tags[second]
        avoidable = (they_speak.find(theirs.owners[second], a) >= 0) | (
            we_speak.find(ours.owners[first], b) >= 0
        )
        return np.asarray(avoidable & (a != b) & (a > 0) & (b > 0) & (ours.lengths[first] == 1))

    def _signals(self, first: Indices, second: Indices, false_friends: Mask) -> tuple[Signals, Scores]:
        compared, shortened = self._compared(first, second), self.acronyms.find(first, second) >= 0
        signals = compared.signals(shortened) | {"false_friend": false_friends}
        overlap = np.where(shortened, 1, compared.overlap())
        return {name: column.astype(np.float32) for name, column in signals.items()}, overlap

    def best(self, weights: Weights) -> Named:
        (ours, theirs), (first, second), jobs = self._sides, self._terms(), self.task.jobs
        overlap = in_parts(lambda p: self._compared(first[p], second[p]).overlap(), len(first), jobs)
        near = (np.concatenate(overlap) >= LEAST_OVERLAP) | (self.acronyms.find(first, second) >= 0)
        first, second = first[near], second[near]
        friends = self._false_friends(first, second)
        parts = in_parts(lambda p: self._signals(first[p], second[p], friends[p]), len(first), jobs)
        signals = {name: np.concatenate([part[name] for part, _ in parts]) for name in parts[0][0]}
        keys = ours.owners[first] * theirs.size + theirs.owners[second]
        best = best_in_groups(keys, log_odds(signals, weights))

        overlaps = np.concatenate([part for _, part in parts])
        labels = (ours.texts.roles[first] < Role.EXACT) & (theirs.texts.roles[second] < Role.EXACT)
        equal = ours.spellings[first] == theirs.spellings[second]
        others = _of_other_names(signals, overlaps, labels, equal, np.searchsorted(keys[best], keys), best)

        first, second, keys = first[best], second[best], keys[best]
        our_texts, their_texts, width = ours.texts.texts, theirs.texts.texts, theirs.size

        def names_met(row: int, column: int) -> tuple[str, str]:
            place = keys.searchsorted(row * width + column)
            return our_texts[first[place]], their_texts[second[place]]

        pairs = Similarity.of(self.task.shape, ours.owners[first], theirs.owners[second], overlaps[best])
        signals = {name: column[best] for name, column in signals.items()} | others
        return Named(replace(pairs, names_met=names_met), signals, ours.hashes[first] - theirs.hashes[second])


def _of_other_names(
    signals: Signals, overlaps: Scores, labels: Mask, equal: Mask, group: Indices, best: Indices
) -> Signals:
    """What the other pairs of names of two entities add to their `best`. `group` is its place there."""

    def in_any(found: Mask) -> Mask:
        return np.bincount(group, found, len(best)) > 0

    same_words = (signals["names_differ"] + signals["other_qualifier"])[best] == 0
    return {
        "labels_contradict": in_any((labels | equal) & (signals["contradiction"] > 0))
        & ~(same_words & labels[best]),
        "labels_overlap": highest(group, overlaps * labels, len(best)) * ~labels[best],
        "other_qualifier": in_any(equal & (signals["other_qualifier"] > 0)) & ~same_words,
    }


def _side_names(ontology: Ontology, terms: TokenisedNames) -> SideNames:
    around = (
        parents(ontology) + fillers(ontology) + domains(ontology) + ranges(ontology) + classes_of(ontology)
    )
    properties = entities(ontology).of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
    return SideNames(terms, Similarity.from_matrix(around @ terms.entity_bags), properties)
