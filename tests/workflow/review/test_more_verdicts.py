"""Verdicts in bulk, "unsure" and "no match exists": in the store, through a match and through files."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from storematch import Alignment, InputError, StorematchWarning, Workspace, read_alignment
from storematch.formats.alignments.rows import NO_TERM
from storematch.model.vocabulary import SEMAPV, SKOS, alignment_graph
from storematch.store.opening import open_store
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.records import axiom_triples
from storematch.workflow.alignments.saving import save
from storematch.workflow.ontologies.sides import sides_of
from tests.reviewing import aligned, declared, pair
from tests.support import SHOP, WORKSHOP, A, B

pytestmark = pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")

SOURCE, TARGET = declared("Class", "Kiln Glaze Wheel Slip"), declared("Class", "Kiln Glaze Wheel Clay")
PAIRS = [
    pair("Kiln", "Kiln", confidence=0.99),
    pair("Glaze", "Glaze", confidence=0.9),
    pair("Wheel", "Wheel", confidence=0.6),
]


def workspace(store=None, pairs=PAIRS):
    return Workspace(aligned(SOURCE, TARGET, pairs, store))


@pytest.fixture
def kb():
    return workspace()


def states(alignment):
    return {c.source.name + "-" + c.target.name: c.status for c in alignment.records}


def marked(alignment):
    return [(mark.side, mark.term.name, mark.who, mark.comment) for mark in alignment.no_matches]


def test_bulk_takes_the_undecided_pairs_from_a_confidence_up_and_is_marked(kb):
    kb.accept("ab", A + "Wheel", B + "Wheel")
    kb.unsure("ab", A + "Kiln", B + "Kiln")
    step = kb.accept("ab", min_confidence=0.5)
    assert [c.source.name for c in step.records] == ["Glaze"]
    assert {c.source.name: c.verdict.bulk for c in kb.alignment("ab") if c.verdict} == {
        "Glaze": step.step,
        "Wheel": None,
    }
    assert kb.accept("ab", min_confidence=0.5).records == ()


def test_bulk_is_undone_a_step_at_a_time_and_later_verdicts_stand(kb):
    before = kb.alignment("ab")
    kb.accept("ab", min_confidence=0.9)
    kb.reject("ab", max_confidence=0.6)
    kb.reject("ab", A + "Glaze", B + "Glaze")
    assert [c.source.name for c in kb.undo("ab", bulk=True).records] == ["Wheel"]
    assert [c.source.name for c in kb.undo("ab", bulk=True).records] == ["Kiln"]
    assert states(kb.alignment("ab"))["Glaze-Glaze"] == "rejected"
    kb.undo("ab", A + "Glaze", B + "Glaze")
    assert kb.alignment("ab") == before
    with pytest.raises(InputError, match="no verdicts in bulk"):
        kb.undo("ab", bulk=True)


def test_a_large_step_keeps_the_history_of_other_pairs(kb, monkeypatch):
    kb.reject("ab", A + "Wheel", B + "Wheel")
    kb.accept("ab", A + "Wheel", B + "Wheel")
    monkeypatch.setattr("storematch.store.schema.verdicts.MOST_IN_PLACE", 1)
    kb.accept("ab", min_confidence=0)
    assert kb.verify() == []
    assert kb.undo("ab", A + "Wheel", B + "Wheel").after.status == "rejected"


@pytest.mark.parametrize(
    ("terms", "options"),
    [((), {}), (("Slip",), {}), (("Slip", "Clay"), {"min_confidence": 0.5}), ((), {"min_confidence": 95}),
     ((), {"min_confidence": float("nan")}), ((), {"min_confidence": 0.5, "relation": "close"})],
)  # fmt: skip
def test_an_unclear_request_accepts_nothing(kb, terms, options):
    with pytest.raises(InputError):
        kb.accept("ab", *terms, **options)
    assert kb.alignment("ab").counts()["accepted"] == 0


def test_unsure_asserts_nothing_that_no_matcher_proposed(kb):
    kb.accept("ab", "Slip", "Clay")
    kb.reject("ab", A + "Kiln", B + "Kiln")
    assert not kb.unsure("ab", "Slip", "Clay").after.holds
    assert kb.unsure("ab", A + "Kiln", B + "Kiln").after.holds
    assert kb.alignment("ab").counts()["unsure"] == 2
    assert kb.undo("ab", "Slip", "Clay").after.accepted


def test_no_match_rejects_the_equivalents_and_is_undone_with_them(kb):
    kb.accept("ab", A + "Wheel", "Clay", relation="related")
    before = kb.alignment("ab")
    with pytest.raises(InputError, match="--side"):
        kb.no_match("ab", "Wheel")
    assert [c.target.name for c in kb.no_match("ab", "Wheel", side="source").records] == ["Wheel"]
    assert (A + "Wheel", B + "Clay") in kb.alignment("ab").pairs()
    kb.undo("ab", A + "Wheel")
    assert kb.alignment("ab") == before


def test_accepting_an_equivalent_lifts_no_match(kb):
    kb.no_match("ab", "Slip", who="kim")
    with pytest.warns(StorematchWarning, match="lifts the verdict of kim"):
        kb.accept("ab", "Slip", "Clay")
    assert kb.alignment("ab").no_matches == ()


def reviewed(kb):
    kb.unsure("ab", A + "Glaze", B + "Glaze", who="kim", comment="Ask Lee.")
    kb.unsure("ab", "Slip", "Clay", who="kim")
    kb.no_match("ab", B + "Wheel", who="lee", comment="Another wheel.")
    kb.accept("ab", min_confidence=0.9, who="kim")
    return kb.alignment("ab")


def test_they_outlive_a_match_on_every_store(any_store):
    kb = workspace(open_store(any_store, create=True))
    before, after = reviewed(kb), kb.match("a", "b", "ab")
    assert states(after) == {
        "Kiln-Kiln": "accepted",
        "Glaze-Glaze": "unsure",
        "Slip-Clay": "unsure",
        "Wheel-Wheel": "rejected",
    }
    assert after.pairs() == before.pairs()
    assert marked(kb.alignment("ab")) == [("target", "Wheel", "lee", "Another wheel.")]
    assert sorted(row[0].value for row in kb.query("verdicts", parameters={"alignment": "ab"})) == [
        "accepted", "no match", "rejected", "unsure", "unsure",
    ]  # fmt: skip
    assert len(kb.undo("ab", bulk=True).records) == 1
    kb.undo("ab", B + "Wheel")
    kb.undo("ab", "Slip", "Clay")
    assert states(kb.alignment("ab")) == {
        "Kiln-Kiln": "proposed",
        "Glaze-Glaze": "unsure",
        "Wheel-Wheel": "proposed",
    }
    assert kb.verify() == []


def test_no_match_bars_a_partner_that_was_never_proposed_and_turns_with_the_alignment():
    kb = workspace(pairs=[])
    kb.no_match("ab", A + "Kiln", who="kim")
    turned = kb.match("b", "a", "ab")
    assert set(states(turned)) == {"Glaze-Glaze", "Wheel-Wheel"}
    assert marked(turned) == [("target", "Kiln", "kim", None)]


@pytest.mark.parametrize("extension", ["sssom.tsv", "sssom.json", "sssom.ttl"])
def test_they_travel_through_files(kb, tmp_path, extension):
    before, other = reviewed(kb), workspace(pairs=[])
    kb.export("ab", path := tmp_path / f"ab.{extension}")
    other.import_alignment(path, "ab", source="a", target="b")
    after = other.alignment("ab")
    assert after.no_matches == before.no_matches
    assert [(c.verdict, c.doubt, c.holds) for c in after.records] == [
        (c.verdict, c.doubt, c.holds) for c in before.records
    ]
    assert marked(workspace(pairs=[]).match("a", "b", input=path)) == marked(before)


def test_a_file_tells_bulk_from_curation_and_an_edited_row_is_a_single_verdict(kb, tmp_path):
    kb.accept("ab", min_confidence=0.95)
    kb.reject("ab", A + "Wheel", B + "Wheel")
    kb.export("ab", path := tmp_path / "ab.sssom.tsv")
    [line] = [line for line in path.read_text().splitlines() if "Kiln" in line]
    assert "Manual" not in line
    path.write_text(path.read_text().replace(line, line.replace("Class\t\t", "Class\tNot\t", 1)))
    [kiln] = [c for c in read_alignment(path).records if c.source.name == "Kiln"]
    assert (kiln.status, kiln.verdict.bulk) == ("rejected", None)


def test_a_file_from_before_the_marks_leaves_them(kb, tmp_path):
    kb.export("ab", path := tmp_path / "old.sssom.tsv")
    before = reviewed(kb)
    kb.import_alignment(path, "ab", source="a", target="b")
    assert (states(kb.alignment("ab")), marked(kb.alignment("ab"))) == (states(before), marked(before))


def test_a_format_that_cannot_carry_them_says_so(kb, tmp_path):
    reviewed(kb)
    with pytest.warns(
        StorematchWarning, match=r"unasserted unsure pairs \(1\); terms marked as having no match \(1\)"
    ):
        kb.export("ab", tmp_path / "ab.rdf")


def test_no_match_as_the_first_release_stored_it_is_a_verdict():
    store = aligned(SOURCE, TARGET, [])
    row = {"predicate_id": SKOS + "exactMatch", "object_id": NO_TERM}
    signed = row | {"subject_id": A + "Kiln", "mapping_justification": SEMAPV + "ManualMappingCuration"}
    unsigned = row | {"subject_id": A + "Slip", "mapping_justification": SEMAPV + "LexicalMatching"}
    entry = read_catalog(store).alignment("ab")
    old = Alignment(metadata=(("mappings", json.dumps([signed, unsigned])),))
    save(store, "ab", old, sides_of(store, entry), entry.run)
    kb = Workspace(store)
    assert marked(kb.alignment("ab")) == [("source", "Kiln", None, None)]
    kb.undo("ab", A + "Kiln")
    assert kb.alignment("ab").no_matches == ()
    assert json.loads(dict(kb.alignment("ab").metadata)["mappings"]) == [unsigned]


_TERMS = st.sampled_from([(A + "Kiln", B + "Kiln"), (A + "Kiln", B + "Clay"), (A + "Slip", B + "Clay")])


@settings(max_examples=20)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["accept", "reject", "unsure", "undo", "source", "target", "bulk"]), _TERMS
        ),
        max_size=8,
    )
)
def test_no_order_of_verdicts_gives_a_marked_term_an_equivalent(steps):
    store = aligned(SOURCE, TARGET, PAIRS)
    kb = Workspace(store)
    for action, terms in steps:
        if action in ("source", "target"):
            kb.no_match("ab", terms[action == "target"])
        elif action == "bulk":
            kb.accept("ab", min_confidence=0)
        elif action != "undo" or any(
            c.pair == terms and (c.verdict or c.doubt) for c in kb.alignment("ab").records
        ):
            getattr(kb, action)("ab", *terms)
    alignment = kb.alignment("ab")
    assert not {mark.key for mark in alignment.no_matches} & {key for c in alignment for key in c.equated}
    assert set(store.triples(alignment_graph("ab"))) == set(axiom_triples(alignment))
    assert kb.verify() == []


def test_the_commands(cli, tmp_path):
    def run(*arguments):
        outcome = cli(*arguments, "--store", tmp_path / "kb")
        assert outcome.status == 0, outcome.err
        return outcome

    run("match", WORKSHOP, SHOP, "--name", "ws")
    assert "unsure" in run("unsure", "ws", "Spanner", "wrench").err
    assert "Rejected Tyre" in run("no-match", "ws", "Tyre", "--side", "source").err
    count = json.loads(run("accept", "ws", "--min-confidence", "0.8", "--json").out)["count"]
    shown = json.loads(run("show", "ws", "--json").out)
    assert (shown["counts"]["accepted"], shown["counts"]["unsure"], len(shown["no_match"])) == (count, 1, 1)
    assert f"on {count} pairs" in run("undo", "ws", "--bulk").err
    assert "1 pair is undone" in run("undo", "ws", "Tyre", "--side", "source").err
    assert "is unsure of" in run("explain", "ws", "Spanner", "wrench", "--fast").out


def test_they_outlive_a_rename_and_a_repair(kb):
    before = reviewed(kb)
    kb.rename("ab", "pots")
    kb.repair("pots", fast=True)
    assert (kb.alignment("pots"), kb.verify()) == (before, [])
