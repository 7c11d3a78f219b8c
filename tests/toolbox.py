"""Running one matcher on small ontologies."""

import os
from dataclasses import replace

import pytest

from storematch.features.entities import entities
from storematch.features.wordnet import find_folder
from storematch.model.similarity import RELATIONS, Similarity
from tests.support import A, B, scores_by_name

needs_wordnet = pytest.mark.skipif(
    not find_folder() and not os.environ.get("STOREMATCH_TEST_ALL"), reason="WordNet is not installed"
)


def classes(names):
    return " ".join(f":{name} a owl:Class ." for name in names.split())


def some(role, filler):
    return f"[ a owl:Restriction ; owl:onProperty :{role} ; owl:someValuesFrom :{filler} ]"


def similarity_of(task, scores):
    """From {(source's local name, target's local name): score}."""
    rows = entities(task.source).numbers([A + source for source, _ in scores])
    columns = entities(task.target).numbers([B + target for _, target in scores])
    assert min(*rows, *columns) >= 0
    return Similarity.of(task.shape, rows, columns, list(scores.values()))


def after(task, scores):
    """The task, as if a step before had found these scores."""
    return replace(task, found=similarity_of(task, scores))


def scores_of(matcher, task):
    return scores_by_name(task, matcher.match(task))


def relations_by_name(task, found):
    relations = (str(RELATIONS[code]) for code in found.relations)
    return dict(zip(scores_by_name(task, found), relations, strict=True))
