"""How a server treats graphs, found out by queries that change nothing."""

from storematch.model.vocabulary import OWN
from storematch.store.queries import query_text
from storematch.store.remote.endpoint import Endpoint, Pairs

NO_GRAPH = OWN + "no-graph"


class Probes:
    """A store without statements shows nothing, so only an answer that had evidence is kept."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._honours_datasets: bool | None = None
        self._default_is_union: bool | None = None

    def honours_datasets(self) -> bool:
        """Whether `default-graph-uri` chooses what a query sees."""
        if self._honours_datasets is None:
            if not self._endpoint.has_named_graphs or self._sees_any([("default-graph-uri", NO_GRAPH)]):
                self._honours_datasets = False
            elif self._sees_any(()):
                self._honours_datasets = True
            elif graph := self._any_graph():
                # A graph that was dropped meanwhile proves nothing.
                seen = self._sees_any([("default-graph-uri", graph)])
                self._honours_datasets = seen or (False if self._any_graph() == graph else None)
        return self._honours_datasets is not False

    def default_is_union(self) -> bool:
        """Whether a query without a dataset sees the statements of the named graphs."""
        if self._endpoint.server.always_union:
            return True
        if self._default_is_union is None and self._endpoint.has_named_graphs and self._any_graph():
            self._default_is_union = not self._endpoint.ask(query_text("store/outside-default-graph")).rows
        return self._default_is_union is not False

    def _sees_any(self, dataset: Pairs) -> bool:
        return bool(self._endpoint.ask(query_text("store/any-statement"), dataset).rows)

    def _any_graph(self) -> str | None:
        graphs = self._endpoint.ask(query_text("store/any-graph")).table()["graph"]
        return graphs[0] if graphs else None
