import csv
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.alignments.io import FORMATS, alignment_bytes
from storematch.formats.bridge import bridge_triples
from storematch.model import Alignment, Correspondence, Entity, Kind, Relation, Verdict
from storematch.model.vocabulary import SEMAPV
from tests.formats.alignments.helpers import pair
from tests.support import A, B

pytestmark = pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")

SSSOM = [".sssom.tsv", ".sssom.json", ".sssom.ttl"]
AXIOMS = [".ttl", ".owl", ".nt"]
AWKWARD = [
    '"lazy" rivet, 3" long',
    "a\\b\\",
    "a\tb",
    "a\nb",
    "a\r\nb",
    "=1+1",
    "'=1",
    "@x",
    "<b>&amp;</b>",
    "#4",
]

texts = st.sampled_from(AWKWARD) | st.text(" \t\n\r\"',;|\\=+-@#<>&:é中😀a1", min_size=1).map(
    str.strip
).filter(bool)
local_names = st.text("abAB_01-.(&;,'é中/:", min_size=1, max_size=6).map(lambda name: name + "a")
kinds, relations = st.sampled_from(Kind), st.sampled_from([r for r in Relation if r is not Relation.OTHER])
verdicts = st.builds(
    Verdict,
    accepted=st.booleans(),
    who=st.sampled_from([None, "kim", "Zoë O'Neil", "https://orcid.org/0000-0000-0000-0000"]),
    when=st.sampled_from([None, "2024-03-04", "2024-03-04T05:06:07Z"]),
    comment=st.none() | texts,
    proposed=st.none() | relations,
)


@st.composite
def correspondences(draw, verdict=verdicts):
    kind = draw(kinds)
    source, target = (Entity(space + draw(local_names), kind, draw(st.none() | texts)) for space in (A, B))
    confidence = draw(st.none() | st.floats(0, 1))
    names = st.sampled_from(["my notes", "http://example.org/ext#weight", "mapping_tool"])
    return Correspondence(
        source,
        target,
        draw(relations),
        1.0 if confidence is None else confidence,
        SEMAPV + draw(st.sampled_from(["LexicalMatching", "CompositeMatching"])),
        verdict=draw(st.none() | verdict),
        extras=tuple(sorted(draw(st.dictionaries(names, texts)).items())),
        confidence_stated=confidence is not None,
    )


def alignments(**options):
    distinct = (lambda c: c.source.iri, lambda c: c.target.iri)
    return st.lists(correspondences(**options), max_size=4, unique_by=distinct).map(
        lambda records: Alignment(tuple(records), "http://example.org/a", "http://example.org/b/")
    )


@pytest.mark.parametrize("extension", SSSOM)
@given(alignment=alignments())
def test_sssom_carries_everything(round_trip, extension, alignment):
    back = round_trip(alignment, extension)
    assert (back.records, back.source, back.target) == (alignment.records, alignment.source, alignment.target)


@pytest.mark.parametrize("extension", [".rdf", ".csv", ".tsv"])
@given(alignment=alignments())
def test_xml_and_tables_carry_all_that_holds(round_trip, extension, alignment):
    assert round_trip(alignment, extension).records == tuple(alignment)


@pytest.mark.parametrize("extension", AXIOMS)
@given(alignment=alignments(verdict=st.none()))
def test_annotated_axioms_read_back(round_trip, extension, alignment):
    stated = tuple(replace(c, extras=()) for c in alignment if bridge_triples(c))
    assert round_trip(alignment, extension, annotate=True).records == stated


@pytest.mark.parametrize("extension", AXIOMS)
def test_every_relation_of_every_kind_reads_back_from_axioms(round_trip, extension):
    every = [pair(f"{k}-{r}", f"{k}-{r}", r, k, confidence_stated=False) for k in Kind for r in Relation]
    stated = Alignment(tuple(c for c in every if bridge_triples(c)))
    assert len(stated) > 45
    assert round_trip(stated, extension) == stated


@given(alignment=alignments())
def test_foam_lines_carry_equivalences(round_trip, alignment):
    alignment = alignment.with_records(
        replace(c, relation=Relation.EQUIVALENT) for c in (*alignment, pair("z"))
    )
    assert [(c.pair, c.confidence) for c in round_trip(alignment, ".txt")] == [
        (c.pair, c.confidence) for c in alignment
    ]


@pytest.mark.parametrize("extension", [*SSSOM, ".rdf", ".csv"])
@pytest.mark.parametrize(
    "spelling",
    ["?", "~>", "ex:sibling", "urn:storematch:unknown-relation:%3D", "http://example.org/ext#sibling"],
)
def test_an_unknown_relation_stays_unknown(round_trip, extension, spelling):
    unknown = pair(relation=Relation.OTHER, predicate=spelling)
    assert round_trip([unknown], extension).records == (unknown,)


@pytest.mark.parametrize("extension", [*SSSOM, ".rdf", ".csv"])
@pytest.mark.parametrize("iri", ["ark:/1/x", "http:/a.example/x", "owl:Thing", A + "no\xa0break", "http://a"])
def test_unusual_iris(round_trip, extension, iri):
    record = replace(pair(), source=Entity(iri))
    assert round_trip([record], extension).pairs() == {record.pair}


@pytest.mark.parametrize("extension", [".sssom.tsv", ".csv"])
def test_extra_columns_do_not_pass_for_ours(round_trip, extension):
    extras = (("Confidence!", "0.1"), ("predicate", "<"), ("source_id", "http://example.org/other"))
    [back] = round_trip([pair(extras=extras, confidence_stated=False)], extension)
    assert replace(back, extras=()) == pair(confidence_stated=False)
    assert sorted(value for _, value in back.extras) == sorted(value for _, value in extras)


def test_a_nul_character_does_not_make_a_table_unreadable(round_trip):
    assert round_trip([pair(extras=(("note", "a\0b"),))], ".csv").records[0].extras == (("note", "a\ufffdb"),)


@pytest.mark.parametrize("name", FORMATS)
def test_what_repair_removed_or_a_person_rejected_never_comes_back(round_trip, name):
    records = [pair("kept"), pair("removed", removed="a conflict"), pair("no", verdict=Verdict(False))]
    records += [pair("not", negated=True), pair("both", removed="a conflict", verdict=Verdict(True))]
    assert round_trip(records, "", format=name).pairs() == {(A + "kept", B + "y")}


@pytest.mark.parametrize("name", sorted(FORMATS.keys() - {"foam"}))
def test_an_empty_alignment_reads_back(round_trip, name):
    assert round_trip([], "", format=name).records == ()


@pytest.mark.parametrize("name", FORMATS)
def test_the_order_of_records_does_not_change_the_bytes(name):
    records = [pair("x"), pair("y", relation=Relation.OVERLAPPING), pair("z", relation=Relation.PART_OF)]
    first, second = (alignment_bytes(Alignment(tuple(order)), name) for order in (records, records[::-1]))
    assert first == second


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".sssom.tsv"])
@pytest.mark.parametrize("formula", ["=1+1", "+A1", "-A1", "@SUM(A1)"])
def test_no_cell_is_a_formula(written, extension, formula):
    record = replace(
        pair(verdict=Verdict(True, formula, None, formula)), source=Entity(A + "x", None, formula)
    )
    with written([record], extension).open(newline="") as file:
        cells = [
            cell for row in csv.reader(file, delimiter="," if extension == ".csv" else "\t") for cell in row
        ]
    assert cells.count("'" + formula) == 3
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
