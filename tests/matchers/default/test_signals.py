"""Each signal has an example in which the pair of the two :C00000 is judged otherwise without it."""

import math
import tomllib
from dataclasses import replace

import pytest

import storematch
from storematch.features.entities import entities
from storematch.matchers.default.matcher import Default
from storematch.matchers.default.model import WEIGHTS_FILE, WeightSettings
from storematch.matchers.default.signals import SIGNALS
from storematch.model.similarity import Similarity
from tests.matchers.default.helpers import aligned, classes, people, random_schema
from tests.support import SHOP, WORKSHOP, A, B, task_of


def named(first, second, **options):
    return classes(*first.split("; "), **options), classes(*second.split("; "), **options)


def stating(first, second, labels=("anvil", "stithy")):
    return classes(labels[0]) + first, classes(labels[1]) + second


def properties(first, second, ends=("Port", "Port")):
    declared = ":Ship a owl:Class . :Port a owl:Class . :Poem a owl:Class ."
    return tuple(
        f'{declared} :C00000 a owl:ObjectProperty ; rdfs:label "{label}" ; rdfs:domain :{end} .'
        for label, end in zip((first, second), ends, strict=True)
    )


def concepts(*labels):
    return "".join(f":C0000{n} a skos:Concept ; skos:prefLabel {label} ." for n, label in enumerate(labels))


def clients(*values):
    return people(
        range(20), "surname", "phone", "Client"
    ) + ':C00000 a :Client ; :surname "{}" ; :phone "{}" .'.format(*values)


FAMILY = "bird; tool; wren < bird; tern < bird; saw < tool; awl < tool"
RELATED = concepts('"mill"', '"flour"') + ":C00000 skos:related :C00001 ."
SAME_CLIENT = clients("Quiller", "5550001"), clients("Quiller", "5550001")
KEYED = (
    ":code a owl:DatatypeProperty , owl:InverseFunctionalProperty ."
    + "".join(f':K{n:05} :code "k{n}{n}{n}" .' for n in range(9))
    + ':C00000 rdfs:label "Ann Lee" ; :town "Leeds" ; :code "{}" .'
)
TWO_PARTNERS = named("crane", "hoist|crane; crane")

EXAMPLES = {
    "names": named("anvil", "anvil"),
    "record": SAME_CLIENT,
    "no_names": stating(*(':C00000 oio:hasDbXref "XY:1" .',) * 2),
    "names_differ": named("drum brake", "brake"),
    "derived_word": named("rotation valve", "rotational valve"),
    "misspelt_word": named("repair schedule", "repair shcedule"),
    "cognate_word": (concepts('"architecture"@en'), concepts('"Architektur"@de')),
    "contrasted_word": named("ileum graft; ilium graft", "ilium graft"),
    "synonymous_word": named("lorry driver; lorry|truck", "truck driver"),
    "swapped_word": named("jug lid; jug spout; jug base", "pitcher lid; pitcher spout; pitcher base"),
    "synonym_doubt": named("lorry driver; lorry|truck", "truck driver"),
    "word_replaced": named("steel wire rope", "steel wire cable"),
    "modifier_replaced": named("civil court fee", "naval court fee"),
    "replaced_alike": named("steel mounting bolt", "steel mountable bolt"),
    "words_left_out": named("drum brake", "brake"),
    "share_left_out": named("drum brake", "brake"),
    "head_left_out": named("brake fluid", "brake"),
    "designator_left_out": named("fire extinguisher B", "fire extinguisher"),
    "about_the_other": named("damage to wheel hub", "wheel hub"),
    "special_case": named("drum brake < hand brake; hand brake", "brake"),
    "common_remainder": named("drum brake; disc brake", "brake"),
    "telling_word": named("brake drum part; wheel part; wheel", "brake drum"),
    "habitual_word": named("thaw process; melt process; drift process", "thaw; melt; drift"),
    "words_reordered": named("rail road ferry", "road rail ferry; rail road ferry"),
    "words_reversed": named("race horse", "horse race"),
    "other_voice": properties("has part", "is part of"),
    "acronym": named("HR manager", "human resources manager"),
    "long_names": named("drum brake", "drum brake"),
    "contradiction": named("brake drum type 1", "brake drum type 2"),
    "exact_synonym": named("hoist|crane", "crane"),
    "related_synonym": stating(':C00000 oio:hasRelatedSynonym "stithy" .', ""),
    "abbreviation": named("alternating current|AC", "air conditioning|AC"),
    "other_qualifier": named("seal (animal)", "seal (emblem)"),
    "false_friend": (concepts('"gift"@en , "Geschenk"@de'), concepts('"poison"@en , "Gift"@de')),
    "labels_contradict": named("left bow lamp|side lamp", "right bow lamp|side lamp"),
    "labels_overlap": named("steel tow rope|hawser", "steel rope|hawser"),
    "record_prior": SAME_CLIENT,
    "values_agree": SAME_CLIENT,
    "values_differ": (KEYED.format("111"), KEYED.format("987")),
    "stated_match": stating(f":C00000 skos:exactMatch <{B}C00000> .", ""),
    "stated_otherwise": stating(f":C00000 skos:broadMatch <{B}C00000> .", "", ("anvil", "anvil")),
    "cross_reference": stating(*(':C00000 oio:hasDbXref "XY:1" .',) * 2),
    "equal_definition": stating(*(':C00000 rdfs:comment "A block that metal is hammered on." .',) * 2),
    "shared_instances": stating(*(people(range(20), "surname", "phone", "C00000"),) * 2),
    "documents": stating(
        ':C00000 rdfs:comment "Stops a wheel." .',
        ':C00000 rdfs:comment "It stops the wheel." .',
        ("drum brake", "brake"),
    ),
    "overlap": named(*("anvil; saw; awl; file",) * 2),
    "property": properties("owner", "owner"),
    "concept_near": (concepts('"law library"'), concepts('"library"')),
    "above": named(*("saw < tool; tool",) * 2),
    "above_near": named("band saw < tool; tool", "saw < tool; tool"),
    "below": named(*("tool; saw < tool",) * 2),
    "below_near": named("hand tool; saw < hand tool", "tool; saw < tool"),
    "beside": (RELATED, RELATED),
    "other_branch": named(f"crane < bird; {FAMILY}", f"crane < tool; {FAMILY}"),
    "upside_down": named("saw < tool; tool", "saw; tool < saw"),
    "branch_matched": named(
        f"owl < bird; {FAMILY}; anvil; kiln; loom", f"owl < bird; {FAMILY}; oar; pump; rake"
    ),
    "signature": properties("owner", "owner"),
    "signature_unmet": properties("owner", "owner", ("Port", "Poem")),
    "signature_apart": properties("owner", "owner", ("Port", "Poem")),
}
BY_LOCAL_NAME = {"local_name": ("Brake", "Brake"), "terse_local_name": ("DrumBrake", "Brake")}
HINTED = {
    "hinted": named("anvil", "stithy"),
    "hint": named("anvil", "stithy"),
    "translated": (concepts('"dog"@en'), concepts('"Hund"@de')),
    "translation": (concepts('"dog"@en'), concepts('"Hund"@de')),
    "hint_too": named("drum brake", "brake"),
}
FURTHER = {
    "further_partner": TWO_PARTNERS,
    "further_odds": TWO_PARTNERS,
    "further_gap": TWO_PARTNERS,
    "further_taken": named("crane; hoist", "hoist|crane; crane"),
}
SHORT_OF_ITS_BEST = {"hint", "translation", "record_prior"}  # their columns are negative


