"""The terms that an IRI, a CURIE, a local name, a notation or a cross-reference stands for."""

from bisect import bisect_left
from collections.abc import Mapping
from urllib.parse import unquote

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.model.entity import local_name
from storematch.model.iris import looks_full, unbracketed

# Scores.
OWN = 1.0
ELSEWHERE = 0.9  # a cross-reference, or the local name under a namespace that is not the term's
BEGUN = 0.7

MOST_BEGUN = 200
SHORTEST_START = 4


class Identifiers:
    def __init__(self, ontology: Ontology, prefixes: Mapping[str, str]) -> None:
        self._entities, self._prefixes = entities(ontology), prefixes
        entries = [(_key(unquote(local_name(iri))), n, OWN) for n, iri in enumerate(self._entities.iris)]
        for query, column, score in (("notations", "code", OWN), ("references", "reference", ELSEWHERE)):
            table = ontology.table(query)
            owners = self._entities.numbers(table["entity"]).tolist()
            entries += [
                (_key(code), n, score) for code, n in zip(table[column], owners, strict=True) if n >= 0
            ]
        self._entries = sorted(entries)

    def find(self, text: str) -> dict[int, float]:
        """Scores by entity."""
        text = unbracketed(text.strip())
        prefix, colon, local = text.partition(":")
        expanded = self._prefixes[prefix] + local if colon and prefix in self._prefixes else text
        if exact := {n: OWN for n in self._entities.numbers([text, expanded]).tolist() if n >= 0}:
            return exact
        is_code = any(map(str.isdigit, text))
        # A plain word is a name, and its term may be called something else by now.
        found = self._keyed(text, OWN if is_code or text.isupper() else ELSEWHERE, begun=is_code)
        if colon and not found and " " not in text:
            found = self._keyed(local_name(text) if looks_full(text) else local, ELSEWHERE, begun=False)
        return found

    def _keyed(self, text: str, weight: float, *, begun: bool) -> dict[int, float]:
        key, found = _key(text), dict[int, float]()
        start = bisect_left(self._entries, (key,))
        for code, number, score in self._entries[start : start + MOST_BEGUN] if key else ():
            if code != key:
                if not (begun and len(key) >= SHORTEST_START and code.startswith(key)):
                    break
                score *= BEGUN * len(key) / len(code)
            found[number] = max(weight * score, found.get(number, 0))
        return found


def _key(code: str) -> str:
    """GO:0008150 is GO_0008150."""
    return code.strip().casefold().replace(":", "_")
