"""The plain triples of an N3 file. rdflib knows N3's keywords, paths and quantifiers."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pyoxigraph as ox
import rdflib
from rdflib.term import BNode, Literal, Node, URIRef

from storematch.formats.rdf import tokens
from storematch.formats.rdf.base import STAND_IN, relative_again
from storematch.formats.rdf.document import Document

_rdflib_settings = threading.Lock()


def without_n3(document: Document) -> Document | None:
    """As Turtle, or None if it is not N3 either."""
    text = tokens.TURTLE.sub(_in_double_quotes, document.path.read_bytes())
    with _as_written():
        try:
            graph = rdflib.Graph().parse(data=text, format="n3", publicID=STAND_IN)
            triples = [triple for triple in graph if _is_rdf(*triple)]
            lines = [f"{' '.join(map(_as_ntriples, triple))} .\n".encode() for triple in triples]
        except Exception:  # bad input comes out of rdflib as all kinds of error
            return None
    if len(triples) < len(graph):
        document.mended("left out N3 formulas and rules")
    return document.converted(document.scratch.write(map(relative_again, lines)))


def _in_double_quotes(token: re.Match[bytes]) -> bytes:
    """rdflib's N3 is older than single quotes."""
    if not token[0].startswith(b"'"):
        return token[0]
    marks = 3 if token[0].startswith(b"'''") else 1
    inner = re.sub(rb'(?s)(\\.)|"', lambda found: found[1] or b'\\"', token["string"][marks:-marks])
    return b'"' * marks + inner + b'"' * marks + token[0].removeprefix(token["string"])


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


def _as_ntriples(term: Node) -> str:
    if isinstance(term, Literal):
        suffix = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
        return f"{ox.Literal(str(term))}{suffix}"
    return f"_:{term}" if isinstance(term, BNode) else f"<{term}>"
