"""All that the review page asks for, as plain data. Its methods may be called from several threads."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from storematch.formats.alignments.io import FORMATS
from storematch.measures.vectors import Floats
from storematch.model import InputError, Relation
from storematch.model.blocks import BlockMatching
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import blocks_graph, records_graph
from storematch.store.schema.blocks import read_blocks
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.store.schema.verdicts import read_no_matches
from storematch.store.settings import Stated
from storematch.workflow.ontologies.terms import SIDES
from storematch.workflow.query.saved_queries import bind_saved, saved_queries
from storematch.workflow.review import bulk, deciding
from storematch.workflow.review.entity_details import EntityDetails, Term, dictionaries
from storematch.workflow.review.lease import Lease, fingerprint
from storematch.workflow.review.memory import Memory
from storematch.workflow.review.no_match import no_match, undo_no_match
from storematch.workflow.review.overview import heading, records_by_status
from storematch.workflow.review.paging import Members, Pages, Selection
from storematch.workflow.review.row_cache import RowCache
from storematch.workflow.review.rows import Pair, Row
from storematch.workflow.review.unmatched import Unmatched, closeness
from storematch.workflow.search.candidates import Candidates

Json = dict[str, Any]
Block = tuple[str, int]  # a block matching's name, and a block's number from 1

KEPT_SHEETS = 4
MOST_RIVALS = 20
QUESTIONS = 50  # in a round: one page
MOST_MEMBERS = 40  # that are named, of each side of a block


class ReviewService:
    def __init__(self, location: str | Path, settings: Stated | None = None) -> None:
        self.lease = Lease(location, settings)
        self._caches: dict[str, RowCache] = {}
        self._sheet_lock = threading.Lock()
        self._details = Memory[list[EntityDetails]](self.lease)
        self._finders = Memory[Candidates](self.lease)
        self._blocks = Memory[BlockMatching](self.lease)
        self._questions = Memory[list[Row]](self.lease)
        self._closeness: tuple[Hashable, list[Floats]] | None = None
        self._unmatched: tuple[Hashable, Unmatched] | None = None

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
            "inverses": {relation: relation.inverse for relation in Relation},
            "queries": [asdict(query) for query in saved_queries().values()],
        }

    def progress(self) -> Json:
        with self.lease.reading() as store:
            return records_by_status(store)

    def languages(self, name: str) -> list[str]:
        with suppress(InputError):  # an ontology is gone, which the pair's answer tells
            return sorted({language for side in self._sides(name) for language in side.languages})
        return []

    def page(self, name: str, selection: Selection, block: Block | None = None, language: str = "") -> Json:
        members, rename = self._members(block), self._renamer(name, language)
        with self._cache(name) as cache:
            page = cache.page(selection, members)
        return page | {"rows": list(map(rename, page["rows"]))}

    def questions(
        self, name: str, selection: Selection, block: Block | None = None, language: str = ""
    ) -> Json:
        """Like `page`. The same questions stay, answered or not, until the next match."""
        from storematch.workflow.review.questions import as_row, questions

        entry, _ = self._version(lambda catalog: catalog.alignment(name))
        asked = self._questions.get(
            (name, entry.run), lambda store: list(map(as_row, questions(store, name, QUESTIONS)))
        )
        members, rename = self._members(block), self._renamer(name, language)
        with self._cache(name) as cache:
            page = Pages([cache.rows.get(row.pair, row) for row in asked], "given").page(selection, members)
            return page | {"rows": list(map(rename, page["rows"])), "counts": cache.counts(), "undecided": 0}

    def rematch(self, name: str) -> Json:
        from storematch.workflow.match.options import MatchOptions
        from storematch.workflow.match.rematching import rematch

        with self.lease.changing() as store:
            [outcome] = rematch(store, [name], MatchOptions(), lambda _: None)
        if outcome.error:
            raise outcome.error
        return {"added": outcome.added, "removed": outcome.removed}

    def pair(self, name: str, pair: Pair, language: str = "") -> Json:
        """Both terms and the record, if there is one. Without its ontologies a record still shows."""
        try:
            sides, fault = self._sides(name, language), ""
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
        known, rename = {rival.pair for rival in rivals}, self._renamer(name, language)
        return {
            "row": row and rename(row._asdict()),
            "record": record and asdict(record),
            "source": asdict(source),
            "target": asdict(target),
            "links": links,
            "rivals": [rename(rival._asdict()) for rival in rivals],
            "runners_up": [
                asdict(c) | {"source_name": sides[0].name(c.source), "target_name": sides[1].name(c.target)}
                for c in (record.runners_up if record and sides else ())
                if (c.source, c.target) not in known
            ],
            "fault": fault,
        }

    def decide(self, name: str, action: str, terms: Pair, language: str = "", **details: str | None) -> Json:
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
        rename = self._renamer(name, language)
        with self._cache(name) as cache, self.lease.changing() as store:
            before = fingerprint(store, [records_graph(name)])
            pair = actions[action](
                store, name, *terms, **{key: details.get(key) for key in taken}
            ).record.pair
            cache.take_in(store, pair, before)
            row = cache.rows.get(pair)
            return {
                "source": pair[0],
                "target": pair[1],
                "row": row and rename(row._asdict()),
                "counts": cache.counts(),
                "notices": notices,
            }

    def decide_in_bulk(
        self,
        name: str,
        action: str,
        selection: Selection,
        block: Block | None,
        expected: int,
        **signature: Any,
    ) -> Json:
        """On the selection's undecided pairs, if they are as many as the reviewer was shown."""
        if action not in ("accept", "reject"):
            raise InputError(f"In bulk, pairs are accepted or rejected. There is no verdict '{action}'.")
        members = self._members(block)
        with self._cache(name) as cache, self.lease.changing() as store:
            pairs = {row.pair for row in cache.selected(selection, members) if row.status == "proposed"}
            if len(pairs) != expected:
                raise InputError(f"The filter has {len(pairs):,} pairs to review now, and not {expected:,}.")
            done = bulk.decide_in_bulk(
                store, name, action == "accept", lambda c: c.pair in pairs, **signature
            )
        return {"step": done.step, "count": len(done.records)}

    def undo_bulk(self, name: str, step: str) -> Json:
        with self.lease.changing() as store:
            return {"count": len(bulk.undo_bulk(store, name, step).records)}

    def decide_term(self, name: str, action: str, side: str, term: str, **signature: Any) -> Json:
        """The action is "no-match" or "undo"."""
        notices: list[str] = []
        if action not in ("no-match", "undo"):
            raise InputError(f"There is no verdict '{action}' on a term.")
        with self.lease.changing() as store:
            if action == "undo":
                done = undo_no_match(store, name, term, side=side)
            else:
                done = no_match(store, name, term, side=side, tell=notices.append, **signature)
        return {"pairs": len(done.records), "notices": notices}

    @contextmanager
    def unmatched(self, name: str, language: str = "") -> Iterator[Unmatched]:
        with self._sheet_lock:
            asked, kept = (name, language, self.lease.version()), self._unmatched
            if (
                kept and kept[0] == asked and asked[-1] is not None
            ):  # opening a folder takes longer than a search
                yield kept[1]
                return
        details = self._sides(name, language)
        entry, version = self._version(lambda catalog: catalog.alignment(name))
        finder = self._finders.get((version, entry.run.settings), lambda store: Candidates(store, entry))
        with self._cache(name) as cache:
            if self._closeness is None or self._closeness[0] != (finder, name, entry.run):
                self._closeness = (finder, name, entry.run), closeness(finder, cache.by_term)
            with self.lease.held() as store:
                marks = read_no_matches(store, name)
            self._unmatched = asked, Unmatched(finder, details, cache.by_term, marks, self._closeness[1])
            yield self._unmatched[1]

    def conflicts(self, name: str) -> Json:
        from storematch.workflow.review.conflicts import explained_conflicts

        with self.lease.reading() as store:
            return explained_conflicts(store, name)

    def network(self) -> Json | None:
        from storematch.workflow.network.overview import overview

        with self.lease.reading() as store:
            return asdict(found) if (found := overview(store)) else None

    def repair(self, name: str) -> Json:
        """By the fast reasoner, as `conflicts` foretells it."""
        from storematch.workflow.coherence.repairing import repair
        from storematch.workflow.review.conflicts import changes

        with self.lease.changing() as store:
            return changes(repair(store, name, fast=True))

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

    def _version(self, choose: Callable[[Catalog], AlignmentEntry]) -> tuple[AlignmentEntry, Hashable]:
        """The entry, and a value that changes with its ontologies."""
        with self.lease.held() as store:
            catalog = read_catalog(store)
            entry = choose(catalog)
            mark = fingerprint(store, entry.source.graphs + entry.target.graphs) or entry.run
        return entry, (entry.source, entry.target, mark, *catalog.ontologies.values())

    def _dictionaries(self, choose: Callable[[Catalog], AlignmentEntry]) -> list[EntityDetails]:
        entry, version = self._version(choose)
        return self._details.get(version, lambda store: dictionaries(store, entry))

    def _sides(self, name: str, language: str = "") -> list[EntityDetails]:
        return [side.in_language(language) for side in self._dictionaries(lambda c: c.alignment(name))]

    def _renamer(self, name: str, language: str) -> Callable[[Json], Json]:
        """Gives a row its terms' labels in the language, in place of those that the record has."""
        sides: list[EntityDetails] = []
        with suppress(InputError):
            sides = self._sides(name, language) if language else []
        return lambda row: (
            row
            | {
                f"{end}_name": side.name(row[end], row[f"{end}_name"])
                for end, side in zip(SIDES, sides, strict=False)
            }
        )

    def _members(self, block: Block | None) -> Members | None:
        if block is None:
            return None
        blocks = self._block_matching(block[0]).blocks
        if not 1 <= block[1] <= len(blocks):
            raise InputError(f"'{block[0]}' has no block {block[1]}.")
        return set(blocks[block[1] - 1].source), set(blocks[block[1] - 1].target)

    def _block_matching(self, name: str) -> BlockMatching:
        with self.lease.held() as store:
            version = _blocks_entry(read_catalog(store), name), fingerprint(store, [blocks_graph(name)])
        return self._blocks.get(version, lambda store: read_blocks(store, name), name)


def _blocks_entry(catalog: Catalog, name: str) -> AlignmentEntry:
    if name not in catalog.blocks:
        raise InputError(
            f"The store has no block matching named '{name}'.{did_you_mean(name, catalog.blocks)}"
        )
    return catalog.blocks[name]
