import logging
import os
import ssl
from base64 import b64encode
from urllib.parse import urlsplit

import pytest
import trustme

from storematch.store.remote.credentials import host_suffixes
from tests.proxy import Reply, proxy
from tests.servers import put_graph
from tests.store.helpers import G, H, content
from tests.support import SHOP, WORKSHOP

SECRET = "s3cr3t-pass"
BASIC = "Basic " + b64encode(f"ann:{SECRET}".encode()).decode()


@pytest.fixture(autouse=True)
def no_credentials(monkeypatch, tmp_path):
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for name in [name for name in os.environ if name.startswith("STOREMATCH_") and "TEST" not in name]:
        monkeypatch.delenv(name)


def guarded(expected):
    def handle(request):
        given = request.headers.get("authorization")
        challenge = {"WWW-Authenticate": f'{expected.split()[0]} realm="test"'}
        return request.forward() if given == expected else Reply(401, f"Not {given}".encode(), challenge)

    return handle


def sent(front):
    return {request.headers.get("authorization") for request in front.requests} - {None}


@pytest.mark.parametrize("way", ["variables", "host's variables", "netrc", "url", "token"])
def test_each_way_to_give_credentials_reads_and_writes(cli, oxigraph_url, monkeypatch, tmp_path, way):
    with proxy(oxigraph_url, guarded(f"Bearer {SECRET}" if way == "token" else BASIC)) as front:
        url = front.url.replace("//", f"//ann:{SECRET}@") if way == "url" else front.url
        if way.endswith("variables"):
            suffix = "" if way == "variables" else "_127_0_0_1"
            monkeypatch.setenv(f"STOREMATCH_USER{suffix}", "ann")
            monkeypatch.setenv(f"STOREMATCH_PASSWORD{suffix}", SECRET)
        elif way == "netrc":
            (tmp_path / "netrc").write_text(f"machine 127.0.0.1\r\n  login ann\r\n  password {SECRET}\r\n")
        elif way == "token":
            monkeypatch.setenv("STOREMATCH_TOKEN", f"{SECRET}\n")
        assert cli("load", WORKSHOP, "--store", url).status == 0
        assert "workshop" in cli("store", "list", "--store", url).out


def test_digest_on_virtuoso(cli, virtuoso_url, monkeypatch):
    url = virtuoso_url + "-auth"
    assert "401" in cli("store", "list", "--store", url).err
    monkeypatch.setenv("STOREMATCH_USER", "dba")
    monkeypatch.setenv("STOREMATCH_PASSWORD", "wrong")
    assert "Check the credentials" in cli("store", "list", "--store", url).err
    monkeypatch.setenv("STOREMATCH_PASSWORD", "dba")
    assert cli("load", WORKSHOP, "--store", url).status == 0
    assert "workshop" in cli("store", "list", "--store", url).out


def test_a_password_is_not_sent_in_the_clear_where_digest_is_offered(cli, oxigraph_url):
    challenge = Reply(401, headers={"WWW-Authenticate": 'Digest realm="r", nonce="n", qop="auth"'})
    with proxy(oxigraph_url, lambda request: challenge) as front:
        assert cli("store", "list", "--store", front.url.replace("//", f"//ann:{SECRET}@")).status == 3
    assert {header.split()[0] for header in sent(front)} == {"Digest"}


