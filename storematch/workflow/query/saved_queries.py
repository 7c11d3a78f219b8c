"""The queries of `queries/saved/`, and values for the `VALUES` blocks of any query."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile

from pyoxigraph import Literal, NamedNode

from storematch.model import InputError
from storematch.model.errors import did_you_mean, warn
from storematch.model.reprs import short_repr
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import XSD, alignment_graph, records_graph
from storematch.store.name_properties import with_name_properties
from storematch.store.protocol import Store
from storematch.store.queries import FOLDER, bind, iri, query_text
from storematch.store.schema.catalog import AlignmentEntry, read_catalog
from storematch.workflow.ontologies.terms import Terms
from storematch.workflow.query.network_queries import PARAMETERS, bind_network

_BLOCK = re.compile(r"VALUES \?(\w+) \{([^}]*)\}")
_PARAMETER_OF = {"records": "alignment", "otherRecords": "other"}  # the other blocks bear their own names
_NUMBER = re.compile(r"[+-]?(?:\d+|\d*\.\d+)", re.ASCII)
_IRI = re.compile(r"<[^<>\s]*>|(?:https?://|urn:)\S+")


@dataclass(frozen=True)
class SavedQuery:
    """A query that ships with storematch, and its parameters with their defaults."""

    name: str
    summary: str
    parameters: dict[str, str | None]  # each with its default; None where it is required
    text: str

    __repr__ = short_repr


def saved_queries() -> dict[str, SavedQuery]:
    return {path.stem: _saved(path.stem) for path in sorted((FOLDER / "saved").glob("*.rq"))}


def _saved(name: str) -> SavedQuery:
    text = with_name_properties(query_text(f"saved/{name}"), "label")
    comment = " ".join(line[2:] for line in takewhile(lambda line: line.startswith("#"), text.splitlines()))
    parameters = PARAMETERS.get(name) or {
        _PARAMETER_OF.get(block, block): default.strip().strip('"') or None
        for block, default in _BLOCK.findall(text)
    }
    return SavedQuery(name, comment.partition(". ")[0].rstrip(".") + ".", parameters, text)


def bind_saved(store: Store, name: str, given: Mapping[str, str]) -> str:
    """A saved query, ready to run here or in a store's own console."""
    known = saved_queries()
    if name not in known:
        raise InputError(f"There is no saved query '{name}'.{did_you_mean(name, known)}")
    query, catalog = known[name], read_catalog(store)
    for key in sorted(given.keys() - query.parameters.keys()):
        raise InputError(f"'{name}' has no parameter '{key}'.{did_you_mean(key, query.parameters)}")
    if missing := [key for key, default in query.parameters.items() if default is None and key not in given]:
        raise InputError(f"'{name}' needs {' '.join(f'--param {key}=...' for key in missing)}")
    if name in PARAMETERS:
        return bind_network(store, name, query.text, given)
    entry = catalog.alignment(given["alignment"])
    if "sm:sourceGraph" in query.text:
        _warn_of_unseen_sides(entry)
    text, terms = query.text, Terms(store, entry)
    for block in dict(_BLOCK.findall(text)):
        if (value := given.get(_PARAMETER_OF.get(block, block))) is None:
            continue
        if block in _PARAMETER_OF:
            values = [iri(records_graph(catalog.alignment(value).name))]
        elif block == "alignment":
            values = [iri(alignment_graph(value))]
        elif block == "below":
            text = bind(text, "?below", [_confidence(value)])
            continue
        else:
            values = [iri(found) for found in terms.on_either_side(value)]
        text = bind(text, f"?{block}", values)
    return text


def bind_values(text: str, given: Mapping[str, str]) -> str:
    """In a user's own query, give each `VALUES ?key { }` an IRI, a number or a string."""
    # A value that spells a block would be taken for one by the next binding, so it goes last.
    awkward = [key for key, value in given.items() if "VALUES" in value]
    if len(awkward) > 1:
        raise InputError("Only one --param can have the word VALUES in it. Write the others in the query.")
    for key in sorted(given, key=lambda key: key in awkward):
        if not re.fullmatch(r"[?$]?\w+", key):
            raise InputError(f"--param {key}: that is not the name of a variable.")
        text = bind(text, "?" + key.lstrip("?$"), [_value(given[key])])
    return text


def _value(text: str) -> NamedNode | Literal:
    if _IRI.fullmatch(text):
        return iri(text.strip("<>"))
    if _NUMBER.fullmatch(text):
        return Literal(text, datatype=NamedNode(XSD + ("decimal" if "." in text else "integer")))
    return Literal(text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text)


def _confidence(text: str) -> Literal:
    if not (_NUMBER.fullmatch(text) and 0 <= float(text) <= 1):
        raise InputError(f"below must be a number from 0 to 1, such as 0.8, not '{text}'.")
    return Literal(float(text))


def _warn_of_unseen_sides(entry: AlignmentEntry) -> None:
    for side, scope in (("source", entry.source), ("target", entry.target)):
        if scope.store or DEFAULT_GRAPH in scope.graphs:
            warn(f"The {side} of '{entry.name}' is in no named graph of this store, so it is left out.")
