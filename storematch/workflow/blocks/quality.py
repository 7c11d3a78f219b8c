"""The metrics of a block matching (Hu and Qu, section 5.2)."""

import numpy as np

from storematch.measures import partitions
from storematch.measures.vectors import Floats
from storematch.model import Alignment, InputError, Relation
from storematch.model.blocks import BlockMatching


def quality(
    matching: BlockMatching, reference: Alignment | None, expected: BlockMatching | None
) -> dict[str, float]:
    """The measures that can be had from what is given."""
    scores = {} if reference is None else {"correctness": correctness(matching, reference)}
    if expected is not None:
        scores |= {"f-measure": f_measure(matching, expected), "entropy": entropy(matching, expected)}
    return scores


def correctness(matching: BlockMatching, reference: Alignment) -> float:
    """The share of the reference's equivalences that lie within one block.

    They may run either way. Those of entities that are in no block, as of other kinds, do not count.
    """
    places = _places(matching)
    together = {}
    for pair in (c.pair for c in reference if c.relation is Relation.EQUIVALENT):
        for source, target in (pair[::-1], pair):
            if ("source", source) in places and ("target", target) in places:
                together[frozenset(pair)] = places["source", source] == places["target", target]
    if not together:
        raise InputError("No equivalence of the reference joins two entities of these blocks.")
    return sum(together.values()) / len(together)


def f_measure(matching: BlockMatching, expected: BlockMatching) -> float:
    return partitions.f_measure(_overlaps(matching, expected), _sizes(matching), _sizes(expected))


def entropy(matching: BlockMatching, expected: BlockMatching) -> float:
    return partitions.entropy(_overlaps(matching, expected), _sizes(matching))


def _places(matching: BlockMatching) -> dict[tuple[str, str], int]:
    return {
        (side, iri): place
        for place, block in enumerate(matching.blocks)
        for side, members in (("source", block.source), ("target", block.target))
        for iri in members
    }


def _sizes(matching: BlockMatching) -> Floats:
    return np.array([len(block) for block in matching.blocks], np.float64)


def _overlaps(matching: BlockMatching, expected: BlockMatching) -> Floats:
    ours, theirs = _places(matching), _places(expected)
    if left_out := sorted(ours.keys() - theirs.keys()):
        side, iri = left_out[0]
        raise InputError(
            f"The expected blocks lack {len(left_out):,} of the entities, such as the {side}'s {iri}. "
            "They must cover the same ontologies and kinds."
        )
    overlaps = np.zeros((len(matching.blocks), len(expected.blocks)))
    np.add.at(overlaps, (list(ours.values()), [theirs[member] for member in ours]), 1)
    return overlaps
