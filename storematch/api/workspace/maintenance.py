"""Looking after a store. `kind` is "ontology", "alignment" or "blocks", where several have one name."""

from pathlib import Path
from typing import TYPE_CHECKING

from storematch.api.workspace.base import StoreHolder

if TYPE_CHECKING:
    from storematch.api.types import Copied, Dropped, Finding, Item, Listing, Migration, Optimized, Statistics


class MaintenanceMethods(StoreHolder):
    def contents(self) -> "Listing":
        """The ontologies, alignments, block matchings, and the graphs that others loaded."""
        from storematch.workflow.maintenance.inventory import listing

        return listing(self._store)

    def stats(self) -> "Statistics":
        """Count statements, entities and correspondences."""
        from storematch.workflow.maintenance.inventory import statistics

        return statistics(self._store)

    def drop(
        self,
        name: str,
        *,
        kind: str | None = None,
        force: bool = False,
        cascade: bool = False,
        foreign: bool = False,
    ) -> "Dropped":
        """Remove one thing. What depends on it calls for `force`, which marks that stale, or `cascade`.

        `foreign` allows it for a graph that others created.
        """
        from storematch.workflow.maintenance.dropping import drop

        return drop(self._store, name, kind, force=force, cascade=cascade, foreign=foreign)

    def rename(self, name: str, new_name: str, *, kind: str | None = None) -> "tuple[Item, Item]":
        """Give an ontology, an alignment or a block matching another name. Returns it before and after."""
        from storematch.workflow.maintenance.renaming import rename

        return rename(self._store, name, new_name, kind)

    def verify(self) -> "list[Finding]":
        """Find stale alignments, lost entities, and records that disagree with the axioms."""
        from storematch.workflow.maintenance.verifying import verify

        return verify(self._store)

    def optimize(self, *, force: bool = False) -> "Optimized":
        """Clear what interrupted writes left, and compact a folder. `force` clears what may be in use too."""
        from storematch.workflow.maintenance.upkeep import optimize

        return optimize(self._store, force=force)

    def migrate(self) -> "Migration":
        """Bring the store up to this release's format."""
        from storematch.workflow.maintenance.upkeep import migrate

        return migrate(self._store)

    def backup(self, path: str | Path) -> "Copied":
        """Write every graph to one .nq or .nq.gz file."""
        from storematch.workflow.maintenance.backups import backup

        return backup(self._store, path)

    def restore(self, path: str | Path, *, overwrite: bool = False) -> "Copied":
        """Put a backup into the store. Only with `overwrite` does it replace what storematch has there."""
        from storematch.workflow.maintenance.backups import restore

        return restore(self._needed_store(create=True), path, overwrite=overwrite)
