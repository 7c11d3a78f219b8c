"""The ontology and version IRIs that a file declares, from a glance at its beginning."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from urllib.parse import urljoin
from xml.parsers import expat

import pyoxigraph as ox

from storematch.formats.encodings import marked_encoding
from storematch.formats.rdf import tokens
from storematch.formats.rdf.base import STAND_IN, STAND_IN_HOST
from storematch.formats.rdf.decoding import without_declaration
from storematch.formats.rdf.document import CHUNK, Document, Scratch
from storematch.formats.rdf.jsonld import check_json_limits
from storematch.formats.rdf.syntaxes import Syntax, sniff
from storematch.formats.rdf.xml_prolog import read_prolog
from storematch.model import InputError
from storematch.model.reading import ReadOptions
from storematch.model.vocabulary import OBO, OWL, RDF

_OWL_HEADER = re.compile(r"^\s*Ontology\s*[(:]\s*<([^<>]*)>(?:\s*<([^<>]*)>)?", re.MULTILINE)


def declared_iris(path: Path) -> frozenset[str]:
    """Empty for a file that is no ontology, or cannot be read."""
    try:
        status = path.stat()
        return _declared(path, status.st_mtime_ns, status.st_size)
    except OSError:
        return frozenset()


@lru_cache(maxsize=4096)
def _declared(path: Path, _modified: int, _size: int) -> frozenset[str]:
    with path.open("rb") as file:
        head = file.read(CHUNK)
    text = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    head = without_declaration(text.encode())
    found = set()
    # The beginning of a file is a broken file: take what comes before the fault.
    with Scratch() as scratch, suppress(InputError, SyntaxError, ValueError, expat.ExpatError):
        for iri in _iris(
            Document(str(path), scratch.write([head]), ReadOptions(), scratch), sniff(head), text
        ):
            found.add(iri)
    return frozenset(iri for iri in found if iri and not iri.startswith(STAND_IN_HOST))


def _iris(head: Document, syntax: Syntax, text: str) -> Iterator[str]:
    if syntax is Syntax.RDF_XML:
        yield from _in_xml(head)
    elif syntax in (Syntax.FUNCTIONAL, Syntax.MANCHESTER):
        yield from header.groups("") if (header := _OWL_HEADER.search(text)) else ()
    elif syntax is Syntax.OBO:
        for name in re.findall(r"^ontology:\s*(\S+)", text, re.MULTILINE):
            yield from [name] if "://" in name else [f"{OBO}{name}.owl", f"{OBO}{name}.obo"]
    else:
        if syntax is Syntax.JSON_LD:
            check_json_limits(head)
        else:
            tokens.check_limits(head, tokens.TURTLE)
        parser = {Syntax.JSON_LD: ox.RdfFormat.JSON_LD, Syntax.N_QUADS: ox.RdfFormat.N_QUADS}.get(syntax)
        for quad in ox.parse(
            path=head.path, format=parser or ox.RdfFormat.TRIG, base_iri=STAND_IN, lenient=True
        ):
            if quad.predicate.value == RDF + "type" and str(quad.object) == f"<{OWL}Ontology>":
                yield str(quad.subject).strip("<>")
            elif quad.predicate.value == OWL + "versionIRI":
                yield str(quad.object).strip("<>")


def _in_xml(head: Document) -> list[str]:
    prolog = read_prolog(head)  # which holds the limits on entities
    if prolog.is_owlxml():
        return [prolog.attributes.get(name, "") for name in ("ontologyIRI", "versionIRI")]
    base, subject, imported = prolog.attributes.get("xml:base", ""), "", False
    found = []

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal subject, imported
        subject, resource = attributes.get(RDF + "about", subject), attributes.get(RDF + "resource")
        is_ontology = name == OWL + "Ontology" or (name == RDF + "type" and resource == OWL + "Ontology")
        if is_ontology and not imported:
            found.append(subject)
        elif name == OWL + "versionIRI" and resource:
            found.append(resource)
        imported = (
            name == OWL + "imports" and resource is None
        )  # the next element then describes another file

    parser = expat.ParserCreate("utf-8", namespace_separator="")
    parser.StartElementHandler = start
    with suppress(expat.ExpatError):
        parser.Parse(head.path.read_bytes())
    return [urljoin(base, iri) for iri in found]
