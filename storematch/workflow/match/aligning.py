"""From two open ontologies to their repaired alignment."""

from dataclasses import replace
from pathlib import Path

from storematch.features.entities import entities
from storematch.features.logic import Axioms, axioms_of, has_constraints
from storematch.features.matchable import matchable
from storematch.features.names import look_up, names
from storematch.features.ontology import Ontology, extract, extracting_ahead
from storematch.features.shared_names import named_like
from storematch.features.task import Task, as_similarity
from storematch.model import Alignment, Correspondence, InputError, Kind, Relation
from storematch.model.errors import warn
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage
from storematch.workflow.alignments.direction import runs_backwards
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.match.results import correspondences
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.network.removals import carry_removals, warn_of_returns
from storematch.workflow.recipes.recipe import Recipe
from storematch.workflow.recipes.running import score, select
from storematch.workflow.review.marks import carry_marks, marks_of, without_marked
from storematch.workflow.review.versions import prior_correspondences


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
    with extracting_ahead(lambda: recipe.repair and _read_axioms(source, target), options.threads):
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


def _read_axioms(*ontologies: Ontology) -> list[Axioms]:
    """If repair is likely to need them."""
    has_classes = all((matchable(o) & entities(o).of_kind(Kind.CLASS)).any() for o in ontologies)
    return list(map(axioms_of, ontologies)) if has_classes and any(map(has_constraints, ontologies)) else []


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
