"""The exact pass over XML: expat checks it within the limits, and a subclass writes it out anew."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import islice
from xml.parsers import expat

from storematch.formats.rdf import terms
from storematch.formats.rdf.document import CHUNK, Document, excerpt
from storematch.formats.rdf.xml_prolog import EXPANDS_TOO_MUCH, REFERENCE, Prolog, xml_refusal
from storematch.model import InputError, iris

_CONTROL = re.compile(
    rb"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I
)
_REFERENCE = re.compile(REFERENCE.pattern.encode())
_PREDEFINED = {"amp", "lt", "gt", "quot", "apos"}


class XmlRewriter(ABC):
    """Its output keeps the lines of the input, so that a later parser's errors have the user's place."""

    def __init__(self, document: Document, prolog: Prolog) -> None:
        self.document = document
        self._prolog = prolog
        self._limits = document.options.limits
        self._parser = expat.ParserCreate("utf-8")
        self._output: list[str] = []
        self._lines_written = 1
        self._text: list[str] = []
        self._text_size = 0
        self._depth = 0

    @abstractmethod
    def start(self, name: str, attributes: dict[str, str], text_before: str) -> None: ...

    @abstractmethod
    def end(self, name: str, text_before: str) -> None: ...

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def write(self, text: str) -> None:
        self._output.append(text)
        self._lines_written += text.count("\n")

    def line_ends_to(self, line: int) -> str:
        return "\n" * (line - self._lines_written)

    def iri(self, written: str) -> str:
        if (iri := iris.mend_iri(written)) != written:
            self.document.mended(terms.ESCAPED_IRIS, self.line)
        return iri

    def language(self, written: str) -> str:
        if (language := terms.mend_language(written)) != written:
            self.document.mended(terms.MENDED_LANGUAGES, self.line)
        return language

    def rewritten(self) -> Document:
        self._check_expansion()
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        try:
            return self.document.rewritten(self._pieces())
        except expat.ExpatError as error:
            raise self._undefined_entity(error) or xml_refusal(self.document, error) from None

    def _pieces(self) -> Iterator[bytes]:
        fed = len(doctype := self._doctype())
        self._parser.Parse(doctype)
        for chunk in self.document.chunks(self._prolog.root_offset):
            chunk, controls = _CONTROL.subn(b" ", chunk)
            if controls:
                self.document.mended("replaced control characters, which XML forbids, by spaces")
            self._parser.Parse(chunk)
            fed += len(chunk)
            if fed - self._parser.CurrentByteIndex > self._limits.literal_length + 2 * CHUNK:
                raise self._too_long()  # a tag or comment that expat is still waiting to see the end of
            yield "".join(self._output).encode()
            self._output.clear()
        self._parser.Parse(b"", True)
        yield "".join(self._output).encode()

    def _doctype(self) -> bytes:
        """Internal entities only. With a DTD that it has not read, expat would skip undefined ones."""
        escapes = {ord(character): f"&#{ord(character)};" for character in '&%"\n\r'}
        entities = (
            f'<!ENTITY {name} "{value.translate(escapes)}">' for name, value in self._prolog.entities.items()
        )
        return (f"<!DOCTYPE root [{''.join(entities)}]>" + "\n" * (self._prolog.root_line - 1)).encode()

    def _check_expansion(self) -> None:
        sizes = {name.encode(): size for name, size in self._prolog.sizes.items()}
        spare = self._prolog.spare_bytes
        for chunk in self.document.chunks(self._prolog.root_offset) if sizes else ():
            spare -= sum(sizes.get(name, 0) for name in _REFERENCE.findall(chunk))
            if spare < 0:
                raise self.document.past_limit("entity_expansion", EXPANDS_TOO_MUCH)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > self._limits.nesting_depth:
            raise self.document.past_limit("nesting_depth", "elements are nested too deeply", self.line)
        self.start(name, attributes, self._take_text())

    def _end(self, name: str) -> None:
        self._depth -= 1
        self.end(name, self._take_text())

    def _characters(self, text: str) -> None:
        self._text.append(text)
        self._text_size += len(text.encode())
        if self._text_size > self._limits.literal_length:
            raise self._too_long()

    def check_literal(self, text: str) -> None:
        if len(text.encode()) > self._limits.literal_length:
            raise self._too_long()

    def _take_text(self) -> str:
        text = "".join(self._text)
        self._text.clear()
        self._text_size = 0
        return text

    def _too_long(self) -> InputError:
        return self.document.past_limit("literal_length", "a literal has too many bytes", self.line)

    def _undefined_entity(self, error: expat.ExpatError) -> InputError | None:
        if expat.ErrorString(error.code) != expat.errors.XML_ERROR_UNDEFINED_ENTITY:
            return None
        with self.document.path.open(encoding="utf-8") as file:
            nearby = "".join(islice(file, error.lineno - 1, error.lineno + 20))
        for name in REFERENCE.findall(" ".join([nearby, *self._prolog.entities.values()])):
            if name not in self._prolog.entities and name not in _PREDEFINED:
                fault = (
                    "is external, and those are never read"
                    if name in self._prolog.external
                    else "is not declared in this file"
                )
                return self.document.refusal(
                    f"the XML entity &{excerpt(name)}; {fault}. Write its text in its place.", error.lineno
                )
        return None
