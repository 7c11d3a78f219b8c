"""All that the review page asks for, as plain data. Its methods may be called from several threads."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from storematch.formats.alignments.io import FORMATS, alignment_bytes, output_format
from storematch.model import InputError, Relation
from storematch.model.blocks import BlockMatching
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import blocks_graph, records_graph
from storematch.store.protocol import Store
from storematch.store.schema.blocks import read_blocks
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.store.schema.records import read_records
from storematch.store.settings import Stated
from storematch.workflow.alignments.exchange import with_prefixes
from storematch.workflow.query.saved_queries import bind_saved, saved_queries
from storematch.workflow.review import deciding
from storematch.workflow.review.entity_details import EntityDetails, Term, dictionaries
from storematch.workflow.review.lease import Lease, fingerprint
from storematch.workflow.review.overview import heading, records_by_status
from storematch.workflow.review.paging import Selection
from storematch.workflow.review.row_cache import RowCache
from storematch.workflow.review.rows import Pair

Json = dict[str, Any]
Value = TypeVar("Value")

KEPT_SHEETS = 4
MOST_CONFLICTS = 200
MOST_RIVALS = 20
MOST_MEMBERS = 40  # that are named, of each side of a block


class ReviewService:
    def __init__(self, location: str | Path, settings: Stated | None = None) -> None:
        self.lease = Lease(location, settings)
        self._caches: dict[str, RowCache] = {}
        self._kept: dict[str, tuple[Hashable, Any]] = {}
        self._sheet_lock = threading.Lock()
        self._locks = {slot: threading.Lock() for slot in ("dictionaries", "blocks")}

    def contents(self) -> Json:
        with self.lease.held() as store:
            catalog = read_catalog(store)
        return {
            "alignments": [heading(catalog, entry) for _, entry in sorted(catalog.alignments.items())],
            "blocks": [heading(catalog, entry) for _, entry in sorted(catalog.blocks.items())],
            "formats": [
                {"name": f.name, "title": f.title, "extension": f.extensions[0]} for f in FORMATS.values()
            ],
            "relations": [relation for relation in Relation if relation is not Relation.OTHER],
            "queries": [asdict(query) for query in saved_queries().values()],
        }

    def progress(self) -> Json:
        with self.lease.reading() as store:
            return records_by_status(store)

    def page(self, name: str, selection: Selection, block: tuple[str, int] | None = None) -> Json:
        """`block` is a block matching's name and a block's number, from 1."""
        members = None
        if block:
            blocks = self._block_matching(block[0]).blocks
            if not 1 <= block[1] <= len(blocks):
                raise InputError(f"'{block[0]}' has no block {block[1]}.")
            members = set(blocks[block[1] - 1].source), set(blocks[block[1] - 1].target)
        with self._cache(name) as cache:
            return cache.page(selection, members)

    def pair(self, name: str, pair: Pair) -> Json:
        """Both terms and the record, if there is one. Without its ontologies a record still shows."""
        try:
            sides, fault = self._dictionaries(lambda catalog: catalog.alignment(name)), ""
        except InputError as error:
            sides, fault = [], str(error)
        with self._cache(name) as cache:
            with self.lease.held() as store:
                record = cache.reread(store, pair)
            row = cache.rows.get(pair)
            if sides:
                source, target = sides[0].term(pair[0]), sides[1].term(pair[1])
            else:
                source, target = map(Term, pair, (row.source_name, row.target_name) if row else pair)
            near = ((s.iri, t.iri) for s in source.above + source.below for t in target.above + target.below)
            links = [link for link in dict.fromkeys(near) if link in cache.rows and cache.rows[link].holds]
            rivals = cache.sharing_a_term(pair)[:MOST_RIVALS]
        known = {rival.pair for rival in rivals}
        return {
            "row": row and row._asdict(),
            "record": record and asdict(record),
            "source": asdict(source),
            "target": asdict(target),
            "links": links,
            "rivals": [rival._asdict() for rival in rivals],
            "runners_up": [
                asdict(c) | {"source_name": sides[0].name(c.source), "target_name": sides[1].name(c.target)}
                for c in (record.runners_up if record and sides else ())
                if (c.source, c.target) not in known
            ],
            "fault": fault,
        }

    def decide(self, name: str, action: str, terms: Pair, **details: str | None) -> Json:
        """`details` are those of `deciding.accept` and `reject`."""
        notices: list[str] = []
        actions: dict[str, Callable[..., deciding.Decision]] = {
            "accept": partial(deciding.accept, tell=notices.append),
            "reject": partial(deciding.reject, tell=notices.append),
            "unsure": partial(deciding.unsure, tell=notices.append),
            "undo": partial(deciding.undo, tell=notices.append),
        }
        if action not in actions:
            raise InputError(f"There is no verdict '{action}'.{did_you_mean(action, actions)}")
        taken = {"accept": ("relation", "who", "comment"), "undo": ()}.get(action, ("who", "comment"))
        with self._cache(name) as cache, self.lease.held() as store:
            before = fingerprint(store, [records_graph(name)])
            pair = actions[action](
                store, name, *terms, **{key: details.get(key) for key in taken}
            ).record.pair
            cache.take_in(store, pair, before)
            row = cache.rows.get(pair)
            return {
                "source": pair[0],
                "target": pair[1],
                "row": row and row._asdict(),
                "counts": cache.counts(),
                "notices": notices,
            }

    def conflicts(self, name: str) -> Json:
        """Those among accepted pairs first, as only a person can settle them."""
        from storematch.workflow.coherence.checking import conflicts

        with self.lease.reading() as store:
            found = conflicts(store, name)
        ordered = sorted(found, key=lambda c: (not c.pairs, not all(pair.accepted for pair in c.pairs)))
        return {"total": len(found), "conflicts": [asdict(conflict) for conflict in ordered[:MOST_CONFLICTS]]}

    def blocks(self, name: str) -> list[Json]:
        blocks = self._block_matching(name).blocks
        source, target = self._dictionaries(lambda catalog: _blocks_entry(catalog, name))
        return [
            {
                "label": block.label,
                "sizes": [len(block.source), len(block.target)],
                "source": [source.name(iri) for iri in block.source[:MOST_MEMBERS]],
                "target": [target.name(iri) for iri in block.target[:MOST_MEMBERS]],
            }
            for block in blocks
        ]

    def export(self, name: str, format: str) -> tuple[str, bytes]:
        """A file's name and content."""
        extension = output_format("", format).extensions[0]
        with self.lease.reading() as store:
            return name + extension, alignment_bytes(
                with_prefixes(store, name, read_records(store, name)), format
            )

    def report(self, name: str) -> tuple[str, bytes]:
        from storematch.workflow.review.report import report_html

        with self.lease.reading() as store:
            return f"{name}.html", report_html(store, name).encode()

    def saved_query(self, name: str, parameters: dict[str, str]) -> str:
        with self.lease.held() as store:
            return bind_saved(store, name, parameters)

    @contextmanager
    def _cache(self, name: str) -> Iterator[RowCache]:
        with self._sheet_lock:
            with self.lease.held() as store:
                read_catalog(store).alignment(name)
                is_current = name in self._caches and self._caches[name].catch_up(store)
            cache = self._caches.pop(name, None)
            if cache is None or not is_current:
                with self.lease.reading() as store:
                    cache = RowCache(store, name)
            self._caches = dict([*self._caches.items(), (name, cache)][-KEPT_SHEETS:])
            yield cache

    def _dictionaries(self, choose: Callable[[Catalog], AlignmentEntry]) -> list[EntityDetails]:
        with self.lease.held() as store:
            catalog = read_catalog(store)
            entry = choose(catalog)
            mark = fingerprint(store, entry.source.graphs + entry.target.graphs) or entry.run
        version = entry.source, entry.target, mark, *catalog.ontologies.values()
        return self._remembered("dictionaries", version, lambda store: dictionaries(store, entry))

    def _block_matching(self, name: str) -> BlockMatching:
        with self.lease.held() as store:
            version = _blocks_entry(read_catalog(store), name), fingerprint(store, [blocks_graph(name)])
        return self._remembered("blocks", version, lambda store: read_blocks(store, name))

    def _remembered(self, slot: str, version: Hashable, read: Callable[[Store], Value]) -> Value:
        """A slot keeps only what was last asked of it."""
        with self._locks[slot]:
            if slot not in self._kept or self._kept[slot][0] != version:
                with self.lease.reading() as store:
                    self._kept[slot] = version, read(store)
            value: Value = self._kept[slot][1]
            return value


def _blocks_entry(catalog: Catalog, name: str) -> AlignmentEntry:
    if name not in catalog.blocks:
        raise InputError(
            f"The store has no block matching named '{name}'.{did_you_mean(name, catalog.blocks)}"
        )
    return catalog.blocks[name]
