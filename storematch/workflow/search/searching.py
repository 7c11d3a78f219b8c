"""Looking a text up in one ontology."""

from collections.abc import Iterable

from storematch.features.ontology import Ontology
from storematch.model import InputError
from storematch.model.entity_filter import EntityFilter
from storematch.model.reading import ReadOptions
from storematch.store.protocol import Store
from storematch.store.schema.prefixes import read_prefixes
from storematch.workflow.ontologies.sides import OntologySpec, Side, open_side
from storematch.workflow.search.index import LONGEST_TEXT, Hit, TermIndex, check_top

SUGGESTED = 3
LEAST_SUGGESTED = 0.5  # score


def search(
    store: Store | None, text: str, ontology: OntologySpec, top: int, view: EntityFilter, reading: ReadOptions
) -> list[Hit]:
    check_top(top)
    if not text.strip():
        raise InputError("Give a text to look up.")
    side = open_side(store, ontology, reading)
    index = index_of(side, side.ontology(view))
    if not len(index.entities):
        raise InputError(f"There are no terms in {side.title}.")
    return index.search(text, top, index.entities.of_kind(*view.kinds))


def index_of(side: Side, ontology: Ontology) -> TermIndex:
    ontology.use_cache()
    index = TermIndex(ontology, read_prefixes(side.store, side.scope.dataset))
    ontology.keep_features()
    return index


def suggestion(text: str, sides: Iterable[Side]) -> str:
    """A sentence to append to a message about an unknown term, or nothing."""
    hits = [
        hit
        for side in sides
        for hit in index_of(side, side.ontology()).search(text[:LONGEST_TEXT], SUGGESTED)
    ]
    best = sorted((hit for hit in hits if hit.score >= LEAST_SUGGESTED), key=lambda hit: -hit.score)
    named = list(dict.fromkeys(f"'{hit.label}'" for hit in best))[:SUGGESTED]
    return f" Did you mean {' or '.join(named)}?" if named else ""
