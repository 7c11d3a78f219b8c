from contextlib import ExitStack

import pytest

from tests.serving import pets, running


@pytest.fixture
def store(tmp_path):
    return pets(tmp_path / "pets")


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda store, **settings: stack.enter_context(running(store, **settings))


@pytest.fixture(scope="module")
def unchanging_store(tmp_path_factory):
    return pets(tmp_path_factory.mktemp("web") / "pets")


@pytest.fixture(scope="module")
def client(unchanging_store):
    """For tests that write nothing."""
    with running(unchanging_store) as client:
        yield client
