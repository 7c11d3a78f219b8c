"""Rewriting a whole query: every triple pattern, wherever it stands."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from rdflib import Variable
from rdflib.plugins.sparql.algebra import BGP, Filter, Join, LeftJoin, traverse
from rdflib.plugins.sparql.parserutils import CompValue

from storematch.formats.sparql.algebra import EXISTS, Node, Query, node, values
from storematch.formats.sparql.writing import write
from storematch.store.protocol import Store
from storematch.workflow.query.rewriting.correlation import has_part, join_variables
from storematch.workflow.query.rewriting.triples import Context, TripleRewriter
from storematch.workflow.query.term_map import TermMap


def rewritten(query: Query, term_map: TermMap, store: Store, graphs: Sequence[str] | None) -> Query:
    triples = TripleRewriter(term_map, query.fresh, _asking(query, store, graphs))
    body = _rewrite(query.body, triples, Context())
    if body.valuesClause and not (body.groupby or body.having or has_part(body, "Aggregate_")):
        closing = body.pop("valuesClause")  # Virtuoso does not join it with a subquery
        body["where"] = Join(body.where, values(closing.var or [], closing.value or []))
    return replace(query, body=body)


def _rewrite(part: Node, triples: TripleRewriter, context: Context) -> Node:
    if isinstance(part, list):
        return [_rewrite(item, triples, context) for item in part]
    if not isinstance(part, CompValue) or part.name == "Values":
        return part
    if part.name == "BGP":
        return reduce(Join, [triples.rewrite(s, p, o, context) for s, p, o in part.triples], BGP())
    if part.name in ("Filter", "Extend") and not context.in_exists:
        return _rewrite_with_expression(part, triples, context)
    if part.name == "Graph":
        context = replace(context, graph=part.term)
    new = node(
        part.name, **{key: _rewrite(part[key], triples, _context_of(part, key, context)) for key in part}
    )
    shared = join_variables(part.p1, part.p2) if part.name == "Minus" and not context.in_exists else None
    if shared and has_part(new.p2, "Extend"):
        found = triples.fresh("found")
        joined = LeftJoin(new.p1, triples.distinct(new.p2, [*shared, context.graph], found), None)
        return Filter(node("UnaryNot", expr=node("Builtin_BOUND", arg=found)), joined)
    return new


def _rewrite_with_expression(part: Node, triples: TripleRewriter, context: Context) -> Node:
    """Each EXISTS that has a table of partners becomes an outer join, where that means the same."""
    pattern = _rewrite(part.p, triples, context)

    def visit(test: Node) -> Node:
        nonlocal pattern
        if not isinstance(test, CompValue) or test.name not in EXISTS:
            return None
        shared = join_variables(part.p, test["graph"])
        known = context.branch() if shared and _is_basic(test["graph"]) else Context(context.graph)
        inner = _rewrite(test["graph"], triples, replace(known, in_exists=not shared))
        if not (shared and has_part(inner, "Extend")):
            return node(test.name, graph=inner)
        found = triples.fresh("found")
        pattern = LeftJoin(pattern, triples.distinct(inner, [*shared, context.graph], found), None)
        bound = node("Builtin_BOUND", arg=found)
        return node("UnaryNot", expr=bound) if "NOT" in test.name else bound

    expression = traverse(part.expr, visitPre=visit)
    return node(part.name, **{**part, "p": pattern, "expr": expression})


def _context_of(part: Node, key: str, context: Context) -> Context:
    """What is known of a variable passes only to patterns that must agree with its binding."""
    if key in ("p", "p1") and part.name != "Union":
        return context
    inner = part[key]
    if part.name == "Join" and _is_basic(inner):
        return context
    if part.name in ("LeftJoin", "Minus") and key == "p2" and _is_basic(inner):
        return context.branch()
    return Context(context.graph, in_exists=context.in_exists or part.name in EXISTS)


def _is_basic(pattern: Node) -> bool:
    if pattern.name == "Join":
        return _is_basic(pattern.p1) and _is_basic(pattern.p2)
    return bool(pattern.name == "BGP")


def _asking(query: Query, store: Store, graphs: Sequence[str] | None) -> Callable[[Node, Variable], set[str]]:
    def bindings(pattern: Node, variable: Variable) -> set[str]:
        body = node(
            "SelectQuery",
            modifier="DISTINCT",
            projection=[node("vars", var=variable)],
            datasetClause=query.body.datasetClause,
            where=Filter(node("Builtin_isIRI", arg=variable), pattern),
        )
        return set(store.select(write(replace(query, body=body)), graphs)[str(variable)])

    return bindings
