import json
import random
from dataclasses import replace

import pytest

import storematch
from storematch import Alignment, Correspondence, Entity, Relation, Verdict
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.alignments.coverage import branches
from storematch.workflow.alignments.sampling import sample_of
from tests.support import A, B, ontology_of, turtle

SIZE = 120
PAIRS = Alignment(
    tuple(Correspondence(Entity(f"{A}c{n}"), Entity(f"{B}c{n}"), confidence=0.9) for n in range(SIZE))
)


@pytest.fixture
def kb(tmp_path):
    for name, space in (("a", A), ("b", B)):
        (tmp_path / f"{name}.ttl").write_text(
            turtle(" ".join(f":c{n} a owl:Class ." for n in range(SIZE)), space)
        )
    with storematch.open() as kb:
        kb.import_alignment(PAIRS, "ab", source=tmp_path / "a.ttl", target=tmp_path / "b.ttl")
        yield kb


def test_only_single_verdicts_on_the_whole_sample_give_an_estimate(kb, tmp_path):
    for pair in PAIRS[:20]:
        kb.reject("ab", *pair.pair)
    assert kb.show("ab").sample.estimate is None
    first, second, *others = kb.sample("ab", 10).waiting
    assert not {c.pair for c in (first, second, *others)} & PAIRS[:20].pairs()
    kb.accept("ab", min_confidence=0.5)
    assert len(kb.show("ab").sample.waiting) == 10
    kb.reject("ab", *first.pair)
    for pair in others:
        kb.accept("ab", *pair.pair)
    assert kb.show("ab").sample.estimate is None
    kb.accept("ab", *second.pair, relation="narrower")
    estimate = kb.show("ab").sample.estimate
    assert (estimate.precision, estimate.unreviewed, estimate.wrong) == (pytest.approx(0.8), 90, 2)
    assert 0.4 < estimate.low < 0.5 and 0.95 < estimate.high < 1
    kb.report("ab", tmp_path / "report.html")
    assert "About 80% of the 90 unreviewed" in (tmp_path / "report.html").read_text()
    assert len(kb.sample("ab", 15).waiting) == 5


def test_other_pairs_outdate_the_sample(kb):
    drawn = kb.sample("ab", 5, seed=1)
    kb.import_alignment(PAIRS, "ab", source="a", target="b")
    assert kb.show("ab").sample == drawn
    kb.import_alignment(PAIRS[1:], "ab", source="a", target="b")
    assert kb.show("ab").sample.outdated and len(kb.sample("ab", 5).waiting) == 5


def test_the_interval_holds_even_if_the_worst_pairs_are_judged_afterwards(kb):
    kb.sample("ab", 30)
    entry, draw = read_catalog(kb._store).alignment("ab"), random.Random(0)
    hits, errors = 0, 0.0
    for seed in range(100):
        wrong = draw.sample(sorted(PAIRS.pairs()), 40)
        drawn = replace(entry, sample=json.dumps(json.loads(entry.sample) | {"seed": seed}))
        judged = {c.pair for c in sample_of(drawn, PAIRS).pairs} | set(wrong[:15])
        reviewed = PAIRS.with_records(
            replace(c, verdict=Verdict(c.pair not in wrong, proposed=Relation.EQUIVALENT))
            if c.pair in judged
            else c
            for c in PAIRS
        )
        estimate, truth = (
            sample_of(drawn, reviewed).estimate,
            1 - len(set(wrong) - judged) / (SIZE - len(judged)),
        )
        hits += estimate.low <= truth <= estimate.high
        errors += estimate.precision - truth
    assert hits >= 93 and abs(errors / 100) < 0.03


def test_coverage_by_branch_counts_a_term_once_under_each_of_its_ancestors():
    ontology = ontology_of(""":Pet rdfs:subClassOf :Animal . :Fish rdfs:subClassOf :Animal .
        :Cat rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet . :Koi rdfs:subClassOf :Pet, :Fish .
        :Stone a owl:Class .""")
    found = branches(ontology, [A + "Koi", A + "Cat"])
    rows = [(b.top and b.top.name, b.depth, b.coverage.matched, b.coverage.entities) for b in found]
    assert rows == [("Animal", 0, 2, 6), ("Pet", 1, 2, 4), ("Fish", 1, 1, 2), (None, 0, 0, 1)]
