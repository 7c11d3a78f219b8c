"""Section 5 of the paper, on the graphs that the product builds from two files."""

from dataclasses import replace
from itertools import product
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.features.task import Task
from storematch.matchers.gem.matcher import Gem
from storematch.model.similarity import Similarity
from storematch.workflow.ontologies.sides import open_side
from tests.support import FIXTURES

FILES = FIXTURES / "weapons" / "data.ttl", FIXTURES / "weapons" / "model.ttl"
# Nodes are in the order of their IRIs: APC, Combat, Conventional, Tank; and Armored, Conventional, Tank.
APC, COMBAT, WEAPON, TANK = range(4)
DATA_CHILDREN, MODEL_CHILDREN = [(2, 1), (1, 3), (1, 0)], [(1, 0), (0, 2)]
SEED = np.array([-1, -1, -1, 2])
PRINTED = Gem(likelihood="printed")


@pytest.fixture(scope="module")
def weapons():
    """The errors of APC are the paper's. Its text gives no others, so those are Smith-Waterman's."""
    task = Task.of(*(open_side(None, file).ontology() for file in FILES))
    errors = 1 - PRINTED.resemblance(task).matrix.toarray().clip(0.001, 0.999)
    errors[APC] = 0.9933, 0.9957, 0.9983

    def expected(**settings):
        mixture = replace(PRINTED, **settings).problem(task, Similarity.from_matrix(1 - errors)).mixture
        return mixture, mixture.posterior(SEED, np.ones(3))

    return errors, expected


@pytest.mark.parametrize("from_one_pair", [False, True])
def test_the_command_finds_the_papers_best_match(cli, tmp_path, from_one_pair):
    known = tmp_path / "seed.sssom.tsv"
    tanks = "http://example.org/data#TankVehicle\towl:equivalentClass\thttp://example.org/model#TankVehicle"
    known.write_text(f"subject_id\tpredicate_id\tobject_id\n{tanks}\n")
    options = ("--input", known, "--set", "seed_labels=false") if from_one_pair else ()
    outcome = cli("match", *FILES, "--method", "gem", "--set", "likelihood=printed", *options)
    assert {" ".join(line.split()[:3]) for line in outcome.out.splitlines()[1:]} == {
        "APC < TankVehicle",
        "CombatVehicle = ArmoredVehicle",
        "ConventionalWeapon = ConventionalWeapon",
        "TankVehicle = TankVehicle",
    }
    assert "for studying the paper" in outcome.err


def test_the_figures_for_apc(weapons):
    _, posterior = weapons[1]()
    own = np.flatnonzero(posterior.rows == APC)
    own = own[np.argsort(posterior.columns[own])]
    assert np.exp(posterior.log_likelihoods[own]) == pytest.approx([3.87e6, 3.98e6, 4.11e6], abs=5e3)
    assert posterior.log_likelihoods[own] == pytest.approx([15.17, 15.19, 15.23], abs=0.01)
    assert posterior.probabilities[own] == pytest.approx([0.32, 0.33, 0.34], abs=0.005)


def test_q_prefers_the_first_match_to_the_papers_four_others(weapons):
    mixture, posterior = weapons[1]()
    best = mixture.q(posterior, np.array([2, 0, 1, 2]))
    for worse in ([1, 2, 1, 2], [0, 0, 1, 2], [-1, 0, 1, 2], [-1, -1, 1, 2]):
        assert best > mixture.q(posterior, np.array(worse))


def multiplied_out(errors, match, data_parts, model_parts):
    """Equations 14 and 15. A part is its nodes, and those with their neighbours."""
    total = 0
    for (ours, rows), (theirs, columns) in product(data_parts, model_parts):

        def likelihood(a, alpha, partners, rows=rows, columns=columns):
            value = float(len(rows)) ** (len(rows) * len(columns) - 1)
            for b, beta in product(rows, columns):
                edge = (a, b) in DATA_CHILDREN and (alpha, beta) in MODEL_CHILDREN and partners[b] == beta
                value *= 1 - errors[a, alpha] if edge else errors[a, alpha]
            return value

        for a in ours:
            weights = {alpha: likelihood(a, alpha, SEED) for alpha in theirs}
            total += sum(w * log(likelihood(a, y, match)) for y, w in weights.items()) / sum(weights.values())
    return total


matches = st.lists(st.integers(-1, 2), min_size=4, max_size=4)


@pytest.fixture(scope="module")
def whole_and_in_parts(weapons):
    return weapons[1](), weapons[1](part_size=2)


@given(matches)
def test_q_is_equation_3_and_in_parts_equation_14(weapons, whole_and_in_parts, match):
    whole = [(range(4), range(4))], [(range(3), range(3))]
    parts = (
        [((WEAPON, COMBAT), range(4)), ((APC, TANK), (APC, TANK, COMBAT))],
        [((0, 1), range(3)), ((2,), (0, 2))],
    )
    for (mixture, posterior), graphs in zip(whole_and_in_parts, (whole, parts), strict=True):
        assert mixture.q(posterior, np.array(match)) == pytest.approx(
            multiplied_out(weapons[0], match, *graphs)
        )
