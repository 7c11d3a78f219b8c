"""What the page's export form asks for. Its fields arrive as text."""

import json
from collections.abc import Mapping
from typing import Any

from storematch.formats.alignments.io import alignment_bytes, output_format
from storematch.formats.alignments.slots import split_values
from storematch.formats.alignments.values import parse_number
from storematch.model import InputError
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments import exporting
from storematch.workflow.alignments.sampling import Sample, draw, sample_of
from storematch.workflow.review.lease import Lease
from storematch.workflow.review.rows import Row

Json = dict[str, Any]
Form = Mapping[str, str]

_TEXTS = ("mapping_set_id", "mapping_set_title", "mapping_set_version", "license")


def remembered(lease: Lease, name: str) -> Json:
    """The form's fields, the counts by status, and the random sample."""
    with lease.reading() as store:
        entry, alignment = read_catalog(store).alignment(name), read_records(store, name)
    about = exporting.set_metadata(entry, exporting.ExportOptions())
    creators = (
        text for key in ("creator_id", "creator_label") for text in split_values(key, about.get(key, ""))
    )
    prefixes = (f"{prefix}={space}" for prefix, space in json.loads(about.get("curie_map", "{}")).items())
    fields = {key: about.get(key, "") for key in _TEXTS}
    counts = alignment.counts() | {exporting.NO_MATCH: len(alignment.no_matches)}
    return {
        "fields": fields | {"creators": "\n".join(creators), "prefixes": "\n".join(prefixes)},
        "counts": {status: counts.get(status, 0) for status in exporting.STATUSES},
        "sample": _sample_json(sample_of(entry, alignment)),
    }


def prepare(lease: Lease, name: str, form: Form) -> Json:
    """Remember the form's metadata, and tell what the file will hold and what its format cannot carry."""
    format, options = output_format("", form.get("format", "")), _options(form)
    with lease.changing() as store:
        entry = read_catalog(store).alignment(name)
        metadata = exporting.set_metadata(entry, exporting.ExportOptions(metadata=_metadata(form)))
        exporting.remember_metadata(store, entry, metadata)
    with lease.reading() as store:
        alignment = exporting.chosen(read_records(store, name), options)
    return {
        "pairs": len(alignment),
        "lost": format.cannot_carry(alignment, False) if format.cannot_carry else [],
    }


def download(lease: Lease, name: str, form: Form) -> tuple[str, bytes]:
    """A file's name and content, as `export` writes it."""
    format, options = output_format("", form.get("format", "")), _options(form)
    with lease.reading() as store:
        entry = read_catalog(store).alignment(name)
        alignment = exporting.chosen(read_records(store, name), options)
        alignment = exporting.described(
            store, entry, alignment, format, exporting.set_metadata(entry, options)
        )
    return name + format.extensions[0], alignment_bytes(
        alignment, format.name, skos=options.predicates == "skos"
    )


def draw_sample(lease: Lease, name: str, form: Form) -> Json:
    if not (count := form.get("count", "")).isdecimal() or len(count) > 9:
        raise InputError(f"A sample's size must be a whole number, not '{count[:50]}'.")
    with lease.changing() as store:
        return _sample_json(draw(store, name, int(count), new="new" in form))


def _sample_json(sample: Sample) -> Json:
    waiting = [Row.of(record)._asdict() for record in sample.waiting]
    return {"text": str(sample), "size": len(sample.pairs), "waiting": waiting}


def _options(form: Form) -> exporting.ExportOptions:
    least = parse_number(text) if (text := form.get("min_confidence")) else None
    if text and least is None:
        raise InputError(f"The least confidence must be a number from 0 to 1, not '{text[:50]}'.")
    statuses = tuple(form["status"].split(",")) if "status" in form else None
    return exporting.ExportOptions(statuses, least, form.get("predicates") or None)


def _metadata(form: Form) -> tuple[Mapping[str, Any], ...]:
    """Only the fields that were sent change. The prefixes that were sent replace all."""

    def lines(key: str) -> list[str]:
        return [line.strip() for line in form.get(key, "").splitlines() if line.strip()]

    prefixes = {}
    for line in lines("prefixes"):
        prefix, equals, space = line.partition("=")
        if not equals:
            raise InputError(f"Write a prefix as NAME=IRI, not as '{line[:80]}'.")
        prefixes[prefix.strip()] = space.strip()
    texts = {key: form[key] for key in _TEXTS if key in form} | {"curie_map": prefixes}
    given = exporting.given_metadata(texts, creators=lines("creators") if "creators" in form else None)
    return ({"curie_map": ""}, *given) if "prefixes" in form else given
