import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.model import InputError, Kind, Relation
from storematch.model.correspondence import Removal
from storematch.model.vocabulary import alignment_graph, records_graph
from storematch.store.schema.records import axiom_triples, read_records
from storematch.workflow.review.deciding import accept, reject, undo
from tests.reviewing import aligned, declared, pair
from tests.support import A, B

SOURCE = """
<http://example.org/a> a owl:Ontology .
:Person a owl:Class ; rdfs:label "Mensch"@de, "human being"@en ; skos:altLabel "somebody" .
:Bank1 a owl:Class ; rdfs:label "bank" . :Bank2 a owl:Class ; rdfs:label "bank" .
:Old a owl:Class ; rdfs:label "human being" ; owl:deprecated true .
:Implied rdfs:subClassOf :Person .
:Hand a owl:Class ; rdfs:label 'say "hi" }' .
obo:MA_0000007 a owl:Class .
:age a owl:DatatypeProperty .
"""
TARGET = declared("Class", "Human Shore Body Person") + ':Limb a owl:Class ; rdfs:label "Upper_Limb" .'
PAIRS = [
    pair("Person", "Human"),
    pair("Bank1", "Shore", removed="It clashes."),
    pair("Bank2", "Shore", negated=True),
    pair("Hand", "Body", "part-of"),
    pair("Hand", "Limb", "related"),
    pair("Hand", "Limb", "close", predicate="http://example.org/near"),
]


@pytest.fixture
def store():
    return aligned(SOURCE, TARGET, PAIRS)


def graph(store, name):
    return set(store.triples(name))


def masked(triples):
    return sorted(re.sub(r"_:\w+", "_", str(triple)) for triple in triples)


def axioms(store):
    return {tuple(term.value.split("#")[-1] for term in t) for t in graph(store, alignment_graph("ab"))}


def test_a_verdict_records_who_when_and_why(store):
    reject(store, "ab", A + "Person", B + "Human", who="Ann", comment='too "wide"\n} really')
    [record] = [r for r in read_records(store, "ab").records if r.verdict]
    assert (record.accepted, record.verdict.who, record.verdict.comment) == (
        False,
        "Ann",
        'too "wide"\n} really',
    )
    assert record.verdict.when.endswith("Z")
    assert ("Person", "equivalentClass", "Human") not in axioms(store)


def test_a_changed_relation_changes_the_axiom(store):
    accept(store, "ab", "Person", "Human", relation=">")
    assert {a for a in axioms(store) if "Human" in a} == {("Human", "subClassOf", "Person")}
    undo(store, "ab", "Person", "Human")
    assert {a for a in axioms(store) if "Human" in a} == {("Person", "equivalentClass", "Human")}


def test_accepting_overrules_repair_and_a_negation(store):
    for bank in ("Bank1", "Bank2"):
        accept(store, "ab", bank, "Shore")
        assert (bank, "equivalentClass", "Shore") in axioms(store)


@pytest.mark.parametrize(
    ("text", "iri"),
    [
        (f"<{A}Person>", A + "Person"),
        ("a:Person", A + "Person"),
        (" Human Being ", A + "Person"),
        ("Mensch", A + "Person"),
        ("somebody", A + "Person"),
        ('say "hi" }', A + "Hand"),
        ("Implied", A + "Implied"),
        ("MA:0000007", "http://purl.obolibrary.org/obo/MA_0000007"),
        ("obo:MA_0000007", "http://purl.obolibrary.org/obo/MA_0000007"),
    ],
)
def test_ways_to_name_a_term(store, text, iri):
    added = accept(store, "ab", text, "upper limb").after
    assert (added.pair, added.source.kind, added.target.label) == (
        (iri, B + "Limb"),
        Kind.CLASS,
        "Upper_Limb",
    )


def test_terms_given_the_other_way_round_are_turned(store):
    record = accept(store, "ab", "b:Person", "a:Person", relation="narrower").after
    assert (record.pair, record.relation) == ((A + "Person", B + "Person"), Relation.BROADER)


@pytest.mark.parametrize(
    ("source", "relation", "message"),
    [
        ("bank", None, "(?s)names 2 terms.*Bank1.*Bank2"),
        ("nobody", None, "No term of the source, a, has"),
        (A + "Nobody", None, "No term"),
        ("", None, "No term"),
        ("age", None, "No axiom can state"),
        ("Person", "narower", "Did you mean 'narrower'"),
    ],
)
def test_bad_input_changes_nothing(store, source, relation, message):
    before = graph(store, records_graph("ab"))
    with pytest.raises(InputError, match=message):
        accept(store, "ab", source, "Human", relation=relation)
    assert graph(store, records_graph("ab")) == before


def test_there_must_be_a_verdict_to_undo(store):
    with pytest.raises(InputError, match="no verdict"):
        undo(store, "ab", "Person", "Human")


def test_a_verdict_touches_only_its_pair(store, monkeypatch):
    changes, write = [], store.write
    monkeypatch.setattr(store, "write", lambda change: (changes.append(change), write(change)))
    reject(store, "ab", "Person", "Human")
    [change] = changes
    deleted, inserted = (
        [quad for quad in quads if quad.graph_name.value != "urn:storematch:catalog"]  # but for the sizes
        for quads in (change.delete, change.insert)
    )
    assert (change.replace, len(change.forget), len(deleted)) == ({}, 1, 1)
    assert len({quad.subject for quad in inserted}) == 1


ENDS = st.sampled_from([*sorted({record.pair for record in PAIRS}), (A + "Person", B + "Body")])
ACTIONS = st.sampled_from(["reject", None, "=", "<", ">", "close", "part-of", "overlapping"])


@given(st.lists(st.tuples(ENDS, ACTIONS), min_size=1, max_size=4))
def test_axioms_follow_the_records_and_undo_retraces_each_step(steps):
    store, history = aligned(SOURCE, TARGET, PAIRS), []

    def state():
        alignment = read_records(store, "ab")
        assert masked(graph(store, alignment_graph("ab"))) == masked(set(axiom_triples(alignment)))
        return set(alignment.records)

    for ends, action in steps:
        history.append((ends, state()))
        if action == "reject":
            reject(store, "ab", *ends)
        else:
            accept(store, "ab", *ends, relation=action)
        assert (ends in read_records(store, "ab").pairs()) == (action != "reject")
    for ends, before in reversed(history):
        undo(store, "ab", *ends)
        assert state() == before


@pytest.mark.parametrize(
    ("sentence", "code", "read"),
    [
        ("Reworded since.", Removal.CONFLICT, Removal.CONFLICT),
        ("With this pair in its name is gone.", Removal.RETIRED, Removal.RETIRED),
        ("With this pair, Bank1 is unsatisfiable.", None, Removal.CONFLICT),
        ("Bank1 is no longer in its ontology.", None, Removal.RETIRED),
    ],
)
def test_the_code_of_a_removal_is_stored_or_read_from_an_old_sentence_and_outlives_undo(sentence, code, read):
    store = aligned(SOURCE, TARGET, [pair("Bank1", "Shore", removed=sentence, removal=code)])
    assert read_records(store, "ab").records[0].removal is read
    accept(store, "ab", "Bank1", "Shore")
    assert read_records(store, "ab").records[0].removal is None
    undo(store, "ab", "Bank1", "Shore")
    assert read_records(store, "ab").records[0].removal is read
