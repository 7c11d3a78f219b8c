"""Answers by way of CSV, which Virtuoso writes in a tenth of the time that it needs for JSON.

CSV has no datatypes, languages or blank nodes, so the query asks for each term's sort beside its text.
Virtuoso never finishes compiling some queries in that form. So only those of our own that have the line
`LARGE` go this way, and a test runs each of them there.
"""

import csv
import io
from functools import cache

import httpx

from storematch.model import InputError
from storematch.store.queries import query_text
from storematch.store.remote.answers import BLANK, STRING, Answer, Term, blank_node
from storematch.store.remote.connection import RequestFailed
from storematch.store.remote.endpoint import Endpoint, Pairs
from storematch.store.remote.outline import Outline, outline

LARGE = "# The answer may be large."
_REFUSED = (400, 406, 500)


def ask(endpoint: Endpoint, query: str, dataset: Pairs) -> Answer:
    """As `Endpoint.ask`, in no set order. JSON has the last word on whatever looks wrong."""
    parts = outline(query)
    if variables := parts.plain_columns:
        try:
            asked = _with_sorts(parts, variables).text
            if answer := endpoint.fetch(asked, dataset, "text/csv", lambda reply: _read(reply, variables)):
                return answer
        except InputError:
            pass
        except RequestFailed as error:
            if error.status not in _REFUSED:
                raise
    return endpoint.ask(query, dataset)


def _with_sorts(query: Outline, variables: list[str]) -> Outline:
    pattern = outline(query_text("store/text-and-sort")).body.removeprefix("SELECT").rpartition("WHERE")[0]
    columns = (
        pattern.replace("?term", f"?{name}").replace("?storematch", f"?storematch{place}")
        for place, name in enumerate(variables)
    )
    return query.inside(query_text("store/rows"), columns="".join(columns))


def _read(reply: httpx.Response, variables: list[str]) -> Answer | None:
    """None unless it is whole. With no closing brace, only the stated length can show that."""
    body, width = reply.content, 2 * len(variables)
    is_measured = "content-length" in reply.headers or reply.headers.get("content-encoding") == "gzip"
    if not (is_measured and reply.headers.get("content-type", "").startswith("text/csv")):
        return None
    try:
        header, *rows = csv.reader(io.StringIO(body.decode(), newline=""), strict=True)
    except (ValueError, csv.Error):
        return None
    if not body.endswith(b"\n") or len(header) != width or any(len(row) != width for row in rows):
        return None
    cells, term = list(zip(*rows, strict=True)) or [()] * width, cache(_term)
    columns = [map(term, cells[place], cells[place + 1]) for place in range(0, width, 2)]
    return Answer(variables, list(zip(*columns, strict=True)), capped="x-sparql-maxrows" in reply.headers)


def _term(text: str, sort: str) -> Term | None:
    if sort == BLANK:
        return blank_node(text)
    if sort in ("", "@"):  # Virtuoso tells no sort of a constant, and may take what is unbound for one
        return (text, STRING) if text else None
    return text, sort.lower() if sort.startswith("@") else sort
