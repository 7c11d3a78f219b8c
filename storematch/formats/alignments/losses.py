"""Saying what a format cannot carry. What a matcher adds itself, such as evidence, is not worth a warning."""

import json
from collections.abc import Sized

from storematch.formats.alignments.rows import UNPAIRED
from storematch.formats.bridge import bridge_triples
from storematch.model import Alignment, Correspondence, Relation
from storematch.model.entity import local_name

NAMES_SHOWN = 5


def of_xml(alignment: Alignment, annotate: bool) -> list[str]:
    denied = [r for r in alignment.records if r.denied or r.outranked]
    unpaired = json.loads(dict(alignment.metadata).get(UNPAIRED, "[]"))
    return (
        _counted("rejected or negated pairs", denied)
        + _counted("unasserted unsure pairs", [r for r in alignment.records if r.doubt and not r.holds])
        + _counted("terms marked as having no match", alignment.no_matches)
        + _counted("rows that pair no two entities", unpaired)
    )


def of_plain(alignment: Alignment, annotate: bool) -> list[str]:
    return of_xml(alignment, annotate) + _of_set(alignment)


def of_workbook(alignment: Alignment, annotate: bool) -> list[str]:
    unpaired = json.loads(dict(alignment.metadata).get(UNPAIRED, "[]"))
    return _counted("rows that pair no two entities", unpaired) + _of_set(alignment)


def _of_set(alignment: Alignment) -> list[str]:
    structure = ("sssom_version", "curie_map", "extension_definitions", UNPAIRED)
    keys = {key for key, _ in alignment.metadata if key not in structure}
    return _named("metadata", keys)


def of_foam(alignment: Alignment, annotate: bool) -> list[str]:
    others = [c for c in alignment if c.relation is not Relation.EQUIVALENT]
    labelled = [c for c in _supplied(alignment) if c.source.label or c.target.label]
    return (
        _counted("relations other than equivalence", others)
        + _counted("labels", labelled)
        + _of_fields(alignment, justifications=True)
    )


def of_axioms(alignment: Alignment, annotate: bool) -> list[str]:
    silent = [c for c in alignment if not bridge_triples(c)]
    unknown = [c for c in silent if c.relation is Relation.OTHER]
    kindless = [c for c in silent if c.relation is not Relation.OTHER]
    rated = [] if annotate else [c for c in _supplied(alignment) if c.confidence < 1]
    return (
        _counted("pairs with an unknown relation", unknown)
        + _counted("pairs whose kinds are unknown or allow no such axiom", kindless)
        + _counted("confidences, unless you add --annotate", rated)
        + _of_fields(alignment, justifications=not annotate)
    )


def _of_fields(alignment: Alignment, *, justifications: bool) -> list[str]:
    keys = {key for c in alignment for key, _ in c.extras}
    if justifications and any(c.justification for c in _supplied(alignment)):
        keys.add("mapping_justification")
    judged = [c for c in alignment if c.verdict or c.doubt]
    return _counted("verdicts", judged) + _named("fields", keys) + of_plain(alignment, False)


def _supplied(alignment: Alignment) -> list[Correspondence]:
    return [c for c in alignment if not c.evidence]


def _counted(what: str, lost: Sized) -> list[str]:
    return [f"{what} ({len(lost)})"] if lost else []


def _named(what: str, keys: set[str]) -> list[str]:
    names = sorted(local_name(key) or key for key in keys)
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return [f"{what} ({', '.join(names[:NAMES_SHOWN])}{more})"] if names else []
