import pytest

import storematch
from tests.networks import fill, iri, short, stored

DATA = {"a": "", "b": ":j a :A .", "c": ":i a :A . :j a :B . :k a :C . :i :p :k .", "d": ":k a :A ."}
CHAINS = (
    "a:A = b:A 0.9, c:A = b:A 0.8, c:B < b:A 0.7, c:C > b:A 0.7, c:A = d:A 0.6, a:p = b:p 0.9, c:p = b:p 0.9,"
    "a:B = b:B 0.9, c:B = b:B 0.9 rejected"
)
MEMBERS = f"SELECT ?x {{ ?x a <{iri('a:A')}> }}"


def rows(answer, *columns):
    header, found = answer.table()
    return [" ".join(short(row[header.index(column)].strip("<>")) for column in columns) for row in found]


def test_queries_follow_chains(tmp_path, any_store):
    with storematch.open(stored(tmp_path, DATA, CHAINS, any_store)[1]) as kb:
        assert rows(kb.answer(MEMBERS, through=["ab", "cb"]), "x") == ["b:j", "c:i", "c:j"]
        assert rows(kb.answer(MEMBERS, through_all=True), "x") == ["b:j", "c:i", "c:j", "d:k"]
        assert rows(kb.answer(f"SELECT * {{ ?x <{iri('a:p')}> ?y }}", through_all=True), "x", "y") == [
            "c:i c:k"
        ]
        path = kb.answer("path", {"source": "d:A", "target": "a:A"})
        assert rows(path, "alignment", "source") == ["cd c:A", "cb c:A", "ab a:A"]
        with pytest.warns(storematch.StorematchWarning, match="No chain"):
            assert not rows(kb.answer("path", {"source": "c:B", "target": "a:B"}), "step")
        gaps = ["a:A c:A", "a:p c:p", "b:A d:A"]
        assert rows(kb.answer("gaps"), "source", "target") == gaps
        assert sorted(" ".join(sorted(map(short, gap.pair.pair))) for gap in kb.gaps(all=True)) == gaps
        clusters = rows(kb.answer("clusters", {"alignments": "ab,cb"}), "cluster", "source")
        assert clusters == ["a:A a:A", "a:A c:A", "a:B a:B", "a:p a:p", "a:p c:p"]


@pytest.fixture
def chained(tmp_path):
    with storematch.open() as kb:
        yield fill(kb, tmp_path, DATA, CHAINS)


def test_what_cannot_be_reached_or_told_is_said(chained):
    with pytest.warns(storematch.StorematchWarning, match="leads from c, d to a"):
        assert rows(chained.answer(MEMBERS, through=["ab", "cd"]), "x") == ["b:j"]
    with pytest.raises(storematch.InputError, match="--written-in"):
        chained.answer("SELECT * { ?x a ?y }", through_all=True)
    with pytest.raises(storematch.InputError, match="--to one of"):
        chained.translate(["ab", "cb"], "c")


def test_data_is_translated_along_chains_or_by_clusters(chained):
    def types(translation):
        found = (q for q in translation.quads if q.subject.value[-1] in "ijk" and q.object.value[-2] == "#")
        return sorted(f"{short(q.subject.value)} {short(q.object.value)}" for q in found)

    by_chains = chained.translate(["ab", "cb"], "c", into="a")
    assert types(by_chains) == ["c:i a:A", "c:i c:k", "c:j a:A", "c:k c:C"]
    assert iri("c:C") in [term.iri for term, _ in by_chains.unpartnered]
    chained.clusters(all=True, prefer="d", graph="urn:example:clusters")
    assert types(chained.translate("urn:example:clusters", "b")) == ["b:j d:A"]
