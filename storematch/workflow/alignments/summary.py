"""One stored alignment at a glance: its run, its counts and how much of each side it covers."""

import json
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from storematch.features.ontology import Ontology
from storematch.model import Alignment, StorematchError
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import warn
from storematch.store.protocol import Store
from storematch.store.schema.catalog import Run, read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.coverage import Coverage, coverage
from storematch.workflow.alignments.sampling import Sample, sample_of
from storematch.workflow.maintenance.inventory import scope_title
from storematch.workflow.ontologies.sides import Side, prefixes_of_sides, sides_of
from storematch.workflow.recipes.stored import settings_of


@dataclass(frozen=True)
class Summary:
    """A stored alignment, with the run that made it."""

    name: str
    source: str
    target: str
    method: str
    made: str
    stale: bool
    options: dict[str, Any]
    coverage: dict[str, Coverage]  # of "source" and "target"; empty if an ontology is gone
    alignment: Alignment
    learned: dict[str, Any] | None = None  # what the run took from verdicts
    sample: Sample = field(default_factory=Sample)  # with the precision that it estimates
    metadata: dict[str, str] = field(default_factory=dict)  # what `export` remembers

    def __repr__(self) -> str:
        return f"<Summary of '{self.name}': {len(self.alignment):,} correspondences{', stale' * self.stale}>"

    @property
    def counts(self) -> dict[str, int]:
        """Records by status."""
        return self.alignment.counts()


def summarise(store: Store, name: str) -> Summary:
    catalog = read_catalog(store)
    entry, alignment = catalog.alignment(name), read_records(store, name)
    options, covered = _options(entry.run), {}
    for end, scope in (("source", entry.source), ("target", entry.target)):
        options |= {f"{end}_{key}": value for key in ("prefix", "root") if (value := getattr(scope, key))}
    try:
        sides = sides_of(store, entry)
        alignment = replace(alignment, prefixes=prefixes_of_sides(*sides))
        for place, (end, side) in enumerate(zip(("source", "target"), sides, strict=True)):
            covered[end] = coverage(viewed(side, entry.run), [c.pair[place] for c in alignment])
    except StorematchError as error:
        warn(f"Coverage cannot be counted. {error}")
    source, target = (scope_title(catalog, scope) for scope in (entry.source, entry.target))
    learned, sample = options.pop("learned", None), sample_of(entry, alignment)
    made, metadata = (entry.run.method, entry.run.ended, entry.stale), json.loads(entry.set_metadata or "{}")
    return Summary(name, source, target, *made, options, covered, alignment, learned, sample, metadata)


def _options(run: Run) -> dict[str, Any]:
    """The recipe's main settings, and the options that were not left at their defaults."""
    options: dict[str, Any] = {}
    with suppress(tomllib.TOMLDecodeError, KeyError):
        recipe = tomllib.loads(run.recipe or "")
        options = {key: recipe["selection"][key] for key in ("threshold", "cardinality")}
        options["repair"] = recipe["repair"]["enabled"]
    usual = EntityFilter().to_json()
    stated = {key: value for key, value in settings_of(run).items() if value and value != usual.get(key)}
    return options | {
        key: value for key, value in stated.items() if key not in ("inputs", "folder", "reading")
    }


def viewed(side: Side, run: Run) -> Ontology:
    """The side as the run saw it."""
    ontology = side.ontology(EntityFilter.from_json(settings_of(run)))
    ontology.use_cache()
    return ontology
