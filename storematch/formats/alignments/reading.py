"""Telling from its content which format an alignment file has."""

import os
import re
import sys
import tempfile
from pathlib import Path

from storematch.formats.alignments import sssom_json, sssom_rdf
from storematch.formats.alignments.axiom_reader import bridge_ontology, read_axioms
from storematch.formats.alignments.cells import read_cells
from storematch.formats.alignments.graphs import Graph, alignment_tree
from storematch.formats.alignments.tables import read_table
from storematch.formats.alignments.text import decode
from storematch.formats.alignments.xml_tree import parse_xml
from storematch.formats.files import FilePath
from storematch.model import Alignment, InputError

_XML = re.compile(r"\s*<(?:[?!]|[\w.-]+(?::[\w.-]+)?(?:\s|/?>))")
_HTML = re.compile(r"<!doctype html|<html[\s>]", re.IGNORECASE)
_ALIGNMENT_ELEMENT = re.compile(r"<(?:[\w.-]+:)?Alignment[\s/>]")
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[{\]])')
_RDF_LINE = re.compile(
    r"^[ \t]*(?:@prefix|@base|(?:prefix|base)\s.{0,100}<|(?:Prefix|Ontology)[(:]"
    r"|(?:<[^>\s]*>|_:\S+)[ \t]+(?:<[^>\s]*>|a)[ \t]+\S.*[.;,][ \t]*$)",
    re.MULTILINE | re.IGNORECASE,
)
_SNIFFED = 20_000  # characters


def read_file(path: FilePath) -> Alignment:
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        data = sys.stdin.buffer.read() if os.fspath(path) == "-" else Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {name}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from error
    return read_text(name, decode(name, data), Path(path))


def read_text(name: str, text: str, path: Path) -> Alignment:
    head = text[:_SNIFFED]
    if not text.strip():
        raise InputError(f"{name}: the file is empty.")
    if head.startswith("version https://git-lfs"):
        raise InputError(f"{name}: this is a Git LFS pointer and not the file. Run: git lfs pull")
    if _XML.match(head):
        if _HTML.search(head, 0, 1000):
            raise InputError(f"{name}: this is a web page and not an alignment. Download the raw file.")
        if _ALIGNMENT_ELEMENT.search(text):
            return read_cells(name, parse_xml(name, text))
    elif _JSON.match(head):
        if sssom_json.is_sssom(document := sssom_json.parse_json(name, text)):
            return sssom_json.read_json(name, document)
    elif not _RDF_LINE.search(head):
        if (table := read_table(name, text, path)) is None:
            raise InputError(
                f"{name}: found no alignment in it. It must be Alignment XML, SSSOM, bridge axioms, or a "
                "table with the columns 'source' and 'target' or with two IRIs in each row."
            )
        return table
    return read_graph(name, _graph(name, text, path))


def _graph(name: str, text: str, path: Path) -> Graph:
    from storematch.formats.rdf.load import read_quads

    if path.is_file():
        return Graph(read_quads(path))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        copy.write_bytes(text.encode())
        return Graph(read_quads(copy))


def read_graph(name: str, graph: Graph) -> Alignment:
    if tree := alignment_tree(graph):
        return read_cells(name, tree)
    if bridge_ontology(graph) is None and sssom_rdf.is_sssom(graph):
        return sssom_rdf.read_rdf(name, graph)
    return read_axioms(name, graph)
