"""The whole graph, for methods that work on statements."""

from collections.abc import Iterable

from storematch.features.ontology import Ontology
from storematch.model.vocabulary import RDF, RDFS

Statement = tuple[str, str, str]

FIRST, REST, NIL, MEMBER = RDF + "first", RDF + "rest", RDF + "nil", RDFS + "member"


def statements(ontology: Ontology) -> set[Statement]:
    """A literal is `"` and its text: two ontologies seldom agree on the datatype of one value.

    Blank nodes' labels differ from load to load, so no result may depend on them.
    """
    rows = ontology.table("statements").rows("subject", "predicate", "object", "datatype")
    return {(s, p, '"' + " ".join(o.split()) if datatype else o) for s, p, o, datatype in rows}


def is_blank(term: str) -> bool:
    return term.startswith("_:")


def is_literal(term: str) -> bool:
    return term.startswith('"')


def flatten_lists(statements: set[Statement]) -> set[Statement]:
    """A list's head gets an `rdfs:member` for each item, in place of its chain of cells."""
    items, tails = objects_by_subject(statements, FIRST), objects_by_subject(statements, REST)
    kept = {statement for statement in statements if statement[1] not in (FIRST, REST)}
    inner = {cell for cells in tails.values() for cell in cells if is_blank(cell)}
    for head in items.keys() - (inner - {value for _, _, value in kept}):
        cells, waiting = {head}, [head]
        while waiting:
            following = tails.get(waiting.pop(), set()) - cells
            cells |= following
            waiting += following
        kept |= {(head, MEMBER, item) for cell in cells for item in items.get(cell, ())}
    return kept


def objects_by_subject(statements: Iterable[Statement], predicate: str) -> dict[str, set[str]]:
    values: dict[str, set[str]] = {}
    for subject, found, value in statements:
        if found == predicate:
            values.setdefault(subject, set()).add(value)
    return values