def test_no_secret_is_in_a_message_a_log_or_the_catalog(cli, oxigraph_url, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    put_graph(oxigraph_url, G, WORKSHOP.read_text())

    def echo(request):
        if "authorization" not in request.headers:
            return Reply(401)
        return Reply(500, f"{request.path} {request.headers['authorization']} {SECRET}".encode())

    said = ""
    for handle, status in ((guarded(BASIC), 0), (echo, 3)):
        with proxy(oxigraph_url, handle) as front:
            url = front.url.replace("//", f"//ann:{SECRET}@") + "?apikey=k3y-k3y-k3y"
            outcome = cli("match", G, SHOP, "--source-store", url, "--store", tmp_path / "kb", "--name", "m")
        assert outcome.status == status and "apikey=k3y" in front.requests[0].path
        said += outcome.out + outcome.err
    said += cli("store", "list", "--store", f"http://ann:{SECRET}/x@127.0.0.1/query").err
    everything = said + caplog.text + str(content(tmp_path / "kb"))
    assert "***" in said and "HTTP Request" in caplog.text and "sourceStore" in everything
    assert not [secret for secret in (SECRET, BASIC[6:], "k3y-k3y") if secret in everything]


def test_credentials_do_not_follow_a_redirect(cli, oxigraph_url, monkeypatch):
    monkeypatch.setenv("STOREMATCH_TOKEN_127_0_0_1", SECRET)
    with (
        proxy(oxigraph_url) as other,
        proxy(oxigraph_url, lambda request: Reply(307, headers={"Location": other.url})) as front,
    ):
        assert cli("store", "list", "--store", front.url).status == 0
        assert "If you trust that host" in cli("load", WORKSHOP, "--store", front.url).err
    assert sent(front) == {f"Bearer {SECRET}"} and other.requests and not sent(other)
    assert not any(request.update for request in other.requests)


def test_a_key_in_the_url_does_not_follow_a_redirect(cli, oxigraph_url):
    with proxy(oxigraph_url) as other:
        home = other.url.removesuffix("/query")
        with proxy(oxigraph_url, lambda r: Reply(307, headers={"Location": home + r.path})) as front:
            outcome = cli("store", "list", "--store", f"{front.url}?key={SECRET}")
    assert outcome.status == 3 and SECRET not in outcome.err and not other.requests


def test_three_stores_each_get_their_own_credentials(cli, oxigraph_url, monkeypatch, tmp_path):
    put_graph(oxigraph_url, G, WORKSHOP.read_text())
    put_graph(oxigraph_url, H, WORKSHOP.read_text().replace("/workshop", "/twin"))
    (tmp_path / "netrc").write_text(f"default login ann password {SECRET}")
    with (
        proxy(oxigraph_url, guarded("Bearer first")) as source,
        proxy(oxigraph_url) as target,
        proxy(oxigraph_url, guarded("Bearer main")) as result,
    ):
        monkeypatch.setenv("STOREMATCH_TOKEN", "main")
        monkeypatch.setenv(f"STOREMATCH_TOKEN_127_0_0_1_{urlsplit(source.url).port}", "first")
        stores = "--source-store", source.url, "--target-store", target.url, "--store", result.url
        assert cli("match", G, H, *stores, "--name", "m").status == 0
    assert [sent(front) for front in (source, target, result)] == [{"Bearer first"}, set(), {"Bearer main"}]


def test_hosts_that_differ_have_different_variables():
    assert host_suffixes("https://my-host.example:81/q") == ["_MY__HOST_EXAMPLE_81", "_MY__HOST_EXAMPLE"]
    assert host_suffixes("https://my.host.example/q") == ["_MY_HOST_EXAMPLE"]


def test_a_broken_netrc_is_not_quoted(cli, oxigraph_url, tmp_path):
    (tmp_path / "netrc").write_text(f"machine 127.0.0.1 login ann password two {SECRET}")
    outcome = cli("store", "list", "--store", oxigraph_url)
    assert outcome.status == 0 and "netrc" in outcome.err and SECRET not in outcome.err


def test_a_custom_authority(cli, oxigraph_url, tmp_path):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with proxy(oxigraph_url, tls=tls) as front:
        assert "--ca-file" in cli("store", "list", "--store", front.url).err
        assert cli("store", "list", "--store", front.url, "--ca-file", WORKSHOP).status == 2
        assert cli("--ca-file", tmp_path / "ca.pem", "load", WORKSHOP, "--store", front.url).status == 0
    assert "STOREMATCH_CA_FILE" not in os.environ
