"""Rewriting a whole query: every triple pattern, wherever it stands."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from rdflib import Variable
from rdflib.plugins.sparql.algebra import BGP, Filter, Join
from rdflib.plugins.sparql.parserutils import CompValue

from storematch.formats.sparql.algebra import Node, Query, node
from storematch.formats.sparql.writing import write
from storematch.store.protocol import Store
from storematch.workflow.glossary import Glossary
from storematch.workflow.rewriting.triples import Context, TripleRewriter


def rewritten(query: Query, glossary: Glossary, store: Store, graphs: Sequence[str] | None) -> Query:
    triples = TripleRewriter(glossary, query.fresh, _asking(query, store, graphs))
    return replace(query, body=_rewrite(query.body, triples, Context()))


def _rewrite(part: Node, triples: TripleRewriter, context: Context) -> Node:
    if isinstance(part, list):
        return [_rewrite(item, triples, context) for item in part]
    if not isinstance(part, CompValue) or part.name == "Values":
        return part
    if part.name == "BGP":
        return reduce(Join, [triples.rewrite(s, p, o, context) for s, p, o in part.triples], BGP())
    if part.name == "Graph":
        context = replace(context, graph=part.term)
    fields = {key: _rewrite(part[key], triples, _context_of(part, key, context)) for key in part}
    return node(part.name, **fields)


def _context_of(part: Node, key: str, context: Context) -> Context:
    """What is known of a variable passes only to patterns that must agree with its binding."""
    if key in ("p", "p1") and part.name != "Union":
        return context
    inner = part[key]
    if part.name == "Join" and _is_basic(inner):
        return context
    if part.name in ("LeftJoin", "Minus") and key == "p2" and _is_basic(inner):
        return context.branch()
    return Context(context.graph)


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
