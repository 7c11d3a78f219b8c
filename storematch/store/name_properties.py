"""Which properties give names. The table in `queries/features/names.rq` says, and other queries borrow it."""

import re
from functools import cache

import pyoxigraph
from pyoxigraph import Literal, NamedNode, QuerySolutions

from storematch.store.queries import bind, query_text

_VARIABLES = "?property ?role"
_TABLE = re.compile(r"VALUES \(\?property \?role\) \{[^}]*\}")


@cache
def name_properties() -> dict[str, str]:
    """Each property with its role: label, exact, related, broad or narrow."""
    text = query_text("features/names")
    prologue, [table] = text.partition("\nSELECT")[0], _TABLE.findall(text)
    rows = pyoxigraph.Store().query(f"{prologue}\nSELECT {_VARIABLES} {{ {table} }}")
    assert isinstance(rows, QuerySolutions)
    return {row["property"].value: row["role"].value for row in rows}


def with_name_properties(text: str, *roles: str) -> str:
    """Fill a query's `VALUES (?property ?role) { }`, if it has one, with the properties of these roles."""
    if not _TABLE.search(text):
        return text
    rows = [(NamedNode(iri), Literal(role)) for iri, role in name_properties().items() if role in roles]
    return bind(text, _VARIABLES, rows)
