"""`store optimize` and `store migrate`."""

from dataclasses import dataclass

from storematch.model.reprs import short_repr
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import FORMAT_VERSION, read_catalog
from storematch.store.staging import STAGING, is_needed, may_be_running, only_copies
from storematch.workflow.maintenance.inventory import bytes_on_disk


@dataclass(frozen=True)
class Optimized:
    """The leftover graphs that were cleared or kept, and the space that was won."""

    cleared: list[str]  # leftovers of interrupted writes
    kept: list[str]  # those whose write may still be running, or that hold what a graph lacks
    bytes_before: int | None
    bytes_after: int | None

    __repr__ = short_repr


@dataclass(frozen=True)
class Migration:
    """A store's format, and the newest there is."""

    format: int | None  # None: storematch has not written to the store
    newest: int = FORMAT_VERSION


def optimize(store: Store, *, force: bool = False) -> Optimized:
    before = bytes_on_disk(store)
    sizes = store.sizes()
    leftovers = sorted(graph for graph in sizes if graph.startswith(STAGING))
    copies = only_copies(store, sizes.get) if leftovers else {}
    cleared = [
        graph for graph in leftovers if force or not (may_be_running(graph) or is_needed(graph, copies))
    ]
    if cleared:
        store.write(Change(drop=cleared))
    store.optimize()
    return Optimized(cleared, [g for g in leftovers if g not in cleared], before, bytes_on_disk(store))


def migrate(store: Store) -> Migration:
    """Format 1 is the first, so a store that can be read at all has no step to take."""
    return Migration(read_catalog(store).version)
