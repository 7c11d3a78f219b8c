"""Each method of the toolbox, from files to an alignment, and the interface that they share."""

import numpy as np
import pytest

from storematch.features.task import Task
from storematch.formats.alignments.io import read_alignment
from storematch.workflow.ontologies.sides import open_side
from storematch.workflow.recipes.recipe import load_recipe
from tests.support import SHOP, WORKSHOP, A, B, task_of, turtle
from tests.toolbox import classes, needs_wordnet

pytestmark = pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")

SCORERS = [
    "strings",
    "words",
    pytest.param("wordnet", marks=needs_wordnet),
    "constraints",
    "neighbours",
    "elh",
    "extensional",
]
METHODS = [*SCORERS, "common-subgraph"]


def matched(cli, tmp_path, source, target, *options, output="out.rdf"):
    files = tmp_path / "source.ttl", tmp_path / "target.ttl"
    for file, body, namespace in zip(files, (source, target), (A, B), strict=True):
        file.write_text(turtle(body, namespace))
    outcome = cli("match", *files, "-o", tmp_path / output, *options)
    assert outcome.status == 0, outcome.err
    return tmp_path / output


@pytest.mark.parametrize("method", METHODS)
def test_each_runs_on_its_own(cli, tmp_path, method):
    source = ":RacingBicycle rdfs:subClassOf :Vehicle . :zephyr a :RacingBicycle . :nimbus a :Vehicle ."
    target = ":racing_bicycle rdfs:subClassOf :Vehicle . :Zephyr a :racing_bicycle . :Nimbus a :Vehicle ."
    found = read_alignment(matched(cli, tmp_path, source, target, "--method", method, "--kinds", "class"))
    equivalent = {(c.source.name, c.target.name) for c in found if c.relation == "equivalent"}
    assert equivalent == {("RacingBicycle", "racing_bicycle"), ("Vehicle", "Vehicle")}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("source", [classes("C12345"), ":p a owl:DatatypeProperty .", ":i a owl:Thing ."])
def test_nothing_to_go_by_is_no_error(method, source):
    matcher = type(load_recipe(method).matchers[method])()
    task = task_of(source, classes("Teapot"))
    assert len(matcher.match(task)) == 0


@pytest.mark.parametrize("method", SCORERS)
def test_scoring_a_pair_agrees_with_proposing_it(method):
    task = Task.of(*(open_side(None, file).ontology() for file in (WORKSHOP, SHOP)))
    if method == "extensional":
        task = task_of(":a a :X . :b a :X, :Y .", ":a a :Z . :b a :Z .")
    matcher = load_recipe(method, {"wordnet.links": "[]"} if method == "wordnet" else {}).matchers[method]
    found = matcher.match(task)
    found = found.keep(found.relations == 0)
    assert len(found)
    assert np.allclose(matcher.score(task, found.rows, found.columns), found.scores)


@needs_wordnet
def test_a_part_becomes_an_existential_bridge_axiom(cli, tmp_path):
    axioms = matched(
        cli, tmp_path, classes("Finger"), classes("Hand"), "--method", "wordnet", output="out.ttl"
    )
    assert all(word in axioms.read_text() for word in ("subClassOf", "partOf", "someValuesFrom"))
