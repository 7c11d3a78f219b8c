"""What SSSOM can say of how pairs were found: the tool, the names that met, and the ontologies' versions."""

from collections.abc import Sequence
from dataclasses import replace

from pyoxigraph import Literal, NamedNode

from storematch.features.ontology import Ontology
from storematch.formats.alignments.slots import Row, join_values
from storematch.model import Alignment, Correspondence, Evidence
from storematch.model.iris import is_valid
from storematch.store.name_properties import name_properties
from storematch.store.queries import bind, query_text

TOOL = "storematch"
_ROLES = ("subject", "object")
_LONGEST_VERSION = 200  # characters; some ontologies keep their whole history in owl:versionInfo

Fields = dict[tuple[str, str], str]  # by entity and name, the property that gives it


def with_provenance(
    alignment: Alignment, ontologies: Sequence[Ontology], release: str | None, *, versions: bool = True
) -> Alignment:
    """For the pairs that have a matcher's evidence. What a file or a person has stated stays.

    `ontologies` is empty if they are not at hand.
    """
    about, iris = dict(alignment.metadata), (alignment.source, alignment.target)
    for role, ontology, iri in zip(_ROLES, ontologies if versions else (), iris, strict=False):
        if iri and is_valid(iri) and (version := _version(ontology, iri)):
            about.setdefault(f"{role}_source_version", version)
    if not any(record.evidence for record in alignment.records):
        return replace(alignment, metadata=tuple(about.items()))
    if about.get("mapping_tool") == TOOL:  # from an earlier export, since when a person may have added pairs
        del about["mapping_tool"]
        release = about.pop("mapping_tool_version", release)
    tool = {"mapping_tool": TOOL} | ({"mapping_tool_version": release} if release else {})
    if "mapping_tool" in about:
        tool = {}
    elif not alignment.no_matches and all(_is_only_ours(record) for record in alignment.records):
        about, tool = about | tool, {}
    fields = list(map(_name_fields, ontologies)) if any(map(_names_met, alignment.records)) else []
    records = tuple(_described(record, tool, fields) for record in alignment.records)
    return replace(alignment, records=records, metadata=tuple(about.items()))


def _is_only_ours(record: Correspondence) -> bool:
    return bool(record.evidence) and "mapping_tool" not in dict(record.extras)


def _described(record: Correspondence, tool: Row, fields: list[Fields]) -> Correspondence:
    if not record.evidence:
        return record
    row = dict(tool) if _is_only_ours(record) else {}
    if met := _names_met(record):
        names = met.source_name or "", met.target_name or ""
        row["match_string"] = join_values("match_string", dict.fromkeys(names))
        for role, known, iri, name in zip(_ROLES, fields, record.pair, names, strict=False):
            if field := known.get((iri, name)):
                row[f"{role}_match_field"] = field
    return replace(record, extras=tuple(sorted((row | dict(record.extras)).items())))


def _names_met(record: Correspondence) -> Evidence | None:
    named = (evidence for evidence in record.evidence if evidence.source_name and evidence.target_name)
    return max(named, key=lambda evidence: evidence.score, default=None)


def _name_fields(ontology: Ontology) -> Fields:
    """Where several properties give one name, the first in the table of names counts."""
    properties = list(name_properties())
    numbered = [(NamedNode(iri), Literal(str(number))) for number, iri in enumerate(properties)]
    table = ontology.select(bind(query_text("features/names"), "?property ?role", numbered))
    rows = sorted(table.rows("role", "entity", "text"), key=lambda row: -int(row[0]))
    return {(entity, text.strip()): properties[int(number)] for number, entity, text in rows}


def _version(ontology: Ontology, iri: str) -> str | None:
    query = bind(query_text("alignments/versions"), "?ontology", [NamedNode(iri)])
    stated = ontology.store.select(query, ontology.scope.graphs).rows("rank", "version")
    found = [(rank, text.strip()) for rank, text in stated if 0 < len(text.strip()) <= _LONGEST_VERSION]
    return min(found)[1] if found else None
