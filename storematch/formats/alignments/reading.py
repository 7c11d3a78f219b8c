"""Telling from its content which format an alignment file has."""

import os
import re
import sys
from pathlib import Path

from storematch.formats.alignments import sssom_json, sssom_rdf
from storematch.formats.alignments.axiom_reader import NoAlignment, bridge_ontology, is_ontology, read_axioms
from storematch.formats.alignments.cells import read_cells
from storematch.formats.alignments.delimited import split_lines, write_lines
from storematch.formats.alignments.graphs import Graph, alignment_tree
from storematch.formats.alignments.tables import find_table, read_table
from storematch.formats.alignments.text import decode, refuse_binary
from storematch.formats.alignments.xml_tree import parse_xml
from storematch.formats.files import FilePath
from storematch.formats.rdf.archives import unpacked
from storematch.formats.rdf.document import Document, Scratch
from storematch.formats.workbooks import is_workbook, read_sheets
from storematch.model import Alignment, InputError
from storematch.model.contradictions import settled
from storematch.model.errors import warn
from storematch.model.reading import Limits, ReadOptions
from storematch.runtime.collector import collector_paused

_XML = re.compile(r"\s*<(?:[?!]|[\w.-]+(?::[\w.-]+)?(?:\s|/?>))")
_HTML = re.compile(r"<!doctype html|<html[\s>]", re.IGNORECASE)
_ALIGNMENT_ELEMENT = re.compile(r"<(?:[\w.-]+:)?Alignment[\s/>]")
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[{\[\]])')
_RDF_LINE = re.compile(
    r"^[ \t]*(?:@prefix|@base|(?:prefix|base)\s.{0,100}<|(?:Prefix|Ontology)[(:]"
    r"|(?:<[^>\s]*>|_:\S+)[ \t]+(?:<[^>\s]*>|a)[ \t]+\S.*[.;,][ \t]*$)",
    re.MULTILINE | re.IGNORECASE,
)
_SNIFFED = 20_000  # characters


@collector_paused()
def read_file(path: FilePath, options: ReadOptions, strict: bool = False) -> Alignment:
    piped = os.fspath(path) == "-"
    name = "standard input" if piped else os.fspath(path)
    with Scratch() as scratch:
        try:
            local = Path(path) if not piped and os.path.isfile(path) else _spooled(path, scratch)
            document = Document(name, local, options, scratch)
            if is_workbook(document):
                return settled(_read_workbook(document, Path(path)))
            text = decode(name, unpacked(document).path.read_bytes(), options.encoding)
        except FileNotFoundError:
            raise InputError(f"There is no file {name}.") from None
        except OSError as error:
            raise InputError(f"Cannot read {name}: {error.strerror}.") from error
        if (alignment := read_text(name, text, Path(path), options.limits)) is None:
            alignment = read_graph(name, _graph(name, local, options), strict)
        return settled(alignment)


def _read_workbook(document: Document, path: Path) -> Alignment:
    """The first sheet that holds pairs, read as the TSV that a spreadsheet would save."""
    texts = {}
    for sheet in read_sheets(document):
        width = max(map(len, sheet.rows))
        text = write_lines(
            (row if len(row) < 2 else row + [""] * (width - len(row)) for row in sheet.rows), "\t"
        )
        if find_table(split_lines(text)):
            texts[sheet.title] = text
    for title, text in texts.items():
        if len(texts) > 1:
            warn(f"{document.name}: read only the sheet '{title}'. Choose another with --sheet.")
        if (alignment := read_table(document.name, text, path, document.options.limits)) is not None:
            return alignment
    raise document.refusal("no sheet has the columns 'source' and 'target', or two IRIs in each row.")


def _spooled(path: FilePath, scratch: Scratch) -> Path:
    """A pipe can be read only once."""
    return scratch.write([sys.stdin.buffer.read() if os.fspath(path) == "-" else Path(path).read_bytes()])


def read_text(name: str, text: str, path: Path, limits: Limits) -> Alignment | None:
    """None if the text is for an RDF parser. `path` is where to look for SSSOM's metadata."""
    head = text[:_SNIFFED]
    if not text.strip():
        raise InputError(f"{name}: the file is empty.")
    if head.startswith("version https://git-lfs"):
        raise InputError(f"{name}: this is a Git LFS pointer and not the file. Run: git lfs pull")
    if not _RDF_LINE.search(head):  # Turtle allows a NUL in a literal
        refuse_binary(name, text)
    if _XML.match(head):
        if _HTML.search(head, 0, 1000):
            raise InputError(f"{name}: this is a web page and not an alignment. Download the raw file.")
        if _ALIGNMENT_ELEMENT.search(text):
            return read_cells(name, parse_xml(name, text, limits))
    elif _JSON.match(head):
        if sssom_json.is_sssom(document := sssom_json.parse_json(name, text, limits)):
            return sssom_json.read_json(name, document)
    elif not _RDF_LINE.search(head):
        if (table := read_table(name, text, path, limits)) is None:
            raise NoAlignment(
                f"{name}: found no alignment in it. It must be Alignment XML, SSSOM, bridge axioms, or a "
                "table with the columns 'source' and 'target' or with two IRIs in each row."
            )
        return table
    return None


def _graph(name: str, path: Path, options: ReadOptions) -> Graph:
    from storematch.formats.rdf.load import read_quads

    try:
        return Graph(read_quads(path, options))
    except InputError as error:
        raise InputError(str(error).replace(str(path), name, 1)) from None


def read_graph(name: str, graph: Graph, strict: bool = False) -> Alignment:
    if tree := alignment_tree(graph):
        return read_cells(name, tree)
    if bridge_ontology(graph) is None and sssom_rdf.is_sssom(graph):
        return sssom_rdf.read_rdf(name, graph)
    if strict and is_ontology(graph):
        raise NoAlignment(f"{name} is an ontology.")
    return read_axioms(name, graph)
