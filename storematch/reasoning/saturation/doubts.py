"""Where shared nodes may hide a fault: a node knows neither its predecessor nor its namesakes."""

from collections import defaultdict

from storematch.reasoning.rules.concepts import TOP
from storematch.reasoning.saturation.closure import OVERFLOW
from storematch.reasoning.saturation.model import Link, Model, Node, includes


def namesakes(model: Model) -> set[int]:
    """The individuals that some node stands for."""
    individuals = model.index.individuals
    return {one for node in model.nodes.values() if not node.failed for one in node.active & individuals}


def mark_doubts(model: Model) -> None:
    index, special = model.index, model.index.special
    copies: dict[int, list[Node]] = defaultdict(list)
    for node in model.nodes.values():
        if node.active and not node.failed:
            node.doubtful |= OVERFLOW in node.active or not node.active.isdisjoint(index.loops)
            for one in node.active & index.individuals:
                copies[one].append(node)
    for link in model.links.values():
        if link.target.failed:
            continue
        crowded, limits = _is_crowded(model, link), _limits_against(model, link)
        has_special = special and not special.isdisjoint(_roles(model, link))
        for node in link.present_users() if crowded or limits or has_special else ():
            node.doubtful = (
                node.doubtful
                or crowded
                or _may_exceed(model, node, link, limits)
                or bool(has_special and _may_break_roles(model, node, link))
            )
    for one, nodes in copies.items():
        _compare(model, model.node_of(one), nodes)
    model.spread()


def _compare(model: Model, own: Node, copies: list[Node]) -> None:
    """A node may say more of an individual than its own does, if that changes nothing for the other nodes."""
    richer = [node for node in copies if not includes(own, (node.marks, node.active, 0))]
    for node in copies:
        node.spared |= own.spared
        node.doubtful |= own.failed
    if not richer:
        return
    index, richest = model.index, max(richer, key=lambda node: (len(node.active), node.marks.bit_count()))
    more, ways_in = richest.active - own.active, [link for node in copies for link in node.arrivals]
    harmless = (
        all(includes(richest, (node.marks, node.active, 0)) for node in copies)
        and more.isdisjoint(index.ones)
        and richest.active.isdisjoint(index.limits)
        and all(more & link.returning <= link.returned for link in ways_in)
        and model.closure.of(TOP)[1].isdisjoint(index.unions)
    )
    for node in richer:
        node.doubtful |= not harmless
        node.spared |= richest.spared


def _roles(model: Model, link: Link) -> set[int]:
    return {wider for need in link.needs for wider in model.index.above(model.index.role[need])}


def _is_crowded(model: Model, link: Link) -> bool:
    """Several successors are needed, and the one found is a single individual or value."""
    shapes = model.closure.rules.shapes
    several = any(shapes[need].number > 1 for need in link.needs)
    return several and not link.target.active.isdisjoint(model.index.ones)


def _may_break_roles(model: Model, node: Node, link: Link) -> bool:
    """By disjoint, asymmetric or irreflexive properties, between the same two things."""
    rules, roles = model.closure.rules, _roles(model, link)
    ones = link.target.active & model.index.ones
    if not ones.isdisjoint(node.active) and not roles.isdisjoint(rules.loops):
        return True
    excluded = {
        other ^ turn
        for role in roles
        for turn in (0, 1)
        for other, _, owner in rules.excludes.get(role ^ turn, ())
        if model.closure.is_on(owner)
    }
    if not excluded:
        return False
    if not ones.isdisjoint(node.active):
        return True
    parallel = {other for other in node.links.values() if not ones.isdisjoint(other.target.active)} | {link}
    if any(not excluded.isdisjoint(_roles(model, other)) for other in parallel):
        return True
    mine = node.active & model.index.ones
    back = (other for other in link.target.links.values() if not mine.isdisjoint(other.target.active))
    return any(role ^ 1 in excluded for other in back for role in _roles(model, other))


def _limits_against(model: Model, link: Link) -> set[int]:
    """Those of the target that count its predecessor, and may count another."""
    index, active = model.index, link.target.active
    if active.isdisjoint(index.limits):
        return set()
    limits = {limit for need in link.needs for limit in index.limits_on(index.role[need] ^ 1) & active}
    is_individual = not active.isdisjoint(index.individuals)
    return {limit for limit in limits if is_individual or not active.isdisjoint(index.counted(limit))}


def _may_exceed(model: Model, node: Node, link: Link, limits: set[int]) -> bool:
    """The node counts towards a limit of its successor, and cannot stand in for the others that do."""
    index, shapes, target = model.index, model.closure.rules.shapes, link.target
    back = {role ^ 1 for role in _roles(model, link)}
    for limit in limits:
        counted = [shapes[need] for need in index.counted(limit) & target.active]
        is_known = any(need.filler in node.active and need.filler in index.ones for need in counted)
        if not (is_known or target.active.isdisjoint(index.individuals)):
            return True  # any number of nodes may lead to an individual
        others = [
            need
            for need in counted
            if need.number > 1 or need.role not in back or not includes(node, model.closure.of(need.filler))
        ]
        if 1 + sum(need.number for need in others) > shapes[limit].number:
            return True
    return False
