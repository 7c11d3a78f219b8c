"""The Alignment format's cells and header to rows, from XML or from any other syntax of RDF."""

from collections.abc import Iterable

from storematch.formats.alignments.relations import parse_relation
from storematch.formats.alignments.rows import UNPAIRED, from_rows
from storematch.formats.alignments.slots import ALIGN, CONFIDENCE_STATED, Row, key_of
from storematch.formats.alignments.values import parse_number
from storematch.formats.alignments.xml_tree import Element
from storematch.model import Alignment, InputError
from storematch.model.errors import warn
from storematch.model.iris import looks_full
from storematch.model.vocabulary import RDF

_SIDES = {"1": "subject", "2": "object"}
_DERIVED = ("xml", "level", "type", "map")  # they follow from the cells
_EDOAL_TYPES = {
    "Class": "owl class",
    "Relation": "owl object property",
    "Property": "owl data property",
    "Instance": "owl named individual",
}


def read_cells(name: str, document: Element) -> Alignment:
    headers = list(document.find_all("Alignment"))
    if len(headers) != 1:
        raise InputError(f"{name}: it holds {len(headers)} alignments, and we read files of exactly one.")
    rows = [(_place(cell), _row(cell)) for cell in document.find_all("Cell")]
    simple = [(place, row) for place, row in rows if row is not None]
    if complex_places := [place for place, row in rows if row is None]:
        warn(
            f"{name}: left out {len(complex_places)} cells that relate expressions and not named entities, "
            f"the first at {complex_places[0]}."
        )
    return from_rows(name, simple, _header(headers[0]))


def _place(cell: Element) -> str:
    return f"line {cell.line}" if cell.line else "a cell"


def _row(cell: Element) -> Row | None:
    core = ("entity1", "entity2", "measure", "relation")
    own, row = _fields(cell, core)
    for number, side in _SIDES.items():
        entity = own.get(f"entity{number}", Element())
        if entity.children:
            entity = entity.children[0]
            if not entity.link:
                return None
            if entity.name in _EDOAL_TYPES:
                row[f"{side}_type"] = _EDOAL_TYPES[entity.name]
        row[f"{side}_id"] = _value(entity)
    row["confidence"] = _value(own.get("measure", Element()))
    if row.pop(CONFIDENCE_STATED, None) == "false" and parse_number(row["confidence"]) == 1:
        del row["confidence"]
    relation, predicate = _value(own.get("relation", Element())) or "=", row.get("predicate_id")
    if not predicate or parse_relation(predicate)[0] is not parse_relation(relation)[0]:
        row["predicate_id"] = relation  # the cell's own word rules over an extension's
    return row


def _header(alignment: Element) -> Row:
    own, about = _fields(alignment, (*_DERIVED, "onto1", "onto2", "uri1", "uri2"))
    for number, side in _SIDES.items():
        onto = own.get(f"onto{number}", Element())
        described = onto.children[0] if onto.children else onto
        names = [_value(described), _value(own.get(f"uri{number}", Element()))]
        names = [name for name in names if name not in ("", "null")]
        about[f"{side}_source"] = next(filter(looks_full, names), names[0] if names else "")
        location = next((_value(found) for found in described.find_all("location")), "null")
        if location not in ("null", about[f"{side}_source"]):
            about[f"{ALIGN}location{number}"] = location
    for structured in ("curie_map", "extension_definitions", UNPAIRED):
        about.pop(structured, None)
    return about


def _fields(element: Element, core: Iterable[str]) -> tuple[dict[str, Element], Row]:
    """The format's own fields by name, and the extension fields."""
    own = {name: Element(pieces=[element.attributes[name]]) for name in core if name in element.attributes}
    extensions: Row = {}
    for child in element.children:
        standard = child.namespace.rstrip("#/") in ("", ALIGN.rstrip("#"), element.namespace.rstrip("#/"))
        if standard and child.name in core:
            own[child.name] = child
        elif child.namespace + child.name != RDF + "type" and (value := _deep_value(child)):
            key = key_of((ALIGN if standard else child.namespace) + child.name)
            extensions[key] = f"{extensions[key]}|{value}" if key in extensions else value
    return own, extensions


def _value(element: Element) -> str:
    return element.link or element.text


def _deep_value(element: Element) -> str:
    """A structured extension field is kept as its texts."""
    values, waiting = [], [element]
    while waiting:
        element = waiting.pop()
        values.append(_value(element))
        waiting += reversed(element.children)
    return " ".join(filter(None, values))
