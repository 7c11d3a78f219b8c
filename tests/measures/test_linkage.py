from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from storematch.measures.linkage import Linkage, linked, linked_by_matrix

BY_DEFINITION = {
    "single": np.max,
    "full": np.min,
    "average": np.mean,
    "hausdorff": lambda block: min(block.max(axis=0).min(), block.max(axis=1).min()),
    "best-match": lambda block: np.mean([*block.max(axis=0), *block.max(axis=1)]),
}
sets = arrays(bool, (3, 4), fill=st.nothing())
scores = arrays(float, (4, 4), elements=st.sampled_from([0, 0.25, 0.5, 1]), fill=st.nothing())


@pytest.mark.parametrize("linkage", Linkage)
@given(first=sets, second=sets, members=scores, at_once=st.sampled_from([3, 1000]))
def test_both_forms_follow_the_definition(linkage, first, second, members, at_once):
    rows, columns = np.divmod(np.arange(9), 3)
    blocks = [members[np.ix_(first[row], second[column])] for row, column in zip(rows, columns, strict=True)]
    expected = pytest.approx([BY_DEFINITION[linkage](block) if block.size else 0 for block in blocks])
    pairs = linkage, sparse.csr_array(first * 1.0), sparse.csr_array(second * 1.0), rows, columns
    with patch("storematch.measures.linkage.MEMBER_PAIRS_AT_ONCE", at_once):
        assert linked(*pairs, lambda ours, theirs: members[ours, theirs]).tolist() == expected
        assert linked_by_matrix(*pairs, sparse.csr_array(members)).tolist() == expected
