"""XML as matchers write it, which is often not well-formed, to a tree that knows its lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import urljoin
from xml.parsers import expat

from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.iris import is_valid, looks_full
from storematch.model.reading import Limits

_XML_BASE = "http://www.w3.org/XML/1998/namespace base"
_STRAY = re.compile(
    r"(?P<verbatim><!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z))"
    r"|&(?P<entity>[\w.-]{1,100};|#\d{1,8};|#x[0-9A-Fa-f]{1,6};)?"
    r"|(?<=relation>)\s{0,20}<(?=[=>\s]{0,20}</)",
    re.DOTALL,
)
_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


@dataclass(slots=True)
class Element:
    namespace: str = ""
    name: str = ""
    line: int = 0
    base: str = ""
    attributes: dict[str, str] = field(default_factory=dict)  # by local name
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    @property
    def link(self) -> str | None:
        """The IRI that the element points to or describes."""
        iri = self.attributes.get("resource", self.attributes.get("about"))
        if iri is None:
            return None
        iri = iri.strip()
        if looks_full(iri) or is_valid(iri) or not is_valid(self.base):
            return iri
        return self.base.partition("#")[0] + iri if iri.startswith("#") else urljoin(self.base, iri)

    def find_all(self, name: str) -> Iterator["Element"]:
        waiting = [self]
        while waiting:
            element = waiting.pop()
            if element.name == name:
                yield element
            else:
                waiting += reversed(element.children)


def parse_xml(name: str, text: str, limits: Limits) -> Element:
    # The text is decoded already, and a declaration that does not come first would be an error.
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", lambda declaration: "\n" * declaration[0].count("\n"), text)
    escaped = _escape_strays(text)
    try:
        root = _Builder(name, len(text), limits).parse(escaped)
    except expat.ExpatError as error:
        cause = "the file is cut short" if error.code in _CUT_SHORT else expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno}: not well-formed XML: {cause}.") from None
    if escaped != text:
        warn(f"{name}: read an unescaped & or < as text.")
    return root


def _escape_strays(text: str) -> str:
    declared = {"amp", "lt", "gt", "quot", "apos", *re.findall(r"<!ENTITY\s+([\w.-]+)", text)}

    def escaped(found: re.Match[str]) -> str:
        entity = found["entity"] or ";"
        if found["verbatim"] or entity.startswith("#") or entity[:-1] in declared:
            return found[0]
        if entity != ";" and text[found.start() - 1] in "\"'":
            return found[0]  # an IRI that starts with an undeclared entity cannot be guessed
        return found[0].replace("&", "&amp;").replace("<", "&lt;")

    return _STRAY.sub(escaped, text)


class _Builder:
    def __init__(self, name: str, length: int, limits: Limits) -> None:
        self._name, self._limits = name, limits
        self._open = [Element()]
        self._room = 10 * length + limits.entity_expansion  # entities for namespaces stay far below this
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.CharacterDataHandler = self._text
        self._parser.ExternalEntityRefHandler = self._external

    def parse(self, text: str) -> Element:
        self._parser.Parse(text, True)
        return self._open[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > self._limits.nesting_depth:
            raise self._refusal(self._limits.exceeded("nesting_depth", "elements are nested too deeply"))
        self._spend(sum(map(len, attributes.values())) + 4)
        namespace, _, name = tag.rpartition(" ")
        parent = self._open[-1]
        by_name = {key.rpartition(" ")[2]: value for key, value in attributes.items()}
        base = attributes.get(_XML_BASE, parent.base)
        element = Element(namespace, name, self._parser.CurrentLineNumber, base, by_name)
        parent.children.append(element)
        self._open.append(element)

    def _text(self, text: str) -> None:
        self._spend(len(text))
        self._open[-1].pieces.append(text)

    def _spend(self, characters: int) -> None:
        self._room -= characters
        if self._room < 0:
            raise self._refusal(self._limits.exceeded("entity_expansion", "entities expand to too much text"))

    def _external(self, *_: object) -> int:
        raise self._refusal("it uses an external entity, and those are never read.")

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._name}, line {self._parser.CurrentLineNumber}: {cause}")
