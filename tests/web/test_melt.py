import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import storematch
from storematch.model import Alignment, Correspondence, Entity
from storematch.workflow.match.melt import KEYS, MeltSettings
from tests.support import SHOP, WORKSHOP

FILES = {"source": (WORKSHOP.name, WORKSHOP.read_bytes()), "target": ("../no extension", SHOP.read_bytes())}


@pytest.fixture(scope="module")
def expected():
    return storematch.match(WORKSHOP, SHOP).pairs()


@pytest.fixture
def pairs_in(tmp_path):
    def read(answer):
        assert answer.status_code == 200, answer.text
        (tmp_path / "answer.rdf").write_bytes(answer.content)
        return storematch.read_alignment(tmp_path / "answer.rdf").pairs()

    return read


@pytest.fixture
def site(tmp_path):
    """A web server with the fixtures in /open/ and in /opened/. Yields its URL and the paths asked for."""
    asked = []
    for folder in ("open", "opened"):
        (tmp_path / folder).mkdir()
        for file in (WORKSHOP, SHOP):
            shutil.copy(file, tmp_path / folder)

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if self.path != "/open/moved":
                return super().do_GET()
            self.send_response(302)
            self.send_header("Location", "/opened/shop.owl")
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_uploaded_files_get_the_alignment_that_match_gives(client, pairs_in, expected):
    assert pairs_in(client.post("/match", files=FILES | {"inputAlignment": ("empty.rdf", b"")})) == expected


def test_the_input_alignment_and_the_parameters_are_heeded(client, pairs_in, expected, tmp_path):
    given = "http://example.org/workshop#Stand", "http://example.org/shop#C0134"
    storematch.write_alignment(Alignment((Correspondence(*map(Entity, given)),)), tmp_path / "in.rdf")
    parameters = json.dumps({KEYS + "matchingInstances": False, KEYS + "useCase": "any"})
    more = {"inputAlignment": (tmp_path / "in.rdf").read_bytes(), "parameters": parameters.encode()}
    found = pairs_in(client.post("/match", files=FILES | more))
    assert given in found - expected
    assert any("bike1" in source for source, _ in expected) and not any(
        "bike1" in source for source, _ in found
    )


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"source": b"x"}, "lacks target"),
        (FILES | {"target": ("t.owl", b"<html><body>Not found</body></html>")}, "target/target.owl"),
        (FILES | {"parameters": b"- a list"}, "map keys to values"),
        (FILES | {"parameters": b"[" * 5000}, "JSON is nested too deeply (the limit is 250"),
        (FILES | {"parameters": b"- " * 5000}, "YAML is nested too deeply (the limit is 100"),
    ],
)
def test_bad_input_is_named_without_the_servers_paths(client, files, cause):
    answer = client.post("/match", files=files)
    assert answer.status_code == 400 and cause in answer.text and "storematch-" not in answer.text


def test_no_url_is_opened_by_default(client, site):
    url, asked = site
    for source in (f"{url}/open/workshop.ttl", WORKSHOP.as_uri(), str(WORKSHOP), "-", "http://["):
        assert client.post("/match", data={"source": source, "target": source}).status_code == 403
        assert client.post("/match", data={"source": source}, files={"target": b"x"}).status_code == 403
    assert asked == []


def test_allowed_urls_get_a_url_of_the_alignment(serve, unchanging_store, site, tmp_path, pairs_in, expected):
    url, asked = site
    folder = (tmp_path / "open").as_uri()
    client = serve(unchanging_store, melt=MeltSettings(allowed_urls=(f"{url}/open", folder)))

    def matched(target):
        return client.post("/match", data={"source": f"{folder}/workshop.ttl", "target": target})

    assert pairs_in(client.get(matched(f"{url}/open/shop.owl").text)) == expected
    (tmp_path / "open" / "link.owl").symlink_to(tmp_path / "opened" / "shop.owl")
    outside = ("ed/shop.owl", "/../opened/shop.owl", "/%2e%2e/opened/shop.owl")
    for target in (
        *(start + end for start in (f"{url}/open", folder) for end in outside),
        f"{folder}/link.owl",
    ):
        assert matched(target).status_code == 403, target
    assert matched(f"{url}/open/moved").status_code == 403
    assert asked == ["/open/shop.owl", "/open/moved"]
    assert client.get("/match/unknown.rdf").status_code == 404


def test_size_and_time_are_limited(serve, unchanging_store):
    client = serve(unchanging_store, melt=MeltSettings(seconds=0.01, upload_bytes=10**5))
    assert client.post("/match", files=FILES | {"parameters": b" " * 10**5}).status_code == 413
    late = client.post("/match", files=FILES)
    assert late.status_code == 503 and "time limit" in late.text
