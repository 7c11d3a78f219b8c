"""The plain triples of an N3 file. rdflib knows N3's keywords, paths and quantifiers."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pyoxigraph as ox
import rdflib
from rdflib.term import BNode, Literal, Node, URIRef

from storematch.formats.rdf.base import STAND_IN, relative_again
from storematch.formats.rdf.document import Document

_rdflib_settings = threading.Lock()


def without_n3(document: Document) -> Document | None:
    """As Turtle, or None if it is not N3 either."""
    with _as_written():
        try:
            graph = rdflib.Graph().parse(data=document.path.read_bytes(), format="n3", publicID=STAND_IN)
            triples = [triple for triple in graph if _is_rdf(*triple)]
            lines = [f"{' '.join(map(_written, triple))} .\n".encode() for triple in triples]
        except Exception:  # bad input comes out of rdflib as all kinds of error
            return None
    if len(triples) < len(graph):
        document.mended("left out N3 formulas and rules")
    return document.converted(document.scratch.write(map(relative_again, lines)))


@contextmanager
def _as_written() -> Iterator[None]:
    """rdflib would respell typed literals, and log a traceback for each ill-typed one."""
    log = logging.getLogger("rdflib.term")
    with _rdflib_settings:
        before = rdflib.NORMALIZE_LITERALS, log.disabled
        rdflib.NORMALIZE_LITERALS, log.disabled = False, True
        try:
            yield
        finally:
            rdflib.NORMALIZE_LITERALS, log.disabled = before


def _is_rdf(subject: Node, predicate: Node, value: Node) -> bool:
    return (
        isinstance(subject, URIRef | BNode)
        and isinstance(predicate, URIRef)
        and isinstance(value, URIRef | BNode | Literal)
    )


def _written(term: Node) -> str:
    if isinstance(term, Literal):
        suffix = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
        return f"{ox.Literal(str(term))}{suffix}"
    return f"_:{term}" if isinstance(term, BNode) else f"<{term}>"