def check(signal, task, source="C00000", target="C00000"):
    at = entities(task.source).numbers([A + source]), entities(task.target).numbers([B + target])
    shipped, without = (
        Default(shape=signal == "shape", weights=WeightSettings(**changed)).match(task).at(*at)[0]
        for changed in ({}, {signal: 0})
    )
    helps = (SIGNALS[signal].prior > 0) != (signal in SHORT_OF_ITS_BEST)
    assert shipped > without if helps else shipped < without


def test_every_signal_has_an_example_and_a_shipped_weight():
    assert {*EXAMPLES, *BY_LOCAL_NAME, *HINTED, *FURTHER, "shape"} == set(SIGNALS) - {
        "like_answered"
    }  # see test_learning
    assert set(tomllib.loads(WEIGHTS_FILE.read_text())) == set(SIGNALS)


@pytest.mark.parametrize("signal", EXAMPLES)
def test_signal(signal):
    check(signal, task_of(*EXAMPLES[signal]))


@pytest.mark.parametrize("signal", BY_LOCAL_NAME)
def test_signal_of_local_names(signal):
    names = BY_LOCAL_NAME[signal]
    check(signal, task_of(*(f":{name} a owl:Class ." for name in names)), *names)


@pytest.mark.parametrize("signal", HINTED)
def test_signal_of_hints(signal):
    task = task_of(*HINTED[signal])
    check(signal, replace(task, found=Similarity.of(task.shape, [0], [0], 0.6)))


@pytest.mark.parametrize("signal", FURTHER)
def test_signal_of_further_partners(signal):
    check(signal, replace(task_of(*FURTHER[signal]), one_target_each=False, one_source_each=False))


def test_signal_of_shape():
    check(
        "shape",
        task_of(*(random_schema(1, f"{letter}{{:05}}".format) for letter in "XY")),
        "X00003",
        "Y00003",
    )


def test_the_shares_add_up_to_the_pairs_own_log_odds():
    [found] = aligned(*named("HR manager", "human resources manager"))
    [evidence] = [item for item in found.evidence if item.shares]
    assert dict(evidence.shares)["acronym"] == WeightSettings().acronym
    total = sum(share for _, share in evidence.shares)
    assert total == pytest.approx(math.log(evidence.score / (1 - evidence.score)), abs=0.15)


def test_the_store_keeps_the_shares_and_explain_shows_them(cli, tmp_path):
    with storematch.open(tmp_path / "kb") as workspace:
        found = workspace.match(WORKSHOP, SHOP, name="a")[0]
        [stored] = [c for c in workspace.alignment("a") if c.pair == found.pair]
    assert stored.evidence == found.evidence
    printed = cli("explain", "a", *found.pair, "--store", tmp_path / "kb").out
    assert f"{WeightSettings().names:+.2f}  names: two names match" in map(str.strip, printed.splitlines())
