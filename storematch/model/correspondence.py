"""One claim about two entities, with the grounds for it."""

from dataclasses import dataclass, replace
from enum import StrEnum

from storematch.model.entity import Entity
from storematch.model.errors import InputError
from storematch.model.relation import Relation
from storematch.model.turning import inverse_predicate, sides_swapped

TOLERANCE = 0.005  # a smaller change of confidence does not show in two digits
NOT_PROPOSED = "No matcher proposes it, and a reviewer is unsure of it."


class Removal(StrEnum):
    """Why a pair was taken out. The values are stored, so they never change."""

    CONFLICT = "conflict"  # by repair
    RETIRED = "retired"  # one of its terms is retired or gone


@dataclass(frozen=True, slots=True)
class Evidence:
    """One matcher's score for a pair, and the names that agreed, if any did."""

    matcher: str
    score: float
    source_name: str | None = None
    target_name: str | None = None
    shares: tuple[tuple[str, float], ...] = ()  # signals by name, each with what it adds to the log-odds


@dataclass(frozen=True, slots=True)
class Candidate:
    """A pair that shared an entity with a chosen one, and lost."""

    source: str
    target: str
    score: float


@dataclass(frozen=True, slots=True)
class Verdict:
    """A person's decision. It keeps what it changed, so that it can be undone."""

    accepted: bool
    who: str | None = None
    when: str | None = None  # ISO 8601
    comment: str | None = None
    proposed: Relation | None = None  # the matcher's relation; None if no matcher proposed the pair
    bulk: str | None = None  # if it was given to many pairs at once: that step's exact time, which names it


@dataclass(frozen=True, slots=True)
class Doubt:
    """A person looked at a pair and is unsure. It decides nothing: the pair is asserted only if proposed."""

    who: str | None = None
    when: str | None = None  # ISO 8601
    comment: str | None = None


@dataclass(frozen=True, slots=True)
class NoMatch:
    """A person's verdict that the other ontology has no equivalent of a term."""

    term: Entity
    side: str  # where the term is: "source" or "target"
    who: str | None = None
    when: str | None = None  # ISO 8601
    comment: str | None = None
    extras: tuple[tuple[str, str], ...] = ()  # a file's other columns

    @property
    def key(self) -> tuple[str, str]:
        return self.side, self.term.iri

    def reversed(self) -> "NoMatch":
        side = "target" if self.side == "source" else "source"
        return replace(self, side=side, extras=sides_swapped(self.extras))


@dataclass(frozen=True, slots=True)
class Correspondence:
    """One claim about two entities, with the grounds for it."""

    source: Entity
    target: Entity
    relation: Relation = Relation.EQUIVALENT
    confidence: float = 1.0
    justification: str | None = None  # an IRI, usually of the SEMAPV vocabulary
    evidence: tuple[Evidence, ...] = ()
    runners_up: tuple[Candidate, ...] = ()
    verdict: Verdict | None = None
    removed: str | None = None  # why it was taken out, as a sentence
    negated: bool = False  # a file states that the relation does not hold (SSSOM's `Not`)
    predicate: str | None = None  # the relation as a file spelled it, where that says more
    extras: tuple[tuple[str, str], ...] = ()  # a file's other columns or extension fields
    confidence_stated: bool = True  # False where a file gave none; `confidence` is then 1
    outranked: bool = False  # another record says the opposite, and counts instead
    removal: Removal | None = None  # `removed` as a code, for programs; it is dropped with `removed`
    doubt: Doubt | None = None  # the verdict "unsure"; a record with it has no `verdict`
    conflict_in: tuple[str, ...] = ()  # the alignments of its conflict, if a network's repair removed it

    def __post_init__(self) -> None:
        if self.removed is None and self.removal is not None:
            object.__setattr__(self, "removal", None)
        if self.conflict_in and self.removal is not Removal.CONFLICT:
            object.__setattr__(self, "conflict_in", ())
        if not 0 <= self.confidence <= 1:
            raise InputError(
                f"The confidence of {self.source.iri} and {self.target.iri} is {self.confidence}, "
                "but must be between 0 and 1."
            )

    def __repr__(self) -> str:
        claim = f"{self.source.name} {self.relation.symbol} {self.target.name}"
        return f"<Correspondence {claim} ({self.confidence:.2f}){'' if self.holds else ', not asserted'}>"

    @property
    def pair(self) -> tuple[str, str]:
        return self.source.iri, self.target.iri

    @property
    def accepted(self) -> bool:
        return self.verdict is not None and self.verdict.accepted

    @property
    def denied(self) -> bool:
        """Whether a person or a file says that it is false."""
        return self.negated or (self.verdict is not None and not self.verdict.accepted)

    @property
    def holds(self) -> bool:
        """Whether the alignment asserts it. One that is denied, removed or outranked is a record only."""
        return not (self.denied or self.outranked or self.removed is not None)

    @property
    def status(self) -> str:
        """One of "accepted", "proposed", "unsure", "rejected" and "removed"."""
        if self.doubt:
            return "unsure"
        if self.holds:
            return "accepted" if self.accepted else "proposed"
        return "removed" if self.removed is not None and (self.accepted or not self.verdict) else "rejected"

    @property
    def equated(self) -> tuple[tuple[str, str], ...]:
        """The terms that it gives an equivalent, each as a `NoMatch.key`."""
        equates = self.holds and self.relation is Relation.EQUIVALENT
        return (("source", self.source.iri), ("target", self.target.iri)) if equates else ()

    @property
    def reversible(self) -> bool:
        """The inverse of an unknown relation is unknown."""
        known = self.relation is not Relation.OTHER or self.predicate is None
        return known or inverse_predicate(self.relation, self.predicate) is not None

    def reversed(self) -> "Correspondence":
        """The same claim from target to source. One that is not `reversible` stays as it is."""
        if not self.reversible:
            return self
        predicate = inverse_predicate(self.relation, self.predicate)
        same_predicate = predicate == self.predicate and self.relation.inverse is self.relation
        extras = tuple(field for field in self.extras if same_predicate or field[0] != "predicate_label")
        verdict = self.verdict
        if verdict and verdict.proposed:
            verdict = replace(verdict, proposed=verdict.proposed.inverse)
        return replace(
            self,
            source=self.target,
            target=self.source,
            relation=self.relation.inverse,
            predicate=predicate,
            extras=sides_swapped(extras),
            verdict=verdict,
            evidence=tuple(
                replace(e, source_name=e.target_name, target_name=e.source_name) for e in self.evidence
            ),
            runners_up=tuple(Candidate(c.target, c.source, c.score) for c in self.runners_up),
        )
