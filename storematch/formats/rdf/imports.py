"""Where the target of an `owl:imports` can be had."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from storematch.formats.rdf.archives import PACKED_EXTENSIONS
from storematch.formats.rdf.sources import is_url
from storematch.formats.rdf.syntaxes import EXTENSIONS
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions

_CATALOG = "catalog-v001.xml"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"


def locate_import(iri: str, beside: Path | None, options: ReadOptions) -> str | Path | None:
    """`beside` is the importing file. An IRI never names a local file by itself, not even a `file:` one."""
    places = [*_in_catalog(iri, beside.parent / _CATALOG)] if beside else []
    if local := next((place for place in places if isinstance(place, Path) and _is_file(place)), None):
        return local
    if beside and (neighbour := _among_neighbours(iri, beside)):
        return neighbour
    return next(filter(_is_fetchable, [*places, iri]), None) if options.fetch_imports else None


def _is_fetchable(place: str | Path) -> bool:
    return is_url(place) and ".storematch.invalid/" not in str(place)


def _in_catalog(iri: str, catalog: Path) -> Iterator[str | Path]:
    if not _is_file(catalog):
        return
    try:
        root = ElementTree.parse(catalog).getroot()
    except (ElementTree.ParseError, OSError, ValueError, LookupError) as error:
        warn(f"{catalog} is not used, because it cannot be read: {error}.")
        return
    for parent in [root, *root.iterfind(".//{*}group")]:
        for entry in parent:
            name, prefix = entry.get("name", "").removeprefix("duplicate:"), entry.get("uriStartString")
            if name and _same(name) == _same(iri):
                reference = entry.get("uri", "")
            elif prefix and iri.startswith(prefix) and ".." not in unquote(iri):
                reference = entry.get("rewritePrefix", "") + iri.removeprefix(prefix)
            else:
                continue
            folder = _place(entry.get(_XML_BASE) or parent.get(_XML_BASE, ""), catalog.parent)
            yield _place(reference, folder if isinstance(folder, Path) else catalog.parent)


def _place(reference: str, folder: Path) -> str | Path:
    if is_url(reference):
        return reference
    return folder / unquote(re.sub(r"^file:(//(localhost)?)?(/(?=[A-Za-z]:))?", "", reference)).replace(
        "\\", "/"
    )


def _among_neighbours(iri: str, beside: Path) -> Path | None:
    """By what they declare, else by name. A name without its extension is too weak against another IRI."""
    from storematch.formats.rdf.headers import declared_iris

    try:
        files = sorted(path for path in beside.parent.iterdir() if path != beside and _is_file(path))
    except OSError:
        return None
    name = unquote(re.split(r"[/\\:]", iri.partition("?")[0].rstrip("#/"))[-1])
    ontologies = [path for path in files if _unpacked_name(path).lower().endswith(EXTENSIONS)]
    namesakes = [path for path in ontologies if _stem(_unpacked_name(path)) == _stem(name)]
    for path in [*namesakes, *ontologies]:
        if _same(iri) in map(_same, declared_iris(path)):
            return path
    by_name = (path for path in files if _unpacked_name(path) == name)
    return next(by_name, None) or next((path for path in namesakes if not declared_iris(path)), None)


def _same(iri: str) -> str:
    """Imports are often written with or without a final # or /, and with either of http and https."""
    return re.sub("^https:", "http:", iri.rstrip("#/"))


def _unpacked_name(path: Path) -> str:
    return path.stem if path.suffix in PACKED_EXTENSIONS else path.name


def _stem(name: str) -> str:
    return name.rpartition(".")[0] if name.lower().endswith(EXTENSIONS) else name


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name too long, or a folder that may not be entered
        return False
