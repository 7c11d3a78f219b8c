"""What several alignments say together. Each method takes their names, or `all`."""

from typing import TYPE_CHECKING

from storematch.api.options import Texts, alignment_names, comma_separated
from storematch.api.workspace.base import StoreHolder

if TYPE_CHECKING:
    from storematch.api.types import Cluster, Gap


class NetworkMethods(StoreHolder):
    def clusters(
        self,
        names: Texts | None = None,
        *,
        all: bool = False,
        prefer: Texts | None = None,
        graph: str | None = None,
    ) -> "list[Cluster]":
        """The groups of terms that equivalences join. Those with two terms of one ontology come first.

        `prefer` is the order of the ontologies that give representatives. `graph` is an IRI to write them to.
        """
        from storematch.workflow.network.cluster_graphs import clusters

        chosen = alignment_names(names, all)
        return clusters(self._store, chosen, comma_separated(prefer), graph)

    def gaps(self, names: Texts | None = None, *, all: bool = False, offer: bool = False) -> "list[Gap]":
        """The pairs a = c that nothing joins, though a = b and b = c hold. `offer` proposes them."""
        from storematch.workflow.network.gaps import gaps

        chosen = alignment_names(names, all)
        return gaps(self._store, chosen, offer)
