import numpy as np
import pytest
from scipy import sparse

from storematch.matchers.blocks.bmo import Bmo
from storematch.matchers.blocks.pbm import Pbm
from tests.support import task_of


def topics(**members):
    return " ".join(f":{n} rdfs:subClassOf :{top} ." for top, names in members.items() for n in names.split())


def names_in(matching):
    return {
        tuple(" ".join(iri.split("#")[1] for iri in side) for side in (block.source, block.target))
        for block in matching.blocks
    }


def test_relatedness_is_equation_3_with_more_weight_between_best_partners():
    source, target = np.array([[1, 0], [0.6, 0.8]]), np.array([[0.0, 1], [0.8, 0.6]])
    both = np.vstack([source, target])
    expected, vectors = both @ both.T, (sparse.csr_array(source), sparse.csr_array(target))
    assert Bmo(nearest=0, partner_weight=0).relatedness(*vectors).toarray() == pytest.approx(expected)
    expected[1, 3] = expected[3, 1] = 3 * 0.96
    assert Bmo().relatedness(*vectors).toarray() == pytest.approx(expected)


@pytest.mark.parametrize("matcher", [Bmo(), Bmo(neighbours="by-position"), Pbm()])
@pytest.mark.parametrize("parents", [("Tool", "Timber"), ("Timber", "Tool")])
def test_the_hierarchy_groups_unlike_names_and_equal_ones_pair_the_groups(matcher, parents):
    theirs = dict(zip(parents, ("Axe Gouge Rasp", "Birch Larch Teak"), strict=True))
    task = task_of(topics(Tool="Awl File Saw", Timber="Beech Oak Pine"), topics(**theirs))
    assert names_in(matcher.blocks(task, 2)) == {
        ("Awl File Saw Tool", theirs["Tool"] + " Tool"),
        ("Beech Oak Pine Timber", theirs["Timber"] + " Timber"),
    }


def test_a_topic_that_one_ontology_lacks_is_a_block_only_if_blocks_may_be_one_sided():
    task = task_of(topics(Tool="Awl File Saw", Timber="Beech Oak Pine"), topics(Tool="Awl File Saw"))
    assert Bmo().blocks(task, 2).one_sided == 0
    assert Bmo(two_sided=False, largest_share=1).blocks(task, 2).one_sided == 1
