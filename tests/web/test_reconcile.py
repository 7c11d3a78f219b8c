"""The Reconciliation Service API 0.2, by the specification's requirements."""

import json

import pytest

from storematch import InputError
from storematch.model.vocabulary import OWL
from storematch.web.settings import Settings
from storematch.workflow.ontologies.stores import opened
from tests.reviewing import put
from tests.serving import MARKUP, running
from tests.support import WORKSHOP, A

REFINE = "http://127.0.0.1:3333"


def ask(client, **queries):
    answer = client.post("/reconcile/a", data={"queries": json.dumps(queries)})
    assert answer.status_code == 200, answer.text
    return {key: found["result"] for key, found in answer.json().items()}


def test_the_manifest_leads_to_suggest_and_preview(client):
    manifest = client.get("/reconcile/a").json()
    assert (manifest["versions"], manifest["identifierSpace"], manifest["schemaSpace"]) == (
        ["0.2"],
        A,
        OWL + "Class",
    )
    assert manifest["defaultTypes"] == [{"id": OWL + "Class", "name": "class"}]

    def suggested(what, **parameters):
        service = manifest["suggest"][what]
        found = client.get(service["service_url"] + service["service_path"], params=parameters).json()[
            "result"
        ]
        return [entity["name"] for entity in found]

    assert suggested("entity", prefix="kit") == ["Kitten"]
    assert suggested("entity", prefix="kit", cursor=1) == suggested("type", prefix="kit") == []
    assert suggested("type", prefix="c") == ["class", "Cat"]
    preview = client.get(manifest["preview"]["url"].replace("{{id}}", (A + "Tag").replace("#", "%23")))
    assert preview.headers["content-type"].startswith("text/html")
    assert "&lt;img src=x" in preview.text
    assert MARKUP not in preview.text


def test_a_batch_is_answered_by_key_and_only_a_sure_candidate_is_a_match(client):
    found = ask(
        client,
        a={"query": "cat"},
        b={"query": "kiten", "limit": 1},
        c={"query": "zebra"},
        d={"query": "chat"},
        e={"properties": [{"pid": "p", "v": 1}]},
        f={"query": "cat" + " " * 2000 + "flap"},
    )
    kind = [{"id": OWL + "Class", "name": "class"}]
    assert found["a"][0] == {
        "id": A + "Cat",
        "name": "Cat",
        "description": "It purrs.",
        "type": kind,
        "score": 100,
        "match": True,
    }
    firsts = {key: [(one["name"], one["match"]) for one in found[key][:1]] for key in "bcdef"}
    assert firsts == {"b": [("Kitten", False)], "c": [], "d": [("Cat", True)], "e": [], "f": [("Cat", False)]}
    by_get = client.get("/reconcile/a", params={"queries": '{"a": {"query": "cat"}}'})
    assert by_get.json() == {"a": {"result": found["a"]}}


def test_a_type_is_a_kind_or_a_branch(client):
    types = {
        "kind": OWL + "Class",
        "branch": A + "Animal",
        "other": A + "Plant",
        "either": [A + "Plant", A + "Cat"],
    }
    found = ask(client, **{key: {"query": "kitten", "type": given} for key, given in types.items()})
    assert {key for key in found if found[key]} == {"kind", "branch", "either"}
    assert ask(client, q={"query": "kitten", "type": types["either"], "type_strict": "all"}) == {"q": []}


def test_namesakes_are_no_match_and_a_new_version_shows_at_once(store, serve):
    client = serve(store)
    assert ask(client, q={"query": "cat"})["q"][0]["match"]
    with opened(store) as kb, pytest.warns(match="replaced"):
        put(kb, "a", ':One a owl:Class ; rdfs:label "cat" . :Two a owl:Class ; rdfs:label "Cat" .')
    assert [one["match"] for one in ask(client, q={"query": "cat", "limit": 1})["q"]] == [False]


@pytest.mark.parametrize(
    ("queries", "status"),
    [
        ("{", 400),
        ("[]", 400),
        ("null", 400),
        ('{"q": {}}', 400),
        ('{"q": {"query": "a", "limit": 0}}', 400),
        ('{"q": {"query": "a", "type": 1}}', 400),
        ('{"\\ud800": {"query": "a"}}', 400),
        (json.dumps({n: {"query": "a"} for n in range(101)}), 413),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_batch_is_refused(client, queries, status):
    assert client.post("/reconcile/a", data={"queries": queries}).status_code == status


def test_only_the_stores_ontologies_are_served(client, monkeypatch):
    monkeypatch.chdir(WORKSHOP.parent)
    assert client.get(f"/reconcile/{WORKSHOP.name}").status_code == 404
    assert client.get("/reconcile/a/preview", params={"id": A + "Zebra"}).status_code == 404


def test_another_origin_gets_in_only_by_the_flag_and_only_here(client, unchanging_store):
    origin, framed = {"Origin": REFINE}, {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"}
    preview = "/reconcile/a/preview?id=" + A.replace("#", "%23") + "Cat"
    assert (
        client.get("/reconcile/a", headers=origin).status_code
        == client.get(preview, headers=framed).status_code
        == 403
    )
    with running(unchanging_store, allowed_origins=(REFINE,), token="abc") as guest:
        assert guest.options("/reconcile/a", headers=origin).status_code == 204
        assert guest.get("/reconcile/a", headers=origin).status_code == 401
        answer = guest.get("/reconcile/a?token=abc", headers=origin)
        assert answer.headers["access-control-allow-origin"] == REFINE
        assert "access-control-allow-credentials" not in answer.headers
        assert "token=abc" in answer.json()["preview"]["url"]
        policy = guest.get(preview + "&token=abc", headers=framed).headers["content-security-policy"]
        assert policy.endswith(f"frame-ancestors {REFINE}")
        assert (
            guest.get("/reconcile/a?token=abc", headers={"Origin": "http://127.0.0.1:3334"}).status_code
            == 403
        )
        for path in ("/", "/api/contents", "/sparql"):
            assert guest.get(f"{path}?token=abc", headers=origin).status_code == 403
    with pytest.raises(InputError, match="An origin looks like"):
        Settings(allowed_origins=("127.0.0.1:3333",)).check()
