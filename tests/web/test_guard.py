import pytest

from storematch.web.settings import Settings

TOKEN = "s3cret+token"
VERDICT = {"alignment": "ab", "action": "reject", "source": "Cat", "target": "Feline"}
PATHS = ("/", "/static/main.js", "/api/contents", "/sparql?query=ASK{}", "/match")


def rejected(client):
    return client.get("/api/pairs?alignment=ab").json()["counts"]["rejected"]


@pytest.mark.parametrize(
    "host", ["other.test", "localhost.other.test:80", "localhost@other.test", "192.0.2.1", ""]
)
def test_another_host_name_is_refused_everywhere(client, host):
    assert {client.get(path, headers={"Host": host}).status_code for path in PATHS} == {403}


@pytest.mark.parametrize("host", ["localhost:9000", "LOCALHOST", "[::1]:80", "127.0.0.1"])
def test_loopback_names_pass_with_any_port_as_through_a_tunnel(client, host):
    assert client.get("/api/contents", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"},
    ],
)
def test_another_site_can_neither_read_nor_write(client, headers):
    assert client.post("/api/verdict", json=VERDICT, headers=headers).status_code == 403
    assert client.get("/sparql?query=ASK{}", headers=headers).status_code == 403
    assert rejected(client) == 0


def test_a_link_from_another_site_opens_the_page_but_a_frame_does_not(client):
    linked = client.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"})
    assert linked.status_code == 200
    assert "frame-ancestors 'none'" in linked.headers["content-security-policy"]
    assert (
        client.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}).status_code
        == 403
    )


def test_a_verdict_needs_a_post_of_json(client):
    assert client.get("/api/verdict", params=VERDICT).status_code == 405
    assert client.post("/api/verdict", data=VERDICT).status_code == 415
    assert rejected(client) == 0


def test_a_large_request_is_refused_whether_or_not_it_tells_its_size(client):
    headers, body = {"Content-Type": "application/sparql-query"}, b" " * Settings.request_bytes + b"ASK {}"
    assert client.post("/sparql", content=body, headers=headers).status_code == 413
    assert client.post("/sparql", content=iter([body]), headers=headers).status_code == 413


def test_with_a_token_every_request_needs_it(serve, unchanging_store):
    client = serve(unchanging_store, token=TOKEN, allowed_hosts=("review.test",))
    assert {client.get(path).status_code for path in PATHS} == {401}
    for wrong in (b"Bearer wrong", b"Bearer", b"Basic !", "Bearer é".encode()):
        assert client.get("/", headers={"Authorization": wrong}).status_code == 401
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    assert client.get("/", headers=bearer | {"Host": "review.test"}).status_code == 200
    assert client.get("/", headers=bearer | {"Host": "other.test"}).status_code == 403
    assert client.get("/api/contents", auth=("anyone", TOKEN)).status_code == 200
    opened = client.get("/", params={"token": TOKEN}, follow_redirects=True)
    assert opened.status_code == 200 and not opened.url.query
    assert "httponly" in opened.history[0].headers["set-cookie"].lower()
    assert client.get("/api/contents").status_code == 200


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--host", "0.0.0.0"], "needs a token"),
        (["--host", ""], "needs a token"),
        (["--allow-host", "review.test"], "needs a token"),
        (["--token", "a b"], "A token is made of"),
        (["--query-timeout", "nan"], "time limit"),
        (["--allow-url", "data/"], "--allow-url takes"),
        (["--method", "defualt"], "default"),
    ],
)
def test_bad_settings_are_refused_before_the_store_or_a_port_is_opened(cli, tmp_path, arguments, cause):
    outcome = cli("serve", "--store", tmp_path / "none", *arguments)
    assert outcome.status == 2 and cause in outcome.err
