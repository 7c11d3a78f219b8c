import json

from storematch.store.schema.records import read_records
from storematch.workflow.ontologies.stores import opened
from tests.reasoning.cases import CLASH, TOO_FEW_VALUES, removed, short, stored
from tests.support import A, B

BRIDGES = "SELECT ?a { GRAPH <urn:storematch:alignment:ab> { ?a ?r ?b } } ORDER BY ?a"


def records(options):
    with opened(options[-1]) as store:
        return read_records(store, "ab")


def test_a_dry_run_shows_what_the_real_one_does(cli, tmp_path):
    options = stored(tmp_path, *CLASH)
    dry = cli("repair", *options, "--dry-run", "--fast")
    assert "C = C (0.60)" in dry.out and not removed(records(options))
    assert cli("repair", *options)[:2] == (0, dry.out)
    assert removed(records(options)) == {"C = C"}
    assert cli("query", BRIDGES, *options[1:], "--format", "csv").out.split() == ["a", A + "A", A + "B"]


def test_hermit_settles_what_the_fast_pass_cannot(cli, tmp_path):
    options = stored(tmp_path, *TOO_FEW_VALUES)
    assert json.loads(cli("repair", *options, "--fast", "--json").out)["removed"] == []
    report = json.loads(cli("repair", *options, "--json").out)
    assert [pair["source"] for pair in report["removed"]] == [A + "d"]
    assert (report["reasoner"], report["complete"], report["kept"]) == ("HermiT", True, 1)


def test_an_equivalence_is_weakened_to_its_safe_half_once(cli, tmp_path):
    options = stored(tmp_path, ":A % :B . :C < :A .", ":Low < :C , :B .", "B = B 0.9, C = C 0.6")
    cli("repair", *options, "--weaken", "--fast")
    after = records(options)
    assert short(after) == {"B = B", "C < C"}
    assert [r.removed.endswith("Weakened to 'C' < 'C'.") for r in after.records if r.removed] == [True]
    assert not json.loads(cli("repair", *options, "--weaken", "--fast", "--json").out)["written"]
    assert cli("check", *options, "--fast").status == 0


def test_a_pair_comes_back_when_its_opponent_is_rejected(cli, tmp_path):
    options = stored(tmp_path, *CLASH)
    cli("repair", *options, "--fast")
    assert cli("reject", "ab", A + "B", B + "B", *options[1:]).status == 0
    assert "restore   C = C" in cli("repair", *options, "--fast").out
    assert short(records(options)) == {"A = A", "C = C"}


def test_accepted_pairs_that_conflict_stay_and_fail(cli, tmp_path):
    options = stored(tmp_path, *CLASH[:2], "A = A 0.1, B = B 0.9 accepted, C = C 0.6 accepted")
    outcome = cli("repair", *options)
    assert outcome.status == 1 and outcome.err.count("'B' = 'B' and 'C' = 'C'") == 1
    assert not removed(records(options))


def test_an_inconsistent_input_does_not_hide_the_alignments_faults(cli, tmp_path):
    options = stored(tmp_path, TOO_FEW_VALUES[0] + ":B % :C . :i a :B , :C .", *TOO_FEW_VALUES[1:])
    outcome = cli("repair", *options)
    assert (
        outcome.status == 0 and "Even without the alignment" in outcome.err and "not complete" in outcome.err
    )
    assert removed(records(options)) == {"d = d"}


def test_a_time_out_changes_nothing(cli, tmp_path):
    options = stored(tmp_path, *CLASH)
    outcome = cli("repair", *options, "--time-limit", 0.001)
    assert outcome.status == 3 and "--fast" in outcome.err
    assert not removed(records(options))


def test_match_repairs_unless_told_not_to(cli, tmp_path):
    hierarchy, clashing = ":Apple < :Fruit . :Stone a owl:Class .", ":Apple % :Fruit . :Stone a owl:Class ."
    store = stored(tmp_path, hierarchy, clashing, "")[1:]
    for switch, status in (("--no-repair", 1), ("--repair", 0)):
        assert cli("match", "a", "b", "--name", "ab", *store, switch).status == 0
        assert cli("check", "ab", *store, "--fast").status == status
