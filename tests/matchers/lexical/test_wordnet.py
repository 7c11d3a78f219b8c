from math import log

import pytest

from storematch.features.wordnet import wordnet
from storematch.matchers.lexical.wordnet.matcher import WordNetMatcher
from storematch.matchers.lexical.wordnet.measures import WordMeasures
from storematch.matchers.lexical.wordnet.relations import Link, genera
from tests.support import task_of
from tests.toolbox import classes, needs_wordnet, relations_by_name, scores_of

pytestmark = needs_wordnet

MEASURES = ["synonymy", "cosynonymy", "resnik", "gloss-overlap"]


def test_look_ups_agree_with_the_index_read_line_by_line():
    lexicon = wordnet()
    for part, name in (("n", "noun"), ("v", "verb"), ("a", "adj"), ("r", "adv")):
        lines = [
            line for line in (lexicon.folder / f"index.{name}").read_text().splitlines() if line[0] != " "
        ]
        for word, *fields in map(str.split, [*lines[::500], lines[-1]]):
            senses = {part + field for field in fields if len(field) == 8}
            assert senses <= set(lexicon.senses(word))
            assert all(word.replace("_", " ") in lexicon.synset(sense).words for sense in senses)
    assert lexicon.senses("zzzz") == lexicon.senses("") == lexicon.senses("日本") == ()


@pytest.mark.parametrize(
    ("inflected", "base"), [("geese", "goose"), ("news stories", "news story"), ("x ray", "x-ray")]
)
def test_inflections_and_spellings(inflected, base):
    assert wordnet().senses(base)[0] in wordnet().senses(inflected)


def test_synonymy_and_cosynonymy():
    measures = WordMeasures(wordnet())
    assert measures.synonymy("car", "automobile") == 1
    assert measures.synonymy("article", "particle") == 0
    assert measures.cosynonymy("car", "automobile") == 1 / 6  # five nouns; one of them and a verb
    assert (
        measures.synonymy("car", "gondola")
        == 1
        != WordMeasures(wordnet(), senses=1).synonymy("car", "gondola")
    )


def test_resnik_against_counts_taken_another_way():
    lexicon = wordnet()
    below, pending = set(), [lexicon.senses("big cat")[0]]
    while pending:
        below.add(synset := pending.pop())
        pending += lexicon.synset(synset).following("~", "~i")
    nouns = [
        line.split() for line in (lexicon.folder / "index.sense").read_text().splitlines() if "%1" in line
    ]
    big_cats = len(below) + sum(int(count) for _, offset, _, count in nouns if "n" + offset in below)
    total = 82_115 + sum(int(count) for *_, count in nouns)
    measures = WordMeasures(lexicon, senses=1)
    assert measures.resnik("lion", "cheetah") == pytest.approx(-log(big_cats / total) / log(total))
    assert measures.resnik("cheetah", "justice") == pytest.approx(0)


def test_gloss_overlap():
    # "a vehicle with three wheels that is moved by foot pedals" and "a bicycle that must be pedaled"
    assert WordMeasures(wordnet()).gloss_overlap("trike", "push-bike") == 1 / (6 + 4 - 1)


@pytest.mark.parametrize("measure", MEASURES)
def test_range_and_symmetry(measure):
    compare = getattr(WordMeasures(wordnet()), measure.replace("-", "_"))
    words = ["article", "particle", "news story", "run", "green", "quickly", "zzzz"]
    assert all(0 <= compare(a, b) == compare(b, a) <= 1 for a in words for b in words)


@pytest.mark.parametrize("measure", MEASURES)
def test_the_index_leads_to_the_synonym(measure, monkeypatch):
    monkeypatch.setattr("storematch.matchers.lexical.naming.ALL_PAIRS_UP_TO", 0)
    found = scores_of(
        WordNetMatcher(measure=measure, links=()), task_of(classes("Car"), classes("Auto Card"))
    )
    assert max(found, key=found.get) == ("Car", "Auto")


def test_names_are_compared_word_by_word_too():
    found = scores_of(WordNetMatcher(), task_of(classes("DoorOfTheCar"), classes("AutomobileDoors")))
    assert list(found.values()) == pytest.approx([(1 + 0.9) / 2])


@pytest.mark.parametrize(
    ("link", "source", "target", "relation", "inverse"),
    [
        ("synset", "Cars", "Automobile", "equivalent", "equivalent"),
        ("hypernym", "Dog", "Animal", "narrower", "broader"),
        ("antonym", "Man", "Woman", "disjoint", "disjoint"),
        ("antonym", "Hot", "Wet", None, None),
        ("sibling", "Fibula", "Tibia", "disjoint", "disjoint"),
        ("part", "Finger", "Hand", "part-of", "has-part"),
        ("member", "Tree", "Forest", "member-of", "has-member"),
        ("substance", "Flour", "Bread", "substance-of", "has-substance"),
        ("gloss", "Article", "Prose", "narrower", "broader"),
    ],
)
def test_links_become_relations(link, source, target, relation, inverse):
    for ours, theirs, expected in ((source, target, relation), (target, source, inverse)):
        task = task_of(classes(ours), classes(theirs))
        assert (
            relations_by_name(task, WordNetMatcher(links=(Link(link),), trust=0).match(task)).get(
                (ours, theirs)
            )
            == expected
        )
        assert scores_of(WordNetMatcher(links=(), trust=0), task) == {}


@pytest.mark.parametrize(
    ("word", "nouns"),
    [("article", ["nonfictional prose", "prose"]), ("poster", ["sign"]), ("femur", ["bone"]), ("hammer", [])],
)
def test_the_nouns_that_a_gloss_opens_with(word, nouns):
    assert genera(wordnet(), wordnet().senses(word)[0]) == nouns


def test_only_the_nearest_hypernym_is_stated():
    task = task_of(classes("Poodle"), classes("Dog Animal"))
    assert relations_by_name(task, WordNetMatcher().match(task)) == {("Poodle", "Dog"): "narrower"}


def test_the_context_chooses_the_sense():
    def above(source):
        task = task_of(source, classes("Rodent Device"))
        return {theirs for ours, theirs in scores_of(WordNetMatcher(), task) if ours == "Mouse"}

    assert above(classes("Mouse")) == {"Rodent"}
    assert above(':Mouse a owl:Class ; rdfs:comment "Moves the cursor on a screen." .') == {"Device"}


def test_individuals_get_no_relations():
    assert scores_of(WordNetMatcher(), task_of(":dog a owl:Thing .", ":animal a owl:Thing .")) == {}
