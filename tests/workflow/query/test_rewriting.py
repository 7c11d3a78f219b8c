import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.sparql.algebra import parse
from storematch.formats.sparql.checking import check_query
from storematch.formats.sparql.writing import write
from storematch.model import InputError, StorematchWarning
from storematch.workflow.query.querying import run_query
from storematch.workflow.query.rewriting.through import rewrite_query
from storematch.workflow.query.translating import translate
from storematch.workflow.review.deciding import reject
from tests.reviewing import aligned, declared, pair, put, short
from tests.support import A, B

pytestmark = pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")

HEAD = f"PREFIX a: <{A}> PREFIX b: <{B}> "
SOURCE = (
    declared("Class", "Person Author Paper Agent Lonely")
    + declared("ObjectProperty", "knows wrote made likes")
    + declared("DatatypeProperty", "age")
    + declared("NamedIndividual", "ann bob")
)
TARGET = (
    declared("Class", "Human Writer Poet Text Article Robot")
    + declared("ObjectProperty", "met friend penned feels")
    + declared("DatatypeProperty", "years")
    + declared("NamedIndividual", "p1 p2")
)
PAIRS = [
    pair("Person", "Human"),
    pair("Author", "Writer"),
    pair("Author", "Poet", "broader"),
    pair("Agent", "Human", "broader"),
    pair("Paper", "Text", "narrower"),
    pair("Paper", "Article"),
    pair("Lonely", "Robot", "close"),
    pair("knows", "met"),
    pair("knows", "friend", "broader"),
    pair("wrote", "penned"),
    pair("made", "penned", "broader"),
    pair("likes", "feels", "narrower"),
    pair("age", "years"),
    pair("ann", "p1"),
    pair("bob", "p2"),
]
DATA = """
:p1 a :Human, :Writer, :Poet ; :met :p2 ; :friend :p2 ; :penned :t1, :t2 ; :years 41 ; rdfs:label "Ann"@en .
:p2 a :Human ; :friend :p3 ; :years 17 ; :feels :p1 .
:p3 a :Poet ; :met :p3, :p4 ; :penned [ a :Article ] .
:p4 a :Robot ; rdfs:label "tab\\there", "café" .
:t1 a :Article . :t2 a :Text .
:Writer rdfs:subClassOf :Human ; rdfs:label "writer" . :Robot rdfs:subClassOf :Writer .
"""
QUERIES = [
    "SELECT ?x { ?x a a:Author }",
    "SELECT * { ?x a a:Paper }",
    "SELECT * { ?x a ?type }",
    "SELECT * { a:ann ?p ?o }",
    "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "SELECT * { ?x a:knows ?y }",
    "SELECT * { ?x a:knows ?x }",
    "SELECT * { ?x a:knows a:bob ; a:wrote [ a a:Paper ] }",
    "SELECT * { a:ann a:knows+ ?y }",
    "SELECT * { ?x a:knows* a:bob }",
    "SELECT * { ?x (a:knows/a:knows)? ?y . ?y a a:Author }",
    "SELECT * { ?x a:knows/a:age ?n }",
    "SELECT * { ?x ^a:knows|a:knows ?y }",
    "SELECT ?x { ?x !(a:knows|a:age|rdf:type) [] }",
    "SELECT * { a:bob (!(a:knows|a:age|rdf:type|a:wrote|a:made))+ ?y }",
    "SELECT * { ?x a/rdfs:subClassOf* a:Person }",
    "SELECT * { ?x a ?c . ?c rdfs:label ?label }",
    "SELECT * { ?x a a:Author OPTIONAL { ?x a:age ?n FILTER (?n > 18) } }",
    "SELECT * { ?x a a:Author OPTIONAL { { ?y a:age ?n FILTER (?x = ?y) } } }",
    "SELECT * { ?x a a:Author MINUS { ?x a a:Person } }",
    "SELECT * { ?x a a:Person FILTER NOT EXISTS { ?x a:wrote ?t FILTER EXISTS { ?t a a:Paper } } }",
    'SELECT * { ?x a:age ?n BIND (IF(EXISTS { ?x a a:Author }, "yes", "no") AS ?writes) }',
    "SELECT * { ?x a:age ?n FILTER EXISTS { ?y a:age ?m FILTER (?m > ?n) } }",
    "SELECT ?x (EXISTS { ?x a a:Author } AS ?writes) { ?x a:age ?n }",
    "SELECT * { ?x a ?c FILTER (?c IN (a:Author, a:Paper) && ?x != a:ann && isIRI(?x)) }",
    "SELECT * { VALUES (?x ?z) { (a:ann UNDEF) (a:bob 1) } ?x a:knows ?y }",
    "SELECT * { ?x a:knows ?y } VALUES ?y { a:bob }",
    "SELECT * { { ?x a a:Person } UNION { ?x a a:Agent } UNION { ?x a:likes ?y } }",
    "SELECT ?x (COUNT(DISTINCT ?t) AS ?n) { ?x a:made ?t } GROUP BY ?x HAVING (COUNT(?t) > 1)",
    "SELECT * { ?x a ?t { SELECT ?x { ?x a:age ?n } GROUP BY ?x ORDER BY DESC(MAX(?n) - 1) LIMIT 1 } }",
    "SELECT ?old { ?x a:age ?n BIND (-?n * (2 + 1) AS ?old) } ORDER BY ?old OFFSET 1",
    "ASK { a:ann a:knows a:bob }",
    "ASK { a:bob a:knows a:ann }",
    "CONSTRUCT { ?y a:knows ?x } WHERE { ?x a:knows ?y }",
    "CONSTRUCT WHERE { ?x a a:Author ; a:age ?n }",
]


