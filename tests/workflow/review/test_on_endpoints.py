"""The same answers and verdicts on real servers as in the embedded store."""

from contextlib import closing

import pytest

from storematch.model import StorematchWarning
from storematch.store.opening import open_store
from storematch.store.schema.records import read_records
from storematch.workflow.review.deciding import accept, undo
from tests.servers import endpoint  # noqa: F401
from tests.workflow.query import test_rewriting as rewriting
from tests.workflow.query import test_saved_queries as saved

pytestmark = pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")


@pytest.fixture
def remote(endpoint):  # noqa: F811
    with closing(open_store(endpoint)) as store:
        yield store


def test_saved_queries_and_verdicts(remote):
    saved.reviewed(remote)
    for name in saved.EXPECTED:
        saved.test_answers(remote, name)
    saved.test_provenance_has_one_pair_and_the_run(remote)
    before = read_records(remote, "ab"), set(remote.triples("urn:storematch:alignment:ab"))
    accept(remote, "ab", "owl", "b:Fowl", relation="narrower", comment='"ça"\nva')
    accept(remote, "ab", "Fish", "Beast", relation="narrower")
    assert ("narrower", '"ça"\nva') in [
        (c.relation, c.verdict.comment) for c in read_records(remote, "ab") if c.verdict
    ]
    undo(remote, "ab", "owl", "Fowl")
    undo(remote, "ab", "Fish", "Beast")
    assert (read_records(remote, "ab"), set(remote.triples("urn:storematch:alignment:ab"))) == before


def test_queries_through_an_alignment(remote):
    rewriting.with_data(remote)
    local = rewriting.with_data()
    for text in rewriting.QUERIES:
        if text.startswith("SELECT ?x (EXISTS"):
            with pytest.warns(StorematchWarning, match="get this rewritten EXISTS or MINUS wrong"):
                rewriting.through(remote, text)
        elif "(a:knows/a:knows)?" not in text:  # Virtuoso refuses a path with no fixed end
            expected = rewriting.rows(local, rewriting.HEAD + text, "translated")
            assert rewriting.through(remote, text) == expected, text
