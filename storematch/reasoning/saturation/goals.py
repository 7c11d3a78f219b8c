"""A finished model for a list of goals, with a node only for those that no subclass answers for."""

from collections.abc import Mapping, Sequence

from storematch.reasoning.deadline import Deadline
from storematch.reasoning.saturation.closure import OVERFLOW
from storematch.reasoning.saturation.doubts import mark_doubts, namesakes
from storematch.reasoning.saturation.model import Model, Node


def saturated(
    model: Model, goals: Sequence[int], parent: Mapping[int, int], limit: int, deadline: Deadline | None
) -> dict[int, Node]:
    """By goal, its own node or that of a subclass which does not fail. The goals come parents first."""
    of, individuals = model.closure.of, model.index.individuals
    answers_for = {
        goal: parent[goal]
        for goal in goals
        if goal in parent
        and parent[goal] not in individuals
        and (OVERFLOW not in of(goal)[1] or of(parent[goal])[1] <= of(goal)[1])
    }
    inner = set(answers_for.values())
    own = {goal: model.node_of(goal) for goal in goals if goal not in inner}
    model.saturate(limit, deadline)
    served = _passed_up(own, goals, answers_for)
    own |= {goal: model.node_of(goal) for goal in goals if goal not in served}
    known: set[int] = set()
    while True:
        model.saturate(limit, deadline)
        if not (new := sorted(namesakes(model) - known)):
            break
        known.update(new)
        for one in new:
            model.node_of(one)
    mark_doubts(model)
    return _passed_up(own, goals, answers_for)


def _passed_up(own: dict[int, Node], goals: Sequence[int], answers_for: Mapping[int, int]) -> dict[int, Node]:
    nodes = dict(own)
    for goal in reversed(goals):
        node, above = nodes.get(goal), answers_for.get(goal)
        if node is None or above is None or node.clashing or above in own:
            continue
        if above not in nodes or (nodes[above].doubtful, nodes[above].spared) > (node.doubtful, node.spared):
            nodes[above] = node
    return nodes