def with_data(store=None):
    store = aligned(SOURCE, TARGET, PAIRS, store)
    put(store, "data", DATA, B)
    translate(store, "ab", "data", save_as="translated")
    return store


@pytest.fixture(scope="module")
def store():
    return with_data()


def rows(store, text, graph=None):
    header, found = run_query(store, text, graph and [f"urn:storematch:ontology:{graph}"]).table()
    order = sorted(range(len(header)), key=header.__getitem__)
    cells = [["_" if row[i].startswith("_:") else row[i] for i in order] for row in found]
    return sorted(header), sorted(short(cells))


def through(store, text, graph="data", side="source"):
    dataset = graph and [f"urn:storematch:ontology:{graph}"]
    return rows(store, rewrite_query(store, "ab", HEAD + text, dataset, side), graph)


@pytest.mark.parametrize("text", QUERIES)
def test_answers_are_those_over_the_translated_data(store, text):
    expected = rows(store, HEAD + text, "translated")
    assert expected[1]
    assert through(store, text) == expected


def test_subsumptions_are_used_in_the_sound_direction_only(store):
    assert through(store, "SELECT ?x { ?x a a:Author }")[1] == [["a:ann"], ["b:p3"]]  # a poet is an author
    assert through(store, "SELECT ?x { ?x a a:Paper }")[1] == [["_"], ["b:t1"]]  # a text need not be a paper
    assert through(store, "SELECT ?x { ?x a:likes ?y }")[1] == []
    assert through(store, "SELECT ?x { ?x a a:Lonely }")[1] == []
    back = {"graph": "translated", "side": "target"}
    assert through(store, "SELECT ?x { ?x a b:Poet }", **back)[1] == []
    assert through(store, "SELECT ?x { ?x a b:Text }", **back)[1] == [["_"], ["b:t1"], ["b:t2"]]


def test_graph_and_from_clauses(store):
    data = "urn:storematch:ontology:data"
    found = through(store, "SELECT * { GRAPH ?g { ?x a:age 41 } }", None)[1]
    assert found == [[data, "a:ann"], ["urn:storematch:ontology:translated", "a:ann"]]
    assert through(store, f"SELECT * {{ GRAPH <{data}> {{ ?x a:age 17 }} }}", None)[1] == [["a:bob"]]
    assert through(store, "SELECT * FROM <urn:storematch:ontology:b> { ?x a:age 17 }", None)[1] == []


def test_the_querys_terms_tell_the_direction(store):
    assert through(store, "SELECT ?x { ?x a:age 17 }", side=None)[1] == [["a:bob"]]
    assert through(store, "SELECT ?x { ?x b:years 17 }", "translated", side=None)[1] == [["b:p2"]]


def test_a_rejected_pair_is_not_used_and_the_user_is_told():
    store = with_data()
    reject(store, "ab", "age", "years")
    with pytest.warns(StorematchWarning, match="no equivalent or narrower partner for .*a#age"):
        assert through(store, "SELECT ?x { ?x a:age ?n }")[1] == []


