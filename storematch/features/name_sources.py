"""Further properties that hold an ontology's names: declared so, named by the user, or evident."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from pyoxigraph import Literal

from storematch.features.entities import data, entities, predicates, stated_notes
from storematch.features.ontology import Ontology, feature
from storematch.measures.text import normalised
from storematch.model import Kind
from storematch.model.entity import local_name
from storematch.model.similarity import Mask
from storematch.store.name_properties import name_properties
from storematch.store.protocol import Table
from storematch.store.queries import bind, iri, query_text

MOST_WORDS = 8  # of a text that could be a name
MOST_NAMESAKES = 2  # entities that may share such a text

Values = set[tuple[int, str]]  # entities, each with a text

_SYNONYMS = re.compile(
    r"(?:.* )?(?<!broad )(?<!narrow )(?:synonyms?|syn)"
    r"|(?:has )?(?:alt|alternative|alternate|pref|preferred|common|full|long|display)"
    r" (?:name|label|term|title)s?"
)
_SAYS_NAME = re.compile(r"\b(?:name|label|term|title|caption)\b")
# A sentence, an address, or a remark such as "a kind of kiln" or "see kiln".
_NO_NAME = re.compile(r"(?:\w{4}|[\d)])[.!?:]$|://|@|^(?:an?|see) ", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")


def names_by(ontology: Ontology, roles: dict[str, str]) -> Table:
    """The answer to `names.rq` for other properties, each with its role."""
    rows = [(iri(name), Literal(role)) for name, role in sorted(roles.items())]
    return ontology.select(bind(query_text("features/names"), "?property ?role", rows))


@feature
def declared_name_properties(ontology: Ontology) -> dict[str, str]:
    """With their roles: sub-properties of the standard ones, those called synonym, and the user's."""
    standard, used = name_properties(), predicates(ontology)
    others = used - standard.keys()
    found = dict.fromkeys(_called_synonyms(ontology, others), "related")
    above: dict[str, list[str]] = defaultdict(list)
    for child, parent in sorted(ontology.table("sub-properties").rows("child", "parent")):
        above[child].append(parent)
    for name in others & above.keys():
        if role := next((standard[parent] for parent in _ancestors(name, above) if parent in standard), None):
            found[name] = "exact" if role == "label" else role
    for given in ontology.view.name_properties:
        found.update(dict.fromkeys(properties_called(ontology, given), "exact"))
    return found


def properties_called(ontology: Ontology, given: str) -> list[str]:
    """The properties in use that an IRI or a CURIE stands for. A store may lack the prefix, so it
    only chooses among properties of one local name."""
    used = predicates(ontology)
    if iri(given).value in used or "/" in given or given.startswith("urn:"):
        return [given] if given in used else []
    prefix, _, local = given.partition(":")
    alike = sorted(name for name in used if name.endswith(tuple(mark + local for mark in "#/:")))
    return [name for name in alike if prefix.lower() in re.sub(r"\W", "", name).lower()] or alike


def _ancestors(name: str, above: dict[str, list[str]]) -> Iterator[str]:
    """The nearest first."""
    seen = [name]
    for child in seen:
        seen += (parent for parent in above.get(child, ()) if parent not in seen)
        yield child


def _called_synonyms(ontology: Ontology, used: frozenset[str]) -> list[str]:
    """A property that is an entity holds the data of individuals, and is compared as a field."""
    called = [name for name in sorted(used) if _SYNONYMS.fullmatch(normalised(local_name(name)))]
    return [
        name for name, number in zip(called, entities(ontology).numbers(called), strict=True) if number < 0
    ]


def is_called_name(name: str) -> bool:
    return bool(_SAYS_NAME.search(normalised(local_name(name))))


def could_be_name(text: str) -> bool:
    return len(text.split()) <= MOST_WORDS and bool(_WORD.search(text)) and not _NO_NAME.search(text.strip())


def texts_by_property(ontology: Ontology, wanted: Mask) -> dict[str, Values]:
    """Each wanted entity's values that could be names, among its notes and its data."""
    known, notes, facts = entities(ontology), stated_notes(ontology), data(ontology)
    found: dict[str, Values] = defaultdict(set)
    for table, subject, value in ((notes, "entity", "text"), (facts, "subject", "value")):
        owners = known.numbers(table[subject])
        for place in np.flatnonzero((owners >= 0) & wanted[owners]).tolist():
            if (table is notes or table["datatype"][place]) and could_be_name(text := table[value][place]):
                found[table["property"][place]].add((int(owners[place]), text.strip()))
    return found


def evident_names(ontology: Ontology, unnamed: Mask, labelled: Mask) -> dict[str, Table]:
    """For entities that have only a code: of each kind, the property that gives most of them a name.

    An individual without a label is a record, whose fields are compared one by one; only a note can name it.
    """
    if not unnamed.any():
        return {}
    known, noting = entities(ontology), set(stated_notes(ontology)["property"])
    records = known.of_kind(Kind.INDIVIDUAL) & ~labelled
    taken = name_properties().keys() | declared_name_properties(ontology).keys()
    by_kind: dict[int, dict[str, Values]] = defaultdict(lambda: defaultdict(set))
    for name, values in texts_by_property(ontology, unnamed).items():
        for owner, text in values if name not in taken else ():
            if name in noting or not records[owner]:
                by_kind[int(known.kinds[owner])][name].add((owner, text))
    chosen: dict[str, Values] = defaultdict(set)
    for stated in by_kind.values():
        candidates = {name: without_repeats(values) for name, values in stated.items()}
        merit, best = max((_merit(name, values), name) for name, values in candidates.items())
        if merit:
            chosen[best] |= candidates[best]
    return {name: _only(ontology, name, values) for name, values in sorted(chosen.items())}


def without_repeats(values: Values) -> Values:
    """A remark such as "not defined" is no name. A property with mostly repeats, as an author's, has none."""
    uses = Counter(text for _, text in values)
    kept = {(owner, text) for owner, text in values if uses[text] <= MOST_NAMESAKES}
    return kept if 2 * len(kept) >= len(values) else set()


def _merit(name: str, values: Values) -> float:
    """How many entities it names; more where it is called a name, and less where its values are codes too."""
    texts = {text for _, text in values}
    worded = {owner for owner, text in values if not any(map(str.isdigit, text.split()[0]))}
    if len(texts) < 2 or 2 * len(worded) < len({owner for owner, _ in values}):
        return 0
    brevity = 1 / sum(len(text.split()) for text in texts)  # decides between a name and a short definition
    return len(worded) * (2 if is_called_name(name) else 1) + brevity


def _only(ontology: Ontology, name: str, values: Values) -> Table:
    table = names_by(ontology, {name: "exact"})
    rows = zip(entities(ontology).numbers(table["entity"]).tolist(), table["text"], strict=True)
    places = [place for place, (owner, text) in enumerate(rows) if (owner, text.strip()) in values]
    return Table({column: [cells[place] for place in places] for column, cells in table.columns.items()})
