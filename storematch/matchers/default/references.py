"""What the inputs themselves say about who is who: mappings, cross-references and equal definitions."""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from pathlib import Path

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import notes
from storematch.features.ontology import Ontology, feature
from storematch.features.task import Task
from storematch.measures.ragged import joined
from storematch.measures.vectors import positions
from storematch.model.similarity import Indices, Mask, Scores, Similarity

MOST_PAIRS = 6  # from one identifier; more point to a source or a category, not to a thing
SHORTEST_DEFINITION = 4  # words
LEAST_CASES = 3  # for two prefixes to count as one

_IDENTIFIER = re.compile(
    r"https?://purl\.obolibrary\.org/obo/([^_/]+)_|https?://identifiers\.org/([^:/]+)[:/]|([^:/]+):(?!//)"
)
_DOI = re.compile(r"10\.\d{4,}/").match
_RELEASE = re.compile(r"(?:[_-]?(?:19|20)\d\d(?:[_-]?\d\d){0,2}(?:a[ab])?)$")


class Claim(IntEnum):
    """What an entity says of an identifier."""

    ITSELF = 0
    EXACT = 1
    CLOSE = 2
    OTHER = 3  # it is broader, narrower, only related, or different


@dataclass(frozen=True)
class _Claims:
    owners: Indices
    claims: Indices
    prefixes: list[str]  # "" for a plain IRI
    locals: list[str]


def references(task: Task, anchors: Similarity, skipped: tuple[str, ...]) -> dict[str, Similarity]:
    """Each signal, for the pairs that have it."""
    found = {"equal_definition": _definitions(task, anchors)}
    if not (len(_stated(task.source).owners) or len(_stated(task.target).owners)):
        return found
    ours, theirs = (_all_claims(side, set(map(_prefix, skipped))) for side in (task.source, task.target))
    spelling = _learned_spellings(ours, theirs, anchors)
    left, right = _equal(
        list(zip((spelling.get(prefix, prefix) for prefix in ours.prefixes), ours.locals, strict=True)),
        list(zip((spelling.get(prefix, prefix) for prefix in theirs.prefixes), theirs.locals, strict=True)),
    )
    surer, weaker = np.sort([ours.claims[left], theirs.claims[right]], axis=0)

    rows, columns = ours.owners[left], theirs.owners[right]
    trust = _reliability([ours.prefixes[place] for place in left.tolist()], rows, columns, anchors)

    def pairs(scores: Scores | Mask) -> Similarity:
        return Similarity.of(task.shape, rows, columns, scores)

    return found | {
        "stated_match": pairs(weaker == Claim.EXACT),
        "cross_reference": pairs((weaker == Claim.CLOSE) * trust),
        "stated_otherwise": pairs((weaker == Claim.OTHER) & (surer <= Claim.EXACT)),
    }


def _reliability(prefixes: list[str], rows: Indices, columns: Indices, anchors: Similarity) -> Scores:
    """Of each pair's prefix: how often its identifiers lead where equal names do, as citations would not."""
    kinds = positions(prefixes, dict.fromkeys(prefixes))
    testable = np.isin(rows, anchors.rows) | np.isin(columns, anchors.columns)
    confirmed = np.bincount(kinds, anchors.find(rows, columns) >= 0)
    return np.asarray((confirmed + 1) / (np.bincount(kinds, testable) + 1))[kinds]


def _equal(
    ours: list[tuple[str, str]] | list[str], theirs: list[tuple[str, str]] | list[str]
) -> tuple[Indices, Indices]:
    both = [*ours, *theirs]
    keys = positions(both, dict.fromkeys(both))
    return joined(keys[: len(ours)], keys[len(ours) :], MOST_PAIRS)


def _definitions(task: Task, anchors: Similarity) -> Similarity:
    """A few may be placeholders: they count where many entities have one, or equal names confirm them."""
    (our_owners, ours), (their_owners, theirs) = _defined(task.source), _defined(task.target)
    left, right = _equal(ours, theirs)
    found = Similarity.of(task.shape, our_owners[left], their_owners[right])
    confirmed = np.count_nonzero(anchors.find(found.rows, found.columns) >= 0) / (len(found) + 1)
    usual = len({ours[place] for place in left.tolist()}) / max(min(task.shape), 1)
    return found.with_scores(found.scores * min(max(2 * usual, confirmed), 1))


