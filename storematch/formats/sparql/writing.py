"""From the algebra of `algebra.py` back to SPARQL. rdflib's own writer drops and garbles parts of a query."""

import re

import pyoxigraph
from rdflib import RDF, XSD, BNode, Literal, URIRef, Variable
from rdflib.paths import AlternativePath, InvPath, MulPath, NegatedPath, SequencePath

from storematch.formats.sparql.algebra import EXISTS, Node, Query

_OPERATORS = {"ConditionalOrExpression": "||", "ConditionalAndExpression": "&&"}
_SIGNS = {"UnaryNot": "!", "UnaryMinus": "-", "UnaryPlus": "+"}
_JOINED_IN_PLACE = ("BGP", "Values", "Graph", "Union", "SubSelect")
_LOCAL_NAME = re.compile(r"\w[\w-]*", re.ASCII)
_NUMBERS = {XSD.integer: re.compile(r"\d+", re.ASCII), XSD.decimal: re.compile(r"\d+\.\d+", re.ASCII)}
_ROWS_ON_ONE_LINE = 60  # characters


def write(query: Query) -> str:
    writer = _Writer(query.prefixes)
    body = writer.query(query.body)
    base = [f"BASE <{query.base}>"] if query.base else []
    return "\n".join([*base, *(f"PREFIX {p}: <{query.prefixes[p]}>" for p in sorted(writer.used)), body, ""])


