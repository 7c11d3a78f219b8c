import pytest

from storematch.model import InputError
from storematch.store.opening import open_store
from storematch.store.remote.outline import outline
from storematch.store.remote.servers import recognised

HOST = "http://example.org"
REPOSITORY = ("/repositories/r", "/repositories/r/statements", "/repositories/r/rdf-graphs/service")


@pytest.mark.parametrize(
    ("headers", "query", "update", "graph_store"),
    [
        ({"server": "Oxigraph/0.5"}, "/query", "/update", "/store"),
        ({"server": "Oxigraph/0.5"}, "/kb/sparql/", "/kb/update", "/kb/store"),
        ({"server": "Virtuoso/07.20"}, "/sparql", "/sparql", "/sparql-graph-crud"),
        ({"x-sparql-default-graph": ""}, "/sparql-auth", "/sparql-auth", "/sparql-graph-crud-auth"),
        ({"fuseki-request-id": "1"}, "/ds", "/ds/update", "/ds/data"),
        ({}, "/ds/sparql?key=k", "/ds/update?key=k", "/ds/data?key=k"),
        ({"server": "GraphDB/10.6 RDF4J/4.3"}, *REPOSITORY),
        ({}, *REPOSITORY),
        ({"server": "QLever"}, "/api/kb", "/api/kb", "/api/kb"),
        ({"server": "nginx"}, "/query", "/update", "/store"),
        ({}, "/sparql", "/sparql", None),
    ],
)
def test_the_urls_for_writing_follow_from_the_query_url(headers, query, update, graph_store):
    urls = recognised(HOST + query, headers).urls(HOST + query)
    assert urls == (HOST + update, graph_store and HOST + graph_store)


@pytest.mark.parametrize(
    "location", ["ftp://127.0.0.1/q", "http://", "http://127.0.0.1:x/q", "localhost:7878/query", "", 5]
)
def test_what_cannot_name_a_store(location):
    with pytest.raises(InputError):
        open_store(location, create=True)


def test_an_outline_is_not_misled_by_comments_strings_and_names():
    parts = outline(
        "PREFIX select: <urn:from#> # ASK\n"
        'select ?from (IF(?a < 1, "} ORDER", ?b) AS ?c) from named select:g FROM <urn:g>\n'
        "{ ?from select:graph '''{ ' FROM <x>''' { SELECT * {} ORDER BY ?a } }"
    )
    assert (parts.form, parts.dataset) == ("SELECT", "from named select:g\nFROM <urn:g>")
    assert not parts.ordered and not parts.names_graphs
    with pytest.raises(StopIteration):
        next(open_store(None).query(parts.inside("SELECT * WHERE { { SELECT * WHERE { } } }").text))


@pytest.mark.parametrize(
    ("pattern", "stays"),
    [
        ("", True),
        ("VALUES (?g) { (<urn:g>) } OPTIONAL { GRAPH ?g { ?o ?q 1 } } FILTER regex(?o, '}')", True),
        ("?o ?q 1", False),
        ("BIND (1 AS ?n) { ?o ?q ?n }", False),
        ("FILTER NOT EXISTS { ?s ?p ?o }", False),
        ("FILTER (?o && EXISTS { ?s ?p ?o })", False),
    ],
)
def test_an_outline_tells_whether_the_default_graph_matters(pattern, stays):
    assert outline(f"SELECT * {{ GRAPH ?g {{ ?s ?p ?o }} {pattern} }}").stays_in_named_graphs == stays
