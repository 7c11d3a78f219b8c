"""What precedes an XML document's content: its entities and its root element."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from xml.parsers import expat

from storematch.formats.rdf.document import TRUNCATED, Document, excerpt
from storematch.model import InputError
from storematch.model.vocabulary import OWL

REFERENCE = re.compile(r"&([^\s&;#<]++);")
EXPANDS_TOO_MUCH = "its XML entities expand to too many times its size"

_SMALL_FILE = 100_000  # smaller files may expand as much as one of this size
_ERRORS = expat.errors
_CUT_SHORT = (
    _ERRORS.XML_ERROR_NO_ELEMENTS,
    _ERRORS.XML_ERROR_UNCLOSED_TOKEN,
    _ERRORS.XML_ERROR_UNCLOSED_CDATA_SECTION,
    _ERRORS.XML_ERROR_PARTIAL_CHAR,
)
_PLAIN_ENTITY = rb'\s*+<!ENTITY\s++[\w.-]++\s++"(?:[^"<>&%\t\n]|&[\w.-]++;)*+"\s*+>'
_PLAIN_DOCTYPE = re.compile(rb"<!DOCTYPE\s++[\w:]++\s*+\[((?:%s)*+)\s*+\]\s*+>" % _PLAIN_ENTITY)


@dataclass
class Prolog:
    entities: dict[str, str] = field(default_factory=dict)
    external: set[str] = field(default_factory=set)
    sizes: dict[str, int] = field(default_factory=dict)
    spare_bytes: int = 0
    """What references to entities may still add."""
    root: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    root_offset: int = 0
    root_line: int = 1

    def is_owlxml(self) -> bool:
        prefix, _, local = self.root.rpartition(":")
        namespace = self.attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", OWL)
        is_rdf_node = any(name.endswith((":about", ":ID")) for name in self.attributes)
        return local == "Ontology" and namespace == OWL and not is_rdf_node

    def suits_pyoxigraph(self, head: bytes) -> bool:
        """It understands a DOCTYPE only if that is a list of double-quoted entities, each declared once."""
        if self.root_offset > len(head):
            return False
        before_root = head[: self.root_offset]
        if b"<!DOCTYPE" not in before_root:
            return True
        plain = _PLAIN_DOCTYPE.search(before_root)
        is_alone = before_root.count(b"<!DOCTYPE") == 1
        return plain is not None and is_alone and plain[1].count(b"<!ENTITY") == len(self.entities)


class _RootReached(Exception):
    pass


def read_prolog(document: Document) -> Prolog:
    """Expat has no way to fetch anything unless it is given one."""
    limits = document.options.limits
    prolog = Prolog(spare_bytes=limits.entity_expansion * max(document.size, _SMALL_FILE))
    parser = expat.ParserCreate("utf-8")
    nested = 0

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        nonlocal nested
        if value is None:
            prolog.external.add(name)
        elif not is_parameter:
            prolog.entities[name] = value
            nested += bool(REFERENCE.search(value))
            if nested > limits.nesting_depth:  # expat expands them by recursion
                raise document.past_limit(
                    "nesting_depth", "too many XML entities refer to others", parser.CurrentLineNumber
                )

    def start(name: str, attributes: dict[str, str]) -> None:
        prolog.root, prolog.attributes = name, attributes
        prolog.root_offset, prolog.root_line = parser.CurrentByteIndex, parser.CurrentLineNumber
        raise _RootReached

    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = lambda: _measure(prolog, document, parser.CurrentLineNumber)
    parser.StartElementHandler = start
    try:
        with suppress(_RootReached):
            fed = 0
            for chunk in document.chunks():
                parser.Parse(chunk)
                fed += len(chunk)
                if fed > max(limits.literal_length, _SMALL_FILE):
                    raise document.past_limit("literal_length", "too many bytes precede the root element")
            parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise xml_refusal(document, error) from None
    return prolog


def _measure(prolog: Prolog, document: Document, line: int) -> None:
    """How long each entity is once expanded, without expanding it."""
    references = {name: REFERENCE.findall(value) for name, value in prolog.entities.items()}
    try:
        for name in TopologicalSorter(references).static_order():
            if name in references:
                inner = sum(prolog.sizes.get(other, 0) for other in references[name])
                prolog.sizes[name] = len(prolog.entities[name].encode()) + inner
                prolog.spare_bytes -= inner
                if prolog.spare_bytes < 0:
                    raise document.past_limit("entity_expansion", EXPANDS_TOO_MUCH, line)
    except CycleError as error:
        raise document.refusal(
            f"the XML entity '{excerpt(error.args[1][0])}' contains itself.", line
        ) from None


def xml_refusal(document: Document, error: expat.ExpatError) -> InputError:
    cause = expat.ErrorString(error.code)
    if cause in _CUT_SHORT:
        return document.refusal(f"the XML ends before its root element is closed. {TRUNCATED}", error.lineno)
    if "amplification" in cause:
        return document.refusal(
            f"{EXPANDS_TOO_MUCH}, past the XML parser's own entity_expansion limit. Expand them first.",
            error.lineno,
        )
    advice = (
        "Look for a bare & or < (write &amp; or &lt;), or -- in a comment."
        if "invalid token" in cause
        else "Correct it there."
    )
    return document.refusal(f"broken XML: {cause} (column {error.offset + 1}). {advice}", error.lineno)
