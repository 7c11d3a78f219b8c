"""What a server has read from the store, kept for as long as the store says the same."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from storematch.store.protocol import Store
from storematch.workflow.review.lease import Lease

Value = TypeVar("Value")


class Memory(Generic[Value]):
    """It keeps the last few values, each under a key and in one version."""

    def __init__(self, lease: Lease, size: int = 1) -> None:
        self._lease, self._size, self._lock = lease, size, threading.Lock()
        self._kept: dict[Hashable, tuple[Hashable, Value]] = {}

    def get(self, version: Hashable, read: Callable[[Store], Value], key: Hashable = None) -> Value:
        kept = self._kept.get(key)
        if kept is None or kept[0] != version:
            with self._lock:
                kept = self._kept.get(key)
                if kept is None or kept[0] != version:
                    with self._lease.reading() as store:
                        kept = version, read(store)
                    others = [item for item in self._kept.items() if item[0] != key]
                    self._kept = dict([*others, (key, kept)][-self._size :])
        return kept[1]
