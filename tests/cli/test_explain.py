import json
from dataclasses import replace

import pytest

from storematch.model import Candidate, Evidence
from storematch.store.protocol import Change
from storematch.store.schema.records import put_records, read_records
from storematch.workflow.ontologies.stores import opened
from tests.reasoning.cases import CLASH, CONCEPTS, TOO_FEW_VALUES, stored
from tests.support import A, B


@pytest.fixture
def explain(cli, tmp_path):
    def prepared(*case):
        name, *store = stored(tmp_path, *case)
        return lambda *arguments: cli("explain", name, *arguments, *store)

    return prepared


def test_the_root_cause_comes_first_with_a_minimal_set_of_pairs(explain):
    run = explain(CLASH[0] + ':Sub rdfs:label "left lobe" .', *CLASH[1:])
    root, inherited = json.loads(run("left lobe", "--json").out)["causes"]
    assert (root["root"], inherited["root"], inherited["subject"]) == (True, False, A + "Sub")
    assert [pair["source"] for pair in root["pairs"]] == [A + "B", A + "C"]
    assert len(root["steps"]) == 5 and root["steps"][-1]["text"] == "'A' and 'B' are disjoint"
    assert [(s["origin"], s["text"]) for s in inherited["steps"]] == [
        ("source", "'left lobe' is a kind of 'C'")
    ]
    text = run(A + "Sub").out
    assert text.index("Root cause") < text.index("are disjoint\n") < text.index("And so")


def test_without_a_term_each_root_cause_is_told_once(explain):
    assert len(json.loads(explain(*CLASH)("--json").out)["causes"]) == 1


def test_an_inputs_own_fault_names_no_pair(explain):
    [cause] = json.loads(explain(":A % :B . :X < :A , :B .", ":A % :B .", "A = A, B = B")("X", "--json").out)[
        "causes"
    ]
    assert cause["pairs"] == [] and {step["origin"] for step in cause["steps"]} == {"source"}


def test_hermit_explains_what_the_fast_pass_cannot(explain):
    run = explain(*TOO_FEW_VALUES)
    assert "not complete" in run(A + "A", "--fast").out
    [cause] = json.loads(run(A + "A", "--json").out)["causes"]
    assert [step["axiom"] for step in cause["steps"]] == ["subclass", "equivalent-properties", "range"]


def test_a_cycle_of_concepts(explain):
    report = json.loads(explain(CONCEPTS, CONCEPTS, "top = low, low = top")(A + "mid", "--json").out)
    assert (report["causes"][0]["fault"], len(report["causes"][0]["steps"])) == ("skos-cycle", 6)


def test_why_a_pair_was_removed(explain, cli, tmp_path):
    run = explain(*CLASH)
    cli("repair", "ab", "--store", tmp_path / "kb", "--fast")
    report = json.loads(run(B + "C", A + "C", "--json").out)
    assert report["status"] == "removed" and "'B' = 'B'" in report["summary"]
    assert len(report["causes"][0]["pairs"]) == 2


def test_why_a_pair_was_proposed_and_why_another_lost(explain, tmp_path):
    run = explain("", "", "A = A 0.9")
    with opened(tmp_path / "kb") as store:
        alignment, change = read_records(store, "ab"), Change()
        grounds = {
            "evidence": (Evidence("names", 0.8, "a", "an"),),
            "runners_up": (Candidate(A + "A", B + "B", 0.7),),
        }
        put_records(change, "ab", alignment.with_records(replace(r, **grounds) for r in alignment))
        store.write(change)
    assert "'names' scored it 0.80, for the names 'a' and 'an'" in run("A", "A").out
    assert run("A", "B").out == "'A' = 'B' scored 0.70, and lost to 'A' = 'A' (0.90).\n"
    assert json.loads(run("A", "C", "--json").out)["lost_to"][0]["target"] == B + "A"
    assert json.loads(run("B", "C", "--json").out)["status"] == "not-proposed"
    assert "kinds differ" in run("B", "p").out


def test_diagrams_keep_labels_as_text(explain):
    run = explain(CLASH[0] + ':Sub rdfs:label "a \\"b\\"] <i>\\n" .', *CLASH[1:])
    mermaid, dot = (run(A + "Sub", "--format", form).out for form in ("mermaid", "dot"))
    assert mermaid.startswith("flowchart") and '["a #34;b#34;#93; #60;i#62;"]' in mermaid
    assert (mermaid.count("==>"), mermaid.count("-->")) == (2, 4)
    assert dot.startswith("digraph") and r'[label="a \"b\"] <i>", color=red]' in dot and dot.count("->") == 6


@pytest.mark.parametrize("term", ["Missing", "A"])
def test_an_unknown_or_ambiguous_term_is_refused(explain, term):
    assert explain(*CLASH)(term).status == 2
