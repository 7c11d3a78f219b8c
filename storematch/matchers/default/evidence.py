"""Finds the candidates, and what each source of evidence says about them."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.features.documents import DocumentWeights, virtual_documents
from storematch.features.names import Texts, comparable_names, notes
from storematch.features.ontology import extract
from storematch.features.structure import classes_of, fillers, neighbours, parents
from storematch.features.task import Task
from storematch.matchers.default.grammar import plain_spelling
from storematch.matchers.default.naming import Naming
from storematch.matchers.default.record_linkage import Linkage, link_records
from storematch.matchers.default.references import STATED, references
from storematch.measures.vectors import paired_products, shared_columns, tf_idf
from storematch.model.settings import Count
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage

SURE = 0.9  # of a pair of individuals that is evidence for their classes
BY_INSTANCES = 0.9  # the likeness of two classes or properties whose instances all agree
FEW_INSTANCES = 2  # added to the number of instances, so that one shared instance proves little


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
    anchors: Similarity  # one to one, by equal names
    likenesses: list[Similarity]  # each on the scale of names
    vetoed: Similarity
    documents: Similarity
    linkage: Linkage
    evidence: dict[str, Similarity]


def gather(task: Task, use: Sources) -> Findings:
    nothing = Similarity.of(task.shape)
    with stage("structure"):
        extract((task.source, task.target), (parents, fillers, neighbours, notes), task.jobs)
    with stage("values"):
        linkage = link_records(task) if use.values else Linkage.of_nothing(task)
    referred = references(task) if use.references else nothing
    hinted = task.found.keep(task.found.relations == 0)
    with stage("names"):
        texts = comparable_names(task.source, task.target)
        naming = Naming.of(task, texts, use.variants)
        anchors = naming.anchors()
        if use.synonyms:
            naming = naming.with_stated_synonyms(anchors)
        if use.near_names:
            naming = naming.with_nearest(use.candidates)
        if use.near_names and use.synonyms:
            naming = naming.with_swapped_synonyms(anchors, use.candidates)
        linked = linkage.probabilities()
        individuals = linked.keep(linked.scores > SURE).union(anchors, task.shared())
        extension = _by_instances(task, individuals, linkage) if use.values else nothing
        named, vetoed = naming.with_entities(
            referred.union(linkage.candidates, hinted, extension)
        ).similarity()
    # A mapping that an ontology states stands even against its names; guesses do not.
    hinted, extension = (s.keep(vetoed.find(s.rows, s.columns) < 0) for s in (hinted, extension))
    referred = referred.keep((vetoed.find(referred.rows, referred.columns) < 0) | (referred.scores >= STATED))
    candidates = named.union(referred, hinted, extension, linkage.candidates, task.given, task.shared())
    candidates = replace(candidates.keep(task.rivals(candidates.rows, candidates.columns)), evidence={})
    with stage("documents"):
        documents = _cosines(task, texts, naming, candidates) if use.documents else nothing
    evidence = {
        "names": named,
        "references": referred,
        "instances": extension,
        "values": linked,
        "documents": documents,
    }
    likenesses = [named, *(source for source in (referred, hinted, extension) if len(source))]
    return Findings(candidates, anchors, likenesses, vetoed, documents, linkage, evidence)


def _cosines(task: Task, texts: tuple[Texts, Texts], naming: Naming, candidates: Similarity) -> Similarity:
    """Of virtual documents, with words spelled as the comparison of names has learned to spell them."""
    renderings = naming.lexicon.renderings(naming.target.terms)
    ours, theirs = (
        virtual_documents(side, DocumentWeights(), named).merged(plain_spelling)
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
    return found.with_scores(BY_INSTANCES * found.scores)
