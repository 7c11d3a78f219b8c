import signal
from typing import NamedTuple

import pytest
from hypothesis import settings

from storematch.cli.app import run
from tests.servers import any_store, endpoint, jena_url, oxigraph_url, virtuoso_url  # noqa: F401
from tests.support import SHOP, WORKSHOP

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# A shell starts a background job with SIGINT ignored, and the tests' child processes would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd, monkeypatch):
    """Runs the command line in this process."""
    monkeypatch.delenv("STOREMATCH_STORE", raising=False)

    def invoke(*arguments):
        capfd.readouterr()
        return Outcome(run([str(argument) for argument in arguments]), *capfd.readouterr())

    return invoke


@pytest.fixture
def kb(cli, tmp_path):
    """A store on disk with the ontologies `workshop` and `shop`."""
    assert cli("load", WORKSHOP, SHOP, "--store", tmp_path / "kb").status == 0
    return tmp_path / "kb"
