"""A feature that a user wrote: a SELECT of `?entity` and `?value`."""

import pyoxigraph

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.model import InputError

VARIABLES = ("entity", "value")


def check_query(query: str) -> None:
    """By asking an empty store."""
    try:
        answer = pyoxigraph.Store().query(query)
    except (SyntaxError, OSError, RuntimeError) as error:
        raise InputError(f"is neither a .rq file nor a SPARQL query: {error}") from None
    selected = {v.value for v in answer.variables} if isinstance(answer, pyoxigraph.QuerySolutions) else set()
    if not selected.issuperset(VARIABLES):
        raise InputError("must be a SELECT of ?entity and ?value.")


def custom_values(ontology: Ontology, query: str) -> list[list[str]]:
    """Each entity's values. A blank node means nothing outside its ontology, so it is no value."""
    table, known = ontology.select(query), entities(ontology)
    values: list[set[str]] = [set() for _ in range(len(known))]
    for owner, value in zip(known.numbers(table["entity"]).tolist(), table["value"], strict=True):
        if owner >= 0 and value.strip() and not value.startswith("_:"):
            values[owner].add(value.strip())
    return [sorted(found) for found in values]
