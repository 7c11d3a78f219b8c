"""RDF/XML. A file that pyoxigraph cannot take as it is gets rewritten into one that it can."""

import io
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import IO

import pyoxigraph as ox

from storematch.formats.rdf import terms
from storematch.formats.rdf.base import STAND_IN, deliver
from storematch.formats.rdf.document import Document, Sink, excerpt
from storematch.formats.rdf.prechecks import xml_is_sound
from storematch.formats.rdf.xml_prolog import Prolog
from storematch.formats.rdf.xml_rewriter import XmlRewriter
from storematch.model import iris
from storematch.model.vocabulary import RDF

_SYNTAX_ATTRIBUTES = {"about", "ID", "nodeID", "resource", "datatype", "parseType", "type"}
_OBSOLETE_ATTRIBUTES = {"bagID"}
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTES = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def read_rdfxml(document: Document, prolog: Prolog, sink: Sink) -> None:
    longest_entity = max(prolog.sizes.values(), default=0)
    if prolog.suits_pyoxigraph(document.head()) and xml_is_sound(
        document, prolog.root_offset, longest_entity, prolog.spare_bytes
    ):
        with suppress(SyntaxError):
            return deliver(document, ox.RdfFormat.RDF_XML, sink)
    document = _Mender(document, prolog).rewritten()
    try:
        deliver(document, ox.RdfFormat.RDF_XML, sink)
    except SyntaxError as fault:
        cause = excerpt(fault.msg).rstrip(".")
        raise document.refusal(
            f"not valid RDF/XML: {cause}. Correct it there.", _line_of_fault(document)
        ) from None


class _Holds(Enum):
    NODES = auto()
    PROPERTIES = auto()
    VALUE = auto()
    MARKUP = auto()
    NOTHING = auto()


@dataclass(slots=True)
class _Element:
    name: str
    line: int
    prefixes: dict[str, str]
    language: str
    base: str
    holds: _Holds = _Holds.NODES
    attributes: str = ""
    has_literal_attributes: bool = False
    is_written: bool = False


class _Mender(XmlRewriter):
    """A language is written on the elements that have text, because pyoxigraph refuses `xml:lang=""`."""

    def __init__(self, document: Document, prolog: Prolog) -> None:
        super().__init__(document, prolog)
        self._open = [_Element("", 1, {}, "", document.base or "", is_written=True)]
        self._identifiers: set[tuple[str, str]] = set()

    def start(self, name: str, attributes: dict[str, str], text_before: str) -> None:
        parent = self._open[-1]
        self._write_start(parent, has_text=False)
        self._write_text(parent, text_before)
        element = _Element(name, self.line, parent.prefixes, parent.language, parent.base, _Holds.MARKUP)
        if parent.holds is not _Holds.MARKUP:
            attributes = self._mend(element, attributes, is_property=parent.holds is _Holds.PROPERTIES)
        element.attributes = "".join(
            f' {key}="{value.translate(_IN_ATTRIBUTES)}"' for key, value in attributes.items()
        )
        self._open.append(element)

    def end(self, name: str, text_before: str) -> None:
        element = self._open.pop()
        self._write_start(element, has_text=element.holds is _Holds.VALUE)
        self._write_text(element, text_before)
        self.write(f"</{name}>")

    def _write_start(self, element: _Element, has_text: bool) -> None:
        if not element.is_written:
            element.is_written = True
            has_language = element.language and (has_text or element.has_literal_attributes)
            language = f' xml:lang="{element.language}"' if has_language else ""
            self.write(f"<{element.name}{self.line_ends_to(element.line)}{element.attributes}{language}>")

    def _write_text(self, element: _Element, text: str) -> None:
        if element.holds in (_Holds.VALUE, _Holds.MARKUP):
            self.write(text.translate(_IN_TEXT))
        elif text.strip():
            self.document.mended("ignored stray text between elements", self.line - text.lstrip().count("\n"))

    def _mend(self, element: _Element, attributes: dict[str, str], is_property: bool) -> dict[str, str]:
        if "xml:lang" in attributes:
            element.language = self.language(attributes["xml:lang"])
        declared = self._declarations(element, attributes)
        mended = dict(declared)

        prefix, _, local = element.name.rpartition(":")
        is_root = local == "RDF" and element.prefixes.get(prefix) == RDF
        element.holds = _Holds.VALUE if is_property else _Holds.NODES if is_root else _Holds.PROPERTIES
        for key, value in attributes.items():
            if key in declared or key.startswith("xml:") or is_root:
                continue
            prefix, _, local = key.rpartition(":")
            if not prefix and local in _SYNTAX_ATTRIBUTES:  # as RDF was written before 2004
                prefix = "unqualified-rdf"
                mended[f"xmlns:{prefix}"] = RDF
            elif (
                element.prefixes.get(prefix) != RDF or local not in _SYNTAX_ATTRIBUTES | _OBSOLETE_ATTRIBUTES
            ):
                self.check_literal(value)
                element.has_literal_attributes = True
                mended[key] = value
                continue
            if attribute := self._mend_syntax(element, local, value, is_property):
                mended[f"{prefix}:{attribute[0]}"] = attribute[1]
        return mended

    def _declarations(self, element: _Element, attributes: dict[str, str]) -> dict[str, str]:
        """The base and the namespaces, which pyoxigraph takes only as absolute IRIs."""
        declared = {}
        if "xml:base" in attributes:
            base = iris.resolve_reference(element.base, self.iri(attributes["xml:base"]))
            if iris.SCHEME.match(base):
                element.base = declared["xml:base"] = base
        for key, value in attributes.items():
            if key.partition(":")[0] == "xmlns":
                declared[key] = iris.resolve_reference(element.base, self.iri(value)) if value else ""
                element.prefixes = element.prefixes | {key[len("xmlns:") :]: declared[key]}
        return declared

    def _mend_syntax(
        self, element: _Element, name: str, value: str, is_property: bool
    ) -> tuple[str, str] | None:
        if name in _OBSOLETE_ATTRIBUTES:
            return None
        if name == "parseType":
            kinds = {"Resource": _Holds.PROPERTIES, "Collection": _Holds.NODES}
            value = "Collection" if value == "daml:collection" else value
            element.holds = kinds.get(value, _Holds.MARKUP)
            return name, value
        if is_property and name in ("resource", "nodeID"):
            element.holds = _Holds.NOTHING
        if name == "nodeID":
            return name, "n" + value.encode().hex()  # any text is then a valid label
        if name == "ID":
            is_repeated = (element.base, value) in self._identifiers
            self._identifiers.add((element.base, value))
            if is_repeated:
                self.document.mended("accepted a repeated rdf:ID", self.line)
            if is_property:
                return None if is_repeated else (name, value)
            return "about", self.iri("#" + value)
        if name == "datatype" and value == RDF + "langString":
            if not element.language:
                self.document.mended(terms.DROPPED_LANG_STRING, self.line)
            return None
        return name, self.iri(value)


class _LineByLine(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._line_ends = 0
        self.line = 1

    def read(self, size: int = -1) -> bytes:
        piece = self._file.readline(size)
        self.line = self._line_ends + 1
        self._line_ends += piece.endswith(b"\n")
        return piece


def _line_of_fault(document: Document) -> int | None:
    """pyoxigraph names no place in RDF/XML, but it stops reading there."""
    with document.path.open("rb") as file:
        lines = _LineByLine(file)
        try:
            deque(ox.parse(lines, ox.RdfFormat.RDF_XML, base_iri=document.base or STAND_IN), maxlen=0)  # type: ignore[arg-type]
        except SyntaxError:
            return lines.line
    return None
