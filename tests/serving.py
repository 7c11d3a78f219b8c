"""A real server on a small store, and a real browser."""

import os
import shutil
import threading
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from storematch.model import Candidate, Evidence
from storematch.web.server import Server
from storematch.web.settings import Settings
from storematch.workflow.ontologies.stores import opened
from tests.reviewing import aligned, declared, pair
from tests.support import A, B

MARKUP = "<img src=x onerror=document.title=1></script>$1"
SOURCE = f"""
{declared("Class", "Animal Cat Dog Kitten Plant Tag")} :Animal owl:disjointWith :Plant .
:Cat rdfs:subClassOf :Animal ; rdfs:comment "It purrs." ; skos:altLabel "chat"@fr .
:Dog rdfs:subClassOf :Animal . :Kitten rdfs:subClassOf :Cat .
:Tag rdfs:label "{MARKUP}" ; rdfs:comment "{MARKUP}" .
"""
TARGET = f"""
{declared("Class", "Beast Feline Hound Lynx Flora Label")}
:Feline rdfs:subClassOf :Beast . :Hound rdfs:subClassOf :Beast . :Lynx rdfs:subClassOf :Feline .
"""
GROUNDS = {
    "evidence": (Evidence("names", 0.4, "Cat", "Feline"),),
    "runners_up": (Candidate(A + "Cat", B + "Lynx", 0.3),),
}
PAIRS = (
    pair("Cat", "Feline", confidence=0.55, **GROUNDS),
    pair("Dog", "Hound", confidence=0.7),
    pair("Tag", "Label", confidence=0.8),
    pair("Animal", "Beast", confidence=1.0),
)
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def pets(location, pairs=PAIRS, source=SOURCE, target=TARGET):
    """The alignment `ab`, in a store that is closed again."""
    with opened(location, create=True) as store:
        aligned(source, target, pairs, store)
    return location


@contextmanager
def running(store, **settings):
    """Yields a client of the server."""
    server = Server(store, Settings(port=0, **settings))
    thread = threading.Thread(target=server.serve_until_stopped)
    thread.start()
    try:
        with httpx.Client(base_url=server.url, timeout=120, trust_env=False, verify=False) as client:
            yield client
    finally:
        server.should_exit = True
        thread.join()


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("STOREMATCH_TEST_ALL") else pytest.skip)("Chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with ExitStack() as stack:
        browser = stack.enter_context(sync_playwright()).chromium.launch(
            executable_path=path, args=CHROMIUM_FLAGS
        )
        stack.callback(browser.close)
        yield browser
