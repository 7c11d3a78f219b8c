"""From what a person types to a term of a network."""

from contextlib import suppress

from storematch.model import Entity, InputError
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.network.reading import Network
from storematch.workflow.ontologies.terms import CHOICES_SHOWN, Terms, UnknownTerm


def find_term(store: Store, network: Network, text: str) -> tuple[Entity, str]:
    """The term and its ontology's title. `ONTOLOGY:label` searches that ontology alone."""
    catalog = read_catalog(store)
    places = {title: (name, end) for name, ends in network.ends.items() for end, title in enumerate(ends)}

    def found(words: str, titles: list[str]) -> dict[str, tuple[Entity, str]]:
        terms: dict[str, tuple[Entity, str]] = {}
        for title in titles:
            name, end = places[title]
            with suppress(UnknownTerm):
                entity = Terms(store, catalog.alignment(name)).find(words, end)
                terms.setdefault(entity.iri, (entity, title))
        return terms

    prefix, _, rest = text.strip().partition(":")
    terms = found(text, [prefix]) or found(rest.strip("'"), [prefix]) if rest and prefix in places else {}
    terms = terms or found(text, sorted(places))
    if not terms:
        raise UnknownTerm(f"No term of {', '.join(sorted(places))} has the IRI, CURIE or label '{text}'.")
    if len(terms) > 1:
        choices = "".join(
            f"\n  {iri} (of {title})" for iri, (_, title) in list(terms.items())[:CHOICES_SHOWN]
        )
        raise InputError(f"'{text}' names {len(terms)} terms. Give one's IRI, or ONTOLOGY:{text}:{choices}")
    return next(iter(terms.values()))
