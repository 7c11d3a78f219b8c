"""Why a class is unsatisfiable, and why a pair was proposed, removed or passed over."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

from storematch.formats.bridge import bridge_triples
from storematch.matchers.default.signals import meaning_of
from storematch.model import Alignment, Correspondence, Entity, Evidence, InputError, Kind, ServiceError
from storematch.model.correspondence import Removal
from storematch.model.errors import did_you_mean
from storematch.model.network import alignment_name, in_alignment
from storematch.model.reasoning import TIME_LIMIT
from storematch.model.reprs import short_repr
from storematch.owl.terms import THING, Term
from storematch.reasoning.conflicts.coherence import all_conflicts
from storematch.reasoning.conflicts.complete import HermitSearch, gaps_in, hermit_gaps
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.explain.explanation import Cause, Explainer, Reasoners
from storematch.reasoning.explain.findings import Pair, distinct
from storematch.reasoning.explain.verbaliser import listed, pair_words
from storematch.reasoning.merged_ontology import OPS, MergedOntology
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.coherence.checking import stored_union
from storematch.workflow.network.paths import path_between
from storematch.workflow.network.reading import Names, Network, names_in, open_network
from storematch.workflow.network.terms import find_term
from storematch.workflow.ontologies.terms import Terms, UnknownTerm

__all__ = ["Explanation", "Pair", "explain", "names_and_terms"]

HERMIT_CONFLICTS = 3  # each takes several runs of Java


@dataclass(frozen=True)
class Explanation:
    """Why a term or a pair stands as it does."""

    status: str  # see docs/reasoning.md
    summary: str
    notes: tuple[str, ...] = ()
    pairs: tuple[Pair, ...] = ()  # the pair's records, or the term's correspondences
    evidence: tuple[Evidence, ...] = ()
    lost_to: tuple[Pair, ...] = ()
    causes: tuple[Cause, ...] = ()  # root causes first

    __repr__ = short_repr

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def names_and_terms(
    store: Store, names: Sequence[str] | None, words: Sequence[str]
) -> tuple[Names, list[str]]:
    """Leading words that name alignments join the names, unless they can be read as terms of those."""
    stored, terms = read_catalog(store).alignments, list(words)

    def is_term(word: str) -> bool:
        try:
            find_term(store, open_network(store, names), word)
        except InputError as error:
            return not isinstance(error, UnknownTerm)
        return True

    while names and terms and terms[0] in stored and (terms[2:] or not is_term(terms[0])):
        names = [*names, terms.pop(0)]
    if terms[2:]:
        hint = f" '{terms[0]}' is no alignment.{did_you_mean(terms[0], stored)}" if names else ""
        raise InputError(f"`explain` takes at most two terms.{hint}")
    return names, terms


def explain(
    store: Store,
    names: Names,
    term: str | None = None,
    partner: str | None = None,
    *,
    fast: bool = False,
    time_limit: float = TIME_LIMIT,
) -> Explanation:
    """A term, a pair, or every conflict. A term is an IRI, a CURIE or a label. `fast` never starts Java."""
    reasoners = Reasoners(Deadline(time_limit), hermit=not fast)
    alignment, merged = stored_union(store, names)
    if term is None:
        return _of_all(merged, reasoners)
    catalog = read_catalog(store)
    name, *others = names_in(catalog, names)
    if others:
        network = open_network(store, names)
        first = find_term(store, network, term)
        if partner is None:
            return _of_term(merged, first[0], reasoners)
        return _of_two_terms(
            network, alignment, merged, (first, find_term(store, network, partner)), reasoners
        )
    terms = Terms(store, catalog.alignment(name))
    if partner is not None:
        return _of_pair(alignment, merged, *terms.pair(term, partner)[:2], reasoners)
    iris = terms.on_either_side(term)
    if len(iris) > 1:
        raise InputError(f"'{term}' names a term of each ontology. Give one's IRI: {' or '.join(iris)}")
    explanation = _of_term(merged, merged.entity(iris[0]), reasoners)
    if any(iris[0] in record.pair for record in alignment):
        return explanation
    from storematch.workflow.review.no_partner import why_no_partner

    summary, *notes = why_no_partner(store, name, alignment, iris[0])
    return replace(
        explanation, summary=f"{summary} {explanation.summary}", notes=(*notes, *explanation.notes)
    )


def _of_two_terms(
    network: Network,
    pooled: Alignment,
    merged: MergedOntology,
    terms: tuple[tuple[Entity, str], tuple[Entity, str]],
    reasoners: Reasoners,
) -> Explanation:
    """The pair in the alignment that it belongs to, and any other chain that joins its terms."""
    (source, first), (target, second) = terms
    iris = {source.iri, target.iri}
    path = path_between((pair for pair in pooled if set(pair.pair) != iris), source.iri, target.iri)
    chain = f"A chain of equivalences joins them: {listed(map(pair_words, path), len(path))}."
    name = next((name for name, ends in network.ends.items() if set(ends) == {first, second}), None)
    if record := next((record for record in pooled.records if set(record.pair) == iris), None):
        found = _of_pair(pooled, merged, record.source, record.target, reasoners)
    elif path:
        return Explanation("implied", chain, pairs=tuple(map(Pair.of, path)))
    elif name:
        pair = (
            Correspondence(source, target)
            if network.ends[name][0] == first
            else Correspondence(target, source)
        )
        own = pooled.with_records(record for record in pooled.records if alignment_name(record) == name)
        found = _of_loser(own, merged, in_alignment(pair, name), reasoners)
    else:
        found = Explanation(
            "not-proposed", f"No alignment joins {first} and {second}, and no chain these terms."
        )
    return replace(found, notes=(*found.notes, chain)) if path else found


def _nothing_found(reasoners: Reasoners) -> str:
    return (
        "HermiT finds no fault"
        if reasoners.hermit
        else "The fast reasoner, which is not complete, finds no fault"
    )


def _gap_notes(merged: MergedOntology, reasoners: Reasoners, left_out: int) -> tuple[str, ...]:
    gaps = hermit_gaps(merged, left_out) if reasoners.hermit else gaps_in(merged)
    return tuple(f"The answer is not complete: {gap}." for gap in gaps)


def _of_all(merged: MergedOntology, reasoners: Reasoners) -> Explanation:
    found, fast = all_conflicts(merged, reasoners.deadline)
    explainer, left_out, notes = Explainer(merged, reasoners), 0, tuple[str, ...]()
    causes = [explainer.causes(conflict)[0] for conflict in distinct(found)]
    if reasoners.hermit:
        hermit, failed = HermitSearch(merged, (), reasoners.deadline), set(fast.failed)
        others = hermit({member for conflict in found for member in conflict.members})
        if any(conflict.fault is Fault.INCONSISTENCY and not conflict.members for conflict in found):
            failed.add(THING)
        try:
            for conflict in islice((c for c in others if c.subject not in failed), HERMIT_CONFLICTS):
                causes.append(explainer.causes(conflict)[0])
        except ServiceError as error:
            if not causes:
                raise
            notes = (f"There may be more causes. {error}",)
        left_out = hermit.left_out
    notes += _gap_notes(merged, reasoners, left_out)
    if not causes:
        return Explanation("no-fault", f"{_nothing_found(reasoners)}.", notes)
    roots = tuple({root.steps: root for root in causes}.values())
    return Explanation("faulty", f"{len(roots):,} root cause{'s' * (len(roots) != 1)}.", notes, causes=roots)


def _of_term(merged: MergedOntology, entity: Entity, reasoners: Reasoners) -> Explanation:
    own = {number: pair for number, pair in enumerate(merged.correspondences) if entity.iri in pair.pair}
    explainer = Explainer(merged, reasoners)
    if entity.kind is Kind.CONCEPT:
        mentioned = Term("individual", (), entity.iri)
        involving = (
            c
            for c in FastSearch(merged, deadline=reasoners.deadline)(set())
            if any(mentioned in a.parts for a, _ in c.axioms)
        )
        conflict = next(involving, None)
    else:
        conflict = explainer.conflict_at(
            Term(OPS.get(entity.kind or Kind.CLASS, "individual"), (), entity.iri)
        )
    pairs = tuple(map(Pair.of, own.values()))
    if conflict is None:
        checker = (
            "The SKOS checks find no fault" if entity.kind is Kind.CONCEPT else _nothing_found(reasoners)
        )
        notes = () if entity.kind is Kind.CONCEPT else _gap_notes(merged, reasoners, explainer.left_out)
        return Explanation("no-fault", f"{checker} with '{entity.name}'.", notes, pairs)
    causes = tuple(explainer.causes(conflict))
    return Explanation("faulty", causes[-1].message, pairs=pairs, causes=causes)


def _of_pair(
    alignment: Alignment, merged: MergedOntology, source: Entity, target: Entity, reasoners: Reasoners
) -> Explanation:
    records = [record for record in alignment.records if record.pair == (source.iri, target.iri)]
    if not records:
        return _of_loser(alignment, merged, Correspondence(source, target), reasoners)
    record = max(records, key=lambda record: (record.removed is not None, record.holds))
    status, summary = _standing(record)
    notes = [line for evidence in record.evidence for line in _evidence_lines(evidence)] or [
        "No matcher's evidence is recorded."
    ]
    notes += [
        f"It was preferred to '{merged.entity(rival.source).name}' = '{merged.entity(rival.target).name}', "
        f"which scored {rival.score:.2f}."
        for rival in record.runners_up
    ]
    repaired = record.removal is Removal.CONFLICT
    causes = (
        _causes_with(merged, record, reasoners if repaired else reasoners.fast)
        if repaired or record.holds
        else ()
    )
    if record.conflict_in[1:] and not causes:
        notes.append(
            f"{_nothing_found(reasoners)} with it here. `storematch explain --all` sees every alignment, "
            "and `storematch repair --all` puts back what it can."
        )
    elif repaired and not causes:
        notes.append(f"{_nothing_found(reasoners)} with it now. `storematch repair` puts back what it can.")
    return Explanation(
        status, summary, tuple(notes), tuple(map(Pair.of, records)), record.evidence, causes=causes
    )


def _standing(record: Correspondence) -> tuple[str, str]:
    words, verdict = pair_words(record), record.verdict
    if doubt := record.doubt:
        why = f": {doubt.comment.rstrip('.')}" if doubt.comment else ""
        standing = record.removed or f"It is proposed with confidence {record.confidence:.2f}."
        return "unsure", f"{doubt.who or 'A reviewer'} is unsure of {words}{why}. {standing}"
    if record.removed is not None and (verdict is None or verdict.accepted):
        return "removed", f"{words}, with confidence {record.confidence:.2f}, was removed. {record.removed}"
    if record.outranked:
        return "rejected", f"The imported file lists {words}, but another of its rows says the opposite."
    if verdict:
        status = "accepted" if verdict.accepted else "rejected"
        details = (
            verdict.who and f" by {verdict.who}",
            verdict.comment and f": {verdict.comment.rstrip('.')}",
        )
        return status, f"{words} was {status}{''.join(filter(None, details))}."
    if record.negated:
        return "rejected", f"The imported file denies {words}."
    return "proposed", f"{words} was proposed with confidence {record.confidence:.2f}."


def _evidence_lines(evidence: Evidence) -> list[str]:
    if evidence.shares:
        shares = (f"{share:+8.2f}  {name}: {meaning_of(name)}" for name, share in evidence.shares)
        return [f"Apart from other candidates, these log-odds give {evidence.score:.2f}:", *shares]
    names = f", for the names '{evidence.source_name}' and '{evidence.target_name}'" * bool(
        evidence.source_name
    )
    return [f"The matcher '{evidence.matcher}' scored it {evidence.score:.2f}{names}."]


def _of_loser(
    alignment: Alignment, merged: MergedOntology, pair: Correspondence, reasoners: Reasoners
) -> Explanation:
    winners = [
        c for c in alignment.records if c.source.iri == pair.source.iri or c.target.iri == pair.target.iri
    ]
    scores = [r.score for c in winners for r in c.runners_up if (r.source, r.target) == pair.pair]
    shown = listed(
        f"{pair_words(c)} ({c.confidence:.2f}{', since removed' * (not c.holds)})" for c in winners
    )
    if pair.source.kind is not pair.target.kind and not scores and not bridge_triples(pair):
        kinds = f"{pair.source.kind} and {pair.target.kind}"
        status, summary = "not-proposed", f"{pair_words(pair)} was not proposed: the kinds differ ({kinds})."
    elif scores:
        status, summary = "lost", f"{pair_words(pair)} scored {scores[0]:.2f}, and lost to {shown}."
    elif winners:
        status, summary = "lost", f"{pair_words(pair)} was not among the best candidates. Chosen: {shown}."
    else:
        status = "not-proposed"
        summary = f"{pair_words(pair)} was not proposed, and neither term has a partner: no score sufficed."
    causes = _causes_with(
        merged, replace(pair, confidence=min(scores[0], 1) if scores else 0), reasoners.fast
    )
    notes = ("It would conflict with the alignment as it stands.",) * bool(causes)
    return Explanation(status, summary, notes, lost_to=tuple(map(Pair.of, winners)), causes=causes)


def _causes_with(merged: MergedOntology, record: Correspondence, reasoners: Reasoners) -> tuple[Cause, ...]:
    """A conflict that the pair makes with those that hold."""
    others = [pair for pair in merged.correspondences if pair.pair != record.pair]
    merged = MergedOntology(merged.ontologies, [*others, replace(record, removed=None)])
    fixed, number = range(len(others)), len(others)
    found: Conflict | None = None
    for search in (
        FastSearch(merged, whole=True, deadline=reasoners.deadline),
        *([HermitSearch(merged, fixed, reasoners.deadline)] if reasoners.hermit else ()),
    ):
        found = found or next(iter(distinct(c for c in search(set()) if number in c.members)), None)
    return tuple(Explainer(merged, reasoners).causes(found)) if found else ()
