"""The quads of a file as triples, since pyoxigraph can load only triples into a graph of our choice."""

import re
from collections.abc import Iterable, Iterator
from operator import attrgetter

import pyoxigraph as ox

from storematch.formats.rdf.document import Document, Statements

_GRAPH_AT_LINE_END = re.compile(rb" <[a-z][\w+.-]*+:[\w/:.#=?&~-]*+> \.\n\Z")
_TRIG_OPENING = re.compile(
    rb"((?:\s++|#[^\n]*+|(?i:@?prefix|@?base)\s[^<>\n]*+<[^<>\n]*+>\s*+\.?)*+)(?i:graph\s+)?(?:<[^<>\s]*+>|\w*+:\w*+)\s*+\{"
)
_TRIG_CLOSING = re.compile(rb"\n\}\s*+")


class _SeveralGraphs(Exception):
    pass


def to_scratch_file(
    items: Iterable[ox.Triple] | Iterable[ox.Quad], syntax: ox.RdfFormat, document: Document
) -> Statements:
    path = document.scratch.new_path()
    ox.serialize(items, path, syntax)
    return Statements(path, syntax, None)


def merged(statements: Statements, document: Document) -> Statements:
    return to_scratch_file(map(attrgetter("triple"), statements.quads()), ox.RdfFormat.N_TRIPLES, document)


def without_its_graph(statements: Statements, document: Document) -> Statements | None:
    """Most files have one graph, and cutting its name out of the text takes half the time of `merged`.

    A wrong cut leaves a syntax error, never other triples.
    """
    chunks = document.converted(statements.path).chunks()
    try:
        if statements.syntax == ox.RdfFormat.N_QUADS:
            return Statements(document.scratch.write(map(_cut_quads, chunks)), ox.RdfFormat.N_TRIPLES, None)
        if statements.syntax == ox.RdfFormat.TRIG:
            return Statements(document.scratch.write(_cut_trig(chunks)), ox.RdfFormat.TURTLE, statements.base)
    except _SeveralGraphs:
        pass
    return None


def _cut_quads(chunk: bytes) -> bytes:
    if graph := _GRAPH_AT_LINE_END.search(chunk, chunk.rfind(b" <")):
        triples = chunk.replace(graph[0], b".\n")
        if len(chunk) - len(triples) == chunk.count(b"\n") * (len(graph[0]) - len(b".\n")):
            return triples
    raise _SeveralGraphs


def _cut_trig(chunks: Iterator[bytes]) -> Iterator[bytes]:
    chunk = next(chunks, b"")
    if not (opening := _TRIG_OPENING.match(chunk)):
        raise _SeveralGraphs
    chunk = opening[1] + chunk[opening.end() :]
    for following in chunks:
        if b"}" in chunk and b"\n}" in chunk:
            raise _SeveralGraphs
        yield chunk
        chunk = following
    body, *rest = _TRIG_CLOSING.split(chunk)
    if rest != [b""]:
        raise _SeveralGraphs
    yield body
