"""What an ontology says of a synonym: that it is an abbreviation, say, or ambiguous."""

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature


@feature
def synonym_types(ontology: Ontology) -> list[tuple[int, str, str, str]]:
    """The entity, the synonym, its type, and the type's label."""
    table = ontology.table("synonym-types")
    owners = entities(ontology).numbers(table["entity"]).tolist()
    rows = zip(owners, map(str.strip, table["text"]), table["type"], table["label"], strict=True)
    return sorted({row for row in rows if row[0] >= 0})
