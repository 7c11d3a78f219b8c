"""Whether a stored alignment, or several together, make their ontologies contradict themselves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.model import Alignment
from storematch.model.errors import warn
from storematch.model.reasoning import CHECK_PATIENCE, TIME_LIMIT
from storematch.model.reprs import short_repr
from storematch.owl.terms import PROPERTIES, Term
from storematch.reasoning.conflicts.coherence import Judgement, all_conflicts, judge_by_hermit, judge_fast
from storematch.reasoning.conflicts.conflict import Fault
from storematch.reasoning.conflicts.conservativity import NewSubsumptions
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.explain.findings import Finding, findings
from storematch.reasoning.merged_ontology import MergedOntology, is_witness
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.alignments.accepted import only_accepted
from storematch.workflow.network.reading import Names, names_in, open_network, pooled, read_all
from storematch.workflow.ontologies.sides import sides_of

HERMIT, FAST = "HermiT", "fast"


@dataclass(frozen=True)
class Subsumption:
    narrower: str
    broader: str
    ontology: str  # "source" or "target"; in a network, its name


@dataclass(frozen=True)
class CheckReport:
    """What the reasoner found, and whether its answer is complete."""

    reasoner: str  # "HermiT" or "fast"
    gaps: tuple[str, ...]  # why the answer may not be complete
    timed_out: bool  # so the fast reasoner answered, with what it had found
    consistent: bool | None  # None where time ran out and no contradiction was found
    inputs_consistent: bool
    unsatisfiable: tuple[str, ...]  # classes
    unsatisfiable_properties: tuple[str, ...]
    inherited: tuple[str, ...]  # those of both lists that fail for the inputs' own faults
    conflicts: tuple[Finding, ...]
    new_subsumptions: tuple[Subsumption, ...]  # no fault
    datatype_clashes: tuple[str, ...]  # data properties that the alignment leaves no value; no fault either
    labels: Mapping[str, str]  # of the IRIs above

    __repr__ = short_repr

    @property
    def complete(self) -> bool:
        return not self.gaps

    @property
    def caused(self) -> tuple[str, ...]:
        """The unsatisfiable classes and properties that the alignment answers for."""
        inherited = set(self.inherited)
        return tuple(
            iri for iri in self.unsatisfiable + self.unsatisfiable_properties if iri not in inherited
        )

    @property
    def alignment_at_fault(self) -> bool:
        contradicts = self.consistent is False and self.inputs_consistent
        return contradicts or bool(self.caused) or any(conflict.pairs for conflict in self.conflicts)

    @property
    def verdict(self) -> str:
        """Either "incoherent", or "coherent", or "undecided" where an incomplete answer shows no fault."""
        if self.alignment_at_fault or self.inherited or not self.inputs_consistent:
            return "incoherent"
        return "coherent" if self.complete else "undecided"

    def to_json(self) -> dict[str, Any]:
        derived = ("verdict", "complete", "alignment_at_fault", "caused")
        return {key: getattr(self, key) for key in derived} | asdict(self)


def check(
    store: Store, name: Names, *, fast: bool = False, time_limit: float | None = None, accepted: bool = False
) -> CheckReport:
    """By the fast reasoner and, unless `fast`, by HermiT; both within `time_limit` seconds."""
    deadline = Deadline(TIME_LIMIT if time_limit is None else time_limit)
    for_hermit = Deadline(CHECK_PATIENCE) if time_limit is None else deadline
    return report_on(stored_union(store, name, accepted)[1], fast, deadline, for_hermit)


def conflicts(store: Store, name: Names) -> tuple[Finding, ...]:
    """Only the conflicts that the fast reasoner finds."""
    merged = stored_union(store, name)[1]
    return findings(merged, all_conflicts(merged)[0])


def stored_union(store: Store, name: Names, accepted: bool = False) -> tuple[Alignment, MergedOntology]:
    names = names_in(read_catalog(store), name)
    ontologies, alignment = ontologies_of(store, names), pooled(read_all(store, names))
    alignment = only_accepted(alignment) if accepted else alignment
    return alignment, MergedOntology(ontologies, list(alignment))


def ontologies_of(store: Store, names: Sequence[str]) -> list[Ontology]:
    """Of one alignment, its source and its target. Of several, each ontology once."""
    if len(names) == 1:
        ontologies = [side.ontology() for side in sides_of(store, read_catalog(store).alignment(names[0]))]
    else:
        ontologies = [side.ontology() for side in open_network(store, names).sides.values()]
    for ontology in ontologies:
        ontology.use_cache()
    return ontologies


def report_on(merged: MergedOntology, fast: bool, deadline: Deadline, for_hermit: Deadline) -> CheckReport:
    with stage("fast check"):
        judgement = judge_fast(merged, deadline)
    if judgement.timed_out:
        warn(f"{deadline.missed_by('The fast reasoner')} The answer has what was found until then.")
        return _report(
            merged, judgement, FAST, [f"the fast reasoner did not finish in {deadline.seconds:g} s"]
        )
    report = _report(merged, judgement, FAST, [])  # now, as no time may be left after HermiT
    if fast:
        return report
    try:
        with stage("HermiT"):
            return _report(merged, judge_by_hermit(merged, judgement, for_hermit), HERMIT, [])
    except OutOfTime as error:
        warn(f"{error} The fast reasoner answers instead.")
        gaps = (f"HermiT did not finish in {for_hermit.seconds:g} s", *report.gaps)
        return replace(
            report, gaps=gaps, timed_out=True, consistent=False if report.consistent is False else None
        )


def _report(merged: MergedOntology, judgement: Judgement, reasoner: str, late: list[str]) -> CheckReport:
    joined, apart = judgement.joined, judgement.apart
    classes, properties = _iris(joined.unsatisfiable, ("class",)), _iris(joined.unsatisfiable, PROPERTIES)
    new = () if late else _new_subsumptions(merged, judgement, set(classes))
    # In the store an overlap has a member, so one that cannot have any is a contradiction.
    consistent = joined.consistent and not any(c.fault is Fault.OVERLAP for c in judgement.conflicts)
    clashes = _iris(joined.valueless - apart.valueless, PROPERTIES)
    named = (*classes, *properties, *clashes, *(iri for one in new for iri in (one.narrower, one.broader)))
    return CheckReport(
        reasoner=reasoner,
        gaps=(*late, *judgement.gaps),
        timed_out=bool(late),
        consistent=None if late and consistent else consistent,
        inputs_consistent=apart.consistent,
        unsatisfiable=classes,
        unsatisfiable_properties=properties,
        inherited=_iris(joined.unsatisfiable - judgement.caused, ("class", *PROPERTIES)),
        conflicts=findings(merged, judgement.conflicts),
        new_subsumptions=new,
        datatype_clashes=clashes,
        labels={iri: merged.entity(iri).name for iri in sorted(set(named))},
    )


def _iris(found: Iterable[Term], ops: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted({entity.name for entity in found if entity.op in ops and not is_witness(entity)}))


def _new_subsumptions(
    merged: MergedOntology, judgement: Judgement, unsatisfiable: set[str]
) -> tuple[Subsumption, ...]:
    many = len(merged.ontologies) > 2
    search = NewSubsumptions(judgement.apart.parents, judgement.joined.parents, unsatisfiable, many)
    sides = [ontology.title for ontology in merged.ontologies] if merged.is_network else ["source", "target"]
    found = tuple(
        Subsumption(*pair, side)
        for side, ontology in zip(sides, merged.ontologies, strict=True)
        for pair in search.within(set(entities(ontology).iris))
    )
    if search.cut_short:
        warn("The list of new subsumptions is cut short: the hierarchies are too deep to compare in full.")
    return found
