"""What the inputs themselves say about who is who: mappings, cross-references and equal definitions."""

import re

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import notes
from storematch.features.ontology import Ontology, feature
from storematch.features.task import Task
from storematch.measures.ragged import joined
from storematch.measures.vectors import positions
from storematch.model.similarity import Indices, Scores, Similarity

# A pair scores the product of how surely each end is the thing that both point to.
ITSELF, EXACT, CLOSE, DEFINITION = 1.0, 0.98, 0.87, 0.93
STATED = EXACT * EXACT  # from here up, the ontologies state the match
MOST_PAIRS = 6  # from one identifier; more point to a source or a category, not to a thing
SHORTEST_DEFINITION = 4  # words

_OBO = re.compile(r"https?://(?:purl\.obolibrary\.org/obo/([^_/]+)_|identifiers\.org/([^:/]+)[:/])")


def references(task: Task) -> Similarity:
    """On the scale of names."""
    (ours, our_keys, our_trust), (theirs, their_keys, their_trust) = (
        _claims(task.source),
        _claims(task.target),
    )
    if _has_references(task.source) or _has_references(task.target):
        ours, our_keys, our_trust = _with_own_iris(task.source, ours, our_keys, our_trust)
        theirs, their_keys, their_trust = _with_own_iris(task.target, theirs, their_keys, their_trust)
    keys = positions(our_keys + their_keys, dict.fromkeys(our_keys + their_keys))
    left, right = joined(keys[: len(ours)], keys[len(ours) :], MOST_PAIRS)
    return Similarity.of(task.shape, ours[left], theirs[right], our_trust[left] * their_trust[right])


@feature
def _claims(ontology: Ontology) -> tuple[Indices, list[str], Scores]:
    table, noted = ontology.table("references"), notes(ontology)
    owners = entities(ontology).numbers(table["entity"]).tolist()
    stated = zip(owners, table["reference"], table["strength"], strict=True)
    claims = {
        (owner, _key(to), EXACT if how == "exact" else CLOSE)
        for owner, to, how in stated
        if owner >= 0 and ":" in to
    }
    defined = zip(noted.owners.tolist(), noted.normalised, strict=True)
    claims |= {
        (owner, text, DEFINITION) for owner, text in defined if text.count(" ") + 1 >= SHORTEST_DEFINITION
    }
    listed = sorted(claims)
    return (
        np.array([c[0] for c in listed], np.int64),
        [c[1] for c in listed],
        np.array([c[2] for c in listed]),
    )


def _has_references(ontology: Ontology) -> bool:
    return bool((_claims(ontology)[2] != DEFINITION).any())


def _with_own_iris(
    ontology: Ontology, owners: Indices, keys: list[str], trust: Scores
) -> tuple[Indices, list[str], Scores]:
    iris = entities(ontology).iris
    return (
        np.append(owners, np.arange(len(iris))),
        keys + list(map(_key, iris)),
        np.append(trust, np.full(len(iris), ITSELF)),
    )


def _key(reference: str) -> str:
    """One spelling for an OBO identifier and its IRI."""
    if found := _OBO.match(reference):
        return f"{found[1] or found[2]}:{reference[found.end() :]}".lower()
    return reference.replace("https://", "http://", 1) if "://" in reference else reference.strip().lower()
