"""Finds the candidates, and the signals that do not depend on how other pairs turn out."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.features.documents import DocumentWeights, virtual_documents
from storematch.features.entities import entities
from storematch.features.languages import share_no_language
from storematch.features.matchable import matchable
from storematch.features.names import Texts, comparable_names, notes
from storematch.features.ontology import extract
from storematch.features.structure import classes_of, fillers, neighbours, parents
from storematch.features.task import Task
from storematch.matchers.default.model import Weights, best_ground, log_odds
from storematch.matchers.default.naming import Named, Naming
from storematch.matchers.default.records.duplicates import Duplicates
from storematch.matchers.default.records.linkage import Linkage, link_records
from storematch.matchers.default.references import references
from storematch.matchers.default.rules import Rules
from storematch.matchers.default.signals import Signals
from storematch.measures.vectors import paired_products, shared_columns, tf_idf
from storematch.model import Kind
from storematch.model.settings import Count
from storematch.model.similarity import Indices, Mask, Scores, Similarity, ranks
from storematch.runtime.progress import stage

SURE = 0.9  # of a pair of individuals that is evidence for their classes
FEW_INSTANCES = 2  # added to the number of instances, so that one shared instance proves little
FEW_ANCHORS, FEW_ENTITIES = 6, 20  # likewise, for the share of entities with equal names


@dataclass(frozen=True)
class Sources:
    """Each can be switched off."""

    candidates: Count = 8  # per name, from the index
    near_names: bool = True
    variants: bool = True
    synonyms: bool = True
    references: bool = True
    documents: bool = True
    values: bool = True


@dataclass(frozen=True)
class Findings:
    candidates: Similarity
    signals: Signals  # by candidate
    evidence: dict[str, Similarity]
    differences: Indices  # by candidate: equal where names differ in the same words, and 0 where in none
    duplicates: Duplicates


def gather(task: Task, use: Sources, rules: Rules, weights: Weights) -> Findings:
    nothing = Similarity.of(task.shape)
    with stage("structure"):
        extract((task.source, task.target), (parents, fillers, neighbours, notes), task.jobs)
    with stage("values"):
        linkage = link_records(task) if use.values else Linkage.of_nothing(task)
    hinted, linked = task.found.keep(task.found.relations == 0), linkage.probabilities()
    with stage("names"):
        texts = comparable_names(task.source, task.target)
        naming = Naming.of(task, texts, rules, use.variants)
        anchors = naming.anchors()
        if use.synonyms:
            naming = naming.with_stated_synonyms(anchors)
        if use.near_names:
            naming = naming.with_nearest(use.candidates)
        if use.near_names and use.synonyms:
            naming = naming.with_swapped_synonyms(anchors, use.candidates)
        stated = references(task, anchors, rules.skip_references) if use.references else {}
        individuals = linked.keep(linked.scores > SURE).union(anchors, task.shared())
        extension = _by_instances(task, individuals, linkage) if use.values else nothing
        proposed = extension.union(*stated.values(), linkage.candidates, hinted, task.given, task.shared())
        named = naming.with_entities(proposed).best(weights)
    candidates = _likeliest(named, weights, use.candidates).union(proposed)
    candidates = replace(candidates.keep(task.rivals(candidates.rows, candidates.columns)), evidence={})
    with stage("documents"):
        documents = _cosines(task, texts, naming, rules, candidates) if use.documents else nothing

    rows, columns = candidates.rows, candidates.columns
    across = share_no_language(task.source, task.target, rows, columns)
    signals = _grounds(candidates, across, named, hinted, linkage, weights)
    signals |= {name: pairs.at(rows, columns) for name, pairs in stated.items()}
    signals["shared_instances"] = extension.at(rows, columns)
    could_share_words = ~across & (signals["hinted"] == 0)
    signals["documents"] = documents.at(rows, columns) - _usual(documents, anchors) * could_share_words
    signals |= _priors(task, candidates, anchors, 1.0 - signals["names"] + signals["names_differ"])
    signals["overlap"] *= ~across  # equal names are not to be expected there
    agreeing = [pairs for name, pairs in stated.items() if name != "stated_otherwise"]
    evidence = {
        "names": named.pairs,
        "references": nothing.union(*agreeing),
        "instances": extension,
        "values": linked,
        "documents": documents,
    }
    differences = np.append(named.differences, 0)[named.pairs.find(rows, columns)]
    return Findings(candidates, signals, evidence, differences, linkage.duplicates)


def _likeliest(named: Named, weights: Weights, k: int) -> Similarity:
    """The k best of each entity, if their names say more than none would."""
    pairs, odds = named.pairs, log_odds(named.signals, weights) + weights["names"]
    best = (
        (ranks(pairs.rows, odds) < k)
        | (ranks(pairs.columns, odds) < k)
        | (named.signals["names_differ"] == 0)
    )
    return pairs.keep(best & (odds > weights["no_names"]))


def _grounds(
    candidates: Similarity, across: Mask, named: Named, hinted: Similarity, linkage: Linkage, weights: Weights
) -> Signals:
    """A pair stands on its names, on a hint or on its record, whichever is the best; or on none of them.

    A model puts opposites as near as synonyms, so a hint never replaces names that can be compared.
    """
    rows, columns, always = candidates.rows, candidates.columns, np.ones(len(candidates), bool)
    place, record = named.pairs.find(rows, columns), linkage.candidates.find(rows, columns)
    if linkage.in_free_text:  # it has read the names, which are not built as those of terms are
        place[record >= 0] = -1
    of_names = {
        name: np.append(column, column.dtype.type(0))[place] for name, column in named.signals.items()
    }
    contradiction, hint = of_names.pop("contradiction"), hinted.at(rows, columns)
    values = np.append(linkage.log_odds, 0)[record]
    signals = best_ground(
        [
            (place >= 0, {"names": always} | of_names),
            ((hint > 0) & (place < 0) & ~across, {"hinted": always, "hint": hint - 1}),
            ((hint > 0) & across, {"translated": always, "translation": hint - 1}),
            (record >= 0, {"record": always, "record_prior": always * linkage.prior}),
            (always, {"no_names": always}),
        ],
        weights,
    )
    return signals | {
        "contradiction": contradiction,
        "hint_too": np.maximum(hint - 0.5, 0) * of_names["names_differ"],
        "values_agree": np.maximum(values, 0),
        "values_differ": np.maximum(-values, 0),
    }


def _priors(task: Task, candidates: Similarity, anchors: Similarity, unequal: Scores) -> Signals:
    """The more entities have equal names, the likelier it is that any one has a partner."""
    anchored = np.count_nonzero(task.allowed(anchors.rows, anchors.columns))
    smaller = min(matchable(task.source).sum(), matchable(task.target).sum())
    share = (anchored + FEW_ANCHORS) / (smaller + FEW_ENTITIES)
    overlap = share - FEW_ANCHORS / FEW_ENTITIES
    of_kind = entities(task.source).of_kind
    is_property = of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)[candidates.rows]
    return {
        "overlap": np.full(len(candidates), overlap),
        "property": is_property,
        "concept_near": of_kind(Kind.CONCEPT)[candidates.rows] * unequal,
    }


def _usual(cosines: Similarity, anchors: Similarity) -> float:
    return float(np.median(cosines.at(anchors.rows, anchors.columns))) if len(anchors) else 0


def _cosines(
    task: Task, texts: tuple[Texts, Texts], naming: Naming, rules: Rules, candidates: Similarity
) -> Similarity:
    """Of virtual documents, with words spelled as the comparison of names has learned to spell them."""
    renderings = naming.lexicon.renderings(naming.target.terms)
    ours, theirs = (
        virtual_documents(side, DocumentWeights(), named).merged(rules.grammar.plain_spelling)
        for side, named in zip((task.source, task.target), texts, strict=True)
    )
    vectors = tf_idf(*shared_columns(ours.merged(lambda word: renderings.get(word, word)), theirs))
    cosines = paired_products(*vectors, candidates.rows, candidates.columns, task.jobs)
    return candidates.with_scores(cosines.clip(0, 1))


def _by_instances(task: Task, individuals: Similarity, linkage: Linkage) -> Similarity:
    """Classes by the matched individuals that they share, and properties by the values that they share."""
    ours, theirs, matched = (
        classes_of(task.source).T,
        classes_of(task.target).T,
        (individuals.matrix > 0) * 1.0,
    )
    shared = Similarity.from_matrix(ours @ matched @ theirs.T)
    sizes = (ours @ matched.sum(axis=1))[shared.rows] + (theirs @ matched.sum(axis=0))[shared.columns]
    found = shared.with_scores(np.minimum(2 * shared.scores / (sizes + FEW_INSTANCES), 1)).union(
        linkage.properties
    )
    return found
