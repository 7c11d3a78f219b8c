import codecs
import tomllib
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

import pytest
import tomli_w

from storematch.model import InputError
from storematch.model.settings import Count
from storematch.workflow.recipes.methods import methods
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.recipes.values import Override, build, toml_value

BLEND = """
[matchers.documents]
[matchers.faint]
use = "documents"
[matchers.blend]
use = "parallel"
steps = ["documents", "faint"]
"""


@pytest.fixture
def load(tmp_path):
    def written(content, settings=None):
        path = tmp_path / "mine.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_recipe(path, settings)

    return written


@pytest.mark.parametrize("method", methods())
def test_every_method_prints_as_a_recipe_that_loads_the_same(load, method):
    recipe = load_recipe(method)
    copy = load(recipe.to_toml())
    assert recipe.summary
    assert (copy.matchers, copy.selector, copy.to_toml()) == (
        recipe.matchers,
        recipe.selector,
        recipe.to_toml(),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "tables such as"),
        ("[matchers", "not valid TOML"),
        ("[matcher.documents]", "no key matcher. Did you mean 'matchers'"),
        ("matchers = 3", "matchers must be a table"),
        ("[[matchers.documents]]", "matchers.documents must be a table"),
        (
            "[matchers.documnets]",
            "matchers.documnets: there is no matcher 'documnets'. Did you mean 'documents'",
        ),
        ("[matchers.matcher]", "there is no matcher 'matcher'"),
        ("[matchers.a]\nuse = 'os.path'", "there is no matcher 'os.path'"),
        ("[matchers.a]\nuse = 3", "matchers.a.use must be text"),
        ("[matchers.documents]\nlable = 1", "matchers.documents.lable. Did you mean 'label'"),
        ("[matchers.documents]\nlabel = 'high'", "matchers.documents.label must be a number"),
        ("[matchers.documents]\nlabel = true", "label must be a number"),
        ("[matchers.documents]\nlabel = nan", "label must be a finite number"),
        ("[matchers.documents]\nlabel = -1", "label must be"),
        ("[matchers.gem]\nseed = 1.5", "seed must be a whole number"),
        ("[matchers.parallel]", "matchers.parallel.steps is missing"),
        (BLEND + "weights = [1]", "matchers.blend: weights must be 2 numbers"),
        (BLEND + "weights = [0, 0]", "not all 0"),
        (BLEND + "aggregation = 'maximun'", "Did you mean 'maximum'"),
        (BLEND.replace('"faint"]', '"fain"]'), "matchers.blend.steps .* Did you mean 'faint'"),
        (BLEND.replace('"faint"]', '"blend"]'), "steps contain each other"),
        (BLEND + "[selection]\nthreshold = 60", "selection.threshold must be from 0 to 1"),
        (BLEND + "[selection]\ntreshold = 1", "selection.treshold. Did you mean 'threshold'"),
        (BLEND + "[selection]\nuse = 'gready'", "Did you mean 'greedy'"),
        (BLEND + "[selection]\nthreshold_kind = 'normalized'", "Did you mean 'normalised'"),
        (BLEND + "[selection]\ncardinality = 'one'", "selection.cardinality cannot be 'one'"),
        (BLEND + "[repair]\nenabled = 'no'", "repair.enabled must be true or false"),
        ("[matchers.query]\nquery = 'absent.rq'", "matchers.query.query: Cannot read"),
        ("[matchers.query]\nquery = 'SELECT ?entity {'", "query is neither"),
        ("[matchers.query]\nquery = 'SELECT ?entity { ?entity ?p ?o }'", r"SELECT of \?entity and \?value"),
        ("summary = 'größer'".encode("latin-1"), "Line 1 .* is not UTF-8"),
        pytest.param(" " * 2_000_000, "too many for a recipe", id="huge"),
    ],
)
def test_a_wrong_recipe_is_refused_by_its_key(load, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(text)
    assert "mine.toml" in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + BLEND.encode(),
        BLEND.encode("utf-16"),
        BLEND.replace("\n", "\r\n"),
        BLEND.replace("\n", "\r"),
    ],
)
def test_a_recipe_as_editors_save_it(load, content):
    assert load(content).to_toml() == load(BLEND).to_toml()


def test_settings_are_parsed_and_keys_may_be_short(load):
    changes = {
        "faint.label": ".1",
        "weights": "3, 1",
        "aggregation": "minimum",
        "enabled": "False",
        "threshold": 1,
    }
    recipe = load(BLEND, changes)
    assert recipe.steps == ("blend",)
    assert (recipe.matchers["faint"].label, recipe.matchers["documents"].label) == (0.1, 0.5)
    assert (recipe.matchers["blend"].weights, recipe.matchers["blend"].aggregation) == ((3, 1), "minimum")
    assert (recipe.repair, recipe.threshold) == (False, 1)


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("label", "could be matchers.documents.label or matchers.faint.label"),
        ("wieghts", "Did you mean 'weights'"),
    ],
)
def test_a_doubtful_key_is_refused(load, key, message):
    with pytest.raises(InputError, match=message):
        load(BLEND, {key: "1"})


def test_a_replaced_part_takes_its_settings_with_it(load):
    text = load_recipe("genetic").to_toml()
    recipe = load(text, {"selection.use": "stable", "edit-distance.use": "documents", "last.use": "filter"})
    assert recipe.uses == {"edit-distance": "documents", "last": "filter"}
    assert (recipe.selector_name, recipe.threshold) == ("stable", 0.7)


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"


@dataclass(frozen=True)
class Inner:
    shift: float = -1.0


@dataclass(frozen=True)
class Settings:
    sides: tuple[Side, ...] = ()
    code: str = ""
    folder: Path | None = None
    count: Count | None = None
    inner: Inner = field(default_factory=Inner)


def test_every_type_of_setting_survives_toml(tmp_path):
    table = {
        "sides": Override("right,left"),
        "code": Override("007"),
        "folder": "data",
        "inner": {"shift": -2},
    }
    settings = build(Settings, table, "x", tmp_path)
    assert settings == Settings((Side.RIGHT, Side.LEFT), "007", tmp_path / "data", None, Inner(-2))
    assert (
        build(Settings, tomllib.loads(tomli_w.dumps(toml_value(settings))), "x", Path("elsewhere"))
        == settings
    )
    with pytest.raises(InputError, match=r"x\.count must be at least 1"):
        build(Settings, {"count": 0}, "x", tmp_path)
