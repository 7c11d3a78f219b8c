from dataclasses import replace

import pytest

from storematch.matchers.structural.common_subgraph import CommonSubgraph
from storematch.measures import subgraph
from storematch.model import StorematchWarning
from tests.support import task_of
from tests.toolbox import after, classes, scores_of, similarity_of

CHAIN = ":B rdfs:subClassOf :A . :C rdfs:subClassOf :B ."
ENDS = {("A", "A"): 1, ("C", "C"): 0.8}


def test_a_node_with_no_similarity_joins_while_the_mean_allows():
    task = after(task_of(CHAIN, CHAIN), ENDS)
    expected = {("A", "A"): 0.8, ("B", "B"): 0.3, ("C", "C"): 0.7}
    assert scores_of(CommonSubgraph(mean=0.6), task) == pytest.approx(expected)
    assert set(scores_of(CommonSubgraph(mean=0.61), task)) == set(ENDS)
    assert set(scores_of(CommonSubgraph(mean=0.6, lowest=0.1), task)) == set(ENDS)


def test_the_best_pair_gives_way_to_two_that_keep_the_shape():
    source = ":B rdfs:subClassOf :A . :C rdfs:subClassOf :A ."
    task = after(task_of(source, classes("A B C")), {("A", "A"): 1, ("B", "B"): 0.9, ("C", "C"): 0.9})
    assert set(scores_of(CommonSubgraph(), task)) == {("B", "B"), ("C", "C")}


def test_a_given_pair_has_no_rivals():
    task = after(task_of(CHAIN, CHAIN), {("A", "A"): 1, ("B", "B"): 1, ("C", "C"): 1})
    task = replace(task, given=similarity_of(task, {("A", "B"): 1}))
    assert set(scores_of(CommonSubgraph(mean=0.5), task)) == {("A", "B"), ("B", "C")}


@pytest.mark.parametrize("limit", ["EXACT_UP_TO", "SEARCHED_UP_TO"])
def test_a_search_that_is_cut_short_says_so(monkeypatch, recwarn, limit):
    task = task_of(":B rdfs:subClassOf :A . :C rdfs:subClassOf :A .", classes("A B C"))
    task = after(task, {("A", "A"): 1, ("B", "B"): 0.9, ("C", "C"): 0.9})
    CommonSubgraph(steps=1).match(task)
    assert not recwarn
    monkeypatch.setattr(subgraph, limit, 1)
    with pytest.warns(StorematchWarning, match="a larger common subgraph may exist"):
        CommonSubgraph(steps=1).match(task)
