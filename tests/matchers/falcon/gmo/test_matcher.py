import random
import re
from dataclasses import replace

import pytest

from storematch.features.task import Task
from storematch.matchers.falcon.gmo import Gmo, TooLarge
from storematch.model import Correspondence, Entity, StorematchWarning
from storematch.model.similarity import Similarity
from storematch.selection.greedy import greedy
from tests.support import A, B, ontology_of, scores_by_name, task_of, turtle

pytestmark = pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")

WORKSHOP = """
    :Saw rdfs:subClassOf :Tool ; rdfs:label "saw" .
    :Drill rdfs:subClassOf :Tool, [ owl:onProperty :volts ; owl:cardinality 1 ] ; rdfs:label "drill" .
    :Jigsaw rdfs:subClassOf :Saw ; rdfs:label "jigsaw" .
    :owns a owl:ObjectProperty ; rdfs:domain :Joiner ; rdfs:range :Tool .
    :volts a owl:DatatypeProperty ; rdfs:range xsd:integer .
    :brand a owl:DatatypeProperty ; rdfs:range xsd:string .
    :ann a :Joiner ; :owns :mine . :mine a :Drill ; :volts 230 ; :brand "Acme" .
"""
TWINS = ":Left rdfs:subClassOf :Top . :Right rdfs:subClassOf :Top . :Low rdfs:subClassOf :Left . "
TWINS += ":Under rdfs:subClassOf :Right ."


def pairs(*names):
    return [Correspondence(Entity(A + first), Entity(B + second)) for first, second in names]


def chosen(task, matcher=None):
    return set(scores_by_name(task, greedy((matcher or Gmo()).match(task))))


def scrambled(body, seed):
    """With other local names and labels, and the way back."""
    names = sorted(set(re.findall(r"(?<= ):(\w+)", body)))
    codes = dict(zip(names, random.Random(seed).sample(range(1000), len(names)), strict=True))
    body = re.sub(r"(?<= ):(\w+)", lambda name: f":x{codes[name[1]]}", body)
    return re.sub(r'label "\w+"', f'label "n{seed}"', body), {f"x{c}": name for name, c in codes.items()}


@pytest.mark.parametrize("seed", range(3))
def test_renaming_every_entity_gives_the_same_matrix(seed):
    other = WORKSHOP + " :File rdfs:subClassOf :Tool . :Rasp rdfs:subClassOf :Tool ."
    (first, ours), (second, theirs) = scrambled(WORKSHOP, seed), scrambled(other, seed + 10)
    plain, renamed = task_of(WORKSHOP, other), task_of(first, second)
    before, after = (scores_by_name(t, Gmo(floor=0).similarity(t, t.found)) for t in (plain, renamed))
    assert len(before) > 10
    assert {(ours[a], theirs[b]): score for (a, b), score in after.items()} == before


def test_a_renamed_copy_is_matched_whole():
    copy, names = scrambled(WORKSHOP, 0)
    assert chosen(task_of(WORKSHOP, copy)) == {(name, code) for code, name in names.items()}


def test_the_papers_example_has_the_printed_pattern():
    """The graphs are rebuilt from the matrix of section 3.2, whose normalisation is not stated."""
    task = task_of(
        """:teach a owl:ObjectProperty ; rdfs:domain :Teacher ; rdfs:range :Student .
        :Teacher rdfs:subClassOf :People . :Student rdfs:subClassOf :People .
        :Other rdfs:subClassOf :People . :OsStudent rdfs:subClassOf :Student .""",
        """:supervise a owl:ObjectProperty ; rdfs:domain :Supervisor ; rdfs:range :Graduate .
        :Supervisor rdfs:subClassOf :Scholastics . :Graduate rdfs:subClassOf :Scholastics .
        :PhD rdfs:subClassOf :Graduate .""",
    )
    plain = Gmo(normalisation="plain", floor=0, stop=0)
    scores = scores_by_name(task, plain.match(task))
    assert scores["teach", "supervise"] == scores["People", "Scholastics"] == 1
    assert not scores.keys() & {("People", "PhD"), ("Other", "Scholastics"), ("OsStudent", "Scholastics")}
    assert scores["Other", "Supervisor"] == scores["Other", "Graduate"]
    assert scores["Teacher", "PhD"] == scores["Student", "PhD"] == scores["Other", "PhD"]
    assert scores["Student", "Graduate"] > scores["Teacher", "Supervisor"] > scores["Other", "Supervisor"]
    assert chosen(task) == {
        ("teach", "supervise"),
        ("People", "Scholastics"),
        ("Student", "Graduate"),
        ("Teacher", "Supervisor"),
        ("OsStudent", "PhD"),
    }


