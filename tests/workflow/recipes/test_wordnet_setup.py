import hashlib
import tarfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest

from storematch.features.wordnet import FILES, SENSES, VARIABLE, find_folder, own_folder
from tests.support import SHOP, WORKSHOP
from tests.toolbox import needs_wordnet


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """Laid out like the release, on a machine with no WordNet. Its files hold only their names."""
    monkeypatch.setattr("storematch.features.wordnet.SYSTEM_FOLDERS", ())
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.delenv(VARIABLE, raising=False)
    with tarfile.open(tmp_path / "release.tar.gz", "w:gz") as packed:
        for name in (*FILES, SENSES, "Makefile"):
            (tmp_path / name).write_text(name)
            packed.add(tmp_path / name, f"WordNet-3.0/dict/{name}")
    return tmp_path / "release.tar.gz"


@pytest.fixture
def release(archive, monkeypatch):
    """The archive, on a local server in Princeton's place."""
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=archive.parent)) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(
            "storematch.workflow.recipes.wordnet.RELEASE",
            f"http://127.0.0.1:{server.server_port}/{archive.name}",
        )
        monkeypatch.setattr(
            "storematch.workflow.recipes.wordnet.RELEASE_SHA256",
            hashlib.sha256(archive.read_bytes()).hexdigest(),
        )
        yield archive
        server.shutdown()


def test_without_wordnet_the_method_says_how_to_get_it(cli, archive):
    outcome = cli("match", WORKSHOP, SHOP, "--method", "wordnet")
    assert outcome.status == 2
    assert "`storematch wordnet`" in outcome.err


def test_a_variable_that_names_the_wrong_folder(cli, tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    assert f"{VARIABLE} names {tmp_path}" in cli("match", WORKSHOP, SHOP, "--method", "wordnet").err


@needs_wordnet
def test_a_copy_of_the_system_is_found_and_needs_no_download(cli, monkeypatch):
    monkeypatch.setattr("storematch.workflow.recipes.wordnet._downloaded", lambda: pytest.fail("downloaded"))
    assert cli("wordnet").err == f"WordNet is in {find_folder()}.\n"


def test_one_command_downloads_it_once(cli, release):
    assert cli("wordnet").status == 0
    assert find_folder() == own_folder()
    assert {file.read_text() for file in own_folder().iterdir()} == {*FILES, SENSES}
    release.unlink()
    assert cli("wordnet").status == 0


def test_a_failed_download_installs_nothing(cli, release):
    release.write_bytes(b"<html>Moved</html>")
    assert "checksum" in cli("wordnet").err
    release.unlink()
    outcome = cli("wordnet")
    assert (outcome.status, "404" in outcome.err, find_folder()) == (3, True, None)


def test_a_bad_archive_leaves_the_copy_that_was_there(cli, archive):
    assert cli("wordnet", archive).status == cli("wordnet", archive).status == 0
    archive.write_bytes(archive.read_bytes()[:300])
    tarfile.open(archive.with_name("empty.tar"), "w").close()
    for bad, cause in ((archive.name, "not a whole tar"), ("empty.tar", "lacks"), ("absent", "No such file")):
        outcome = cli("wordnet", archive.with_name(bad))
        assert (outcome.status, cause in outcome.err) == (2, True)
    assert list(own_folder().parent.iterdir()) == [find_folder()]
