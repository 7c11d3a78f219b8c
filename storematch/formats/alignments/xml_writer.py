"""Writing the Alignment format of OAEI and the Alignment API."""

import re
from collections.abc import Iterator

from storematch.formats.alignments.relations import stated_predicate, symbol
from storematch.formats.alignments.rows import UNPAIRED, to_row
from storematch.formats.alignments.slots import (
    ALIGN,
    CONFIDENCE_STATED,
    SLOTS,
    Row,
    column_property,
    in_order,
)
from storematch.formats.alignments.verdicts import UNSPECIFIED
from storematch.model import Alignment, Correspondence, Relation
from storematch.model.errors import warn
from storematch.model.iris import is_iri
from storematch.model.vocabulary import RDF, SSSOM, XSD

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;"), ("\r", "&#13;"))
_QUALIFIED = re.compile(r"(.*[^A-Za-z0-9_.-][0-9.-]*)([A-Za-z_][A-Za-z0-9_.-]*)")


def write_xml(alignment: Alignment) -> bytes:
    return xml_characters("\n".join(_document(alignment)) + "\n").encode()


def xml_characters(text: str) -> str:
    text, count = _NOT_IN_XML.subn("\ufffd", text)
    if count:
        warn(f"XML cannot carry control characters: replaced {count} with U+FFFD.")
    return text


def _document(alignment: Alignment) -> Iterator[str]:
    about = dict(alignment.metadata)
    locations = [about.pop(f"{ALIGN}location{number}", None) for number in (1, 2)]
    for of_sssom_only in ("curie_map", "extension_definitions", UNPAIRED):
        about.pop(of_sssom_only, None)
    one_to_one = all(len({c.pair[side] for c in alignment}) == len(alignment) for side in (0, 1))
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield f'<rdf:RDF xmlns="{ALIGN}"'
    yield f'         xmlns:rdf="{RDF}"'
    yield f'         xmlns:sssom="{SSSOM}">'
    yield "<Alignment>"
    yield "  <xml>yes</xml>"
    yield "  <level>0</level>"
    yield f"  <type>{'??' if one_to_one else '**'}</type>"
    yield from _extensions(about, "  ")
    yield from _ontology("onto1", alignment.source, locations[0])
    yield from _ontology("onto2", alignment.target, locations[1])
    for correspondence in alignment:
        yield from _cell(correspondence)
    yield "</Alignment>"
    yield "</rdf:RDF>"


def _ontology(tag: str, iri: str | None, location: str | None) -> Iterator[str]:
    if iri and not is_iri(iri):
        yield f"  <{tag}>{_escaped(iri)}</{tag}>"
    elif iri or location:
        about = f' rdf:about="{_escaped(iri)}"' if iri else ""
        where = f"<location>{_escaped(location or iri or '')}</location>"
        yield f"  <{tag}><Ontology{about}>{where}</Ontology></{tag}>"


def _cell(correspondence: Correspondence) -> Iterator[str]:
    row = to_row(correspondence)
    yield "  <map>"
    yield "    <Cell>"
    yield f'      <entity1 rdf:resource="{_escaped(row.pop("subject_id"))}"/>'
    yield f'      <entity2 rdf:resource="{_escaped(row.pop("object_id"))}"/>'
    yield f"      <relation>{_escaped(symbol(correspondence))}</relation>"
    if "confidence" not in row:  # the Alignment API reads a cell without a measure as an equivalence
        row[CONFIDENCE_STATED] = "false"
    yield f'      <measure rdf:datatype="{XSD}float">{row.pop("confidence", "1.0")}</measure>'
    if correspondence.relation is Relation.OTHER or not stated_predicate(correspondence):
        del row["predicate_id"]
    if row["mapping_justification"] == UNSPECIFIED:
        del row["mapping_justification"]
    yield from _extensions(row, "      ")
    yield "    </Cell>"
    yield "  </map>"


def _extensions(row: Row, indent: str) -> Iterator[str]:
    for key in in_order(row):
        if key in SLOTS:
            tag, declaration = f"sssom:{key}", ""
        else:
            namespace, name = _split(key)
            tag, declaration = f"ext:{name}", f' xmlns:ext="{_escaped(namespace)}"'
        yield f"{indent}<{tag}{declaration}>{_escaped(row[key])}</{tag}>"


def _split(key: str) -> tuple[str, str]:
    if is_iri(key) and (parts := _QUALIFIED.fullmatch(key)):
        return parts[1], parts[2]
    namespace, colon, name = column_property(key).rpartition(":")
    return namespace + colon, name


def _escaped(text: str) -> str:
    for character, escape in _ESCAPES:  # several times faster than `translate`
        text = text.replace(character, escape)
    return text
