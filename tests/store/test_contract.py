"""What every kind of store must do alike."""

from concurrent.futures import ThreadPoolExecutor

import pyoxigraph
import pytest
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse, serialize

from storematch.model import InputError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import alignment_graph
from storematch.store.locations import is_url
from storematch.store.opening import open_store
from storematch.store.protocol import Change
from storematch.store.queries import FOLDER, bind
from tests.servers import SERVERS, emptied, put_graph
from tests.store.helpers import ALL, G, H, canonical, filler, numbered, opened, put, quad
from tests.support import FIXTURES, SHOP, WORKSHOP, A, turtle

AWKWARD = r"""
:a :text "é😀 \"q\" \\ \\u0041 \n\r\t\u0001 <x>, {} ; #", "", "_:b", "hej"@sv-FI ;
   :double 0.123456789012345e0 ; :whole 1.0e0 ; :float "0.1"^^xsd:float ; :yes true ; :no "0"^^xsd:boolean ;
   :integer 007 ; :decimal 1.50 ; :time "2020-01-02T03:04:05Z"^^xsd:dateTime ; :own "x"^^:type ;
   :link <http://example.org/a,b,c>, <http://example.org/é😀> .
"""
STRUCTURES = ":a :list (:b [ :p [ :q :c ] ]) . _:x :next _:y . _:y :next _:x ."


@pytest.fixture(params=["memory", "folder", *SERVERS])
def store(request, tmp_path):
    places = {"memory": None, "folder": tmp_path / "kb"}
    with opened(places[request.param] if request.param in places else emptied(request.param)) as store:
        yield store


def in_memory(body):
    store = open_store(None)
    put(store, G, body)
    return store


def rows(table):
    return {
        tuple("_:" if cell.startswith("_:") else cell for cell in row)
        for row in table.rows(*sorted(table.columns))
    }


def test_a_table_has_each_text_as_the_embedded_store_spells_it(store):
    put(store, G, AWKWARD)
    found = store.select(ALL, [G])
    assert rows(found) == rows(in_memory(AWKWARD).select(ALL, [G]))
    expected = {"0.123456789012345", "true", "false", "7", "http://example.org/a,b,c", "", "_:b"}
    assert expected | {'é😀 "q" \\ \\u0041 \n\r\t\x01 <x>, {} ; #'} <= set(found["o"])


@pytest.mark.parametrize("graph", [G, alignment_graph("a"), DEFAULT_GRAPH])
def test_a_graph_comes_back_as_it_was_written(store, graph):
    put(store, graph, ":old :p 1 .")
    put(store, graph, AWKWARD + STRUCTURES)
    expected = canonical(Quad(*t) for t in in_memory(AWKWARD + STRUCTURES).triples(G))
    assert canonical(Quad(*t) for t in store.triples(graph)) == expected
    assert store.sizes() == {graph: len(expected)}


def test_the_dataset_is_the_union_of_the_graphs_given(store):
    store.write(
        Change(replace={G: filler(":g :p 1 ."), H: filler(":h :p 1 ."), DEFAULT_GRAPH: filler(":d :p 1 .")})
    )

    def subjects(graphs, query=f"SELECT ?s WHERE {{ ?s <{A}p> ?o }}"):
        return "".join(sorted({subject[-1] for subject in store.select(query, graphs)["s"]}))

    assert [subjects(graphs) for graphs in ([G], [G, H], [DEFAULT_GRAPH], [DEFAULT_GRAPH, H])] == [
        "g",
        "gh",
        "d",
        "dh",
    ]
    assert (subjects(None), subjects([]), subjects(["urn:x:none"])) == ("dgh", "", "")
    assert subjects(None, f"SELECT ?s FROM <{H}> WHERE {{ ?s ?p ?o }}") == "h"
    assert subjects([G], f"SELECT ?s WHERE {{ GRAPH <{H}> {{ ?s ?p ?o }} }}") == "h"


def test_empty_answers_keep_their_columns(store):
    put(store, G, ":a :p 1 .")
    query = "SELECT ?s ?nothing WHERE { VALUES ?p { } ?s ?p ?o }"
    assert store.select(bind(query, "?p", []), [G]).columns == {"s": [], "nothing": []}
    assert store.select(bind(query, "?p", [NamedNode(A + "p")]), [G]).columns == {
        "s": [A + "a"],
        "nothing": [""],
    }


def test_every_form_of_query(store):
    put(store, G, ':a :p [ :q "x"@en ] ; :n 0.123456789e0 .')
    assert store.query("ASK { ?s ?p ?o }", [G]) and not store.query("ASK { ?s ?s ?s }", [G])
    found = store.query(f"SELECT ?o WHERE {{ ?s <{A}q> ?o }}")
    assert [solution["o"] for solution in found] == [Literal("x", language="en")]
    whole = canonical(Quad(*t) for t in store.triples(G))
    assert canonical(Quad(*t) for t in store.query("CONSTRUCT WHERE { ?s ?p ?o }", [G])) == whole
    made = list(store.query(f"PREFIX : <{A}> CONSTRUCT {{ [] :of ?s }} FROM <{G}> {{ ?s :n ?o }}"))
    assert [triple.object for triple in made] == [NamedNode(A + "a")]
    assert NamedNode(A + "n") in {triple.predicate for triple in store.query(f"DESCRIBE <{A}a>", [G])}


