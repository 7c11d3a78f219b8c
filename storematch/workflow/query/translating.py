"""Rewriting data into the other ontology's terms."""

import csv
import io
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode, Quad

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
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.ontologies.loading import load
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read
from storematch.workflow.query.querying import graphs_named
from storematch.workflow.query.routes import route_of
from storematch.workflow.query.term_map import TYPE, Renaming, TermMap


@dataclass(frozen=True)
class Translation:
    """Data in the other ontology's terms."""

    quads: list[Quad]
    into: str  # "source" or "target"; through several alignments, the ontology's name
    read: int  # statements
    changed: int
    unpartnered: list[tuple[Entity, int]]  # terms that stayed as they were, with their uses, most used first

    __repr__ = short_repr


def translate(
    store: Store,
    name: str | Sequence[str],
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
    result = _translation(
        store, [name] if isinstance(name, str) else name, data, into, reading or ReadOptions()
    )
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
    store: Store, names: Sequence[str], data: str | Path, into: str | None, reading: ReadOptions
) -> Translation:
    @cache
    def read() -> list[Quad]:
        with stage("reading"):
            return list(dict.fromkeys(_read(store, data, reading)))

    def used() -> set[str]:
        return {
            t.value for q in read() for t in (q.subject, q.predicate, q.object) if isinstance(t, NamedNode)
        }

    route, quads, kept = route_of(store, names, into, used, str(data)), read(), Counter[str]()
    with stage("translating"):
        images = [_translated(quad, route.term_map, kept) for quad in quads]
    return Translation(
        list(dict.fromkeys(quad for group in images for quad in group)),
        route.into,
        len(quads),
        sum(new != [old] for old, new in zip(quads, images, strict=True)),
        _unpartnered(kept, quads, route.old, route.new),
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
    kept: Counter[str], quads: list[Quad], old: Sequence[Ontology], new: Ontology
) -> list[tuple[Entity, int]]:
    """The old ontologies' terms, and any other class or property that the new one neither has nor uses."""
    vocabulary = {quad.predicate.value for quad in quads}
    vocabulary.update(
        q.object.value for q in quads if q.predicate.value == TYPE and isinstance(q.object, NamedNode)
    )
    vocabulary -= set(new.table("predicates")["property"])
    iris = sorted((iri for iri in kept if not iri.startswith(BUILT_IN)), key=lambda iri: (-kept[iri], iri))
    olds = [
        next(filter(None, found), None) for found in zip(*(look_up(each, iris) for each in old), strict=True)
    ]
    return [
        (known or Entity(iri), kept[iri])
        for iri, known, shared in zip(iris, olds, look_up(new, iris), strict=True)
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
