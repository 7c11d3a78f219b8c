"""Precision, recall and F1 of an alignment against a reference."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from storematch.formats.files import FilePath
from storematch.model import Alignment, Correspondence, Entity, InputError, Relation, Scope
from storematch.model.errors import did_you_mean, warn
from storematch.model.reading import ReadOptions
from storematch.model.turning import UNDECIDED
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.direction import runs_against
from storematch.workflow.alignments.exchange import AlignmentSpec, as_alignment, known_entities, open_sides
from storematch.workflow.ontologies.sides import OntologySpec, Side, sides_of

Claim = tuple[str, str, Relation]


@dataclass(frozen=True)
class Evaluation:
    """The scores against a reference, and the pairs behind them."""

    correct: tuple[Correspondence, ...]
    wrong: tuple[Correspondence, ...]
    missed: tuple[Correspondence, ...]
    expected: int
    unscored: int = 0  # pairs of the alignment that count neither for nor against it
    reference_reversed: bool = False

    def __repr__(self) -> str:
        return f"<Evaluation: precision {self.precision:.3f}, recall {self.recall:.3f}, F1 {self.f1:.3f}>"

    @property
    def found(self) -> int:
        return len(self.correct) + len(self.wrong)

    @property
    def precision(self) -> float:
        return len(self.correct) / self.found if self.found else 0.0

    @property
    def recall(self) -> float:
        return len(self.correct) / self.expected if self.expected else 0.0

    @property
    def f1(self) -> float:
        return 2 * len(self.correct) / (self.found + self.expected or 1)


def compare(
    alignment: Alignment, reference: Alignment, *, all_relations: bool = False, partial: bool = False
) -> Evaluation:
    """Each pair counts once, whichever way it runs. One that the reference marks `?` does not count.

    A `partial` reference judges only the pairs that share an end with one of its scored pairs.
    """
    found, expected = _claims(alignment, all_relations), _claims(reference, all_relations)
    undecided = {frozenset(c.pair) for c in reference if c.predicate == UNDECIDED}
    found = {claim: c for claim, c in found.items() if frozenset(c.pair) not in undecided}
    if partial:
        known = {iri for c in expected.values() for iri in c.pair}
        found = {claim: c for claim, c in found.items() if known.intersection(c.pair)}
    backwards = runs_against(reference, list(alignment))
    missed = [c.reversed() if backwards else c for claim, c in expected.items() if claim not in found]
    return Evaluation(
        correct=tuple(c for claim, c in found.items() if claim in expected),
        wrong=tuple(c for claim, c in found.items() if claim not in expected),
        missed=Alignment(tuple(missed)).records,
        expected=len(expected),
        unscored=len({_claim(c) for c in alignment}) - len(found),
        reference_reversed=backwards,
    )


def evaluate(
    alignment: AlignmentSpec,
    reference: AlignmentSpec,
    source: OntologySpec | None = None,
    target: OntologySpec | None = None,
    *,
    store: Store | None = None,
    all_relations: bool = False,
    partial: bool = False,
    labels_from: Store | None = None,
    reading: ReadOptions | None = None,
) -> Evaluation:
    """Either may be a file or a name in the store. The ontologies or `labels_from` supply labels."""
    found, expected = named_or_read(store, alignment, reading), named_or_read(store, reference, reading)
    result = compare(found, expected, all_relations=all_relations, partial=partial)
    if result.reference_reversed:
        warn("The reference runs from target to source, the reverse of the alignment. It was turned round.")
    if not result.expected:
        warn(f"The reference holds no {'correspondences' if all_relations else 'equivalences'}.")
    elif len(found) and not _iris(found) & _iris(expected):
        warn(
            f"The alignment and the reference have no entity in common: one has {min(_iris(found))}, the "
            f"other {min(_iris(expected))}. Are they of the same ontologies?"
        )
    known = {e.iri: e for c in (*expected.records, *found.records) for e in (c.source, c.target) if e.label}
    for side in open_sides(store, source, target, reading) or ():
        known |= known_entities(side, sorted(_iris(found) | _iris(expected)))
    if labels_from:
        unlabelled = {iri for c in (*result.wrong, *result.missed) for iri in c.pair} - known.keys()
        known |= _stored_entities(labels_from, unlabelled, (alignment, reference))
    return replace(result, wrong=_labelled(result.wrong, known), missed=_labelled(result.missed, known))


def _stored_entities(store: Store, iris: set[str], names: Iterable[object]) -> dict[str, Entity]:
    """From the sides of the alignments that are stored. If neither is, from the store's ontologies."""
    catalog, found = read_catalog(store), dict[str, Entity]()
    entries = [catalog.alignments[n] for n in names if isinstance(n, str) and n in catalog.alignments]
    sides = [Side(store, Scope((entry.graph,)), name) for name, entry in sorted(catalog.ontologies.items())]
    with suppress(InputError):  # a side is gone
        sides = [side for entry in entries for side in sides_of(store, entry)] or sides
    for side in sides:
        if missing := sorted(iris - found.keys()):
            found |= {iri: entity for iri, entity in known_entities(side, missing).items() if entity.label}
    return found


def plot(result: Evaluation, path: FilePath) -> None:
    """Of the pairs that were scored, so that the curve starts at the figures of the result."""
    from storematch.workflow.alignments.curves import plot_threshold_curve

    found, expected = (Alignment(result.correct + others) for others in (result.wrong, result.missed))
    plot_threshold_curve(found, expected, path)


def named_or_read(store: Store | None, given: AlignmentSpec, reading: ReadOptions | None = None) -> Alignment:
    if store and isinstance(given, str) and given != "-":
        names = read_catalog(store).alignments
        if given in names:
            return read_records(store, given)
        if not os.path.exists(given):
            raise InputError(
                f"'{given}' is neither a file nor an alignment in the store.{did_you_mean(given, names)}"
            )
    return as_alignment(given, reading)


def _claim(correspondence: Correspondence) -> Claim:
    (source, target), relation = correspondence.pair, correspondence.relation
    return (source, target, relation) if source <= target else (target, source, relation.inverse)


def _claims(alignment: Alignment, all_relations: bool) -> dict[Claim, Correspondence]:
    scored = set(Relation) - {Relation.OTHER} if all_relations else {Relation.EQUIVALENT}
    return {_claim(c): c for c in alignment if c.relation in scored and c.source.iri != c.target.iri}


def _iris(alignment: Alignment) -> set[str]:
    return {iri for correspondence in alignment for iri in correspondence.pair}


def _labelled(pairs: tuple[Correspondence, ...], known: dict[str, Entity]) -> tuple[Correspondence, ...]:
    return tuple(
        replace(c, source=known.get(c.source.iri, c.source), target=known.get(c.target.iri, c.target))
        for c in pairs
    )
