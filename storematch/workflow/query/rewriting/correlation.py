"""When EXISTS or MINUS means the same as an outer join.

A table of partners inside either is read again for every row, and Virtuoso then ignores the shared variables.
"""

from collections.abc import Iterator

from rdflib import Variable
from rdflib.plugins.sparql.parserutils import CompValue

from storematch.formats.sparql.algebra import EXISTS, Node, in_scope


def join_variables(outer: Node, inner: Node) -> list[Variable] | None:
    """What the patterns share, if both always bind all of it and the inner one sees nothing else outside."""
    shared = set(in_scope(outer)) & {part for part in parts(inner) if isinstance(part, Variable)}
    unfiltered = inner.p if inner.name == "Filter" else inner
    if shared and _has_only_triples(unfiltered) and shared <= _always_bound(outer) & _always_bound(inner):
        return sorted(shared)
    return None


def parts(part: Node) -> Iterator[Node]:
    """It and all within it."""
    yield part
    if isinstance(part, CompValue | list | tuple):
        for inner in part.values() if isinstance(part, CompValue) else part:
            yield from parts(inner)


def has_part(part: Node, name: str) -> bool:
    return any(isinstance(inner, CompValue) and inner.name.startswith(name) for inner in parts(part))


def has_correlated_table(part: Node) -> bool:
    tests = (p for p in parts(part) if isinstance(p, CompValue) and p.name in (*EXISTS, "Minus"))
    return any(has_part(test.p2 or test["graph"], "Builtin_COALESCE") for test in tests)


def _has_only_triples(pattern: Node) -> bool:
    if pattern.name in ("Join", "Union"):
        return _has_only_triples(pattern.p1) and _has_only_triples(pattern.p2)
    return _has_only_triples(pattern.p) if pattern.name == "Graph" else bool(pattern.name == "BGP")


def _always_bound(pattern: Node) -> set[Variable]:
    """It may leave some out."""
    match pattern.name:
        case "BGP":
            return set(in_scope(pattern))
        case "Join":
            return _always_bound(pattern.p1) | _always_bound(pattern.p2)
        case "Union":
            return _always_bound(pattern.p1) & _always_bound(pattern.p2)
        case "LeftJoin" | "Minus":
            return _always_bound(pattern.p1)
        case "Filter" | "Extend" | "Graph":
            return _always_bound(pattern.p)
    return set()
