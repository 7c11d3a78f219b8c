"""Alignments to and from files: import and convert."""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from storematch.features.names import look_up
from storematch.formats.alignments.io import check_output, output_format, read_alignment, write_alignment
from storematch.formats.alignments.rows import turned_metadata
from storematch.formats.bridge import bridge_triples, predicate_of
from storematch.formats.files import FilePath
from storematch.formats.rdf.load import read_terms
from storematch.model import Alignment, Correspondence, Entity, InputError, Kind, Relation
from storematch.model.contradictions import settled
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions
from storematch.runtime.collector import collector_paused
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import Run, check_name, now
from storematch.workflow.alignments.direction import flipped, runs_backwards
from storematch.workflow.ontologies.sides import OntologySpec, Side, open_side

AlignmentSpec = Alignment | FilePath
Sides = tuple[Side, Side]

_NO_AXIOM = "They are kept as records, but give no axiom."


def as_alignment(given: AlignmentSpec, reading: ReadOptions | None = None) -> Alignment:
    with stage("reading"):
        return settled(given) if isinstance(given, Alignment) else read_alignment(given, reading)


@collector_paused()
def import_alignment(
    store: Store,
    given: AlignmentSpec,
    name: str,
    source: OntologySpec,
    target: OntologySpec,
    reading: ReadOptions | None = None,
) -> Alignment:
    """Store an alignment, in place of any that had the name. The verdicts on that one stand."""
    from storematch.store.schema.verdicts import overruled_verdicts
    from storematch.workflow.alignments.reimporting import with_stored_parts
    from storematch.workflow.alignments.saving import previous_alignment, save
    from storematch.workflow.review.marks import carry_marks, marks_of
    from storematch.workflow.review.verdicts import carry_verdicts

    started, previous = now(), previous_alignment(store, check_name(name))
    alignment = as_alignment(given, reading)
    sides = _both(store, source, target, reading)
    alignment = with_stored_parts(place(alignment, sides), previous)
    marks = marks_of(sides[0].ontology(), sides[1].ontology(), previous, alignment)
    alignment = carry_verdicts(previous, alignment, partial(overruled_verdicts, store, name))
    alignment = carry_marks(marks, alignment)
    _warn_of_silent(alignment)
    origin = "an alignment" if isinstance(given, Alignment) else os.fspath(given)
    save(store, name, alignment, sides, Run("import", started, now(), settings=json.dumps({"input": origin})))
    return alignment


def convert(
    given: AlignmentSpec,
    path: FilePath,
    source: OntologySpec | None = None,
    target: OntologySpec | None = None,
    *,
    store: Store | None = None,
    format: str | None = None,
    annotate: bool = False,
    flip: bool = False,
    reading: ReadOptions | None = None,
) -> Alignment:
    """The ontologies, if given, supply kinds and labels. They are the sides before any `flip`."""
    check_output(path, format)
    alignment = _read_or_extracted(given, path, reading)
    needs_kinds = output_format(path, format).syntax is not None
    if sides := open_sides(store, source, target, reading):
        alignment = place(alignment, sides)
    elif needs_kinds:
        alignment = _kindless_as_concepts(alignment)
    if flip:
        if stuck := [record.predicate for record in alignment.records if not record.reversible]:
            warn(f"{len(stuck):,} pairs are not flipped: no inverse of {stuck[0]} is known.")
        alignment = flipped(alignment)
    write_alignment(alignment, path, format=format, annotate=annotate)
    return alignment


def _read_or_extracted(given: AlignmentSpec, output: FilePath, reading: ReadOptions | None) -> Alignment:
    from storematch.formats.alignments.axiom_reader import NoAlignment
    from storematch.workflow.alignments.extracting import stated_mappings

    if isinstance(given, Alignment) or not os.path.isfile(given):  # a pipe cannot be read twice
        return as_alignment(given, reading)
    try:
        with stage("reading"):
            return read_alignment(given, reading, strict=True)
    except NoAlignment as refusal:
        try:
            if read_terms(Path(given), reading or ReadOptions()) is not None:
                raise refusal
            side = open_side(None, Path(given), reading)
        except InputError:
            raise refusal from None
    if os.path.isfile(output) and os.path.samefile(given, output):
        raise InputError(f"{given} is an ontology, and its mappings would replace it. Name another output.")
    return stated_mappings(side)


def open_sides(
    store: Store | None,
    source: OntologySpec | None,
    target: OntologySpec | None,
    reading: ReadOptions | None = None,
) -> Sides | None:
    if source is None and target is None:
        return None
    if source is None or target is None:
        raise InputError("Give both --source and --target, or neither.")
    return _both(store, source, target, reading)


