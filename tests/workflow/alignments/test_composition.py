from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.alignments.io import read_alignment, write_alignment
from storematch.model import Alignment, Correspondence, Entity, Kind, Relation, StorematchWarning
from storematch.workflow.alignments.composition import TABLE, compose

MEANINGS = {
    Relation.EQUIVALENT: lambda a, b: a == b,
    Relation.NARROWER: lambda a, b: a <= b,
    Relation.BROADER: lambda a, b: a >= b,
    Relation.DISJOINT: lambda a, b: not a & b,
    Relation.OVERLAPPING: lambda a, b: bool(a & b),
}
SETS = [set(members) for size in (1, 2, 3) for members in combinations(range(3), size)]


def alignment(*cells, kind=Kind.CLASS):
    """From "a equivalent m 0.5"."""
    records = (
        Correspondence(Entity(f"urn:x:{a}", kind), Entity(f"urn:x:{b}", kind), Relation(r), float(c))
        for a, r, b, c in map(str.split, cells)
    )
    return Alignment(tuple(records))


def cells(composed):
    return [f"{c.source.name} {c.relation} {c.target.name} {c.confidence:g}" for c in composed]


@pytest.mark.parametrize(("first", "second"), list(product(MEANINGS, MEANINGS)))
def test_the_table_has_the_strongest_relation_that_holds_in_every_model(first, second):
    models = [
        (a, b) for a, m, b in product(SETS, repeat=3) if MEANINGS[first](a, m) and MEANINGS[second](m, b)
    ]
    entailed = (relation for relation, holds in MEANINGS.items() if all(holds(*model) for model in models))
    assert TABLE.get((first, second)) == next(entailed, None)


@pytest.mark.parametrize(
    ("first", "second", "result"),
    [
        ("equivalent", "narrower", "narrower"),
        ("narrower", "disjoint", "disjoint"),
        ("overlapping", "narrower", "overlapping"),
        ("narrower", "part-of", "part-of"),
        ("has-member", "broader", "has-member"),
        ("instance-of", "narrower", "instance-of"),
        ("close", "equivalent", "close"),
        ("close", "close", None),
        ("broader", "part-of", None),
        ("equivalent", "other", None),
    ],
)
def test_the_lectures_rows_and_those_of_further_relations(first, second, result):
    composed = compose(alignment(f"a {first} m 0.9"), alignment(f"m {second} b 0.5"))
    assert cells(composed) == ([f"a {result} b 0.45"] if result else [])


@given(*[st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)))] * 2)
@pytest.mark.filterwarnings("ignore:The two alignments have no entity")
def test_equivalences_compose_to_their_relational_join(first, second):
    composed = compose(
        alignment(*(f"a{a} equivalent m{m} 1" for a, m in first)),
        alignment(*(f"m{m} equivalent b{b} 1" for m, b in second)),
    )
    assert cells(composed) == sorted(
        {f"a{a} equivalent b{b} 1" for a, m in first for n, b in second if m == n}
    )


def test_the_best_way_counts_and_what_it_implies_is_left_out():
    first = alignment("a equivalent m 0.9", "a equivalent n 0.6", "a narrower o 0.7", "a overlapping p 1")
    second = alignment(*(f"{middle} equivalent b 1" for middle in "mnop"))
    assert cells(compose(first, second)) == ["a equivalent b 0.9", "a overlapping b 1"]


def test_an_alignment_that_runs_backwards_is_turned():
    with pytest.warns(StorematchWarning, match="the second alignment backwards"):
        assert cells(compose(alignment("a narrower m 1"), alignment("b broader m 1"))) == ["a narrower b 1"]


def test_a_negated_pair_leads_nowhere():
    negated = Correspondence(Entity("urn:x:m"), Entity("urn:x:c"), negated=True)
    second = Alignment((negated, *alignment("m equivalent b 1")))
    assert cells(compose(alignment("a equivalent m 1"), second)) == ["a equivalent b 1"]


@pytest.fixture
def files(tmp_path):
    write_alignment(alignment("a equivalent m 0.9", kind=None), tmp_path / "first.rdf")
    write_alignment(alignment("m narrower b 0.5"), tmp_path / "second.sssom.tsv")
    return tmp_path / "first.rdf", tmp_path / "second.sssom.tsv"


def test_the_command_joins_files_of_any_format(cli, files, tmp_path):
    assert cli("compose", *files, "-o", tmp_path / "out.rdf", "--aggregation", "minimum").status == 0
    assert cells(read_alignment(tmp_path / "out.rdf")) == ["a narrower b 0.5"]
    assert "subClassOf" in cli("compose", *files, "-o", "-", "--format", "turtle").out


def test_the_command_refuses_an_unknown_aggregation(cli, files, tmp_path):
    outcome = cli("compose", *files, "-o", tmp_path / "out.rdf", "--aggregation", "minimun")
    assert (outcome.status, "Did you mean 'minimum'" in outcome.err) == (2, True)
    assert not (tmp_path / "out.rdf").exists()
