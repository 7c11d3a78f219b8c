"""The main job: two ontologies in, an alignment out and into the store."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from storematch.features.entities import entities
from storematch.features.matchable import matchable
from storematch.features.names import look_up, names
from storematch.features.ontology import Ontology, extract
from storematch.features.shared_names import named_like
from storematch.features.task import Task, as_similarity
from storematch.model import Alignment, Correspondence, InputError, Relation
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import Run, check_name, now
from storematch.workflow.alignments.direction import runs_backwards
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.alignments.saving import previous_alignment, save
from storematch.workflow.match.diagnosis import diagnose
from storematch.workflow.match.results import correspondences
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.network.removals import carry_removals, warn_of_returns
from storematch.workflow.ontologies.sides import OntologySpec, Side, open_side, prefixes_of_sides
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read
from storematch.workflow.recipes.recipe import Recipe, load_recipe
from storematch.workflow.recipes.running import score, select
from storematch.workflow.review.marks import carry_marks, marks_of, without_marked
from storematch.workflow.review.versions import prior_correspondences

# What a stored run says of an input that was no file.
IN_MEMORY = {"input": "an alignment", "background": "an ontology"}


@dataclass(frozen=True)
class MatchOptions:
    method: str | Path = "default"
    settings: Mapping[str, Any] = field(default_factory=dict)  # changes to the method's recipe
    view: EntityFilter = field(default_factory=EntityFilter)
    reading: ReadOptions = field(default_factory=ReadOptions)
    given: Alignment | str | Path | None = None
    background: OntologySpec | None = None  # a third ontology to match through
    subsumptions: bool = False
    jobs: int | None = None  # None: every core
    cache: bool = True  # of features, beside a store on disk
    scheduler: str | None = None  # the address of a Dask cluster

    @property
    def threads(self) -> int:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs must be at least 1, not {self.jobs}.")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.jobs or cores or 1


def match(
    store: Store | None,
    source: OntologySpec | Side,
    target: OntologySpec | Side,
    name: str | None,
    options: MatchOptions,
    deliver: Callable[[Alignment], Sequence[Path]] = lambda _: (),
    recipe: Recipe | None = None,
    on_run: Callable[[MatchRun], object] = lambda _: None,
) -> Alignment:
    """With a name, the alignment is written to the store, in place of any that had the name.

    `deliver` writes it to files and names them. It is called even if the store refuses the alignment.
    A `recipe` goes before the options' method and settings.
    `on_run` sees the result before it is kept. What made it thin is told in warnings.
    """
    started, recipe = now(), recipe or load_recipe(options.method, options.settings)
    if name is not None and store is None:
        raise InputError("--name names an alignment in a store. Give --store too.")
    previous = previous_alignment(store, check_name(name)) if store and name is not None else Alignment()
    with _searching(options):
        with stage("loading"), ThreadPoolExecutor(options.threads) as pool:
            first, second = pool.map(
                lambda side, after: open_side(store, side, options.reading, after),
                (source, target),
                (None, source),
            )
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


def run_match(
    source: Ontology,
    target: Ontology,
    recipe: Recipe,
    options: MatchOptions,
    previous: Alignment,
    background: Ontology | None = None,
) -> MatchRun:
    """The verdicts of the `previous` alignment stand."""
    with stage("features"):
        extract((source, target), (entities, names, matchable), options.threads)
    for ontology in (source, target):
        _check_has_entities(ontology)
    source, target = named_like(source, target), named_like(target, source)
    given = _read_given(options.given)
    marks = marks_of(source, target, previous, given)
    stated = prior_correspondences(previous, _given(source, target, given), source, target)
    anchors = [c for c in stated if _is_anchor(c)]
    refused = [c for c in stated if (c.verdict or c.negated) and c.removed is None and not _is_anchor(c)]
    task = replace(
        Task.of(source, target, anchors, refused, options.threads),
        one_target_each=recipe.cardinality.one_target_each,
        one_source_each=recipe.cardinality.one_source_each,
        answered=as_similarity(source, target, filter(_is_answer, (*anchors, *refused))),
    )
    candidates = score(recipe, task)
    learned = candidates.learned
    if background:
        candidates = _with_background(candidates, task, background, recipe)
    candidates = without_marked(candidates, task, marks.no_matches)
    chosen = select(recipe, candidates, task)
    if options.subsumptions:
        from storematch.matchers.structural.subsumptions import nearest_broader

        chosen = chosen.union(nearest_broader(task, chosen))
    with stage("evidence"):
        found = correspondences(task, chosen, candidates)
    known = {record.pair for record in stated}
    alignment = Alignment((*stated, *(record for record in found if record.pair not in known)))
    alignment = carry_removals(previous, carry_marks(marks, alignment))
    if recipe.repair:
        from storematch.reasoning.repair.fast import repair_fast

        with stage("repair"):
            alignment = repair_fast(source, target, alignment)
    warn_of_returns(previous, alignment)
    return MatchRun(task, recipe, candidates, alignment, learned)


def align(
    source: Ontology,
    target: Ontology,
    recipe: Recipe,
    options: MatchOptions,
    previous: Alignment,
    background: Ontology | None = None,
) -> Alignment:
    return run_match(source, target, recipe, options, previous, background).alignment


def _is_answer(record: Correspondence) -> bool:
    """A verdict in bulk only repeats what the matcher said."""
    return record.verdict is not None and not record.verdict.bulk


def _is_anchor(record: Correspondence) -> bool:
    return record.holds and record.relation is Relation.EQUIVALENT


def _with_background(candidates: Similarity, task: Task, background: Ontology, recipe: Recipe) -> Similarity:
    """Another relation from the background does not displace an equivalence that was found directly."""
    from storematch.workflow.match.background import through_background

    _check_has_entities(background)
    derived = through_background(task, background, recipe)
    weak = candidates.at(derived.rows, derived.columns) < recipe.threshold
    return candidates.union(derived.keep((derived.relations == 0) | weak))


def run_of(
    recipe: Recipe, options: MatchOptions, started: str, learned: Mapping[str, Any] | None = None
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


def _check_has_entities(ontology: Ontology) -> None:
    if not len(entities(ontology)):
        raise InputError(
            f"There are no entities in {ontology.title}: no classes, properties, concepts or individuals."
        )
    if not matchable(ontology).any():
        kinds = ", ".join(sorted(ontology.view.kinds))
        prefix = f" under {ontology.scope.prefix}" if ontology.scope.prefix else ""
        raise InputError(f"There are no entities to match in {ontology.title} (looked for {kinds}{prefix}).")


def _read_given(given: Alignment | str | Path | None) -> Alignment:
    if given is None:
        return Alignment()
    from storematch.formats.alignments.io import read_alignment

    return given if isinstance(given, Alignment) else read_alignment(Path(given))


def _given(source: Ontology, target: Ontology, given: Alignment) -> list[Correspondence]:
    """The input alignment, turned to run from source to target, with kinds and labels."""
    if not (records := given.records):
        return []
    iris = sorted({iri for record in records for iri in record.pair})
    sources, targets = ({e.iri: e for e in look_up(side, iris) if e} for side in (source, target))
    turned = (r.reversed() if runs_backwards([r], sources, targets) else r for r in records)
    placed = [
        replace(record, source=sources[record.source.iri], target=targets[record.target.iri])
        for record in turned
        if record.source.iri in sources and record.target.iri in targets and len(set(record.pair)) == 2
    ]
    if left_out := len(records) - len(placed):
        warn(
            f"Left out {left_out} of the input's {len(records)} pairs, which do not join the two ontologies."
        )
    return placed
