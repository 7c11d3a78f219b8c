"""The mappings and cross-references that an ontology states, as an alignment."""

import json
import re
from collections import Counter

from storematch.features.names import look_up
from storematch.formats.alignments.relations import parse_relation
from storematch.model import Alignment, Correspondence, Entity, InputError
from storematch.model.curies import Prefixes
from storematch.model.errors import warn
from storematch.model.iris import is_iri, mend_iri, namespace
from storematch.model.vocabulary import OBO, OIO, OWL
from storematch.store.queries import query_text
from storematch.workflow.ontologies.sides import Side, prefixes_of_sides

NAMED = 5  # prefixes, in a warning
_CURIE = re.compile(r"([A-Za-z][\w.-]*):(\S+)", re.ASCII)


def stated_mappings(side: Side) -> Alignment:
    """A cross-reference keeps its own predicate, as it does not say how its two ends are related."""
    table = side.store.select(query_text("alignments/stated-mappings"), side.scope.graphs)
    declared = dict(prefixes_of_sides(side))
    prefixes, assumed, unread = Prefixes(declared), Counter[str](), []
    found = set()
    for subject, predicate, text in sorted(set(table.rows("entity", "predicate", "value"))):
        value = prefixes.expand(text.strip())
        if value is None and (curie := _CURIE.fullmatch(text.strip())):
            value = f"{OBO}{curie[1]}_{curie[2]}"
            assumed[curie[1]] += 1
        if not is_iri(value := mend_iri(value or "")):
            unread.append(text)
        elif value != subject and not (predicate.startswith(OWL) and namespace(value) == namespace(subject)):
            found.add((subject, predicate, value))
    if unread:
        warn(f"Left out {len(unread):,} values that are no IRI and no CURIE, such as '{unread[0][:80]}'.")
    if not found:
        raise InputError(f"{side.title} is an ontology that states no mappings and no cross-references.")
    if assumed:
        names = ", ".join(name for name, _ in assumed.most_common(NAMED))
        more = f" and {len(assumed) - NAMED:,} more" * (len(assumed) > NAMED)
        warn(f"{side.title} does not declare {names}{more}. As in OBO, X:1 is taken as {OBO}X_1.")
    iris = sorted({iri for subject, _, value in found for iri in (subject, value)})
    known = {
        iri: entity or Entity(iri) for iri, entity in zip(iris, look_up(side.ontology(), iris), strict=True)
    }
    records = tuple(_record(known[s], predicate, known[value]) for s, predicate, value in sorted(found))
    declared = {name: f"{OBO}{name}_" for name in assumed} | {"oboInOwl": OIO} | declared
    used = {space for space in declared.values() if any(iri.startswith(space) for iri in (*iris, OIO))}
    curie_map = json.dumps({n: space for n, space in declared.items() if space in used}, sort_keys=True)
    return Alignment(records, side.iri, None, (("curie_map", curie_map),))


def _record(source: Entity, predicate: str, target: Entity) -> Correspondence:
    """OWL's predicates join terms of one kind."""
    if predicate.startswith(OWL) and target.kind is None:
        target = Entity(target.iri, source.kind)
    relation = parse_relation(predicate)[0]
    return Correspondence(source, target, relation, predicate=predicate, confidence_stated=False)
