"""Stored runs made again, on their ontologies as the store has them now."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from storematch.model import InputError, StorematchError
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import warn
from storematch.model.reading import Limits, ReadOptions
from storematch.runtime.progress import tracked
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, BlocksEntry, Catalog, read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.matching import IN_MEMORY, match, ontology_of
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.ontologies.loading import is_edited
from storematch.workflow.ontologies.sides import open_side, sides_of
from storematch.workflow.recipes.stored import recipe_of, settings_of


@dataclass(frozen=True)
class Rematched:
    """How one run of `rematch` ended."""

    name: str
    kind: str  # "alignment" or "blocks"
    correspondences: int | None = None  # these three are None for blocks, and after an error
    added: int | None = None
    removed: int | None = None
    error: StorematchError | None = None


def rematch(
    store: Store, names: Sequence[str], changes: MatchOptions, tell: Callable[[Rematched], object]
) -> list[Rematched]:
    """With no names, all that is stale. `changes` has what goes before the stored options.

    A named result that cannot be made again is refused before any work. Otherwise the others go on.
    """
    catalog = read_catalog(store)
    entries = [_named(catalog, name) for name in dict.fromkeys(names)] if names else _stale(catalog)
    prepared = {entry: _prepare(store, catalog, entry, changes) for entry in entries if names}
    _warn_of_edited_files(catalog, entries)
    outcomes = []
    for entry in tracked("results", entries):
        try:
            outcome = (prepared.get(entry) or _prepare(store, catalog, entry, changes))()
        except StorematchError as error:
            kind = "blocks" if isinstance(entry, BlocksEntry) else "alignment"
            outcome = Rematched(entry.name, kind, error=error.with_traceback(None))
        tell(outcome)
        outcomes.append(outcome)
    return outcomes


def run_again(store: Store, name: str) -> MatchRun:
    """The stored alignment, beside the candidates that `rematch` would choose from. Nothing is written."""
    catalog = read_catalog(store)
    entry, stored = catalog.alignment(name), read_records(store, name)
    view, others = _stored_options(entry)
    recipe, options = recipe_of(entry, {}), _options(catalog, name, others, MatchOptions(view=view))
    between = [] if options.background is None else [open_side(store, options.background, options.reading)]
    source, target, *third = (ontology_of(side, options) for side in (*sides_of(store, entry), *between))
    run = run_match(source, target, replace(recipe, repair=False), options, stored, *third)
    for ontology in (source, target, *third):
        ontology.keep_features()
    return replace(run, alignment=stored)


def _stored_options(entry: AlignmentEntry) -> tuple[EntityFilter, dict[str, Any]]:
    stored = settings_of(entry.run)
    view = EntityFilter.from_json(stored)
    return view, {key: stored[key] for key in stored.keys() - {field.name for field in fields(view)}}


def _named(catalog: Catalog, name: str) -> AlignmentEntry:
    only_blocks = name in catalog.blocks and name not in catalog.alignments
    return catalog.blocks[name] if only_blocks else catalog.alignment(name)


def _stale(catalog: Catalog) -> list[AlignmentEntry]:
    stale = [entry for entry in (*catalog.alignments.values(), *catalog.blocks.values()) if entry.stale]
    if imported := [f"'{entry.name}'" for entry in stale if entry.run.method == "import"]:
        warn(f"Left stale, as only another `import` can refresh what was imported: {', '.join(imported)}.")
    return [entry for entry in stale if entry.run.method != "import"]


def _prepare(
    store: Store, catalog: Catalog, entry: AlignmentEntry, changes: MatchOptions
) -> Callable[[], Rematched]:
    name, (view, others), sides = entry.name, _stored_options(entry), sides_of(store, entry)

    def make_blocks() -> Rematched:
        from storematch.workflow.blocks.matching import BlockOptions, match_blocks

        match_blocks(store, *sides, name, BlockOptions(others.pop("k", 0), entry.run.method, others, view))
        return Rematched(name, "blocks")

    if isinstance(entry, BlocksEntry):
        return make_blocks
    recipe = recipe_of(entry, changes.settings)
    options = _options(catalog, name, others, replace(changes, view=view))

    def make_alignment() -> Rematched:
        before = {(c.pair, c.relation) for c in read_records(store, name)}
        after = {(c.pair, c.relation) for c in match(store, *sides, name, options, recipe=recipe)}
        return Rematched(name, "alignment", len(after), len(after - before), len(before - after))

    return make_alignment


def _options(catalog: Catalog, name: str, stored: dict[str, Any], changes: MatchOptions) -> MatchOptions:
    """The inverse of `run_of`."""

    def located(key: str) -> str | None:
        """A run of the first release has no folder, so its paths start at ours."""
        given: str | None = stored.get(key)
        if given is None or (key == "background" and given in catalog.ontologies):
            return given
        if given in (IN_MEMORY[key], "-"):
            raise InputError(f"The --{key} of '{name}' was no file, and is not kept. Give --{key} again.")
        if os.path.exists(path := os.path.join(stored.get("folder", ""), given)):
            return path
        if key == "background" and (":" in given or "," in given or given == "default"):
            return given  # graphs of the store
        raise InputError(f"'{name}' was made with --{key} {given}, which is gone. Give --{key} again.")

    if unknown := stored.keys() - {
        "subsumptions",
        "background",
        "input",
        "folder",
        "reading",
        "inputs",
        "learned",
    }:
        raise InputError(f"'{name}' was made with the option {min(unknown)}, which rematch cannot repeat.")
    reading = stored.get("reading", {"limits": {}})
    return replace(
        changes,
        subsumptions=stored.get("subsumptions", False),
        given=located("input") if changes.given is None else changes.given,
        background=located("background") if changes.background is None else changes.background,
        reading=ReadOptions(**reading | {"limits": Limits(**reading["limits"])}),
    )


def _warn_of_edited_files(catalog: Catalog, entries: Sequence[AlignmentEntry]) -> None:
    for ontology in catalog.ontologies.values():
        file, used = ontology.origin or "", any(entry.uses(ontology.graph) for entry in entries)
        if used and os.path.isfile(file) and is_edited(ontology, file):
            warn(
                f"{file} has changed since it was loaded, and the store's copy is matched. For the new "
                f"version, first run `storematch load {file} --name {ontology.name}`."
            )
