"""A stored alignment as a file to publish: the chosen pairs and predicates, and what is said of the set."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from storematch.formats.alignments.io import Format, check_output, output_format, write_alignment
from storematch.formats.alignments.relations import predicate_iri
from storematch.formats.alignments.rows import UNPAIRED
from storematch.formats.alignments.set_metadata import read_metadata, updated
from storematch.formats.alignments.slots import Row
from storematch.formats.bridge import OWL_PREDICATES, SKOS_PREDICATES, TYPE, predicate_of
from storematch.formats.files import FilePath
from storematch.model import Alignment, Correspondence, InputError, ServiceError, StorematchError
from storematch.model.errors import did_you_mean, warn
from storematch.model.iris import is_valid, orcid_iri
from storematch.runtime.collector import collector_paused
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, read_catalog, remember
from storematch.store.schema.prefixes import prefixes_of
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.provenance import with_provenance
from storematch.workflow.ontologies.sides import sides_of

NO_MATCH = "no-match"
STATUSES = ("accepted", "proposed", "unsure", "rejected", NO_MATCH)
VOCABULARIES = {
    "owl": {TYPE.value, *(iri for of_kind in OWL_PREDICATES.values() for iri in of_kind.values())},
    "skos": set(SKOS_PREDICATES.values()),
}
_SOURCES = ("subject_source", "object_source")


@dataclass(frozen=True)
class ExportOptions:
    statuses: tuple[str, ...] | None = None  # None: all that the format can carry
    min_confidence: float | None = None
    predicates: str | None = None  # a key of VOCABULARIES
    metadata: tuple[Mapping[str, Any], ...] = ()  # applied in order to what is remembered

    def __post_init__(self) -> None:
        for status in ("",) if self.statuses == () else self.statuses or ():
            if status not in STATUSES:
                hint = did_you_mean(status, STATUSES) or f" Choose among {', '.join(STATUSES)}."
                raise InputError(f"No file carries pairs of the status '{status[:50]}'.{hint}")
        if self.min_confidence is not None and not 0 <= self.min_confidence <= 1:
            raise InputError(f"--min-confidence must be from 0 to 1, not {self.min_confidence:g}.")
        if self.predicates not in (None, *VOCABULARIES):
            raise InputError(f"--predicates is owl or skos, not '{self.predicates}'.")


@collector_paused()
def export_alignment(
    store: Store,
    name: str,
    path: FilePath,
    options: ExportOptions,
    *,
    format: str | None = None,
    annotate: bool = False,
) -> Alignment:
    """Returns the chosen records. New metadata is remembered once the file is written."""
    check_output(path, format)
    entry = read_catalog(store).alignment(name)
    metadata = set_metadata(entry, options)
    alignment = chosen(read_records(store, name), options)
    whole = described(store, entry, alignment, output_format(path, format), metadata)
    write_alignment(whole, path, format=format, annotate=annotate, skos=options.predicates == "skos")
    try:
        remember_metadata(store, entry, metadata)
    except ServiceError as error:
        warn(f"The file is written, but the store does not remember the metadata. {error}")
    return alignment


def given_metadata(
    metadata: Mapping[str, Any] | FilePath | None,
    set_id: str | None = None,
    license: str | None = None,
    creators: Sequence[str] | None = None,
    prefixes: Mapping[str, str] | None = None,
) -> tuple[Mapping[str, Any], ...]:
    """For `ExportOptions`. A creator is an ORCID, an IRI, a CURIE or else a name."""
    stated = {"mapping_set_id": set_id, "license": license, "curie_map": prefixes or None}
    single: dict[str, Any] = {key: value for key, value in stated.items() if value is not None}
    if creators is not None:
        ids = [text for text in creators if orcid_iri(text) or is_valid(text.strip())]
        single |= {"creator_id": ids, "creator_label": [text for text in creators if text not in ids]}
    if metadata is None:
        return (single,)
    return metadata if isinstance(metadata, Mapping) else read_metadata(Path(metadata)), single


def set_metadata(entry: AlignmentEntry, options: ExportOptions) -> Row:
    metadata: Row = json.loads(entry.set_metadata or "{}")
    for given in options.metadata:
        metadata = updated(metadata, given)
    return metadata


def remember_metadata(store: Store, entry: AlignmentEntry, metadata: Row) -> None:
    text = json.dumps(metadata, ensure_ascii=False, sort_keys=True) if metadata else None
    remember(store, entry, replace(entry, set_metadata=text))


def chosen(alignment: Alignment, options: ExportOptions) -> Alignment:
    if options.statuses is not None or options.min_confidence is not None:
        alignment = _filtered(alignment, options.statuses or STATUSES, options.min_confidence or 0)
    return _with_predicates(alignment, options.predicates) if options.predicates else alignment


def _filtered(alignment: Alignment, statuses: tuple[str, ...], least: float) -> Alignment:
    """An outranked row would count again without the row that outranks it, so it is left out."""
    listed = [record for record in alignment.records if record.status in statuses and not record.outranked]
    records = tuple(record for record in listed if record.confidence >= least)
    if judged := sum(bool(record.verdict) for record in listed if record.confidence < least):
        warn(f"--min-confidence leaves out pairs with a verdict too: {judged:,}.")
    alignment = alignment.with_records(records)
    if NO_MATCH not in statuses:
        metadata = tuple(item for item in alignment.metadata if item[0] != UNPAIRED)
        alignment = replace(alignment, metadata=metadata, no_matches=())
    if not (records or alignment.no_matches):
        warn("No pair has that status and confidence, so the file has none.")
    return alignment


def _with_predicates(alignment: Alignment, vocabulary: str) -> Alignment:
    known, others = VOCABULARIES[vocabulary], Counter[str]()

    def restated(record: Correspondence) -> Correspondence:
        old = predicate_iri(record)
        new = SKOS_PREDICATES.get(record.relation) if vocabulary == "skos" else predicate_of(record)
        if old in known:
            return record
        if new not in known:
            others[old] += record.holds
            return record
        extras = tuple(item for item in record.extras if item[0] != "predicate_label")
        return replace(record, predicate=new, extras=extras)

    alignment = alignment.with_records(map(restated, alignment.records))
    if count := others.total():
        warn(
            f"{vocabulary.upper()} has no predicate for {count:,} of {len(alignment):,} pairs, by their "
            f"relation or their kinds. They keep their own, such as {others.most_common(1)[0][0]}."
        )
    return alignment


def described(
    store: Store, entry: AlignmentEntry, alignment: Alignment, format: Format, metadata: Row
) -> Alignment:
    """With prefixes and, where the format has a place for them, the set's metadata and provenance."""
    about = dict(alignment.metadata)
    prefixes: dict[str, str] = prefixes_of(store, entry.name, alignment)
    for stated in (about, metadata):
        own = json.loads(stated.get("curie_map", "{}"))
        prefixes = {name: space for name, space in prefixes.items() if space not in own.values()} | own
    if format.has_metadata:
        about |= {key: value for key, value in metadata.items() if key not in _SOURCES}
    if prefixes:
        about["curie_map"] = json.dumps(prefixes, ensure_ascii=False, sort_keys=True)
    alignment = replace(alignment, metadata=tuple(about.items()))
    if format.is_sssom:
        alignment = _with_provenance(store, entry, alignment)
    source, target = (metadata.get(slot) for slot in _SOURCES)
    return replace(alignment, source=source or alignment.source, target=target or alignment.target)


def _with_provenance(store: Store, entry: AlignmentEntry, alignment: Alignment) -> Alignment:
    if entry.stale:
        warn(f"An ontology has changed since '{entry.name}' was made, so the file tells no versions.")
    try:
        ontologies = [side.ontology() for side in sides_of(store, entry)]
        return with_provenance(alignment, ontologies, entry.run.release, versions=not entry.stale)
    except StorematchError as error:
        warn(f"The file lacks the ontologies' versions and the matched fields. {error}")
        return with_provenance(alignment, (), entry.run.release)
