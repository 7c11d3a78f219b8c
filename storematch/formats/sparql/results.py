"""A query's answer as bytes, or as plain cells."""

import csv
import io
import re
from itertools import islice

from pyoxigraph import (
    BlankNode,
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    parse_query_results,
    serialize,
)

from storematch.formats.files import spreadsheet_text
from storematch.formats.sparql.checking import PREFIXES
from storematch.model import InputError

Results = QuerySolutions | QueryTriples | QueryBoolean

GRAPH_FORMATS = {"turtle": RdfFormat.TURTLE, "ntriples": RdfFormat.N_TRIPLES}
FORMATS = ("table", "csv", "tsv", "json", "xml", *GRAPH_FORMATS)

_FORMULA_IN_TSV = re.compile(rb'(?<![^\t\n])"( *)([=+@-])')


def cells(results: Results, *, sort: bool, limit: int | None = None) -> tuple[list[str], list[list[str]]]:
    """The column names and the rows: IRIs and literals as bare text, and "" where unbound."""
    if isinstance(results, QueryBoolean):
        return ["answer"], [[str(bool(results)).lower()]]
    if isinstance(results, QueryTriples):
        header = ["subject", "predicate", "object"]
    else:
        header = [variable.value for variable in results.variables]
    rows = [[_cell(term) for term in row] for row in islice(results, limit)]
    return header, sorted(rows) if sort else rows


def results_bytes(results: Results, format: str, *, sort: bool) -> bytes:
    """Triples in a format for tables have the columns subject, predicate and object."""
    if format in GRAPH_FORMATS:
        if not isinstance(results, QueryTriples):
            raise InputError(f"Only CONSTRUCT and DESCRIBE give {format}. Choose table, csv, tsv or json.")
        return _graph(results, GRAPH_FORMATS[format])
    if format == "csv":
        header, rows = cells(results, sort=sort)
        text = io.StringIO()
        csv.writer(text).writerows([header, *(map(spreadsheet_text, row) for row in rows)])
        return text.getvalue().encode()
    tsv = _tsv(results, sort)
    if format == "tsv":
        # The escape means the same to a SPARQL client, and is no formula to a spreadsheet.
        return _FORMULA_IN_TSV.sub(lambda found: b'"%s\\u%04X' % (found[1], ord(found[2])), tsv)
    syntax = QueryResultsFormat.JSON if format == "json" else QueryResultsFormat.XML
    return (parse_query_results(tsv, QueryResultsFormat.TSV).serialize(format=syntax) or b"") + b"\n"


def _graph(results: QueryTriples, syntax: RdfFormat) -> bytes:
    triples = {str(triple): triple for triple in results}
    used = {p: iri for p, iri in PREFIXES.items() if any(iri in line for line in triples)}
    return serialize((triples[line] for line in sorted(triples)), format=syntax, prefixes=used) or b""


def _tsv(results: Results, sort: bool) -> bytes:
    if isinstance(results, QueryTriples):
        header = b"?subject\t?predicate\t?object"
        lines = list({"\t".join(map(_tsv_term, triple)).encode(): None for triple in results})
    else:
        whole = results.serialize(format=QueryResultsFormat.TSV) or b""
        header, *lines = whole.removesuffix(b"\n").split(b"\n")
    return b"\n".join([header, *(sorted(lines) if sort else lines), b""])


def _tsv_term(term: object) -> str:
    return str(term) if isinstance(term, NamedNode | BlankNode | Literal) else f"<<( {term} )>>"


def _cell(term: object) -> str:
    if isinstance(term, NamedNode | Literal):
        return term.value
    return "" if term is None else str(term)
