"""The main job: two ontologies in, an alignment out and into the store."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from storematch.features.ontology import Ontology
from storematch.model import Alignment, InputError
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions
from storematch.runtime.collector import collector_paused
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import Run, check_name, now
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.alignments.saving import previous_alignment, save
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.ontologies.sides import OntologySpec, Side, open_side, prefixes_of_sides
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read

if TYPE_CHECKING:
    from storematch.workflow.match.summary import MatchRun
    from storematch.workflow.recipes.recipe import Recipe

# What a stored run says of an input that was no file.
IN_MEMORY = {"input": "an alignment", "background": "an ontology"}


@collector_paused()
def match(
    store: Store | None,
    source: OntologySpec | Side,
    target: OntologySpec | Side,
    name: str | None,
    options: MatchOptions,
    deliver: Callable[[Alignment], Sequence[Path]] = lambda _: (),
    recipe: "Recipe | None" = None,
    on_run: "Callable[[MatchRun], object]" = lambda _: None,
) -> Alignment:
    """With a name, the alignment is written to the store, in place of any that had the name.

    `deliver` writes it to files and names them. It is called even if the store refuses the alignment.
    A `recipe` goes before the options' method and settings.
    `on_run` sees the result before it is kept. What made it thin is told in warnings.
    """
    started = now()
    if options.method != MatchOptions.method or options.settings:  # so that a mistake is told at once
        recipe = recipe or _recipe_of(options)
    if name is not None and store is None:
        raise InputError("--name names an alignment in a store. Give --store too.")
    previous = previous_alignment(store, check_name(name)) if store and name is not None else Alignment()
    with _searching(options):
        with stage("loading"), ThreadPoolExecutor(options.threads) as pool:
            opening = pool.map(
                lambda side, after: open_side(store, side, options.reading, after),
                (source, target),
                (None, source),
            )
            # Importing numpy, scipy and the matchers takes as long as loading most files: do both at once.
            from storematch.workflow.match.aligning import run_match
            from storematch.workflow.match.diagnosis import diagnose

            recipe = recipe or _recipe_of(options)
            first, second = opening
            between = (
                None if options.background is None else open_side(store, options.background, options.reading)
            )
        warn_if_no_file_is_read(options.reading, (side.passing for side in (first, second, between) if side))
        third = ontology_of(between, options) if between else None
        ontologies = ontology_of(first, options), ontology_of(second, options)
        run = run_match(*ontologies, recipe, options, previous, third)
    with stage("summary"):
        for cause in diagnose(run):
            warn(cause)
        on_run(run)
    for ontology in filter(None, (*ontologies, third)):
        ontology.keep_features()
    alignment = replace(
        run.alignment, source=first.iri, target=second.iri, prefixes=prefixes_of_sides(first, second)
    )
    if store and name is not None:
        with delivering_anyway(lambda: deliver(alignment)):
            save(store, name, alignment, (first, second), run_of(recipe, options, started, run.learned))
    deliver(alignment)
    return alignment


def _recipe_of(options: MatchOptions) -> "Recipe":
    from storematch.workflow.recipes.recipe import load_recipe

    return load_recipe(options.method, options.settings)


def ontology_of(side: Side, options: MatchOptions) -> Ontology:
    ontology = side.ontology(options.view)
    if options.cache:
        ontology.use_cache()
    return ontology


def _searching(options: MatchOptions) -> AbstractContextManager[None]:
    if options.scheduler is None:
        return nullcontext()
    from storematch.workflow.match.cluster import searching_on_cluster

    return searching_on_cluster(options.scheduler)


def run_of(
    recipe: "Recipe", options: MatchOptions, started: str, learned: Mapping[str, Any] | None = None
) -> Run:
    """With all that `rematching` needs to make the run again."""
    settings = options.view.to_json() | {"subsumptions": options.subsumptions}
    for key, given in (("background", options.background), ("input", options.given)):
        if isinstance(given, str | Path):
            settings[key] = str(given)
            if os.path.exists(given):
                settings["folder"] = os.getcwd()
        elif given is not None:
            settings[key] = IN_MEMORY[key]
    if options.background is not None and options.reading != ReadOptions():
        settings["reading"] = asdict(options.reading)
    if learned:
        settings["learned"] = learned
    return Run(recipe.name, started, now(), recipe.to_toml(), json.dumps(settings))
