"""Earlier verdicts, brought into line with the ontologies as they are now."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

from storematch.features.entities import entities
from storematch.features.names import look_up
from storematch.features.ontology import Ontology, feature
from storematch.model import Alignment, Correspondence, Entity, Evidence, Verdict
from storematch.model.correspondence import Removal
from storematch.model.errors import warn
from storematch.model.iris import obo_identifier
from storematch.model.vocabulary import SEMAPV
from storematch.store.queries import query_text
from storematch.workflow.review.verdicts import carry_verdicts

REPLACEMENT = "replacement"  # the evidence of a pair that is offered in place of an accepted one


def prior_correspondences(
    previous: Alignment, given: Iterable[Correspondence], source: Ontology, target: Ontology
) -> tuple[Correspondence, ...]:
    """What a match starts from: the given pairs, earlier verdicts, and offers for retired terms."""
    decided, offered = _standing(previous, source, target)
    stated = tuple(given)
    taken = {record.pair for record in stated}
    new = Alignment((*stated, *(offer for offer in offered if offer.pair not in taken)))
    return carry_verdicts(Alignment(tuple(decided)), new).records


def _standing(
    previous: Alignment, source: Ontology, target: Ontology
) -> tuple[list[Correspondence], list[Correspondence]]:
    """An accepted pair whose term is gone or replaced is withdrawn, until a version has the term again."""
    offered: dict[tuple[str, str], Correspondence] = {}
    decided, withdrawn = [], 0
    asserted = previous.pairs()
    judged = (c for c in previous.records if c.verdict or (c.negated and c.pair not in asserted))
    for record in map(_with_verdict, judged):
        if not _joins(record, source, target) and _joins(record.reversed(), source, target):
            record = record.reversed()
        first, second = _Fate.of(record.source, source), _Fate.of(record.target, target)
        record = replace(record, source=first.entity, target=second.entity)
        if record.accepted:
            reason = " ".join(fate.loss for fate in (first, second) if fate.loss) or None
            withdrawn += reason is not None and record.removed is None
            record = replace(record, removed=reason, removal=Removal.RETIRED)
            if reason:
                offered |= {offer.pair: offer for offer in _offers(record, first, second)}
        decided.append(record)
    settled = {record.pair for record in decided}
    fresh = [offer for pair, offer in offered.items() if pair not in settled]
    if withdrawn:
        warn(
            f"Accepted pairs withdrawn, as a term is deprecated or gone: {withdrawn}. Offered for the "
            f"replacements: {len(fresh)}. The saved query `removed` lists the reasons."
        )
    return decided, fresh


@dataclass(frozen=True)
class _Fate:
    entity: Entity  # with today's kind and label, unless it is retired or gone
    heirs: list[Entity]  # what stands for it now: itself, its replacements, or nothing
    loss: str | None = None

    @classmethod
    def of(cls, entity: Entity, ontology: Ontology) -> "_Fate":
        current = look_up(ontology, [entity.iri])[0]
        heirs = [heir for heir in look_up(ontology, _last_replacements(ontology, entity.iri)) if heir]
        if heirs:
            named = ", ".join(f"{heir.name} <{heir.iri}>" for heir in heirs)
            return cls(entity, heirs, f"{entity.name} is retired, and replaced by {named}.")
        if current is None and entity.kind is not None:  # with no kind, it never was in the ontology
            return cls(entity, [], f"{entity.name} is no longer in its ontology.")
        return cls(current or entity, [current or entity])


def _offers(record: Correspondence, first: _Fate, second: _Fate) -> list[Correspondence]:
    evidence = Evidence(REPLACEMENT, record.confidence, record.source.name, record.target.name)
    return [
        Correspondence(
            source, target, record.relation, record.confidence, SEMAPV + "MappingChaining", (evidence,)
        )
        for source, target in product(first.heirs, second.heirs)
        if (source.kind, target.kind) == (record.source.kind, record.target.kind)
    ]


def _with_verdict(record: Correspondence) -> Correspondence:
    """A file's `Not` is a rejection, though nobody signed it."""
    return record if record.verdict else replace(record, verdict=Verdict(False, proposed=record.relation))


def _joins(record: Correspondence, source: Ontology, target: Ontology) -> bool:
    return bool(look_up(source, [record.source.iri])[0] and look_up(target, [record.target.iri])[0])


def _last_replacements(ontology: Ontology, term: str) -> list[str]:
    """A replacement may be retired in its turn."""
    successors, seen, pending = _replacements(ontology), {term}, [term]
    while pending:
        found = successors.get(pending.pop(), set()) - seen
        seen |= found
        pending += found
    return sorted(iri for iri in seen - {term} if iri not in successors)


@feature
def _replacements(ontology: Ontology) -> dict[str, set[str]]:
    rows = list(ontology.select(query_text("review/replacements")).rows("term", "replacement"))
    if not rows:
        return {}
    known = entities(ontology).iris
    spellings = {obo_identifier(iri): iri for iri in known} | {iri: iri for iri in known}
    spellings = {term: term for term, _ in rows} | spellings
    successors: dict[str, set[str]] = defaultdict(set)
    for term, text in rows:
        found = spellings.get(text.strip()) or spellings.get(text.strip().replace("_", ":", 1))
        if found and found != term:
            successors[term].add(found)
    return dict(successors)
