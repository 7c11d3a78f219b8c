"""How alike two entities' names are: candidates from an index of words, then their best pair of names."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import Texts
from storematch.features.ontology import Ontology
from storematch.features.structure import classes_of, domains, fillers, parents, ranges
from storematch.features.task import Task
from storematch.matchers.default.acronyms import acronym_words, acronyms
from storematch.matchers.default.comparison import SideNames, compare
from storematch.matchers.default.lexicon import Lexicon
from storematch.matchers.default.synonyms import stated_synonyms, swapped_synonyms
from storematch.matchers.default.terms import TokenisedNames, read_terms
from storematch.matchers.default.variants import variants
from storematch.measures.nearest import nearest
from storematch.measures.ragged import best_in_groups, distinct, joined, spread
from storematch.measures.vectors import positions, scale_columns, unit_rows
from storematch.model import Kind
from storematch.model.similarity import Indices, Mask, Similarity
from storematch.selection.greedy import greedy

MOST_NAMESAKES = 2500  # pairs from one name; beyond that, a name tells nothing
MOST_NAMES = 8  # of one entity, where all its names are compared with all of another's
LEAST_SCORE = 0.25
ANCHOR_SCORE = 0.9
FALSE_FRIEND = 0.85


@dataclass(frozen=True)
class Naming:
    """`pairs` are pairs of terms, each as one number."""

    task: Task
    source: SideNames
    target: SideNames
    lexicon: Lexicon
    acronyms: Similarity  # of terms
    pairs: Indices

    @classmethod
    def of(cls, task: Task, named: tuple[Texts, Texts], with_variants: bool) -> "Naming":
        """With the names that are equal, but for spacing, word order and acronyms."""
        ours, theirs, vocabulary = read_terms(named, task.shape)
        lexicon, shortened = Lexicon.of(ours, theirs, vocabulary), Similarity.of((len(ours), len(theirs)))
        if with_variants:
            shortened = acronyms(ours, theirs, vocabulary)
            alike = variants(ours, theirs, vocabulary, task.jobs).union(
                acronym_words(ours, theirs, shortened)
            )
            lexicon = lexicon.with_synonyms(alike)
        speakers = _speaker(task.source, ours), _speaker(task.target, theirs)
        return cls(task, *speakers, lexicon, shortened, np.zeros(0, np.int64))._with(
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

    def anchors(self) -> Similarity:
        named, _ = self.similarity()
        return greedy(named.keep(named.scores >= ANCHOR_SCORE).union(self.task.given))

    def with_stated_synonyms(self, anchors: Similarity) -> "Naming":
        return replace(self, lexicon=stated_synonyms(self.lexicon, *self._sides, anchors))

    def with_swapped_synonyms(self, anchors: Similarity, k: int) -> "Naming":
        (ours, theirs), (first, second) = self._sides, self._terms()
        free = ~np.isin(ours.owners[first], anchors.rows) & ~np.isin(theirs.owners[second], anchors.columns)
        free &= (ours.lengths[first] > 1) & (theirs.lengths[second] > 1)
        first, second = first[free], second[free]
        compared = compare(self.source, self.target, self.lexicon, first, second, self.task.jobs)
        swapped = compared.source_word >= 0
        words = compared.source_word[swapped], compared.target_word[swapped]
        learned = swapped_synonyms(
            self.lexicon.vocabulary, self._sides, (first[swapped], second[swapped]), words
        )
        affected = distinct(ours.term_of_word[np.isin(ours.words, learned.rows)])
        return replace(self, lexicon=self.lexicon.with_synonyms(learned)).with_nearest(k, affected)

    def with_nearest(self, k: int, among: Indices | None = None) -> "Naming":
        """Each kind has its own index, so that classes do not crowd out properties."""
        ours, theirs = self._sides
        among, weights = np.arange(len(ours)) if among is None else among, np.sqrt(self.lexicon.weights)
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
        """Names in two languages, of entities that could have been compared in one."""
        tags = [side.texts.languages for side in self._sides]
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
        return np.asarray(avoidable & (a != b) & (a > 0) & (b > 0))

    def similarity(self) -> tuple[Similarity, Similarity]:
        """Each pair of entities by its best pair of names; and those whose closest names veto them."""
        (ours, theirs), (first, second) = self._sides, self._terms()
        compared = compare(self.source, self.target, self.lexicon, first, second, self.task.jobs)
        scores = (
            np.maximum(compared.scores, self.acronyms.at(first, second))
            * ours.trust[first]
            * theirs.trust[second]
        )
        scores[self._false_friends(first, second)] *= FALSE_FRIEND
        keys = ours.owners[first] * theirs.size + theirs.owners[second]
        best = best_in_groups(keys, scores)
        vetoed, best = best[compared.vetoed[best]], best[scores[best] >= LEAST_SCORE]
        refused = Similarity.of(self.task.shape, ours.owners[first[vetoed]], theirs.owners[second[vetoed]])
        first, second, keys = first[best], second[best], keys[best]
        our_texts, their_texts, width = ours.texts.texts, theirs.texts.texts, theirs.size

        def names_met(row: int, column: int) -> tuple[str, str]:
            place = keys.searchsorted(row * width + column)
            return our_texts[first[place]], their_texts[second[place]]

        named = Similarity.of(self.task.shape, ours.owners[first], theirs.owners[second], scores[best])
        return replace(named, names_met=names_met), refused


def _speaker(ontology: Ontology, terms: TokenisedNames) -> SideNames:
    around = (
        parents(ontology) + fillers(ontology) + domains(ontology) + ranges(ontology) + classes_of(ontology)
    )
    properties = entities(ontology).of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
    return SideNames(terms, Similarity.from_matrix(around @ terms.entity_bags), properties)