def test_a_bad_query_is_the_users_fault(store, request):
    with pytest.raises(InputError):
        store.select("SELECT WHERE {")
    unknown = "SELECT (<urn:x:unknown>(1) AS ?value) WHERE {}"
    if request.node.callspec.params["store"] == "jena":  # SPARQL allows this too
        assert store.select(unknown)["value"] == [""]
    else:
        with pytest.raises(InputError):
            store.select(unknown)
    with pytest.raises(InputError, match="must be a SELECT"):
        store.select("ASK {}")


@pytest.mark.parametrize("count", [2, 700])
def test_edits_are_made_in_the_order_of_their_fields(store, count):
    many = [quad(f"é{number}", f'"{number}" }} ; DROP ALL \\') for number in range(count)]
    store.write(Change(replace={H: filler(":h :p 1 .")}, insert=[quad("gone", 1), quad("kept", 2), *many]))
    assert store.sizes() == {G: count + 2, H: 1}
    forget = [(G, "urn:x:gone"), *((G, f"urn:x:absent{number}") for number in range(count // 5))]
    store.write(Change(drop=[H], forget=forget, delete=many, insert=[quad("gone", 3), many[0]]))
    assert set(store.quads()) == {quad("gone", 3), quad("kept", 2), many[0]}


def test_a_write_that_fails_changes_nothing(store):
    put(store, G, ":a :p 1 .")
    before = set(store.quads())

    def broken(into, graph):
        filler(":half :p 1 .")(into, graph)
        raise InputError("line 2")

    for graph in (H, "urn:x:new", alignment_graph("a")):
        with pytest.raises(InputError):
            store.write(Change(replace={G: filler(":b :p 2 ."), graph: broken}, insert=[quad("s", 1)]))
        assert set(store.quads()) == before


def test_replacing_with_nothing_and_dropping_what_is_absent(store):
    put(store, G, ":a :p 1 .")
    store.write(Change(drop=[H], replace={G: filler("")}))
    store.write(Change())
    store.optimize()
    assert store.sizes() == {}


def test_graphs_may_share_a_blank_node(store):
    shared = pyoxigraph.BlankNode()

    def fill(value):
        return lambda into, graph: into.add(Quad(shared, NamedNode("urn:x:p"), Literal(value), graph))

    store.write(Change(replace={G: fill("g"), H: fill("h")}))
    first, second = store.quads()
    assert first.subject == second.subject and first.graph_name != second.graph_name


def test_more_rows_than_virtuoso_gives_at_once(store):
    put(
        store,
        G,
        numbered(3500) + "".join(f":s{n} :r [ :of :s{n} ] .\n" for n in range(3500)) + ":x :d 0.12345678e0 .",
    )
    triples = list(store.triples(G))
    assert len(set(triples)) == 10_501 and Literal(0.12345678) in {triple.object for triple in triples}
    holder = {t.object: t.subject for t in triples if t.predicate.value == A + "r"}
    assert holder == {
        t.subject: t.object for t in triples if t.predicate.value == A + "of"
    }  # labels are stable
    assert len(list(store.query("CONSTRUCT { ?s <urn:x:has> ?o } WHERE { ?s ?p ?o }", [G]))) == 10_501
    ordered = store.query("SELECT (STR(?p) AS ?text) WHERE { ?s ?p ?o } ORDER BY DESC(?p)", [G])
    assert "".join(row[0].value[-1] for row in ordered) == "r" * 3500 + "p" * 3500 + "f" * 3500 + "d"


def test_threads_may_read_at_once(store):
    put(store, G, numbered(33))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: len(store.select(ALL, [G])), range(12))) == [33] * 12


def test_every_feature_query_has_one_answer_everywhere(any_store):
    files = WORKSHOP, FIXTURES / "stores" / "every-construct.ttl"
    shop = serialize(parse(path=SHOP, format=RdfFormat.RDF_XML), format=RdfFormat.N_TRIPLES).decode()
    body = "\n".join((AWKWARD, shop, *(path.read_text() for path in files)))
    memory, differences = in_memory(body), {}
    with opened(any_store) as store:
        put(store, H, ':noise a owl:Class ; rdfs:label "noise" .')
        put_graph(any_store, G, turtle(body)) if is_url(any_store) else put(store, G, body)
        for path in sorted((FOLDER / "features").glob("*.rq")):
            query = path.read_text()
            expected, found = (rows(each.select(query, [G])) for each in (memory, store))
            if len(expected) != len(found) if "LIMIT" in query else expected != found:
                differences[path.name] = {"missing": expected - found, "extra": found - expected}
    assert not differences
