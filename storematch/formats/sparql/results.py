"""A query's answer as bytes, or as plain cells."""

import csv
import io
import re
from contextlib import suppress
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
from storematch.model.vocabulary import XSD

Results = QuerySolutions | QueryTriples | QueryBoolean

GRAPH_FORMATS = {"turtle": RdfFormat.TURTLE, "ntriples": RdfFormat.N_TRIPLES}
FORMATS = ("table", "csv", "tsv", "json", "xml", *GRAPH_FORMATS)

_FORMULA_IN_TSV = re.compile(rb'(?<![^\t\n])"( *)([=+@-])')


def cells(results: Results, *, sort: bool, limit: int | None = None) -> tuple[list[str], list[list[str]]]:
    """The column names and the rows: IRIs and literals as bare text, and "" where unbound."""
    if isinstance(results, QueryBoolean):
        return ["answer"], [[str(bool(results)).lower()]]
    rows = [[_cell(term) for term in row] for row in islice(results, limit)]
    return _header(results), sorted(rows) if sort else rows


def typed_cells(results: Results, *, sort: bool) -> tuple[list[str], list[list[object]]]:
    """As `cells`, but numbers and booleans are Python's, and None stands where nothing is bound."""
    if isinstance(results, QueryBoolean):
        return ["answer"], [[bool(results)]]
    rows = [list(row) for row in results]
    if sort:
        rows.sort(key=lambda row: list(map(_cell, row)))
    return _header(results), [list(map(_typed_cell, row)) for row in rows]


def _header(results: QuerySolutions | QueryTriples) -> list[str]:
    if isinstance(results, QueryTriples):
        return ["subject", "predicate", "object"]
    return [variable.value for variable in results.variables]


def _typed_cell(term: object) -> object:
    if isinstance(term, Literal) and term.datatype.value.startswith(XSD):
        datatype = term.datatype.value.removeprefix(XSD).lower()
        with suppress(ValueError, KeyError):  # an ill-typed literal stays text
            if datatype == "boolean":
                return {"true": True, "1": True, "false": False, "0": False}[term.value]
            if datatype in ("decimal", "double", "float"):
                return float(term.value)
            if datatype.endswith(("integer", "int", "long", "short", "byte")):
                return int(term.value)
    return None if term is None else _cell(term)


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
