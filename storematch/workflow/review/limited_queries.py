"""A client's query, within limits on time, rows and memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from pyoxigraph import (
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    parse_query_results,
    serialize,
)

from storematch.formats.sparql.checking import has_keyword
from storematch.model import InputError, ServiceError
from storematch.runtime.subprocesses import run_in_subprocess
from storematch.store.embedded.store import EmbeddedStore, graph_term
from storematch.store.protocol import Store
from storematch.store.queries import iri
from storematch.workflow.query.querying import Answer, checked_query, run_query
from storematch.workflow.review.lease import Lease, Snapshot

# By media type, each in our order of preference.
_TABLE_FORMATS = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "json",
    "application/xml": "xml",
}
_GRAPH_FORMATS = {
    "text/turtle": RdfFormat.TURTLE,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/ld+json": RdfFormat.JSON_LD,
}


class NotAcceptable(InputError):
    """The client takes none of the formats that the answer can have."""


@dataclass(frozen=True)
class QueryLimits:
    seconds: float = 30.0
    rows: int = 100_000
    shown_rows: int = 1000  # in the console
    memory: int = 4 * 2**30


@dataclass(frozen=True)
class Query:
    text: str
    graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    through: str | None = None  # an alignment to rewrite it by


def query_document(
    lease: Lease, query: Query, accept: dict[str, float], limits: QueryLimits
) -> tuple[str, bytes]:
    """The media type and the whole answer. One with too many rows is refused, as a part would pass for all.

    `accept` gives the client's liking for media types, and for ranges such as `text/*`.
    """
    with lease.snapshot() as snapshot:
        job = partial(_document, snapshot, query, accept, limits.rows)
        return run_in_subprocess("The query", job, limits.seconds, limits.memory)


def query_table(lease: Lease, query: Query, limits: QueryLimits) -> dict[str, Any]:
    """The first rows as text, and whether there are more."""
    with lease.snapshot() as snapshot:
        job = partial(_table, snapshot, query, min(limits.rows, limits.shown_rows))
        return run_in_subprocess("The query", job, limits.seconds, limits.memory)


def _table(snapshot: Snapshot, query: Query, limit: int) -> dict[str, Any]:
    with snapshot.opened() as store:
        header, rows = _answer(store, query).table(limit + 1)
    return {"header": header, "rows": rows[:limit], "more": len(rows) > limit}


def _document(snapshot: Snapshot, query: Query, accept: dict[str, float], limit: int) -> tuple[str, bytes]:
    with snapshot.opened() as store, _failing_clearly():
        answer = _answer(store, query)
        results = answer.results
        if isinstance(results, QueryTriples):
            media_type = _negotiated(accept, list(_GRAPH_FORMATS))
            triples = sorted(set(_at_most(results, limit)), key=str)
            return media_type, serialize(triples, format=_GRAPH_FORMATS[media_type]) or b""
        media_type = _negotiated(accept, list(_TABLE_FORMATS))
        if isinstance(results, QuerySolutions):
            lines = [map(str, results.variables), *(map(_cell, row) for row in _at_most(results, limit))]
            text = "".join("\t".join(line) + "\n" for line in lines)
            answer = replace(answer, results=parse_query_results(text, QueryResultsFormat.TSV))
        return media_type, answer.to_bytes(_TABLE_FORMATS[media_type])


def _answer(store: Store, query: Query) -> Answer:
    text = query.text
    if query.through:
        from storematch.workflow.query.rewriting.through import rewrite_query

        text = rewrite_query(store, query.through, checked_query(store, text))
    if not query.named_graphs:
        return run_query(store, text, query.graphs or None)
    if not isinstance(store, EmbeddedStore):
        raise InputError("named-graph-uri is not passed on to another endpoint. Write FROM NAMED instead.")
    text = checked_query(store, text)
    default, named = list(map(graph_term, query.graphs)), list(map(iri, query.named_graphs))
    return Answer(
        store.oxigraph.query(text, default_graph=default, named_graphs=[*named]), has_keyword(text, "ORDER")
    )


def _at_most(results: QuerySolutions | QueryTriples, limit: int) -> list[Any]:
    rows = list(islice(results, limit + 1))
    if len(rows) > limit:
        raise InputError(
            f"The answer has more than {limit:,} rows. Page it with LIMIT and OFFSET, "
            "or start the server with a higher --max-rows."
        )
    return rows


def _cell(term: object) -> str:
    return "" if term is None else f"<<( {term} )>>" if type(term).__name__ == "Triple" else str(term)


def _negotiated(accept: dict[str, float], offered: list[str]) -> str:
    def liking(media_type: str) -> tuple[float, bool]:
        ranges = (media_type, media_type.partition("/")[0] + "/*", "*/*")
        return next((accept[name] for name in ranges if name in accept), 0), media_type in accept

    best = max(offered, key=liking)
    if accept and not liking(best)[0] > 0:
        raise NotAcceptable(f"This query's answer comes as one of {', '.join(offered)}.")
    return best


@contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError, SyntaxError) as error:
        raise ServiceError(f"The query failed: {error}") from None
