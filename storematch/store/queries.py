"""The SPARQL texts of `queries/`, and the ways that values enter them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, serialize

from storematch.model import InputError
from storematch.model.scope import DEFAULT_GRAPH

Value = NamedNode | Literal | None

# As Oxigraph and Virtuoso word it. They report it as their own failure, but it is the query's.
UNKNOWN_FUNCTION = re.compile(r"function \S+ is not supported|Undefined procedure")

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package, a checkout beside it.
FOLDER = _PACKAGE / "queries" if (_PACKAGE / "queries").is_dir() else _PACKAGE.parent / "queries"


@cache
def query_text(name: str) -> str:
    """The text of `queries/NAME.rq`, or of `queries/NAME.ru`."""
    path = FOLDER / f"{name}.rq"
    return (path if path.exists() else path.with_suffix(".ru")).read_text("utf-8")


def iri(text: str) -> NamedNode:
    try:
        return NamedNode(text)
    except ValueError as error:
        raise InputError(f"'{text}' is not a valid absolute IRI: {error}") from None


def bind(text: str, variables: str, rows: Iterable[Value | Sequence[Value]]) -> str:
    """Give new rows to the text's `VALUES` blocks for `variables`, such as "?graph" or "?graph ?subject".

    Bind a block once, and the block that takes users' literals last: bound text is never searched again.
    """
    head = r"\s+".join(map(re.escape, variables.split()))
    lines = (row if isinstance(row, Sequence) else (row,) for row in rows)
    body = "\n".join("(" + " ".join(map(_as_sparql, line)) + ")" for line in lines)
    block = re.compile(rf"VALUES\s*\(?\s*{head}\s*\)?\s*\{{[^}}]*\}}")
    bound, count = block.subn(lambda _: f"VALUES ({variables}) {{\n{body}\n}}", text)
    if not count:
        raise InputError(f"The query has no VALUES block for {variables}.")
    return bound


def aim(text: str, **graphs: str) -> str:
    """Name the graphs of an update such as MOVE, which takes no VALUES: `GRAPH <urn:example:KEY>` is each."""
    return re.sub(r"GRAPH <urn:example:(\w+)>", lambda place: _graph(graphs[place[1]]), text)


def state(text: str, statements: Mapping[str, Iterable[Quad] | str]) -> str:
    """Put quads or N-Triples, by graph, into an update's empty braces. VALUES could hold no blank node."""
    blocks = []
    for graph, quads in statements.items():
        lines = quads if isinstance(quads, str) else _n_triples(quads)
        blocks.append(lines if graph == DEFAULT_GRAPH else f"{_graph(graph)} {{\n{lines}}}\n")
    return text.replace("{ }", "{\n" + "".join(blocks) + "}", 1)


def _n_triples(quads: Iterable[Quad]) -> str:
    return (serialize((quad.triple for quad in quads), format=RdfFormat.N_TRIPLES) or b"").decode()


def _graph(name: str) -> str:
    return "DEFAULT" if name == DEFAULT_GRAPH else f"GRAPH {iri(name)}"


def _as_sparql(value: Value) -> str:
    return "UNDEF" if value is None else str(value)