@feature
def _defined(ontology: Ontology) -> tuple[Indices, list[str]]:
    noted = notes(ontology)
    entries = zip(noted.owners.tolist(), noted.normalised, strict=True)
    listed = sorted({entry for entry in entries if entry[1].count(" ") + 1 >= SHORTEST_DEFINITION})
    return np.array([owner for owner, _ in listed], np.int64), [text for _, text in listed]


@feature
def _stated(ontology: Ontology) -> _Claims:
    """Of several claims to one identifier, a mapping stands before a cross-reference."""
    table, known = ontology.table("references"), _notation()
    owners, rank = entities(ontology).numbers(table["entity"]).tolist(), ("other", "exact", "close")
    stated = sorted(
        (owner, *_split(reference), rank.index(strength))
        for owner, reference, strength in zip(owners, table["reference"], table["strength"], strict=True)
        if owner >= 0 and ":" in reference
    )
    claims = {
        (owner, prefix, local): Claim[rank[place].upper()]
        for owner, prefix, local, place in reversed(stated)
        if rank[place] != "close"
        or not (prefix in known.citations or local.startswith(known.hosts) or _DOI(local))
    }
    return _Claims(
        np.array([key[0] for key in claims], np.int64),
        np.array(list(claims.values()), np.int64),
        [key[1] for key in claims],
        [key[2] for key in claims],
    )


def _all_claims(ontology: Ontology, skipped: set[str]) -> _Claims:
    stated, own = _stated(ontology), list(map(_split, entities(ontology).iris))
    kept = [place for place, prefix in enumerate(stated.prefixes) if prefix not in skipped]
    return _Claims(
        np.append(stated.owners[kept], np.arange(len(own))),
        np.append(stated.claims[kept], np.full(len(own), Claim.ITSELF)),
        [stated.prefixes[place] for place in kept] + [prefix for prefix, _ in own],
        [stated.locals[place] for place in kept] + [local for _, local in own],
    )


def _learned_spellings(ours: _Claims, theirs: _Claims, anchors: Similarity) -> dict[str, str]:
    """Two prefixes are one if most pairs that share an identifier under them have equal names."""
    left, right = _equal(ours.locals, theirs.locals)
    anchored = anchors.find(ours.owners[left], theirs.owners[right]) >= 0
    cited = (ours.claims[left] != Claim.ITSELF) | (theirs.claims[right] != Claim.ITSELF)
    cases, confirmed = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for a, b, is_anchor in zip(
        left[cited].tolist(), right[cited].tolist(), anchored[cited].tolist(), strict=True
    ):
        cases[ours.prefixes[a], theirs.prefixes[b]] += 1
        confirmed[ours.prefixes[a], theirs.prefixes[b]] += is_anchor
    return {
        a: b for (a, b), n in sorted(confirmed.items()) if a != b and n >= max(LEAST_CASES, cases[a, b] / 3)
    }


@dataclass(frozen=True)
class _Notation:
    citations: frozenset[str]
    hosts: tuple[str, ...]
    spellings: dict[str, str]


@cache
def _notation() -> _Notation:
    listed = tomllib.loads(Path(__file__).with_name("identifiers.toml").read_text("utf-8"))
    groups = [group.split("/") for group in listed["spellings"].split()]
    return _Notation(
        frozenset(listed["citations"].split()),
        tuple(listed["citation_hosts"].split()),
        {prefix: group[0] for group in groups for prefix in group},
    )


@cache
def _prefix(written: str) -> str:
    plain = re.sub(r"[\W_]", "", _RELEASE.sub("", written.strip().lower()))
    return _notation().spellings.get(plain, plain)


def _split(reference: str) -> tuple[str, str]:
    """One spelling for an identifier and its IRI."""
    if found := _IDENTIFIER.match(reference):
        return _prefix(found[1] or found[2] or found[3]), reference[found.end() :].strip().lower()
    return "", reference.partition("://")[2].removeprefix("www.") or reference
