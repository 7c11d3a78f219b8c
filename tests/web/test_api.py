import signal
import subprocess
import sys

import httpx
import pytest

from storematch.workflow.review.service import FORMATS
from tests.support import A, B

CAT = {"alignment": "ab", "source": A + "Cat", "target": B + "Feline"}


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("pairs", "lacks alignment"),
        ("pairs?alignment=ba", "no alignment named 'ba'"),
        ("pairs?alignment=ab&offset=-1", "whole number"),
        ("pairs?alignment=ab&limit=9999", "1 to 500 rows"),
        ("pairs?alignment=ab&order=size", "no order"),
        ("pairs?alignment=ab&status=done", "no status"),
        ("pairs?alignment=ab&blocks=none&block=1", "no block matching"),
        ("pair?alignment=ab&source=no iri&target=>", "not a valid absolute IRI"),
        ("conflicts?alignment=a b", "no alignment"),
        ("export?alignment=a b&format=sssom", "no alignment"),
        ("export?alignment=ab&format=doc", "no alignment format"),
    ],
)
def test_a_bad_request_is_told_why(client, path, cause):
    answer = client.get(f"/api/{path}")
    assert answer.status_code == 400 and cause in answer.text


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{}", b'{"query": 1}', b'{"query": "\\ud800"}', b"[" * 10**5, b"\xff"]
)
def test_a_bad_body_is_a_bad_request(client, body):
    for path in ("verdict", "saved", "query"):
        answer = client.post(f"/api/{path}", content=body, headers={"Content-Type": "application/json"})
        assert answer.status_code == 400
        assert ("the limit is 250" in answer.text) == body.startswith(b"[[")


@pytest.mark.parametrize("format", FORMATS)
def test_a_download_is_what_export_writes(client, cli, unchanging_store, tmp_path, format):
    answer = client.get("/api/export", params={"alignment": "ab", "format": format})
    name = answer.headers["content-disposition"].partition("''")[2]
    assert cli("export", "ab", "--store", unchanging_store, "-o", tmp_path / name).status == 0
    assert answer.content == (tmp_path / name).read_bytes()


def test_a_taken_port_and_a_missing_store_are_named(client, cli, unchanging_store, tmp_path):
    taken = cli("serve", "--store", unchanging_store, "--port", client.base_url.port)
    assert taken.status == 2 and "Choose another --port" in taken.err
    missing = cli("serve", "--store", tmp_path / "none", "--port", 0)
    assert missing.status == 2 and "There is no store" in missing.err


def test_the_command_serves_shares_its_store_and_stops_at_ctrl_c(cli, store):
    command = [sys.executable, "-m", "storematch", "serve", "--store", store, "--port", "0", "--who", "Kim"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().strip()
            assert url.startswith("http://127.0.0.1:")
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                client.post("/api/verdict", json=CAT | {"action": "accept"}).raise_for_status()
                assert "Kim" in cli("query", "verdicts", "--param", "alignment=ab", "--store", store).out
                assert cli("reject", "ab", "Dog", "Hound", "--store", store).status == 0
                counts = client.get("/api/pairs?alignment=ab").json()["counts"]
            assert counts == {"accepted": 1, "proposed": 2, "rejected": 1, "removed": 0, "unsure": 0}
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == 130
            assert "Traceback" not in server.stderr.read()
        finally:
            server.kill()
