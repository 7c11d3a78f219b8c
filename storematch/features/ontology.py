"""An ontology as matchers see it. A feature is a function of it that runs queries and returns arrays."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from typing import Any, TypeVar

from storematch.model import Scope
from storematch.model.view import View
from storematch.store.protocol import Store, Table
from storematch.store.queries import bind, iri, query_text

Feature = TypeVar("Feature")


class Ontology:
    def __init__(
        self, store: Store, scope: Scope, view: View | None = None, title: str = "the ontology"
    ) -> None:
        self.store, self.scope, self.view, self.title = store, scope, view or View(), title
        self._features: dict[Callable[..., Any], Any] = {}
        self._locks: dict[Callable[..., Any], threading.Lock] = defaultdict(threading.Lock)

    def table(self, name: str, properties: Iterable[str] | None = None) -> Table:
        """The answer to `queries/features/NAME.rq`, with its `VALUES ?property` bound if any are given."""
        text = query_text(f"features/{name}")
        if properties is not None:
            text = bind(text, "?property", map(iri, properties))
        return self.select(text)

    def select(self, query: str) -> Table:
        return self.store.select(query, self.scope.dataset)

    def remembered(self, compute: Callable[["Ontology"], Feature]) -> Feature:
        with self._locks[compute]:
            if compute not in self._features:
                self._features[compute] = compute(self)
        found: Feature = self._features[compute]
        return found


def feature(compute: Callable[[Ontology], Feature]) -> Callable[[Ontology], Feature]:
    """Computed once per ontology, on first use. Callers must not change what it returns."""

    @wraps(compute)
    def remembered(ontology: Ontology) -> Feature:
        return ontology.remembered(compute)

    return remembered


def extract(
    ontologies: Sequence[Ontology], features: Sequence[Callable[[Ontology], object]], jobs: int
) -> None:
    """Compute features side by side: a store answers a query without holding the interpreter."""
    with ThreadPoolExecutor(jobs) as pool:
        for future in [pool.submit(wanted, ontology) for wanted in features for ontology in ontologies]:
            future.result()