class _Writer:
    def __init__(self, prefixes: dict[str, str]) -> None:
        self._prefixes = prefixes
        self._blanks: dict[BNode, int] = {}
        self.used: set[str] = set()

    def query(self, query: Node) -> str:
        lines = [self._head(query)]
        for clause in query.datasetClause or ():
            lines.append(f"FROM {'NAMED ' * bool(clause.named)}{self._term(clause.named or clause.default)}")
        lines.append(f"WHERE {self._group(query.where)}")
        for words, clause in (
            ("GROUP BY", query.groupby),
            ("HAVING", query.having),
            ("ORDER BY", query.orderby),
        ):
            if clause is not None:
                lines.append(" ".join([words, *map(self._condition, clause.condition)]))
        lines += [f"{word.upper()} {number}" for word, number in (query.limitoffset or {}).items()]
        if query.valuesClause is not None:
            lines.append(self._values(query.valuesClause))
        return "\n".join(lines)

    def _head(self, query: Node) -> str:
        if query.name == "AskQuery":
            return "ASK"
        if query.name == "ConstructQuery":
            terms = [term for block in query.template for term in block]
            return "CONSTRUCT " + _braced([self._triple(terms[i : i + 3]) for i in range(0, len(terms), 3)])
        columns = [
            f"({self._expression(c.expr)} AS {c.evar.n3()})" if c.evar else c.var.n3()
            for c in query.projection
        ]
        return " ".join(filter(None, ["SELECT", query.modifier, *(columns or ["*"])]))

    def _condition(self, condition: Node) -> str:
        name = getattr(condition, "name", None)
        text = self._expression(condition.expr if name in ("GroupAs", "OrderCondition") else condition)
        if name == "GroupAs" and condition.var:
            return f"({text} AS {condition.var.n3()})"
        if name == "OrderCondition":
            return f"{condition.order or 'ASC'}({text})"
        return text if isinstance(condition, Variable) else f"({text})"

    def _group(self, pattern: Node) -> str:
        while (inner := _unwrapped(pattern)) is not pattern and inner.name == "SubSelect":
            pattern = inner
        return _braced([self.query(pattern)] if pattern.name == "SubSelect" else self._elements(pattern))

    def _elements(self, pattern: Node) -> list[str]:
        """What stands between the braces of a group that means the pattern."""
        match pattern.name:
            case "BGP":
                return [self._triple(triple) for triple in pattern.triples]
            case "Values":
                return [self._values(pattern)]
            case "SubSelect":
                return [self._group(pattern)]
            case "Graph":
                return [f"GRAPH {self._term(pattern.term)} {self._group(pattern.p)}"]
            case "Union":
                left = (
                    self._elements(pattern.p1)[0] if pattern.p1.name == "Union" else self._group(pattern.p1)
                )
                return [f"{left} UNION {self._group(pattern.p2)}"]
            case "Filter":
                return [*self._closed(pattern.p), f"FILTER ({self._expression(pattern.expr)})"]
            case "Extend":
                return [
                    *self._closed(pattern.p),
                    f"BIND ({self._expression(pattern.expr)} AS {pattern.var.n3()})",
                ]
            case "Minus":
                return [*self._closed(pattern.p1), f"MINUS {self._group(pattern.p2)}"]
            case "LeftJoin":
                always = pattern.expr is None or getattr(pattern.expr, "name", None) == "TrueFilter"
                condition = [] if always else [f"FILTER ({self._expression(pattern.expr)})"]
                return [
                    *self._closed(pattern.p1),
                    f"OPTIONAL {_braced(self._closed(pattern.p2) + condition)}",
                ]
        right = self._elements(pattern.p2) if _joins_in_place(pattern.p2) else [self._group(pattern.p2)]
        return self._closed(pattern.p1) + right

    def _closed(self, pattern: Node) -> list[str]:
        """Elements that others may follow. A filter would reach those too, so it gets its own group."""
        return [self._group(pattern)] if pattern.name == "Filter" else self._elements(pattern)

    def _values(self, table: Node) -> str:
        def row(cells: Node) -> str:
            listed = cells if isinstance(cells, list) else [cells] if table.var else []
            return "(" + " ".join("UNDEF" if type(c) is str else self._term(c) for c in listed) + ")"

        rows = [row(cells) for cells in table.value or ()]
        body = _braced(rows) if sum(map(len, rows)) > _ROWS_ON_ONE_LINE else " ".join(["{", *rows, "}"])
        return f"VALUES {row(list(table.var or ()))} {body}"

    def _triple(self, triple: Node) -> str:
        subject, predicate, value = triple
        verb = "a" if predicate == RDF.type else self._path(predicate)
        return f"{self._term(subject)} {verb} {self._term(value)} ."

    def _path(self, path: Node) -> str:
        if isinstance(path, AlternativePath | SequencePath | NegatedPath):
            joined = ("/" if isinstance(path, SequencePath) else "|").join(map(self._path, path.args))
            return f"(!({joined}))" if isinstance(path, NegatedPath) else f"({joined})"
        if isinstance(path, InvPath):
            return f"(^{self._path(path.arg)})"
        return f"({self._path(path.path)}{path.mod})" if isinstance(path, MulPath) else self._term(path)

    def _term(self, term: Node) -> str:
        if isinstance(term, BNode):
            return f"_:b{self._blanks.setdefault(term, len(self._blanks))}"
        if isinstance(term, Literal):
            if term.datatype in _NUMBERS and _NUMBERS[term.datatype].fullmatch(term):
                return str(term)
            tag = f"@{term.language}" if term.language else ""
            return f"{pyoxigraph.Literal(str(term))}{tag}" + (
                f"^^{self._term(term.datatype)}" if term.datatype else ""
            )
        if not isinstance(term, URIRef):
            return f"?{term}"
        for prefix, namespace in self._prefixes.items():
            if term.startswith(namespace) and _LOCAL_NAME.fullmatch(term[len(namespace) :]):
                self.used.add(prefix)
                return f"{prefix}:{term[len(namespace) :]}"
        return str(pyoxigraph.NamedNode(str(term)))  # it refuses what could end the IRI

    def _expression(self, expression: Node, nested: bool = False) -> str:
        if isinstance(expression, str):  # so are all terms
            return "*" if type(expression) is str else self._term(expression)
        name = expression.name
        if name in EXISTS:
            return f"{'NOT ' * ('NOT' in name)}EXISTS {self._group(expression['graph'])}"
        if name in _SIGNS:
            text = _SIGNS[name] + self._expression(expression.expr, nested=True)
        elif not name.endswith("Expression"):
            return self._call(expression)
        elif expression.other is None:
            return self._expression(expression.expr, nested)
        else:
            text = self._operation(expression)
        return f"({text})" if nested else text

    def _operation(self, operation: Node) -> str:
        first = self._expression(operation.expr, nested=True)
        if operation.op in ("IN", "NOT IN"):
            return f"{first} {operation.op} ({self._listed(operation.other)})"
        others = operation.other if isinstance(operation.other, list) else [operation.other]
        signs = operation.op or _OPERATORS[operation.name]
        signs = signs if isinstance(signs, list) else [signs] * len(others)
        rest = (
            f"{sign} {self._expression(other, nested=True)}"
            for sign, other in zip(signs, others, strict=True)
        )
        return " ".join([first, *rest])

    def _call(self, call: Node) -> str:
        distinct = "DISTINCT " * bool(call.distinct)
        if call.name == "Function":
            return f"{self._term(call.iri)}({distinct}{self._listed(call.expr or [])})"
        word = call.name.partition("_")[2].upper().replace("GROUPCONCAT", "GROUP_CONCAT")
        if call.name.startswith("Aggregate_"):
            separator = "" if call.separator is None else f"; SEPARATOR={self._term(Literal(call.separator))}"
            return f"{word}({distinct}{self._expression(call.vars)}{separator})"
        return f"{word}({self._listed(call.arg if word in ('CONCAT', 'COALESCE') else list(call.values()))})"

    def _listed(self, expressions: Node) -> str:
        """rdflib gives an empty list as rdf:nil."""
        return ", ".join(map(self._expression, expressions)) if isinstance(expressions, list) else ""


def _unwrapped(pattern: Node) -> Node:
    """rdflib starts every group by joining it to the empty pattern."""
    is_wrapped = pattern.name == "Join" and pattern.p1.name == "BGP" and not pattern.p1.triples
    return pattern.p2 if is_wrapped else pattern


def _joins_in_place(pattern: Node) -> bool:
    if pattern.name == "Join":
        return _joins_in_place(pattern.p1) and _joins_in_place(pattern.p2)
    return pattern.name in _JOINED_IN_PLACE


def _braced(lines: list[str]) -> str:
    return "{\n" + "".join("  " + line.replace("\n", "\n  ") + "\n" for line in lines) + "}"
