"""Block matching: two ontologies in, k pairs of blocks out and into the store."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from storematch.features.matchable import matchable
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.formats.blocks import check_blocks_output, read_blocks_file, write_blocks
from storematch.matchers.blocks.bmo import Bmo
from storematch.matchers.blocks.pbm import Pbm
from storematch.model import InputError
from storematch.model.blocks import BlockMatching
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import did_you_mean
from storematch.model.reading import ReadOptions
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Store
from storematch.store.schema.blocks import block_matchings, put_blocks, read_blocks
from storematch.store.schema.catalog import BlocksEntry, Run, check_name, now
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.ontologies.replacing import write_and_tell
from storematch.workflow.ontologies.sides import OntologySpec, Side, keep_sides, open_side
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read
from storematch.workflow.recipes.values import Override, build, toml_value

__all__ = [
    "BlockOptions",
    "block_matchings",
    "blocks_of",
    "check_blocks_output",
    "match_blocks",
    "read_blocks",
    "read_blocks_file",
    "write_blocks",
]

METHODS = {"bmo": Bmo, "pbm": Pbm}


@dataclass(frozen=True)
class BlockOptions:
    k: int
    method: str = "bmo"
    settings: Mapping[str, Any] = field(default_factory=dict)  # a value may be text to parse
    view: EntityFilter = field(default_factory=EntityFilter)
    reading: ReadOptions = field(default_factory=ReadOptions)

    def matcher(self) -> Bmo | Pbm:
        if not isinstance(self.k, int) or self.k < 1:
            raise InputError(f"-k must be a whole number from 1 up, not {self.k}.")
        if self.method not in METHODS:
            raise InputError(f"There is no block method '{self.method}'.{did_you_mean(self.method, METHODS)}")
        table = {key.removeprefix(f"{self.method}."): Override(value) for key, value in self.settings.items()}
        built: Bmo | Pbm = build(METHODS[self.method], table, self.method, Path())
        return built


def match_blocks(
    store: Store | None,
    source: OntologySpec | Side,
    target: OntologySpec | Side,
    name: str | None,
    options: BlockOptions,
    deliver: Callable[[BlockMatching], Sequence[Path]] = lambda _: (),
) -> BlockMatching:
    """With a name, the blocks are written to the store, in place of any that had the name.

    `deliver` writes them to files and names those. It is called even if the store refuses the blocks.
    """
    started, matcher = now(), options.matcher()
    if name is not None:
        check_name(name)
        if store is None:
            raise InputError("--name names blocks in a store. Give --store too.")
    with stage("loading"):
        first, second = (open_side(store, side, options.reading) for side in (source, target))
    warn_if_no_file_is_read(options.reading, (first.passing, second.passing))
    matching = blocks_of(first.ontology(options.view), second.ontology(options.view), options)
    if store and name is not None:
        view = options.view.to_json()
        run = Run(
            options.method, started, now(), None, json.dumps({"k": options.k} | view | toml_value(matcher))
        )
        with delivering_anyway(lambda: deliver(matching)):
            change = Change()
            source_scope, target_scope = keep_sides(store, change, first, second)
            entry = BlocksEntry(name, source_scope, target_scope, run)
            put_blocks(change, entry, matching)
            write_and_tell(store, change, "writing", entry)
    deliver(matching)
    return matching


def blocks_of(source: Ontology, target: Ontology, options: BlockOptions) -> BlockMatching:
    matcher = options.matcher()
    for ontology in (source, target):
        count, kinds = int(matchable(ontology).sum()), ", ".join(sorted(ontology.view.kinds))
        if not count:
            raise InputError(f"There are no entities to match in {ontology.title} (looked for {kinds}).")
        if count < options.k:
            raise InputError(
                f"There are {count} entities to match in {ontology.title}, too few for {options.k} blocks. "
                "Choose a smaller -k."
            )
    return matcher.blocks(Task.of(source, target), options.k)