def test_tied_rivals_share_their_similarity():
    task = task_of(TWINS, TWINS)
    scores = scores_by_name(task, Gmo().match(task))
    assert scores["Left", "Left"] == scores["Left", "Right"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("way", ["given", "found", "forbidden"])
def test_one_known_pair_breaks_a_symmetry(way):
    sides = ontology_of(TWINS, A), ontology_of(TWINS, B)
    known = pairs(("Low", "Low"), ("Under", "Under")) if way == "forbidden" else pairs(("Low", "Under"))
    task = replace(Task.of(*sides), **{way: Task.of(*sides, known).given})
    assert chosen(task) >= {("Left", "Right"), ("Right", "Left"), ("Under", "Low"), ("Top", "Top")}


def test_a_weak_pair_of_the_step_before_is_no_seed():
    task = task_of(TWINS, TWINS)
    weak = Similarity.of(task.shape, [0], [2], 0.5)
    assert scores_by_name(task, Gmo().match(replace(task, found=weak))) == scores_by_name(
        task, Gmo().match(task)
    )


@pytest.mark.parametrize("mark", ["rdfs:subClassOf <urn:x:Shared>", "a owl:Class ; owl:oneOf (<urn:x:one>)"])
def test_a_shared_iri_is_external(mark):
    assert ("Left", "Right") in chosen(task_of(f"{TWINS} :Left {mark} .", f"{TWINS} :Right {mark} ."))


def test_equal_literals_are_external():
    task = task_of(':a a :T ; :p "1" . :b a :T ; :p "2" .', ":a a :T ; :p 2 . :b a :T ; :p 1 .")
    assert chosen(task) >= {("a", "b"), ("b", "a")}


def test_entities_stated_to_equal_one_term_are_paired():
    first, second = (
        f"{name} a owl:Class ; owl:equivalentClass <urn:x:Car> ." for name in (":Auto", ":Wagen")
    )
    assert chosen(task_of(first, second)) == {("Auto", "Wagen")}


def test_extraction_stops_at_a_low_similarity():
    sizes = ", ".join(map(str, range(1, 20)))
    task = task_of(f"{WORKSHOP} :odd :sizes {sizes} .", WORKSHOP + " :even :sizes 1 .")
    assert chosen(task, Gmo(stop=0)) - chosen(task) == {("odd", "even"), ("sizes", "sizes")}


def test_entities_without_statements_match_nothing():
    assert chosen(task_of(":Saw a owl:Class .", WORKSHOP)) == set()


def tree(size):
    draw = random.Random(1)
    return " ".join(f":c{n} rdfs:subClassOf :c{draw.randrange(n)} ." for n in range(1, size))


def test_large_graphs_are_matched_in_pieces_around_known_pairs():
    sides = ontology_of(tree(600), A), ontology_of(tree(600), B)
    task = Task.of(*sides, pairs(*((f"c{n}", f"c{n}") for n in range(0, 600, 3))))
    with pytest.raises(TooLarge, match="--input"):
        Gmo(megabytes=1).match(Task.of(*sides))
    whole, pieces = (
        {pair for pair, score in scores_by_name(task, matcher.match(task)).items() if score > 0.6}
        for matcher in (Gmo(), Gmo(megabytes=1))
    )
    assert len(pieces) > 0.9 * len(whole) > 200
    assert sum(first == second for first, second in pieces) > 0.98 * len(pieces)


def test_pieces_that_reach_little_are_warned_of():
    task = Task.of(ontology_of(tree(900), A), ontology_of(tree(900), B), pairs(("c5", "c5")))
    with pytest.warns(StorematchWarning, match=r"in pieces .* hold \d\d?% of"):
        Gmo(megabytes=1).match(task)


def test_the_limit_on_iterations_is_told_only_if_pairs_are_still_changing(recwarn):
    chain = " ".join(f":c{n + 1} rdfs:subClassOf :c{n} ." for n in range(40))
    task = task_of(chain, chain)
    assert chosen(task, Gmo(iterations=100)) == {(f"c{n}", f"c{n}") for n in range(41)} and not recwarn
    with pytest.warns(StorematchWarning, match="limit of 12 iterations"):
        Gmo().match(task)


def test_the_command_line_extends_an_input_alignment(cli, tmp_path):
    for name, namespace in (("a.ttl", A), ("b.ttl", B)):
        (tmp_path / name).write_text(turtle(TWINS, namespace))
    known = tmp_path / "known.sssom.tsv"
    known.write_text(f"subject_id\tpredicate_id\tobject_id\n{A}Low\towl:equivalentClass\t{B}Under\n")
    outcome = cli("match", tmp_path / "a.ttl", tmp_path / "b.ttl", "--method", "gmo", "--input", known)
    found = {tuple(line.split()[0:3:2]) for line in outcome.out.splitlines()[1:]}
    assert found == {("Low", "Under"), ("Under", "Low"), ("Left", "Right"), ("Right", "Left"), ("Top", "Top")}
