"""The rows of a table of terms as SKOS concepts."""

import re
from collections import defaultdict
from collections.abc import Iterator
from unicodedata import normalize
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Quad, Store, Triple

from storematch.formats.terms.table import TermTable
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.iris import is_valid, looks_full, mend_iri, unbracketed
from storematch.model.reading import ColumnRole
from storematch.model.vocabulary import OBO, OWL, RDF, SKOS

_OBO_IDENTIFIER = re.compile(r"([A-Z][A-Za-z]+):([A-Z]?\d{4,})")
_SEPARATOR = re.compile(r"\s*[|;\n]\s*")
_TRUE = ("true", "yes", "y", "1", "x", "obsolete", "deprecated", "retired")
_NO_VALUE = {"n/a", "#n/a", "null", "none", "nan", "-", "–", "?"}  # in any column but the labels'


def load_concepts(table: TermTable, store: Store, graph: NamedNode, name: str, base: str | None) -> None:
    triples = concept_triples(table, table_namespace(name, base))
    store.bulk_extend([Quad(triple.subject, triple.predicate, triple.object, graph) for triple in triples])


def table_namespace(name: str, base: str | None) -> str:
    """For the terms that have no IRI of their own. `name` is that of the ontology."""
    if base is not None:
        return base if base.endswith(("/", "#", ":", "_")) else base + "#"
    return f"http://table.storematch.invalid/{quote(name, safe='')}/"


def row_iris(table: TermTable, namespace: str) -> dict[int, str]:
    """From the identifier, or else from the label; so sorting the rows or adding some changes none."""
    found = {}
    for place, row in table.terms.items():
        if identifiers := _values(table, row, ColumnRole.ID):
            found[place] = _identified(identifiers[0][1], namespace)
        elif labels := table.cells(row, ColumnRole.LABEL):
            found[place] = namespace + _escaped(labels[0][1])
        if place in found and not is_valid(found[place]):
            raise InputError(f"{table.name}, row {place + 1}: '{found[place][:200]}' is not a valid IRI.")
    return found


def concept_triples(table: TermTable, namespace: str) -> Iterator[Triple]:
    """Rows with one identifier describe one concept. Warns once of all that it had to guess or leave out."""
    iris, doubts = row_iris(table, namespace), list(table.layout.doubts)
    splitters = {column: _splitter(table, column) for column in table.layout.columns[ColumnRole.SYNONYMS]}
    preferred: dict[tuple[str, str | None], Literal] = {}
    for place, iri in iris.items():
        row, concept = table.terms[place], NamedNode(iri)
        yield Triple(concept, NamedNode(RDF + "type"), NamedNode(SKOS + "Concept"))
        for _, identifier in _values(table, row, ColumnRole.ID):
            if not looks_full(unbracketed(identifier)):
                yield Triple(concept, NamedNode(SKOS + "notation"), Literal(identifier))
        for column, text in table.cells(row, ColumnRole.LABEL):
            label = _literal(table, column, text)
            is_first = preferred.setdefault((iri, label.language), label) == label
            yield Triple(concept, NamedNode(SKOS + ("prefLabel" if is_first else "altLabel")), label)
        for column, text in _values(table, row, ColumnRole.SYNONYMS):
            for synonym in filter(None, splitters[column].split(text)):
                yield Triple(concept, NamedNode(SKOS + "altLabel"), _literal(table, column, synonym))
        for column, text in _values(table, row, ColumnRole.DEFINITION):
            yield Triple(concept, NamedNode(SKOS + "definition"), _literal(table, column, text))
        if any(text.lower() in _TRUE for _, text in table.cells(row, ColumnRole.DEPRECATED)):
            yield Triple(concept, NamedNode(OWL + "deprecated"), Literal(True))
    yield from _hierarchy(table, iris, namespace, doubts)
    if not iris:
        raise InputError(f"{table.name}: the table has no terms.")
    if bare := [place for place, row in table.terms.items() if not table.cells(row, ColumnRole.LABEL)]:
        doubts.append(f"rows without a label: {len(bare):,} (the first is row {bare[0] + 1})")
    if doubts:
        warn(f"{table.name}: {'; '.join(doubts)}.")


def _hierarchy(table: TermTable, iris: dict[int, str], namespace: str, doubts: list[str]) -> Iterator[Triple]:
    """A parent is named by its identifier, or by a label that only one term has."""
    if not table.layout.columns[ColumnRole.PARENT]:
        return
    known, unknown = set(iris.values()), []
    by_label: dict[str, set[str]] = defaultdict(set)
    for place, iri in iris.items():
        for _, label in table.cells(table.terms[place], ColumnRole.LABEL):
            by_label[_loosely(label)].add(iri)

    def find(text: str) -> str | None:
        if (iri := _identified(text, namespace)) in known:
            return iri
        return min(named) if len(named := by_label.get(_loosely(text), ())) == 1 else None

    for place, iri in iris.items():
        cells = [cell for _, cell in _values(table, table.terms[place], ColumnRole.PARENT)]
        texts = [
            part for cell in cells for part in ([cell] if find(cell) else _SEPARATOR.split(cell)) if part
        ]
        parents = {find(text) for text in texts if not text.endswith(("owl#Thing", "owl:Thing"))}
        if parents == {None}:
            unknown.append(place)
        for parent in filter(None, parents - {iri}):
            yield Triple(NamedNode(iri), NamedNode(SKOS + "broader"), NamedNode(parent))
    if unknown:
        doubts.append(
            f"rows whose parent is no one term of it: {len(unknown):,} (the first is row {unknown[0] + 1})"
        )


def _loosely(label: str) -> str:
    return " ".join(normalize("NFKC", label).casefold().split()).rstrip(".")


def _values(table: TermTable, row: list[str], role: ColumnRole) -> list[tuple[int, str]]:
    return [(column, text) for column, text in table.cells(row, role) if text.lower() not in _NO_VALUE]


def _splitter(table: TermTable, column: int) -> re.Pattern[str]:
    """A comma may be part of a name. It divides only under a plural header, where nothing else does."""
    header = (
        "" if table.layout.header is None else "".join(table.rows[table.layout.header][column : column + 1])
    )
    is_divided = any(_SEPARATOR.search(row[column]) for row in table.terms.values() if column < len(row))
    return re.compile(r",\s+") if re.search(r"s\b", header, re.IGNORECASE) and not is_divided else _SEPARATOR


def _literal(table: TermTable, column: int, text: str) -> Literal:
    return Literal(" ".join(text.split()), language=table.layout.languages.get(column) or None)


def _identified(identifier: str, namespace: str) -> str:
    if looks_full(bare := unbracketed(identifier)):
        return mend_iri(bare)
    if found := _OBO_IDENTIFIER.fullmatch(identifier):
        return f"{OBO}{found[1]}_{found[2]}"
    return namespace + quote(normalize("NFC", identifier), safe="")


def _escaped(label: str) -> str:
    return "_".join(quote(word, safe="").replace("_", "%5F") for word in normalize("NFC", label).split())
