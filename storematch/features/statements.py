"""The whole graph, for methods that work on statements."""

from storematch.features.ontology import Ontology

Statement = tuple[str, str, str]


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