def _both(
    store: Store | None, source: OntologySpec, target: OntologySpec, reading: ReadOptions | None
) -> Sides:
    """An encoding that was given is the alignment file's."""
    reading = reading and replace(reading, encoding=None)
    return open_side(store, source, reading), open_side(store, target, reading)


def known_entities(side: Side, iris: Sequence[str]) -> dict[str, Entity]:
    ontology = side.ontology()
    ontology.use_cache()
    return {entity.iri: entity for entity in look_up(ontology, iris) if entity}


def place(alignment: Alignment, sides: Sides) -> Alignment:
    """Each pair running from source to target, with the ontologies' kinds and labels."""
    iris = sorted({iri for record in alignment.records for iri in record.pair})
    with ThreadPoolExecutor(len(sides)) as pool:
        sources, targets = pool.map(lambda side: known_entities(side, iris), sides)

    records, turned, unturned = [], 0, []
    for record in alignment.records:
        firsts, seconds = sources, targets
        backwards = runs_backwards([record], sources, targets)
        if backwards and record.reversible:
            record, turned = record.reversed(), turned + 1
        elif backwards:
            firsts, seconds = targets, sources
            unturned.append(record.predicate)
        records.append(_with_entities(record, firsts.get(record.source.iri), seconds.get(record.target.iri)))
    if unturned:
        warn(
            f"{len(unturned):,} of {len(records):,} pairs run from target to source, and stay so: the "
            f"inverse of a predicate such as {unturned[0]} is not known."
        )
    if turned:
        warn(f"Turned round {turned:,} of {len(records):,} pairs, which ran from target to source.")
    if strangers := [e.iri for r in records for e in (r.source, r.target) if e.kind is None]:
        warn(
            f"{sum(not (r.source.kind and r.target.kind) for r in records):,} of {len(records):,} pairs "
            f"name an entity that is not in its ontology, such as {strangers[0]}. {_NO_AXIOM}"
        )
    marks = alignment.no_matches
    if 2 * turned > len(records):
        metadata, marks = turned_metadata(alignment.metadata), tuple(mark.reversed() for mark in marks)
        alignment = Alignment((), alignment.target, alignment.source, metadata)
    source, target = sides[0].iri or alignment.source, sides[1].iri or alignment.target
    return Alignment(tuple(records), source, target, alignment.metadata, no_matches=marks)


def _with_entities(record: Correspondence, source: Entity | None, target: Entity | None) -> Correspondence:
    def merged(stated: Entity, known: Entity | None) -> Entity:
        if known is None:
            return replace(stated, kind=None)
        return known if known.label else replace(known, label=stated.label)

    placed = replace(record, source=merged(record.source, source), target=merged(record.target, target))
    if record.source.kind and not record.predicate and not (source and target):
        return replace(placed, predicate=predicate_of(record))  # the kinds are gone that implied it
    return placed


def _warn_of_silent(alignment: Alignment) -> None:
    silent: dict[str, list[Correspondence]] = {}
    for c in alignment:
        if c.source.kind and c.target.kind and not bridge_triples(c):
            unlike = c.source.kind is not c.target.kind and c.relation is not Relation.OTHER
            cause = "join entities of unlike kinds" if unlike else "have a relation that OWL cannot state"
            silent.setdefault(cause, []).append(c)
    for cause, (first, *others) in silent.items():
        warn(
            f"{1 + len(others):,} of {len(alignment):,} pairs {cause}, such as the {first.source.kind} "
            f"{first.source.iri} and the {first.target.kind} {first.target.iri}. {_NO_AXIOM}"
        )


def _kindless_as_concepts(alignment: Alignment) -> Alignment:
    """SKOS can state a pair of anything, and commits a reasoner to little."""

    def lacks_kinds(record: Correspondence) -> bool:
        return record.relation is not Relation.OTHER and not (record.source.kind and record.target.kind)

    def as_concepts(record: Correspondence) -> Correspondence:
        source, target = (replace(entity, kind=Kind.CONCEPT) for entity in (record.source, record.target))
        return replace(record, source=source, target=target)

    if count := sum(map(lacks_kinds, alignment)):
        warn(
            f"The file does not tell the kinds of {count:,} of its {len(alignment):,} pairs, so they are "
            "written as SKOS mappings. For OWL axioms, give the ontologies with --source and --target."
        )
    return alignment.with_records(as_concepts(r) if lacks_kinds(r) else r for r in alignment.records)
