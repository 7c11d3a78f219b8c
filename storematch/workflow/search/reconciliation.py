"""The Reconciliation Service API 0.2 over a stored ontology, as plain data."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from storematch.model import InputError, Kind
from storematch.model.errors import did_you_mean
from storematch.model.iris import namespace
from storematch.model.similarity import Mask
from storematch.model.vocabulary import OWL, SKOS
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.ontologies.sides import open_side
from storematch.workflow.review.entity_details import EntityDetails, Term
from storematch.workflow.review.lease import Lease, fingerprint
from storematch.workflow.review.memory import Memory
from storematch.workflow.search.hierarchy import Hierarchy
from storematch.workflow.search.index import CERTAIN, LONGEST_TEXT, Hit
from storematch.workflow.search.searching import index_of

Json = dict[str, Any]

BATCH = 100  # queries
USUAL_LIMIT, HIGHEST_LIMIT = 10, 100
KEPT_ONTOLOGIES = 4

TYPES = {
    Kind.CLASS: OWL + "Class",
    Kind.CONCEPT: SKOS + "Concept",
    Kind.INDIVIDUAL: OWL + "NamedIndividual",
    Kind.OBJECT_PROPERTY: OWL + "ObjectProperty",
    Kind.DATA_PROPERTY: OWL + "DatatypeProperty",
}


class NotFound(InputError):
    """No such ontology, or no such term."""


class BatchTooLarge(InputError):
    pass


@dataclass(frozen=True)
class _Query:
    text: str
    types: list[str]
    strictness: str
    limit: int

    @classmethod
    def of(cls, key: str, given: object) -> "_Query":
        if not isinstance(given, dict) or not (
            isinstance(given.get("query"), str) or given.get("properties")
        ):
            raise InputError(f"The query '{key[:50]}' must be an object whose `query` is a text.")
        text, types = given.get("query") or "", given.get("type") or []
        types = types if isinstance(types, list) else [types]
        types = [one.get("id") if isinstance(one, dict) else one for one in types]
        limit = USUAL_LIMIT if given.get("limit") is None else given["limit"]
        strictness = given.get("type_strict") or "any"
        if not all(isinstance(one, str) for one in (text, *types)) or strictness not in (
            "any",
            "all",
            "should",
        ):
            raise InputError(
                f"In the query '{key[:50]}', `query`, `type` or `type_strict` has a wrong value."
            )
        if not isinstance(limit, int | float) or not limit >= 1:
            raise InputError(f"In the query '{key[:50]}', `limit` must be a number from 1 up.")
        return cls(text, types, strictness, int(min(limit, HIGHEST_LIMIT)))


class Reconciler:
    """One ontology, in memory. A type is a kind of term, or a term, which stands for its branch."""

    def __init__(self, store: Store, name: str) -> None:
        side = open_side(store, name)
        ontology = side.ontology()
        self.name, self._index = name, index_of(side, ontology)
        self._details, self._hierarchy = EntityDetails(ontology), Hierarchy(ontology)

    @cached_property
    def description(self) -> Json:
        """The manifest, but for its addresses."""
        known = self._index.entities
        kinds = sorted(TYPES, key=lambda kind: -known.of_kind(kind).sum())
        spaces = Counter(map(namespace, known.iris)).most_common(1)
        return {
            "versions": ["0.2"],
            "name": f"{self.name} (storematch)",
            "identifierSpace": spaces[0][0] if spaces else OWL,
            "schemaSpace": TYPES[kinds[0]],
            "defaultTypes": [_type(kind) for kind in kinds if known.of_kind(kind).any()],
            "batchSize": BATCH,
        }

    def reconcile(self, batch: object, language: str = "") -> Json:
        if not isinstance(batch, dict):
            raise InputError("`queries` must be a JSON object, with a query under each key.")
        if len(batch) > BATCH:
            raise BatchTooLarge(f"A batch has at most {BATCH} queries, not {len(batch):,}.")
        queries = {key: _Query.of(key, given) for key, given in batch.items()}
        return {key: {"result": self._candidates(query, language)} for key, query in queries.items()}

    def suggest(self, prefix: str, cursor: int, language: str = "") -> list[Json]:
        hits = self._index.search(prefix, min(cursor + USUAL_LIMIT, HIGHEST_LIMIT))[cursor:]
        return [self._entity(hit, language) | {"notable": [_type(Kind(hit.kind))]} for hit in hits]

    def suggest_types(self, prefix: str, cursor: int, language: str = "") -> list[Json]:
        wanted = prefix.strip().casefold()
        kinds = [
            t for t in self.description["defaultTypes"] if t["name"].startswith(wanted) or t["id"] == prefix
        ]
        branches = np.bincount(self._hierarchy.up.indices, minlength=len(self._index.entities)) > 0
        hits = self._index.search(prefix, min(cursor + USUAL_LIMIT, HIGHEST_LIMIT), branches)
        return [*kinds, *(self._entity(hit, language) for hit in hits)][cursor : cursor + USUAL_LIMIT]

    def term(self, iri: str, language: str = "") -> Term:
        if (term := self._details.in_language(language).term(iri)).kind is None:
            raise NotFound(f"{iri[:200]} is no term of '{self.name}'.")
        return term

    def _candidates(self, query: _Query, language: str) -> list[Json]:
        among = None
        if query.types:
            among = reduce(
                np.logical_and if query.strictness == "all" else np.logical_or,
                map(self._of_type, query.types),
            )
        # One long cell must not fail its whole batch.
        hits = self._index.search(query.text[:LONGEST_TEXT], max(query.limit, 2), among, begun=False)
        is_whole = len(query.text) <= LONGEST_TEXT
        certain = hits[0] if hits and is_whole and _is_certain(hits) else None
        return [
            self._entity(hit, language)
            | {"type": [_type(Kind(hit.kind))], "score": round(100 * hit.score, 2), "match": hit is certain}
            for hit in hits[: query.limit]
        ]

    def _of_type(self, type_iri: str) -> Mask:
        known = self._index.entities
        if (number := int(known.numbers([type_iri])[0])) >= 0:
            return self._hierarchy.branch(number)
        return known.of_kind(*(kind for kind, iri in TYPES.items() if iri == type_iri))

    def _entity(self, hit: Hit, language: str) -> Json:
        term = self.term(hit.iri, language)
        about = (
            term.definitions[0].text if term.definitions else ", ".join(parent.name for parent in term.above)
        )
        about = "Deprecated. " * hit.deprecated + about
        return {"id": hit.iri, "name": term.name} | ({"description": about[:300].strip()} if about else {})


class Reconcilers:
    """One for each ontology that a client has asked for. Its methods may be called from several threads."""

    def __init__(self, lease: Lease) -> None:
        self._lease, self._memory = lease, Memory[Reconciler](lease, KEPT_ONTOLOGIES)
        self._last: tuple[int | None, Reconciler] | None = None  # with the store's version

    def of(self, name: str) -> Reconciler:
        """Only a name in the store: a client must not have a file read."""
        last, current = self._last, self._lease.version()
        if last and current is not None and (last[0], last[1].name) == (current, name):
            return last[1]  # opening a folder takes longer than a search
        with self._lease.held() as store:
            current, ontologies = self._lease.version(), read_catalog(store).ontologies
            if name not in ontologies:
                raise NotFound(
                    f"The store has no ontology named '{name[:100]}'.{did_you_mean(name, ontologies)}"
                )
            version = fingerprint(store, [ontologies[name].graph]), *ontologies.values()
        self._last = last = current, self._memory.get(version, lambda store: Reconciler(store, name), name)
        return last[1]


def _type(kind: Kind) -> Json:
    return {"id": TYPES[kind], "name": kind.replace("-", " ")}


def _is_certain(hits: list[Hit]) -> bool:
    """The text is this live term's own identifier, label or exact synonym, and as much no other's."""
    first = hits[0]
    return (
        first.score >= CERTAIN and not first.deprecated and all(hit.score < first.score for hit in hits[1:2])
    )
