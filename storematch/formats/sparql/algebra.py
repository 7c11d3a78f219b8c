"""From a query's text to rdflib's algebra.

Graph patterns become algebra. The clauses around them (projection, grouping, order) stay as parsed: they hold
no patterns but in EXISTS, and rdflib's translation of them cannot be written out again without loss.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import urljoin

from pyparsing import ParseBaseException
from rdflib import BNode, Literal, URIRef, Variable
from rdflib.plugins.sparql import parser
from rdflib.plugins.sparql.algebra import translateGroupGraphPattern, translatePath, traverse
from rdflib.plugins.sparql.parserutils import CompValue

from storematch.model import InputError

Node = Any  # a CompValue, a term or a path; rdflib's nodes have no static fields

EXISTS = ("Builtin_EXISTS", "Builtin_NOTEXISTS")
SELECTS = ("SelectQuery", "SubSelect")

_ESCAPE = re.compile(r"\\\\|\\u([0-9A-Fa-f]{4})|\\U([0-9A-Fa-f]{8})")
_IN_STRINGS = {'"': '\\"', "'": "\\'", "\\": "\\\\", "\n": "\\n", "\r": "\\r"}


@dataclass(frozen=True)
class Query:
    body: Node  # its `where` is algebra
    prefixes: dict[str, str]
    base: str | None
    iris: frozenset[str]  # all that it mentions
    fresh: Callable[[str], Variable]  # makes a variable that it does not have, named after a hint


def node(name: str, **fields: Any) -> Node:
    return CompValue(name, **fields)


def values(variables: list[Variable], rows: list[list[Node]]) -> Node:
    return node("Values", var=variables, value=rows, translated=True)


def parse(text: str) -> Query:
    """Blank nodes in patterns become variables, and `SELECT *` names the variables that it stood for."""
    try:
        grammar = parser.Query.copy().parse_with_tabs()
        prologue, tree = grammar.parse_string(_ESCAPE.sub(_unescaped, text), parse_all=True)
    except (ParseBaseException, RecursionError) as error:
        cause = (
            "it is too long or too deep" if isinstance(error, RecursionError) else f"near line {error.lineno}"
        )
        raise InputError(f"The query cannot be rewritten, which needs plain SPARQL 1.1: {cause}.") from None
    finally:
        parser.Query.reset_cache()  # its exceptions hold our callers' frames, and so keep a store locked
    reader = _Reader(prologue, text)
    if tree.name == "ConstructQuery" and tree.template is None and tree.where is not None:
        is_short = tree.where.name != "GroupGraphPatternSub"
        tree["template"] = [list(triples) for triples in tree.where.part[0].triples] if is_short else []
    template = tree.pop("template", [])
    body = traverse(tree, visitPost=reader.visit)
    body["template"] = traverse(template, visitPost=reader.term)
    return Query(body, reader.prefixes, reader.base, frozenset(reader.iris), reader.fresh)


class _Reader:
    def __init__(self, prologue: Node, text: str) -> None:
        self.prefixes: dict[str, str] = {}
        self.base: str | None = None
        self.iris: set[str] = set()
        self._taken = set(re.findall(r"[?$](\w+)", text))
        self._blanks: dict[BNode, Variable] = {}
        for declaration in prologue:
            if declaration.name == "Base":
                self.base = self._absolute(declaration.iri)
            else:
                self.prefixes[declaration.prefix or ""] = self._absolute(declaration.iri)

    def fresh(self, hint: str) -> Variable:
        name = next(name for number in count(1) if (name := f"{hint}_{number}") not in self._taken)
        self._taken.add(name)
        return Variable(name)

    def term(self, part: Node) -> Node:
        name = getattr(part, "name", None)
        if name == "literal":
            return Literal(str(part.string), part.lang, part.datatype, normalize=False)
        if name == "pname":
            part = URIRef(self.prefixes[part.prefix or ""] + re.sub(r"\\(.)", r"\1", part.localname or ""))
        if not isinstance(part, URIRef):
            return None
        self.iris.add(self._absolute(part))
        return URIRef(self._absolute(part))

    def visit(self, part: Node) -> Node:
        """The replacement of a part whose own parts have been visited; None keeps it."""
        if isinstance(part, BNode):
            return self._blanks.get(part) or self._blanks.setdefault(part, self.fresh("blank"))
        if not isinstance(part, CompValue) or part.name in ("literal", "pname"):
            return self.term(part)
        if part.name == "ServiceGraphPattern":
            raise InputError("A query with SERVICE cannot be rewritten. Run it on that server instead.")
        if part.name == "InversePath":
            raise InputError("A path such as !^p cannot be rewritten. Write it as ^!p.")
        if part.name == "InlineData":
            return node("GroupOrUnionGraphPattern", graph=[values(part.var or [], part.value or [])])
        if part.name in EXISTS:
            part["graph"] = translateGroupGraphPattern(part.graph)
        elif part.name in (*SELECTS, "AskQuery", "ConstructQuery"):
            self._translate_where(part)
        return translatePath(part)

    def _translate_where(self, query: Node) -> None:
        query["where"] = translateGroupGraphPattern(query.where or node("GroupGraphPatternSub", part=[]))
        query["translated"] = True
        if query.name in SELECTS and not query.projection:
            bound = {*in_scope(query.where), *(query.valuesClause.var or () if query.valuesClause else ())}
            query["projection"] = [node("vars", var=v) for v in sorted(bound - set(self._blanks.values()))]

    def _absolute(self, iri: str) -> str:
        if not self.base or re.match(r"[A-Za-z][\w+.-]*:", iri):
            return str(iri)
        return urljoin(self.base, str(iri)) + "#" * iri.endswith("#")


def in_scope(pattern: Node) -> Iterator[Variable]:
    """The variables that a pattern can bind."""
    if pattern.name == "BGP":
        yield from (term for triple in pattern.triples for term in triple if isinstance(term, Variable))
    elif pattern.name == "Values":
        yield from pattern.var
    elif pattern.name == "SubSelect":
        yield from (column.var or column.evar for column in pattern.projection)
    else:
        yield from (term for term in (pattern.var, pattern.term) if isinstance(term, Variable))
        for inner in (pattern.p, pattern.p1, None if pattern.name == "Minus" else pattern.p2):
            if inner is not None:
                yield from in_scope(inner)


def _unescaped(escape: re.Match[str]) -> str:
    if not (digits := escape[1] or escape[2]):
        return escape[0]
    character = chr(min(int(digits, 16), 0x10FFFF))
    return _IN_STRINGS.get(character, character)
