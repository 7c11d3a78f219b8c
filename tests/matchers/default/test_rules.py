import pytest

from storematch.model import InputError
from storematch.workflow.recipes.recipe import load_recipe
from tests.matchers.default.helpers import classes, pairs

TYPED = (
    ':C00000 oio:hasExactSynonym "stithy" . [] a owl:Axiom ; owl:annotatedSource :C00000 ;'
    'owl:annotatedProperty oio:hasExactSynonym ; owl:annotatedTarget "stithy" ;'
    "oio:hasSynonymType :layperson ."
)
CITED = ':C00000 oio:hasDbXref "Shelf:1" .'


@pytest.mark.parametrize(
    ("rule", "value", "source", "target", "paired"),
    [
        (
            "rewrite",
            [[r"^Pt\. ", "port "]],
            classes("Pt. authority office"),
            classes("port authority office"),
            True,
        ),
        ("ignore", [r"^\d+ - "], classes("17 - anvil"), classes("40 - anvil"), True),
        (
            "synonyms",
            [["lorry", "heavy goods vehicle"]],
            classes("lorry park"),
            classes("heavy goods vehicle park"),
            True,
        ),
        (
            "opposites",
            [["port", "starboard"]],
            classes("port bow lamp|side lamp"),
            classes("starboard bow lamp|side lamp"),
            False,
        ),
        ("skip_synonyms", ["exact"], classes("anvil|stithy"), classes("stithy"), False),
        ("skip_synonyms", ["layperson"], classes("anvil") + TYPED, classes("stithy"), False),
        ("skip_references", ["SHELF"], classes("anvil") + CITED, classes("stithy") + CITED, False),
        (
            "languages",
            ['language = "sv"\nfunction_words = "och samt den det en ett"'],
            classes("den kniv och det gaffel", language="@sv"),
            classes("en kniv samt ett gaffel", language="@sv"),
            True,
        ),
    ],
)
def test_a_rule_changes_the_answer(rule, value, source, target, paired):
    assert bool(pairs(source, target)) != paired
    assert bool(pairs(source, target, {f"default.rules.{rule}": value})) == paired


@pytest.mark.parametrize(
    ("rule", "value", "cause"),
    [
        ("ignore", ["("], "cannot be replaced"),
        ("rewrite", [["a", r"\2"]], "cannot be replaced"),
        ("synonyms", [["alone"]], "two or more"),
        ("opposites", [["far left", "right"]], "two single words"),
        ("languages", ['function_words = "och"\n'], "must name its language"),
        ("languages", ['language = "sv"\nverbs = "vara"'], "no key 'verbs'"),
    ],
)
def test_a_wrong_rule_is_refused_with_its_cause(rule, value, cause):
    with pytest.raises(InputError, match=cause):
        load_recipe("default", {f"default.rules.{rule}": value})


def test_rules_and_weights_are_kept_in_the_resolved_recipe(tmp_path):
    recipe = load_recipe("default", {"rules.opposites": '[["port", "starboard"]]', "weights.acronym": "-0.5"})
    (tmp_path / "kept.toml").write_text(recipe.to_toml())
    assert load_recipe(tmp_path / "kept.toml").matchers == recipe.matchers
    assert recipe.matchers["default"].weights.acronym == -0.5


def test_a_short_key_names_the_switch_and_not_the_rule_or_weight():
    matcher = load_recipe("default", {"synonyms": "false", "shape": "false"}).matchers["default"]
    assert (matcher.synonyms, matcher.shape) == (False, False)
