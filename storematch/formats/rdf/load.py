"""Ontology files to triples."""

import gzip
import io
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from storematch.model import InputError
from storematch.model.reading import ReadOptions

_DEFAULTS = ReadOptions()


def load_rdf(
    source: str | Path, store: ox.Store, graph: ox.NamedNode, options: ReadOptions = _DEFAULTS
) -> None:
    store.extend(ox.Quad(q.subject, q.predicate, q.object, graph) for q in read_quads(source, options))


def read_quads(source: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[ox.Quad]:
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}.") from error
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = archive.read(archive.namelist()[0])
    data = data.removeprefix(b"\xef\xbb\xbf")
    base = options.base or "http://storematch.invalid/document"
    for syntax in (ox.RdfFormat.TRIG, ox.RdfFormat.N_QUADS, ox.RdfFormat.RDF_XML, ox.RdfFormat.JSON_LD):
        try:
            return iter(list(ox.parse(data, syntax, base_iri=base, rename_blank_nodes=True)))
        except SyntaxError:
            continue
    import rdflib

    try:
        text = rdflib.Graph().parse(io.BytesIO(data), format="xml", publicID=base).serialize(format="nt")
        return iter(list(ox.parse(text, ox.RdfFormat.N_TRIPLES, rename_blank_nodes=True)))
    except Exception as error:
        raise InputError(f"{source}: {error}") from error
