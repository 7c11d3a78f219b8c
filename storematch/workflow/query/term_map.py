"""What each term of one ontology becomes in the other. Translating data and rewriting queries share it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from storematch.model import Kind, Relation
from storematch.model.vocabulary import RDF, records_graph
from storematch.store.protocol import Store
from storematch.store.queries import query_text

TYPE = RDF + "type"

Link = tuple[str, str, str, str]  # source, target, relation, kind


@dataclass(frozen=True)
class Renaming:
    """The terms that stand for a term in one place of a triple. A term with no entry stands for itself."""

    images: dict[str, list[str]]

    @cached_property
    def origins(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for term, images in sorted(self.images.items()):
            for image in images:
                found[image].append(term)
        return dict(found)

    def spellings(self, term: str) -> list[str]:
        """How data may write a term of the new vocabulary: as what becomes it, or as itself."""
        return list(dict.fromkeys([*self.origins.get(term, ()), term]))


@dataclass(frozen=True)
class TermMap:
    """A member of a class is a member of every broader class, and likewise for a property's statements.

    Nothing else follows from a subsumption, so every other place takes equivalents only.
    """

    nodes: Renaming  # subjects, and objects other than those of rdf:type
    types: Renaming
    predicates: Renaming

    @classmethod
    def of(cls, links: Iterable[Link], into_target: bool) -> "TermMap":
        widening = Relation.NARROWER if into_target else Relation.BROADER
        nodes, types, predicates = places = [defaultdict[str, set[str]](set) for _ in range(3)]
        for source, target, relation, kind in links:
            old, new = (source, target) if into_target else (target, source)
            if relation == Relation.EQUIVALENT:
                nodes[old].add(new)
                types[old].add(new)
            elif relation != widening:
                continue
            if kind == Kind.CLASS:
                types[old].add(new)
            elif Kind(kind).is_property:
                predicates[old].add(new)
        return cls(*(Renaming({old: sorted(new) for old, new in place.items()}) for place in places))

    def of_objects(self, predicate: str) -> Renaming:
        return self.types if predicate == TYPE else self.nodes

    @cached_property
    def old_terms(self) -> set[str]:
        return {*self.types.images, *self.predicates.images}

    @cached_property
    def new_terms(self) -> set[str]:
        return {*self.types.origins, *self.predicates.origins}


def read_links(store: Store, name: str, accepted: bool = False) -> list[Link]:
    table = store.select(query_text("review/term-map"), [records_graph(name)])
    rows = table.rows("source", "target", "relation", "kind", "status")
    return [
        (s, t, relation, kind)
        for s, t, relation, kind, status in rows
        if status == "accepted" or not accepted
    ]
