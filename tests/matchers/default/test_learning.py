import json
from dataclasses import replace

import pytest

import storematch
from storematch.model import Alignment, Correspondence, Entity, Verdict
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.review.questions import choose_questions
from tests.matchers.default.helpers import classes
from tests.support import A, B, ontology_of, turtle

THINGS = ["anvil", "bellows", "chisel", "drill", "easel", "funnel", "gimlet", "hatchet"]
# The first four pairs differ in "spare", the next two in "heavy", and the last two in nothing.
SOURCE = classes(
    *(f"{word} {thing}" for word, thing in zip(["spare"] * 4 + ["heavy"] * 2 + [""] * 2, THINGS, strict=True))
)
TARGET = classes(*THINGS)


def verdict(number, accepted, **more):
    return Correspondence(
        Entity(f"{A}C{number:05}"), Entity(f"{B}C{number:05}"), verdict=Verdict(accepted, **more)
    )


def run(*verdicts, source=SOURCE, target=TARGET, **settings):
    sides = ontology_of(source, A), ontology_of(target, B)
    return run_match(*sides, load_recipe("default", settings), MatchOptions(), Alignment(verdicts))


def confidences(*verdicts, **settings):
    return run(*verdicts, **settings).candidates.at(range(8), range(8))


@pytest.mark.parametrize("accepted", [True, False])
def test_one_answer_corrects_its_like_most(accepted):
    change = confidences(verdict(0, accepted)) - confidences(verdict(0, accepted), learn=False)
    like, unlike = (change[place] if accepted else -change[place] for place in (3, 4))
    assert like > unlike + 0.02 > 0.02


def test_the_weights_learn_what_no_word_explains():
    verdicts = [verdict(number, False) for number in range(4)]
    [old, new] = run(*verdicts).learned["weights"]["words_left_out"]
    assert new < old
    assert confidences(*verdicts)[4] < confidences(*verdicts, learn=False)[4] - 0.1


def test_an_accepted_pair_teaches_a_synonym():
    sides = {"source": classes("lorry", "lorry driver"), "target": classes("truck", "truck driver")}
    assert len(run(**sides).alignment) == 0
    taught = run(verdict(0, True), **sides)
    assert [c.target.name for c in taught.alignment] == ["truck", "truck driver"]


def test_verdicts_in_bulk_teach_nothing():
    assert run(verdict(0, False, bulk="2026-01-01T00:00:00")).learned is None


def test_questions_start_with_a_doubtful_pair_that_has_many_like_it():
    asked = choose_questions(run(), 8)
    assert [(q.source_label.split()[0], q.like_pairs) for q in asked[:2]] == [("spare", 3), ("heavy", 1)]
    assert {q.source_label for q in asked[-2:]} == {"gimlet", "hatchet"}


def test_questions_include_near_misses_and_never_a_judged_pair():
    asked = choose_questions(run(verdict(0, False), threshold=0.9), 20)
    assert sorted(q.target_label for q in asked) == THINGS[1:]
    assert not asked[0].proposed


def test_a_pair_that_repair_removed_is_asked():
    whole = run()
    records = (replace(c, removed="why") if c.source.name == "hatchet" else c for c in whole.alignment)
    asked = choose_questions(replace(whole, alignment=Alignment(tuple(records))), 7)
    assert [q.proposed for q in asked if q.source_label == "hatchet"] == [False]


def test_from_a_question_to_what_the_run_learned(cli, tmp_path):
    files, store = [tmp_path / "a.ttl", tmp_path / "b.ttl"], ("--store", tmp_path / "kb")
    for file, text in zip(files, (turtle(SOURCE, A), turtle(TARGET, B)), strict=True):
        file.write_text(text)
    cli("match", *files, "--name", "ab", *store)
    [asked] = json.loads(cli("questions", "ab", "--count", "1", "--json", *store).out)
    cli("reject", "ab", asked["source"], asked["target"], *store)
    for _ in range(2):  # each time from the shipped weights
        assert cli("rematch", "ab", *store).status == 0
        learned = json.loads(cli("show", "ab", "--json", *store).out)["learned"]
        assert [(w["source"], w["target"], w["log_odds"] < 0) for w in learned["words"]] == [
            ("spare", "", True)
        ]
    with storematch.open(tmp_path / "kb") as kb:
        assert kb.recipe(of="ab") == kb.recipe("default")
        with pytest.raises(storematch.InputError, match="at least 1"):
            kb.questions("ab", count=0)
