from math import log

import pytest

from storematch.model import Alignment, Correspondence, Entity, InputError, Relation
from storematch.model.blocks import Block, BlockMatching
from storematch.workflow.blocks.quality import correctness, entropy, f_measure


def matching(*blocks):
    """Each letter is an entity: capitals of the source, and small letters of the target."""
    return BlockMatching(
        tuple(Block(tuple(filter(str.isupper, b)), tuple(filter(str.islower, b))) for b in blocks)
    )


def reference(*pairs, relation=Relation.EQUIVALENT):
    return Alignment(tuple(Correspondence(Entity(s), Entity(t), relation) for s, t in pairs))


def test_correctness_counts_pairs_either_way_and_only_of_entities_in_blocks():
    assert correctness(matching("ABa", "Cbc"), reference("Aa", "Bb", "cC", "Cc", "Zz")) == 2 / 3


def test_correctness_needs_an_equivalence_of_these_entities():
    with pytest.raises(InputError, match="No equivalence"):
        correctness(matching("Aa"), reference("Aa", relation=Relation.OTHER))


def test_f_measure_and_entropy_of_a_worked_case():
    computed, expected = matching("ABab", "Cc"), matching("Aab", "BCc")
    assert f_measure(computed, expected) == pytest.approx((4 * 6 / 7 + 2 * 4 / 5) / 6)
    assert entropy(computed, expected) == pytest.approx(
        -4 / 6 * (0.75 * log(0.75) + 0.25 * log(0.25)) / log(2)
    )


def test_the_ends_of_the_scales():
    two = matching("Aa", "Bb")
    assert (f_measure(two, two), entropy(two, two)) == (1, 0)
    assert entropy(matching("AaBb"), two) == pytest.approx(1)
    assert entropy(two, matching("AaBb")) == 0


def test_expected_blocks_must_cover_the_entities():
    with pytest.raises(InputError, match="lack 2 of the entities"):
        entropy(matching("Aa", "Bb"), matching("Aa"))


def test_a_giant_block_and_one_sided_ones_show():
    lopsided = matching("ABCabc", "D", "d")
    assert (lopsided.largest_share, lopsided.one_sided) == (0.75, 2)
