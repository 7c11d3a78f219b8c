"""SPARQL results in JSON, whose closing brace shows that they are whole."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pyoxigraph
from pyoxigraph import BaseDirection, BlankNode, Literal, NamedNode, Quad, Triple

from storematch.model import ServiceError
from storematch.model.vocabulary import RDF, XSD
from storematch.store.protocol import Table
from storematch.store.remote import failures

# A term is its text and its sort: IRI, BLANK, TRIPLE, "@language" or a datatype. A tuple is quick and small,
# and holds the invalid IRIs that servers let in.
Term = tuple[Any, str]
Row = tuple[Term | None, ...]
IRI, BLANK, TRIPLE, STRING = "uri", "bnode", "triple", XSD + "string"


@dataclass
class Answer:
    variables: list[str]
    rows: list[Row] = field(default_factory=list)
    boolean: bool | None = None
    capped: bool = False  # the server says that it stopped at its limit
    meta: tuple[str, ...] = ()  # the keys of what a server adds about the query

    def sorts(self) -> set[str]:
        return {term[1] for row in self.rows for term in row if term}

    def table(self) -> Table:
        columns = zip(*self.rows, strict=True) if self.rows else [()] * len(self.variables)
        return Table(
            {
                variable: [("" if t is None else t[0] if t[1] != TRIPLE else _term_text(t)) for t in column]
                for variable, column in zip(self.variables, columns, strict=True)
            }
        )

    def solutions(self) -> pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean:
        if self.boolean is not None:
            text = json.dumps({"boolean": self.boolean})
            return pyoxigraph.parse_query_results(text, pyoxigraph.QueryResultsFormat.JSON)
        lines = ["\t".join(f"?{variable}" for variable in self.variables)]
        lines += ("\t".join(_term_text(term) if term else "" for term in row) for row in self.rows)
        return pyoxigraph.parse_query_results("\n".join(lines) + "\n", pyoxigraph.QueryResultsFormat.TSV)

    def relabel_blank_nodes(self) -> None:
        """So that they are not taken for those that had the same labels in another answer."""
        own = os.urandom(8).hex()
        self.rows = [
            tuple((t[0] + own, BLANK) if t and t[1] == BLANK else t for t in row) for row in self.rows
        ]

    def respell_literals(self) -> None:
        """As the embedded store would: `true` for 1, 1.5 for 1.50."""
        typed = {t for row in self.rows for t in row if t and t[1].startswith(XSD) and t[1] != STRING}
        if changed := {old: new for old, new in _as_oxigraph_spells(typed) if old != new}:
            self.rows = [tuple(t and changed.get(t, t) for t in row) for row in self.rows]


def parse(body: bytes) -> Answer:
    try:
        document = json.loads(body, object_hook=_term_or_object, strict=False)
        if "boolean" in document:
            return Answer([], boolean=document["boolean"] in (True, "true"))
        variables = document["head"]["vars"]
        rows = [tuple(map(row.get, variables)) for row in document["results"]["bindings"]]
    except RecursionError:
        raise failures.Failure("sent JSON that is nested too deeply to be SPARQL results") from None
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        start = body[:10_000].decode(errors="replace").strip()
        if isinstance(error, ValueError) and start[:1] in "{":
            raise failures.cut_short() from None
        said = "an HTML page" if failures.is_html(start) else "something else"
        raise failures.Failure(
            f"sent {said}, not SPARQL results in JSON. Check that it is the query URL"
        ) from None
    if variables == ["__ASK_RETVAL"]:  # Virtuoso
        return Answer([], boolean=any(term and term[0] == "1" for (term,) in rows))
    meta = document.get("meta")
    return Answer(variables, rows, meta=tuple(meta) if isinstance(meta, dict) else ())


def _term_or_object(fields: dict[str, Any]) -> Any:
    sort = fields.get("type")
    if sort == IRI:
        return fields["value"], IRI
    if not isinstance(sort, str):
        return fields
    value = fields["value"]
    if sort == BLANK:
        return blank_node(value)
    if sort == TRIPLE:
        return (value["subject"], value["predicate"], value["object"]), TRIPLE
    if language := fields.get("xml:lang"):
        return value, f"@{language.lower()}" + (f"--{fields['its:dir']}" if "its:dir" in fields else "")
    return str(value), fields.get("datatype", STRING)


def blank_node(label: str) -> Term:
    return "_:" + (label if label.isascii() and label.isalnum() else "x" + label.encode().hex()), BLANK


def node(term: Term | None) -> Any:
    """The term as pyoxigraph's."""
    if term is None:
        return None
    text, sort = term
    try:
        if sort == IRI:
            return NamedNode(text)
        if sort == BLANK:
            return BlankNode(text[2:])
        if sort == TRIPLE:
            return Triple(*map(node, text))
        if sort.startswith("@"):
            language, _, direction = sort[1:].partition("--")
            return Literal(text, language=language, direction=BaseDirection(direction) if direction else None)
        return Literal(text, datatype=NamedNode(sort))
    except ValueError as error:
        raise ServiceError(f"The endpoint holds a term that RDF does not allow, {text!r}: {error}") from None


def _term_text(term: Term) -> str:
    return f"<<( {node(term)} )>>" if term[1] == TRIPLE else str(node(term))


def _as_oxigraph_spells(terms: Iterable[Term]) -> Iterable[tuple[Term, Term]]:
    holders = {BlankNode(): term for term in terms}
    store, value = pyoxigraph.Store(), NamedNode(RDF + "value")
    store.extend(Quad(holder, value, node(term)) for holder, term in holders.items())
    quads: Any = store
    return [(holders[q.subject], (q.object.value, q.object.datatype.value)) for q in quads]
