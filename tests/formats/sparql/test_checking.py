import pytest

from storematch.formats.sparql.checking import check_query, has_keyword
from storematch.model import InputError


@pytest.mark.parametrize(
    "query",
    [
        'SELECT ?service { ?service a "SERVICE <urn:x> { }" } # SERVICE <urn:x> { }',
        "PREFIX service: <urn:service:> ASK { service:a service:SERVICE <urn:customer-service> }",
        'ASK { ?s ?p """\nSERVICE <urn:x> { }""" }',
    ],
)
def test_the_word_service_is_no_service(query):
    assert check_query(query) == query


def test_keywords_are_told_from_names():
    assert has_keyword("SELECT * from <urn:g> { }", "FROM")
    assert not has_keyword("SELECT ?from ?order { }", "FROM")
    assert has_keyword("SELECT ?order { } Order By ?order", "ORDER")


@pytest.mark.parametrize(
    "update",
    [
        "INSERT DATA { <urn:a> <urn:b> 1 }",
        "# tidy up\nPREFIX a: <urn:a#> BASE <urn:b> delete where { ?s a:p ?o }",
        "DROP ALL",
        "WITH <urn:g> DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }",
    ],
)
def test_updates_are_refused(update):
    with pytest.raises(InputError, match="This is an update"):
        check_query(update)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (" # nothing\n", "empty"),
        ("SELECT *\n{ ?s ?p }", "line 2"),
        ("ASK { ?s rdfs:label }", "line 1, column 21"),
        ("ASK { ?s ex:p ?o }", "prefix 'ex:' is not declared"),
        ("ASK " + "{" * 50_000 + "}" * 50_000, "nests more than"),
        ("ASK { } ; DROP ALL", "not valid SPARQL"),
    ],
    ids=range(6),
)
def test_faults_are_named(query, message):
    with pytest.raises(InputError, match=message):
        check_query(query)


def test_only_undeclared_prefixes_are_added():
    assert check_query("ASK { ?s a owl:Class }").startswith(
        "PREFIX owl: <http://www.w3.org/2002/07/owl#> ASK"
    )
    own = "prefix owl: <urn:mine#> ASK { ?s a owl:Class }"
    assert check_query(own) == own
