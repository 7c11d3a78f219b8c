"""An ontology as matchers see it. A feature is a function of it that runs queries and returns arrays."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

from storematch.model import Scope
from storematch.model.entity_filter import EntityFilter
from storematch.runtime.progress import stage
from storematch.store.protocol import Store, Table
from storematch.store.queries import bind, iri, query_text

if TYPE_CHECKING:
    from storematch.features.cache import FeatureCache

Feature = TypeVar("Feature")

_IMPORTED = time.time()


class Ontology:
    def __init__(
        self, store: Store, scope: Scope, view: EntityFilter | None = None, title: str = "the ontology"
    ) -> None:
        self.store, self.scope, self.view, self.title = store, scope, view or EntityFilter(), title
        self._features: dict[Callable[..., Any], Any] = {}
        self._locks: dict[Callable[..., Any], threading.Lock] = defaultdict(threading.Lock)
        self._cache: FeatureCache | None = None
        self._unkept: list[Callable[..., Any]] = []

    def use_cache(self) -> None:
        """From now on, ask the cache beside the store first, if it can have one. End with `keep_features`."""
        if self.store.location:
            from storematch.features.cache import FeatureCache

            self._cache = FeatureCache.of(self.store, self.scope.dataset, _IMPORTED)

    def keep_features(self) -> None:
        """Features are kept after their use, so that what they worked out on demand is kept with them."""
        if not (self._cache and self._unkept):
            return
        with stage("cache"):
            while self._unkept:
                compute = self._unkept.pop()
                if not isinstance(self._features[compute], Table):  # `table` has kept it
                    self._cache.write(self._key(compute), self._features[compute])
            self._cache.tidy()

    def table(self, name: str, properties: Iterable[str] | None = None) -> Table:
        """The answer to `queries/features/NAME.rq`, with its `VALUES ?property` bound if any are given."""
        text = query_text(f"features/{name}")
        if properties is not None:
            text = bind(text, "?property", map(iri, properties))
        if self._cache is None:
            return self.select(text)
        table: Table | None = self._cache.read(text)
        if table is None:
            table = self.select(text)
            self._cache.write(text, table)
        return table

    def select(self, query: str) -> Table:
        """Never from the cache: a user's query may read other graphs, or the clock."""
        return self.store.select(query, self.scope.dataset)

    def remembered(self, compute: Callable[["Ontology"], Feature]) -> Feature:
        with self._locks[compute]:
            if compute not in self._features:
                self._features[compute] = self._read_or_computed(compute)
        found: Feature = self._features[compute]
        return found

    def _read_or_computed(self, compute: Callable[["Ontology"], object]) -> object:
        # The cache cannot tell when a plug-in's code changes.
        if self._cache is None or not compute.__module__.startswith("storematch."):
            return compute(self)
        found = self._cache.read(self._key(compute))
        if found is None:
            found = self._features[compute] = compute(self)
            self._unkept.append(compute)
        return found

    def _key(self, compute: Callable[..., Any]) -> object:
        return compute.__module__, compute.__qualname__, vars(self.scope), vars(self.view)


def feature(compute: Callable[[Ontology], Feature]) -> Callable[[Ontology], Feature]:
    """Computed once per ontology, on first use. Callers must not change what it returns.

    It may come from the cache instead, so it must depend on nothing but the ontology, and must not warn.
    """

    @wraps(compute)
    def remembered(ontology: Ontology) -> Feature:
        return ontology.remembered(compute)

    return remembered


def recall(ontologies: Sequence[Ontology], key: object) -> Any:
    """What `remember` kept about these ontologies together, if none has changed since; else None."""
    cache, whole_key = _joint_entry(ontologies, key)
    return cache.read(whole_key) if cache else None


def remember(ontologies: Sequence[Ontology], key: object, value: object) -> None:
    cache, whole_key = _joint_entry(ontologies, key)
    if cache:
        cache.write(whole_key, value)


def _joint_entry(ontologies: Sequence[Ontology], key: object) -> tuple["FeatureCache | None", object]:
    caches = [ontology._cache for ontology in ontologies if ontology._cache]
    versions = [cache.version for cache in caches]
    return caches[0] if len(caches) == len(ontologies) else None, (key, versions)


def extract(
    ontologies: Sequence[Ontology], features: Sequence[Callable[[Ontology], object]], jobs: int
) -> None:
    """Compute features side by side: a store answers a query without holding the interpreter."""
    with ThreadPoolExecutor(jobs) as pool:
        for future in [pool.submit(wanted, ontology) for wanted in features for ontology in ontologies]:
            future.result()


@contextmanager
def extracting_ahead(work: Callable[[], object], jobs: int) -> Iterator[None]:
    """Spare cores compute features that will be needed later. One that fails here fails again then."""
    with ThreadPoolExecutor(1) as pool:
        if jobs > 1:
            pool.submit(work)
        yield
