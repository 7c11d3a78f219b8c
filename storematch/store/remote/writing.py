"""A write to an endpoint: fill graphs that nobody reads, count, switch in one request, count again, tidy."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from pyoxigraph import NamedNode, Quad

from storematch.model import ServiceError, StorematchError
from storematch.model.vocabulary import SM, records_graph
from storematch.store import staging, updates
from storematch.store.protocol import Change, Store
from storematch.store.queries import iri, query_text
from storematch.store.remote.confirming import missed_edits
from storematch.store.remote.connection import RequestFailed
from storematch.store.remote.endpoint import Endpoint
from storematch.store.remote.planning import Plan, planned
from storematch.store.remote.probes import Probes
from storematch.store.remote.uploading import upload

# The first and last step of a switch note these in the write's list, which so tells how far it got.
BEGAN, ENDED = NamedNode(SM + "switchBegan"), NamedNode(SM + "switchEnded")
GAVE_UP = (400, 429, 500)  # after any other status the switch may still be running


@dataclass(frozen=True)
class Write:
    endpoint: Endpoint
    probes: Probes
    store: Store
    size: Callable[[str], int | None]

    def make(self, change: Change) -> None:
        self._check_writable()
        self._check_records_whole(change)
        with staging.writing() as name:
            plan = planned(self.endpoint, change, name)
            arrived = self._stage(plan, name) if plan.staged else {}
            if plan.steps:
                self._switch(plan, name)
                self._confirm(change, plan, name, arrived)
            self._clear(plan.staged and [name, *plan.staged])
        with suppress(StorematchError):
            self._clear_abandoned()

    def _check_writable(self) -> None:
        if self.probes.honours_datasets():
            return
        cause = (
            "ignores the dataset of a query (default-graph-uri), so a write to it cannot be checked"
            if self.endpoint.has_named_graphs
            else "runs in triples mode, and storematch keeps what it writes in named graphs"
        )
        raise ServiceError(
            f"The endpoint {self.endpoint.url} {cause}. Nothing was changed. Write to a file with -o, or "
            "read from it with --source-store and --target-store and write to another --store."
        )

    def _check_records_whole(self, change: Change) -> None:
        """New records carry the old ones' verdicts over, so they must not be made from a remnant."""
        records = {graph for graph in change.graphs - {*change.drop} if graph.startswith(records_graph(""))}
        for staged, graph in staging.only_copies(self.store, self.size).items() if records else ():
            if graph in records:
                raise ServiceError(
                    f"Nothing was changed, as an unfinished write left {graph} short, and verdicts could be "
                    f"lost. A whole copy is kept. {staging.how_to_put_back(staged, graph)}"
                )

    def _stage(self, plan: Plan, name: str) -> dict[str, int]:
        """A list of the graphs goes first, so that a later write finds them without a scan of the store."""
        try:
            self.endpoint.update(updates.request(updates.insert(_listed(plan, name))), repeatable=True)
            self._check_writable()  # a store that was empty has something to show only now
            return upload(self.endpoint, plan.local, plan.staged)
        except BaseException:
            self._clear([name, *plan.staged])
            raise

    def _switch(self, plan: Plan, name: str) -> None:
        """Never sent again while it may be running: a late run would find the staged graphs cleared."""
        steps, own = plan.steps, iri(name)
        if plan.staged:
            copies = (Quad(iri(copy), staging.REPLACES, iri(g), own) for g, copy in plan.copies.items())
            began = updates.insert([*_listed(plan, name), *copies, Quad(own, BEGAN, own, own)])
            # Clearing the list fails, before any harm is done, if someone has swept this write away.
            steps = [updates.clear(name), *began, *steps, *updates.insert([Quad(own, ENDED, own, own)])]
        try:
            self.endpoint.update(updates.request(steps))
        except RequestFailed as error:
            marks = None
            with suppress(StorematchError):
                marks = self._marks(name) if plan.staged and not error.untouched else None
            if marks and ENDED.value in marks and not error.status:
                return  # only the answer was lost
            is_atomic = self.endpoint.server.one_transaction and error.status == 400
            never_began = is_atomic or (marks is not None and BEGAN.value not in marks)
            if error.untouched or (error.status in GAVE_UP and never_began):
                self._clear(plan.staged and [name, *plan.staged])
                raise ServiceError(f"{error} Nothing was changed.") from None
            _fail(f"{error} The change may or may not have been made, or only in part.", plan)

    def _marks(self, name: str) -> set[str]:
        return set(self.store.select(query_text("store/describe"), [name])["predicate"])

    def _confirm(self, change: Change, plan: Plan, name: str, arrived: dict[str, int]) -> None:
        faults = []
        try:
            if plan.staged and ENDED.value not in self._marks(name):
                faults.append("did not carry it out")
            for graph, size in plan.sizes.items():
                expected = size + (arrived[plan.copies[graph]] if graph in plan.copies else 0)
                if (found := self.size(graph)) not in (expected, None):
                    faults.append(f"{graph} has {found:,} statements and should have {expected:,}")
            faults += (f"{graph} lacks an edit" for graph in missed_edits(self.store, change))
        except StorematchError as error:
            _fail(f"{error} It had accepted the change, but that could not be checked.", plan)
        if faults:
            _fail(f"The endpoint {self.endpoint.url} accepted the change, but {'; '.join(faults)}.", plan)

    def _clear_abandoned(self) -> None:
        table = self.store.select(query_text("store/staged-graphs"))
        graphs = [g for g in dict.fromkeys(table["list"] + table["graph"]) if g.startswith(staging.STAGING)]
        if abandoned := [graph for graph in graphs if not staging.may_be_running(graph)]:
            copies = staging.only_copies(self.store, self.size)
            self._clear([graph for graph in abandoned if not staging.is_needed(graph, copies)])

    def _clear(self, graphs: list[str]) -> None:
        """Lists go last, so that the next write can try again."""
        if graphs:
            with suppress(StorematchError):
                in_order = sorted(graphs, key=lambda graph: graph.endswith(":"))
                self.endpoint.update(updates.request(map(updates.drop, in_order)), repeatable=True)


def _listed(plan: Plan, name: str) -> list[Quad]:
    return [Quad(iri(name), staging.FILLS, iri(graph), iri(name)) for graph in plan.staged]


def _fail(cause: str, plan: Plan) -> NoReturn:
    kept = " What was to be written is kept in staged graphs." if plan.copies else ""
    raise ServiceError(
        f"{cause}{kept} See `storematch store verify` before you run the command again."
    ) from None
