"""Reading a whole records graph, which may hold millions of statements."""

from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import Literal

from storematch.model.vocabulary import OWL, RDF, SM
from storematch.store.protocol import Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import Description

_DERIVED = {RDF + "type", OWL + "annotatedProperty", SM + "status"}  # they are there for users' queries


def describe_records(store: Store, graph: str) -> dict[str, Description]:
    """As `describe`, in half the time, and without the statements that follow from others."""

    def properties() -> list[str]:
        return sorted({*store.select(query_text("store/record-properties"), [graph])["predicate"]} - _DERIVED)

    asked: list[str] = []
    rows: Iterable[tuple[str, ...]] = ()
    while (used := properties()) and used != asked:  # a verdict may bring a new one meanwhile
        asked, numbered = used, [(iri(text), Literal(number)) for number, text in enumerate(used)]
        query = bind(query_text("store/record-values"), "?predicate ?number", numbered)
        rows = store.select(query, [graph]).rows("subject", "number", "object")
    subjects: dict[str, Description] = defaultdict(lambda: defaultdict(list))
    by_number = {str(number): predicate for number, predicate in enumerate(asked)}
    for subject, number, value in rows:
        values = subjects[subject][by_number[number]]
        values.append(value)
        if len(values) > 1:
            values.sort()
    return subjects
