"""SSSOM's slots, which are the common ground of all alignment formats here.

A `Row` maps a slot to its text, with IRIs in full and several values joined by `|`. A field that SSSOM lacks
is keyed by its property's IRI or, if it has none, by its column's name.
"""

import re
from collections.abc import Iterable

from storematch.model import Kind
from storematch.model.vocabulary import DCTERMS, OWL, OWN, PROV, RDF, RDFS, SKOS, SM, SSSOM

Row = dict[str, str]

ALIGN = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"
COLUMN = OWN + "column:"  # the namespace of columns that no property defines
CONFIDENCE_STATED = SM + "confidenceStated"  # false in a cell whose measure only fills the place


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


MAPPING_SLOTS = _words("""
    record_id subject_id subject_label subject_category predicate_id predicate_label predicate_modifier
    object_id object_label object_category mapping_justification author_id author_label reviewer_id
    reviewer_label creator_id creator_label license subject_type subject_source subject_source_version
    object_type object_source object_source_version predicate_type mapping_provider mapping_source
    mapping_cardinality cardinality_scope mapping_tool mapping_tool_id mapping_tool_version mapping_date
    publication_date review_date confidence reviewer_agreement curation_rule curation_rule_text
    subject_match_field object_match_field match_string subject_preprocessing object_preprocessing
    similarity_score similarity_measure see_also issue_tracker_item other comment
""")
SET_SLOTS = _words("""
    sssom_version curie_map mapping_set_id mapping_set_version mapping_set_source mapping_set_title
    mapping_set_description mapping_set_confidence issue_tracker extension_definitions mappings
""")
SLOTS = frozenset(MAPPING_SLOTS + SET_SLOTS)
REFERENCES = frozenset(
    _words("""
    record_id subject_id predicate_id object_id mapping_justification author_id reviewer_id creator_id
    subject_source object_source mapping_source mapping_tool_id curation_rule subject_match_field
    object_match_field subject_preprocessing object_preprocessing issue_tracker_item
""")
)
LISTS = frozenset(
    _words("""
    author_id author_label reviewer_id reviewer_label creator_id creator_label cardinality_scope
    curation_rule curation_rule_text subject_match_field object_match_field match_string
    subject_preprocessing object_preprocessing see_also mapping_set_source
""")
)
LINKS = frozenset(_words("license mapping_provider see_also mapping_set_source issue_tracker"))
NUMBERS = frozenset(_words("confidence reviewer_agreement similarity_score mapping_set_confidence"))
DATES = frozenset(_words("mapping_date publication_date review_date"))

_OTHER_BACKSLASHES = re.compile(r"(?<!\\)\\++(?!\|)")

# What SSSOM 1.1 added.
_NEW_SLOTS = frozenset(
    _words("record_id predicate_type cardinality_scope mapping_tool_id review_date reviewer_agreement")
)
_NEW_SET_SLOTS = frozenset(
    _words("mapping_set_confidence similarity_measure curation_rule curation_rule_text")
)
_NEW_VALUES = (
    ("subject_type", "composed entity expression"),
    ("object_type", "composed entity expression"),
    ("mapping_cardinality", "0:0"),
)

ENTITY_TYPES = {
    "owl class": OWL + "Class",
    "owl object property": OWL + "ObjectProperty",
    "owl data property": OWL + "DataProperty",
    "owl annotation property": OWL + "AnnotationProperty",
    "owl named individual": OWL + "NamedIndividual",
    "skos concept": SKOS + "Concept",
    "rdfs resource": RDFS + "Resource",
    "rdfs class": RDFS + "Class",
    "rdfs literal": RDFS + "Literal",
    "rdfs datatype": RDFS + "Datatype",
    "rdf property": RDF + "Property",
    "composed entity expression": SSSOM + "ComposedEntityExpression",
}
TYPE_OF_KIND = {
    Kind.CLASS: "owl class",
    Kind.OBJECT_PROPERTY: "owl object property",
    Kind.DATA_PROPERTY: "owl data property",
    Kind.INDIVIDUAL: "owl named individual",
    Kind.CONCEPT: "skos concept",
}

BORROWED_PROPERTIES = {
    "subject_id": OWL + "annotatedSource",
    "predicate_id": OWL + "annotatedProperty",
    "object_id": OWL + "annotatedTarget",
    "author_id": "http://purl.org/pav/authoredBy",
    "creator_id": DCTERMS + "creator",
    "license": DCTERMS + "license",
    "mapping_date": DCTERMS + "created",
    "publication_date": DCTERMS + "issued",
    "see_also": RDFS + "seeAlso",
    "comment": RDFS + "comment",
    "mapping_set_version": OWL + "versionInfo",
    "mapping_set_source": PROV + "wasDerivedFrom",
    "mapping_set_title": DCTERMS + "title",
    "mapping_set_description": DCTERMS + "description",
}


def in_order(keys: Iterable[str]) -> list[str]:
    """Standard slots as SSSOM orders them, then the others by name."""
    present = set(keys)
    return [slot for slot in SET_SLOTS + MAPPING_SLOTS if slot in present] + sorted(present - SLOTS)


def column_property(name: str) -> str:
    """An IRI for a column's name, which ends in a valid XML name."""
    return COLUMN + re.sub(r"^[^A-Za-z]|_(?=x)|[^A-Za-z0-9_]", lambda odd: f"_x{ord(odd[0]):X}_", name)


def key_of(property_iri: str) -> str:
    """The key of a row for a property: a slot's name, a column's name, or the IRI itself."""
    if property_iri.startswith(COLUMN):
        name = property_iri.removeprefix(COLUMN)
        return re.sub(r"_x([0-9A-F]{1,5})_", lambda code: chr(int(code[1], 16)), name)
    slot = property_iri.removeprefix(SSSOM).lower()
    return slot if slot in SLOTS else property_iri


def needs_version_1_1(about: Row, rows: list[Row]) -> bool:
    if not (_NEW_SET_SLOTS.isdisjoint(about) and _NEW_SLOTS.isdisjoint(set(about).union(*rows))):
        return True
    return any(value in {row.get(slot) for row in (about, *rows)} for slot, value in _NEW_VALUES)


def split_values(key: str, text: str) -> list[str]:
    """Backslashes escape only in front of a `|`, so that text comes back from a list as it was typed."""
    if key not in LISTS:
        return [text]
    values: list[list[str]] = [[]]
    for piece in re.split(r"((?<!\\)\\*+\|)", text):
        if not piece.endswith("|"):
            values[-1].append(piece)
            continue
        backslashes, is_escaped = divmod(len(piece) - 1, 2)
        values[-1].append("\\" * backslashes + "|" * is_escaped)
        if not is_escaped:
            values.append([])
    return [value for pieces in values if (value := "".join(pieces).strip())]


def tsv_escaped(key: str, text: str) -> str:
    """In SSSOM TSV, two backslashes in a list stand for one wherever they are. A lone one is itself."""
    return _OTHER_BACKSLASHES.sub(lambda run: (2 * run[0])[1:], text) if key in LISTS else text


def tsv_unescaped(key: str, text: str) -> str:
    return _OTHER_BACKSLASHES.sub(lambda run: run[0][::2], text) if key in LISTS else text


def join_values(key: str, values: Iterable[str]) -> str:
    if key not in LISTS:
        return "|".join(values)
    escaped = [re.sub(r"(?<!\\)(\\*+)\|", r"\1\1\\|", value) for value in values]
    before_a_bar = [value + value[len(value.rstrip("\\")) :] for value in escaped[:-1]]
    return "|".join(before_a_bar + escaped[-1:])
