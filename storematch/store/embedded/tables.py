"""Oxigraph's solutions as a Table.

TSV crosses into Python several times faster than solutions do. CSV would not do: it leaves the commas in an
IRI unquoted.
"""

import json

from pyoxigraph import QueryResultsFormat, QuerySolutions

from storematch.model import InputError
from storematch.store.protocol import Results, Table

SAMPLE = 200  # cells

_unescaped = json.JSONDecoder(strict=False).decode  # TSV's escapes are among JSON's


def table_of(results: Results) -> Table:
    if not isinstance(results, QuerySolutions):
        raise InputError("The query must be a SELECT.")
    variables = [variable.value for variable in results.variables]
    cells = (
        (results.serialize(format=QueryResultsFormat.TSV) or b"").replace(b"\n", b"\t").decode().split("\t")
    )
    width = len(variables)
    return Table({name: _texts(cells[width + place : -1 : width]) for place, name in enumerate(variables)})


def _texts(column: list[str]) -> list[str]:
    """Equal cells become one string, which saves memory. Literals seldom repeat, and are not worth it."""
    sample = column[:: len(column) // SAMPLE + 1]
    if len(set(sample)) > len(sample) / 2 and all(cell[:1] == '"' for cell in sample):
        return list(map(_text, column))
    texts = {cell: _text(cell) for cell in set(column)}
    return list(map(texts.__getitem__, column))


def _text(cell: str) -> str:
    if cell[:1] != '"':  # an IRI; or unbound, a blank node, a number, a boolean or a triple term
        return cell[1:-1] if cell[:1] == "<" != cell[1] else cell
    return str(_unescaped(cell[: cell.rindex('"') + 1])) if "\\" in cell else cell[1 : cell.rindex('"')]
