"""Why a term has no partner."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress

from storematch.features.entities import entities
from storematch.features.matchable import exclusions
from storematch.model import Alignment
from storematch.model.entity_filter import EntityFilter
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, read_catalog
from storematch.workflow.ontologies.sides import sides_of
from storematch.workflow.ontologies.terms import SIDES
from storematch.workflow.recipes.stored import settings_of
from storematch.workflow.review.rows import Row, TermRows, one_for_each_pair
from storematch.workflow.search.candidates import Candidates

SHOWN = 3
LEAST_LOST = 0.1  # a runner-up with less was never near, so its rival is not the cause


def why_no_partner(store: Store, name: str, alignment: Alignment, iri: str) -> list[str]:
    """Sentences, the main cause first."""
    entry = read_catalog(store).alignment(name)
    finder = Candidates(store, entry)
    ends = [end for end, index in enumerate(finder.indexes) if index.entities.mask([iri]).any()]
    if not ends:
        return [f"<{iri}> has no partner: it is no longer in its ontology."]
    end = max(ends, key=lambda end: bool(finder.indexes[end].matchable[finder.number(end, iri)]))
    number, index, other = finder.number(end, iri), finder.indexes[end], finder.indexes[1 - end]
    causes = [*_recorded(alignment, end, iri)]
    if not index.matchable[number]:
        causes.insert(
            0, f"it was left out of the match, with the terms that are {_exclusion(store, entry, end, iri)}"
        )
    elif len(ends) == 2:
        causes.append("both ontologies have this very term, so it needs none")
    elif not (other.matchable & (finder.kinds[1 - end] == finder.kinds[end][number])).any():
        causes.append(f"it is of the kind {index.entities.kind(number)}, which the other ontology lacks")
    elif not index.names_of(number):
        causes.append("it has no name, and nothing else tied it to a term")
    causes = causes or [_by_default(entry)]
    sentences = [
        f"'{index.label(number)}' has no partner: {causes[0]}.",
        *(f"Also, {c}." for c in causes[1:]),
    ]
    rows = TermRows(one_for_each_pair(map(Row.of, alignment.records)))
    for hit in finder.ranked(end, iri, rows, SHOWN):
        taken = f", which is paired with '{hit.taken_by[0]}'" if hit.taken_by else ""
        sentences.append(f"A candidate is '{hit.label}' <{hit.iri}> (search score {hit.score:.2f}){taken}.")
    return sentences


def _recorded(alignment: Alignment, end: int, iri: str) -> Iterator[str]:
    for mark in alignment.no_matches:
        if mark.key == (SIDES[end], iri):
            why = f" ({mark.comment.rstrip('.')})" if mark.comment else ""
            yield f"{mark.who or 'a reviewer'} found that no match exists{why}"
    for record in alignment.records:
        own, other = (record.source, record.target)[:: 1 - 2 * end]
        if own.iri == iri:
            fate = {"unsure": "is not proposed, and a reviewer is unsure of it"}.get(
                record.status, f"was {record.status}"
            )
            why = f" ({record.removed.rstrip('.')})" if record.status == "removed" and record.removed else ""
            yield f"its pair with '{other.name}' {fate}{why}"
    lost = [
        (rival.score, record)
        for record in alignment
        for rival in record.runners_up
        if (rival.source, rival.target)[end] == iri and rival.score >= LEAST_LOST
    ]
    for score, record in sorted(lost, key=lambda item: -item[0])[:1]:
        winner, wanted = (record.source, record.target)[:: 1 - 2 * end]
        better = f"'{winner.name}' ({record.confidence:.2f})"
        yield f"it scored {score:.2f} with '{wanted.name}', which went to {better}"


def _exclusion(store: Store, entry: AlignmentEntry, end: int, iri: str) -> str:
    ontology = sides_of(store, entry)[end].ontology(EntityFilter.from_json(settings_of(entry.run)))
    [number] = entities(ontology).numbers([iri])
    return " and ".join(reason for reason, mask in exclusions(ontology).items() if mask[number])


def _by_default(entry: AlignmentEntry) -> str:
    if entry.stale:
        return "none was found, but an ontology has changed since"
    with suppress(ValueError, LookupError):
        threshold = tomllib.loads(entry.run.recipe or "")["selection"]["threshold"]
        return f"no free candidate reached the threshold of {threshold:g}"
    return "the imported alignment has no pair with it"
