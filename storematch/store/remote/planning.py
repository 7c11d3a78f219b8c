"""From a change to the graphs that must be staged, and the steps that switch to them.

No step consumes a staged graph. So running the steps again, after all or some of them, does no harm.
"""

from dataclasses import dataclass, field

import pyoxigraph
from pyoxigraph import NamedNode, Quad

from storematch.store import updates
from storematch.store.protocol import Change
from storematch.store.queries import iri
from storematch.store.remote import uploading
from storematch.store.remote.confirming import growth
from storematch.store.remote.endpoint import Endpoint

LONGEST_UPDATE = 50 * 10**6  # characters


@dataclass
class Plan:
    local: pyoxigraph.Store = field(default_factory=pyoxigraph.Store)  # the content of the staged graphs
    steps: list[str] = field(default_factory=list)
    staged: list[str] = field(default_factory=list)
    copies: dict[str, str] = field(default_factory=dict)  # from a graph to the staged one that replaces it
    sizes: dict[str, int] = field(
        default_factory=dict
    )  # of each graph that is replaced or dropped, less its copy


def planned(endpoint: Endpoint, change: Change, name: str) -> Plan:
    """Files are parsed here, so a syntax error comes to light before anything is sent."""
    plan, add = Plan(), updates.add if endpoint.server.adds_graphs else updates.copy
    places: dict[str, NamedNode] = {}
    for graph, fill in change.fillings():
        places[graph] = iri(f"{name}{len(places)}")
        fill(plan.local, places[graph])
    edited = Change(forget=change.forget, delete=change.delete, insert=change.insert).graphs
    for graph in change.drop:
        if graph in edited:
            places.setdefault(graph, iri(f"{name}{len(places)}"))
    for graph, place in places.items():
        content = list(plan.local.quads_for_pattern(None, None, None, place))
        plan.sizes[graph] = growth(change, graph, content) if graph in edited else 0
        if endpoint.server.one_transaction and updates.is_result(graph):
            direct = updates.replace(graph, content)
            if sum(map(len, plan.steps + direct)) <= LONGEST_UPDATE:  # a third of the work, and as safe
                plan.steps += direct
                plan.sizes[graph] += len(content)
                plan.local.remove_graph(place)
                continue
        plan.steps.append(updates.drop(endpoint.graph_for(graph)))
        if content:
            plan.staged.append(place.value)
            plan.copies[graph] = place.value
            plan.steps.append(add(place.value, endpoint.graph_for(graph)))
    plan.steps += updates.forget(change.forget)
    edits = (change.delete, updates.delete, updates.subtract), (change.insert, updates.insert, add)
    for quads, inline, from_staged in edits:
        for graph, part in updates.by_graph(quads).items():
            if len(part) <= uploading.STATEMENTS_PER_UPDATE:
                plan.steps += inline(part)
                continue
            plan.staged.append(staged := f"{name}{len(places) + len(plan.staged)}")
            plan.local.extend(Quad(q.subject, q.predicate, q.object, iri(staged)) for q in part)
            plan.steps.append(from_staged(staged, graph))
    for graph in change.drop:  # last, so that a rename that stops halfway leaves the old graph
        if graph not in places:
            plan.steps.append(updates.drop(endpoint.graph_for(graph)))
            plan.sizes[graph] = 0
    return plan