def test_text_that_looks_like_a_term_is_left_alone(store):
    assert through(store, f'SELECT ("a:Person <{A}Person>" AS ?x) {{ }}')[1] == [["a:Person <a:Person>"]]


@pytest.mark.parametrize(
    "text", ["DESCRIBE a:ann", "ASK { ?x !^a:knows ?y }", "ASK { SERVICE <urn:x> { ?x ?p ?y } }"]
)
def test_what_cannot_be_rewritten_is_refused(store, text):
    with pytest.raises(InputError, match="cannot be rewritten"):
        through(store, text)


@pytest.mark.parametrize(
    "text",
    [
        'SELECT * { ?x rdfs:label "tab\there", "caf\\u00e9" }',
        r'SELECT ("\u00e9face \\u0041 \u0022" AS ?x) ("01"^^xsd:int AS ?y) ("a"@en-GB AS ?z) { }',
        "SELECT * { ?x b:years ?n FILTER (false) }",
        "SELECT * { ?x b:years ?n VALUES ?n { } }",
        "SELECT * { ?x b:years ?n FILTER (?n NOT IN () && !(?n IN (17)) || ?n -1 <= 1e1) }",
        'SELECT (GROUP_CONCAT(DISTINCT STR(?n); SEPARATOR="") AS ?a) (SUM(?n)/2 AS ?h) {b:p1 b:years ?n}',
        "SELECT ?big (COUNT(*) AS ?n) { ?x b:years ?y } GROUP BY (?y > 18 AS ?big) (STR(?x)) isIRI(?x)",
        'SELECT (IF(BOUND(?u), CONCAT(), SUBSTR(REPLACE("abc", "A", "x", "i"), 1, 2)) AS ?v) {}',
        'SELECT (xsd:integer("1") AS ?w) (COALESCE(?u, 2) AS ?v) { }',
        f"BASE <{B[:-1]}> PREFIX c: <#> PREFIX d: <#> SELECT * {{ <#p1> c:met ?y . ?y d:years ?n }}",
        "SELECT DISTINCT * { [] b:met [ b:years ?n ] . ?blank_1 b:feels _:z FILTER REGEX(STR(?n), '^1') }",
        "SELECT * { ?x b:years ?n { ?x a ?t FILTER (!BOUND(?n)) } OPTIONAL { } }",
        "CONSTRUCT { ?x b:has [ b:years ?n ] } { ?x b:years ?n }",
        "CONSTRUCT { } WHERE { ?x b:years ?n }",
    ],
)
def test_reading_and_writing_keeps_the_meaning(store, text):
    assert rows(store, write(parse(check_query(HEAD + text))), "data") == rows(store, HEAD + text, "data")


VARIABLES = st.sampled_from(["?x", "?y", "?z"])
NODES = VARIABLES | VARIABLES | st.sampled_from(["a:ann", "a:bob", "b:p3", "a:Person", "[]"])
VERBS = st.sampled_from(
    [
        "a:knows",
        "a:made",
        "a:age",
        "rdfs:label",
        "?p",
        "a:knows+",
        "^a:wrote",
        "a:knows/a:knows",
        "(a:knows|a)",
    ]
)
CLASSES = VARIABLES | st.sampled_from(["a:Person", "a:Author", "a:Agent", "a:Paper"])
TRIPLES = st.builds("{} {} {} .".format, NODES, VERBS, NODES) | st.builds("{} a {} .".format, NODES, CLASSES)
SHAPES = [
    "{} {}",
    "{} OPTIONAL {{ {} }}",
    "{{ {} }} UNION {{ {} }}",
    "{} MINUS {{ {} }}",
    "{} FILTER NOT EXISTS {{ {} }}",
    "{{ {} FILTER (EXISTS {{ {} }} || ?y = a:bob) }}",
]
PATTERNS = st.recursive(
    TRIPLES, lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner), max_leaves=4
)


@given(PATTERNS)
def test_any_pattern_answers_as_over_the_translated_data(store, pattern):
    text = f"SELECT ?x ?y ?z ?p {{ {pattern} }}"
    assert through(store, text) == rows(store, HEAD + text, "translated")
