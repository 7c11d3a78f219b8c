"""From what a person types (an IRI, a CURIE, a label) to a term of an alignment's ontologies."""

import json
import re
from functools import cached_property

from pyoxigraph import Literal

from storematch.model import Entity, InputError, Kind
from storematch.model.entity import local_name
from storematch.model.entity_filter import EntityFilter
from storematch.model.iris import is_valid, looks_full
from storematch.model.vocabulary import records_graph
from storematch.store.name_properties import with_name_properties
from storematch.store.protocol import Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import AlignmentEntry
from storematch.store.schema.prefixes import read_prefixes
from storematch.workflow.ontologies.sides import Side, sides_of

SOURCE, TARGET = 0, 1
SIDES = ("source", "target")
CHOICES_SHOWN = 10

_CURIE = re.compile(r"([A-Za-z_][\w.-]*|):([^\s/]\S*)")


class UnknownTerm(InputError):
    """Nothing goes by that name, as opposed to several things."""


class Terms:
    """Looks up one term at a time, so the cost hardly grows with the ontologies."""

    def __init__(self, store: Store, alignment: AlignmentEntry) -> None:
        self._store, self._alignment = store, alignment

    @cached_property
    def _sides(self) -> tuple[Side, Side]:
        return sides_of(self._store, self._alignment)

    @cached_property
    def _prefixes(self) -> list[dict[str, str]]:
        return [read_prefixes(side.store, side.scope.dataset) for side in self._sides]

    def find(self, text: str, end: int) -> Entity:
        """The one term that the text names in the SOURCE or the TARGET."""
        if found := self._found(text, end):
            return found
        raise self._unknown(text, end)

    def pair(self, first: str, second: str) -> tuple[Entity, Entity, bool]:
        """The two terms from source to target, and whether they were given the other way round."""
        source = self._found(first, SOURCE)
        if source and (target := self._found(second, TARGET)):
            return source, target, False
        if (turned := self._found(second, SOURCE)) and (target := self._found(first, TARGET)):
            return turned, target, True
        if source:
            raise self._unknown(second, TARGET)
        if self._found(first, TARGET) and not self._found(second, TARGET):
            raise self._unknown(second, SOURCE)
        raise self._unknown(first, TARGET if turned and not self._found(second, TARGET) else SOURCE)

    def _unknown(self, text: str, *ends: int) -> UnknownTerm:
        from storematch.workflow.search.searching import suggestion

        sides = [self._sides[end] for end in ends]
        where = " or ".join(side.title for side in sides)
        where = where if ends[1:] else f"the {SIDES[ends[0]]}, {where},"
        message = f"No term of {where} has the IRI, CURIE or label '{text.strip()}'."
        return UnknownTerm(message + suggestion(text, sides))

    def _found(self, text: str, end: int) -> Entity | None:
        text = text.strip()
        spelled = text.removeprefix("<").removesuffix(">")
        if found := self._recorded(spelled, end) or self._stated(spelled, end):
            return found
        prefix, colon, local = text.partition(":")
        if colon and (namespace := self._prefixes[end].get(prefix)):
            expanded = namespace + local
            if found := self._recorded(expanded, end) or self._stated(expanded, end):
                return found
        iris = self._named(text, end) or self._named_by_further_property(text, end)
        named = [found for one in iris if (found := self._recorded(one, end) or self._stated(one, end))]
        title = f"the {SIDES[end]}, {self._sides[end].title}"
        if len(named) > 1:
            choices = "".join(f"\n  {entity.iri} ({entity.kind})" for entity in named[:CHOICES_SHOWN])
            raise InputError(f"'{text}' names {len(named)} terms of {title}. Give one's IRI:{choices}")
        return named[0] if named else None

    def on_either_side(self, text: str) -> list[str]:
        """The IRI that the text names in the source, the one in the target, or both."""
        return sorted({entity.iri for entity in self._by_side(text).values()})

    def with_side(self, text: str, side: str | None = None) -> tuple[Entity, str]:
        """The one term that the text names, and "source" or "target". A given `side` chooses."""
        if side is not None:
            if side not in SIDES:
                raise InputError(f"A side is 'source' or 'target', not '{side}'.")
            return self.find(text, SIDES.index(side)), side
        [(side, entity), *others] = self._by_side(text).items()
        if others:
            raise InputError(f"'{text}' names a term of each ontology. Add --side source or --side target.")
        return entity, side

    def _by_side(self, text: str) -> dict[str, Entity]:
        if found := {side: entity for end, side in enumerate(SIDES) if (entity := self._found(text, end))}:
            return found
        raise self._unknown(text, SOURCE, TARGET)

    def _recorded(self, term: str, end: int) -> Entity | None:
        """A record knows its terms even after their ontology has dropped them."""
        if not is_valid(term):
            return None
        query = bind(query_text(f"review/recorded-{SIDES[end]}"), "?term", [iri(term)])
        rows = self._store.select(query, [records_graph(self._alignment.name)]).rows("kind", "label")
        kind, label = max(rows, default=(None, None))
        return None if kind is None else Entity(term, Kind(kind) if kind else None, label or None)

    def _stated(self, term: str, end: int) -> Entity | None:
        if not is_valid(term):
            return None
        side = self._sides[end]
        query = with_name_properties(query_text("review/term"), "label")
        table = side.store.select(bind(query, "?term", [iri(term)]), side.scope.dataset)
        if not len(table):
            return None
        if declared := [kind for kind in Kind if kind in table["kind"]]:
            labels = [
                (tag[:2] != "en", tag != "", text) for text, tag in table.rows("label", "language") if text
            ]
            return Entity(term, declared[0], min(labels)[-1] if labels else None)
        from storematch.features.names import look_up  # only the whole ontology tells an undeclared kind

        return look_up(side.ontology(), [term])[0]

    def _named(self, text: str, end: int) -> list[str]:
        """The best of: an OBO CURIE, a label, a local name, a synonym. Exact case and live terms go first."""
        side, curie = self._sides[end], _CURIE.fullmatch(text)
        prefix, local = curie.groups() if curie else ("", text)
        if self._is_prefix_of(prefix, 1 - end) and not self._is_prefix_of(prefix, end):
            local = text
        obo = f"{prefix}_{local}" if prefix else local
        values = [(Literal(text), Literal(local), Literal(obo))]
        query = with_name_properties(query_text("review/named"), "label", "exact")
        table = side.store.select(bind(query, "?text ?local ?obo", values), side.scope.dataset)
        ranks = []
        for term, role, name, retired in table.rows("term", "role", "name", "retired"):
            if role != "iri":
                rank = {"label": 1, "exact": 3}[role], name != text
            elif prefix and local_name(term) == obo:
                rank = 0, False
            elif local_name(term) == local:
                rank = 2, prefix.lower() not in term.lower()
            else:
                continue
            if term.startswith(side.scope.prefix or ""):
                ranks.append(((retired.lower() in ("true", "1"), *rank), term))
        best = min((rank for rank, _ in ranks), default=None)
        return sorted({term for rank, term in ranks if rank == best})

    def _named_by_further_property(self, text: str, end: int) -> list[str]:
        """Only the whole ontology tells which of its own properties give names, so this comes last."""
        if looks_full(text):
            return []
        from storematch.features.names import further_names

        given = json.loads(self._alignment.run.settings or "{}").get("name_properties", ())
        side, wanted = self._sides[end], text.lower().replace("_", " ")
        found = {
            term
            for table in further_names(side.ontology(EntityFilter(name_properties=tuple(given)))).values()
            for term, role, name in table.rows("entity", "role", "text")
            if role in ("label", "exact") and name.strip().lower().replace("_", " ") == wanted
        }
        return sorted(term for term in found if term.startswith(side.scope.prefix or ""))

    def _is_prefix_of(self, prefix: str, end: int) -> bool:
        """Beside the prefixes that it declares, an ontology answers to its name and the end of its IRI."""
        side = self._sides[end]
        own = side.title.lower(), local_name(side.iri or "").lower()
        return bool(prefix) and (prefix in self._prefixes[end] or prefix.lower() in own)
