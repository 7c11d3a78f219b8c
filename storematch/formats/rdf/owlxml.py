"""OWL/XML, rewritten as functional syntax, whose constructors have the same names and order.

py-horned-owl's own OWL/XML reader ignores xml:base, garbles CDATA and never returns from an unknown element.
"""

from dataclasses import dataclass

from storematch.formats.rdf.document import Document, excerpt
from storematch.formats.rdf.horned import STANDARD_PREFIXES
from storematch.formats.rdf.xml_prolog import Prolog
from storematch.formats.rdf.xml_rewriter import XmlRewriter
from storematch.model.iris import SCHEME, resolve_reference
from storematch.model.vocabulary import RDF

_ENTITIES = {"Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual"}
_WITHOUT_BRACKETS = {
    "Prefix",
    "Import",
    "IRI",
    "AbbreviatedIRI",
    "Literal",
    "AnonymousIndividual",
    "FacetRestriction",
}
_IMPORTS_GO_HERE = "\0"  # functional syntax wants them first; writers of OWL/XML differ
_OBJECT_PROPERTIES = {"ObjectProperty", "ObjectInverseOf"}


def as_functional(document: Document, prolog: Prolog) -> Document:
    converter = _Converter(document, prolog)
    converted = converter.rewritten()
    imports = "".join(f" Import(<{iri}>)" for iri in converter.imports).encode()
    return converted.rewritten(
        chunk.replace(_IMPORTS_GO_HERE.encode(), imports) for chunk in converted.chunks()
    )


@dataclass(slots=True)
class _Element:
    name: str
    attributes: dict[str, str]
    has_brackets: bool
    key_lists: int = 0
    """HasKey lists its object properties, then its data properties, in brackets that OWL/XML lacks."""


class _Converter(XmlRewriter):
    def __init__(self, document: Document, prolog: Prolog) -> None:
        super().__init__(document, prolog)
        self.imports: list[str] = []
        self._open: list[_Element] = []
        self._prefixes = dict(STANDARD_PREFIXES)
        self._base = prolog.attributes.get("xml:base") or prolog.attributes.get("ontologyIRI")

    def start(self, name: str, attributes: dict[str, str], text_before: str) -> None:
        name = name.rpartition(":")[2]
        parent = self._open[-1] if self._open else _Element("", {}, False)
        self.write(self.line_ends_to(self.line))
        if parent.name == "HasKey":
            self._open_key_lists(
                parent, 1 if name in _OBJECT_PROPERTIES else 2 if name == "DataProperty" else 0
            )
        is_bare = name in _WITHOUT_BRACKETS or (name in _ENTITIES and parent.name != "Declaration")
        self._open.append(_Element(name, attributes, not is_bare))
        if not is_bare:
            self.write(f" {name}(")

        if name == "Prefix":
            prefix = attributes.get("name", "").rstrip(":")
            self._prefixes[prefix] = self.document.prefixes[prefix] = attributes.get("IRI", "")
        elif name == "AnonymousIndividual":
            self.write(f" _:n{attributes.get('nodeID', '').removeprefix('_:').encode().hex()}")
        elif "abbreviatedIRI" in attributes:
            self._write_abbreviated(attributes["abbreviatedIRI"])
        elif "cardinality" in attributes:
            if not (cardinality := attributes["cardinality"].strip()).isdecimal():
                raise self.document.refusal(
                    f"the cardinality '{excerpt(cardinality)}' is not a number.", self.line
                )
            self.write(cardinality)
        else:
            for key in ("IRI", "facet", "ontologyIRI", "versionIRI"):
                if key in attributes:
                    self._write_iri(attributes[key])
        if len(self._open) == 1:
            self.write(_IMPORTS_GO_HERE)

    def end(self, name: str, text_before: str) -> None:
        element = self._open.pop()
        if element.name == "Import":
            self.imports.append(self._resolved(text_before.strip()))
        elif element.name == "IRI":
            self._write_iri(text_before.strip())
        elif element.name == "AbbreviatedIRI":
            self._write_abbreviated(text_before.strip())
        elif element.name == "Literal":
            self._write_literal(text_before, element.attributes)
        elif element.name == "HasKey":
            self._open_key_lists(element, 2)
            self.write(")")
        if element.has_brackets:
            self.write(")")

    def _open_key_lists(self, key: _Element, wanted: int) -> None:
        while key.key_lists < wanted:
            self.write(") (" if key.key_lists else " (")
            key.key_lists += 1

    def _write_literal(self, text: str, attributes: dict[str, str]) -> None:
        self.write(' "' + text.replace("\\", "\\\\").replace('"', '\\"') + '"')
        datatype = attributes.get("datatypeIRI")
        if language := self.language(attributes.get("xml:lang", "")):
            self.write(f"@{language}")
        elif datatype and datatype not in (RDF + "PlainLiteral", RDF + "langString"):
            self._write_iri(datatype, before="^^")

    def _write_abbreviated(self, name: str) -> None:
        prefix, _, local = name.partition(":") if ":" in name else ("", "", name)
        if prefix not in self._prefixes:
            raise self.document.refusal(
                f"the prefix '{excerpt(prefix)}:' is not declared. Add a Prefix for it.", self.line
            )
        self._write_iri(self._prefixes[prefix] + local)

    def _write_iri(self, reference: str, before: str = " ") -> None:
        self.write(f"{before}<{self._resolved(reference)}>")

    def _resolved(self, reference: str) -> str:
        prefix, colon, local = reference.partition(":")
        if colon and prefix in self._prefixes and not local.startswith("//"):  # as horned-owl writes them
            reference = self._prefixes[prefix] + local
        reference = self.iri(reference)
        return (
            _lengthened(self.iri(self._base), reference)
            if self._base and not SCHEME.match(reference)
            else reference
        )


def _lengthened(base: str, reference: str) -> str:
    """The OWL API, which writes nearly all OWL/XML, shortens an IRI by cutting the base off its front."""
    if reference.startswith("/") or (base.endswith(("/", "#")) and not reference.startswith("#")):
        return base + reference
    return resolve_reference(base, reference)
