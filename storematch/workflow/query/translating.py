"""Rewriting data into the other ontology's terms."""

import csv
import io
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode, Quad

from storematch.features.entities import entities
from storematch.features.names import look_up
from storematch.features.ontology import Ontology
from storematch.formats.data import check_data_output, write_data
from storematch.formats.files import FilePath, check_writable, spreadsheet_text, written_whole
from storematch.formats.rdf.load import read_quads
from storematch.model import Entity, InputError
from storematch.model.reading import ReadOptions
from storematch.model.reprs import short_repr
from storematch.model.vocabulary import BUILT_IN
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import check_name, read_catalog
from storematch.workflow.alignments.direction import is_target, leans_to_target
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.ontologies.loading import load
from storematch.workflow.ontologies.sides import sides_of
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read
from storematch.workflow.query.querying import graphs_named
from storematch.workflow.query.term_map import TYPE, Renaming, TermMap, read_links


@dataclass(frozen=True)
class Translation:
    """Data in the other ontology's terms."""

    quads: list[Quad]
    into: str  # "source" or "target"
    read: int  # statements
    changed: int
    unpartnered: list[tuple[Entity, int]]  # terms that stayed as they were, with their uses, most used first

    __repr__ = short_repr


def translate(
    store: Store,
    name: str,
    data: str | Path,
    into: str | None = None,
    reading: ReadOptions | None = None,
    *,
    output: FilePath | None = None,
    save_as: str | None = None,
    report: FilePath | None = None,
) -> Translation:
    """`data` is a file, a name in the store or a graph. By default it goes into the side it uses less."""
    if output:
        check_data_output(output)
    if report:
        check_writable(report)
    if save_as is not None and check_name(save_as) in read_catalog(store).ontologies:
        raise InputError(
            f"The store already has '{save_as}'. Choose another --name, or `store drop` it first."
        )
    result = _translation(store, name, data, is_target(store, name, into), reading or ReadOptions())
    if output:
        write_data(result.quads, output)
    if report:
        _write_report(result, report)
    if save_as is not None:
        scratch = pyoxigraph.Store()
        scratch.extend(result.quads)
        with delivering_anyway(lambda: [output] if output else []):  # it is written already
            load(store, [scratch], save_as, imports=False)
    return result


def _translation(
    store: Store, name: str, data: str | Path, into_target: bool | None, reading: ReadOptions
) -> Translation:
    source, target = (side.ontology() for side in sides_of(store, read_catalog(store).alignment(name)))
    with stage("reading"):
        quads = list(dict.fromkeys(_read(store, data, reading)))
    if into_target is None:
        used = {
            t.value for q in quads for t in (q.subject, q.predicate, q.object) if isinstance(t, NamedNode)
        }
        in_target = leans_to_target(used, set(entities(source).iris), set(entities(target).iris))
        if in_target is None:
            raise InputError(
                f"The terms of {data} do not tell its ontology. Give --to source or --to target."
            )
        into_target = not in_target
    term_map = TermMap.of(read_links(store, name), into_target)
    kept: Counter[str] = Counter()
    with stage("translating"):
        images = [_translated(quad, term_map, kept) for quad in quads]
    return Translation(
        list(dict.fromkeys(quad for group in images for quad in group)),
        "target" if into_target else "source",
        len(quads),
        sum(new != [old] for old, new in zip(quads, images, strict=True)),
        _unpartnered(kept, quads, *((source, target) if into_target else (target, source))),
    )


def _translated(quad: Quad, term_map: TermMap, kept: Counter[str]) -> list[Quad]:
    def images(term: Any, renaming: Renaming) -> list[Any]:
        if not isinstance(term, NamedNode):
            return [term]
        if term.value not in renaming.images:
            kept[term.value] += 1
            return [term]
        return [NamedNode(image) for image in renaming.images[term.value]]

    subjects, predicates = images(quad.subject, term_map.nodes), images(quad.predicate, term_map.predicates)
    values = images(quad.object, term_map.of_objects(quad.predicate.value))
    return [Quad(s, p, o, quad.graph_name) for s, p, o in product(subjects, predicates, values)]


def _unpartnered(
    kept: Counter[str], quads: list[Quad], old: Ontology, new: Ontology
) -> list[tuple[Entity, int]]:
    """The old ontology's terms, and any other class or property that the new one neither has nor uses."""
    vocabulary = {quad.predicate.value for quad in quads}
    vocabulary.update(
        q.object.value for q in quads if q.predicate.value == TYPE and isinstance(q.object, NamedNode)
    )
    vocabulary -= set(new.table("predicates")["property"])
    iris = sorted((iri for iri in kept if not iri.startswith(BUILT_IN)), key=lambda iri: (-kept[iri], iri))
    return [
        (known or Entity(iri), kept[iri])
        for iri, known, shared in zip(iris, look_up(old, iris), look_up(new, iris), strict=True)
        if not shared and (known or iri in vocabulary)
    ]


def _read(store: Store, data: str | Path, reading: ReadOptions) -> Iterator[Quad]:
    """A name in the store goes before a file of that name."""
    is_stored = isinstance(data, str) and data in read_catalog(store).ontologies
    if not is_stored and (data == "-" or isinstance(data, Path) or os.path.exists(data)):
        return read_quads(data, reading)
    warn_if_no_file_is_read(reading, ())
    graphs = graphs_named(store, [str(data)]) or []
    return (Quad(t.subject, t.predicate, t.object) for g in graphs for t in store.triples(g))


def _write_report(result: Translation, path: FilePath) -> None:
    text = io.StringIO()
    rows = [(e.iri, spreadsheet_text(e.label or ""), e.kind or "", uses) for e, uses in result.unpartnered]
    csv.writer(text).writerows([("term", "label", "kind", "uses"), *rows])
    with written_whole(path) as file:
        file.write(text.getvalue().encode())
