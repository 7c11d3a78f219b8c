"""Each ontology's prefixes, as the catalog keeps them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping

from pyoxigraph import Literal, NamedNode, Quad

from storematch.model import Alignment
from storematch.model.curies import BUILT_IN, is_prefix
from storematch.model.iris import namespace
from storematch.model.vocabulary import CATALOG_GRAPH, SM
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import read_catalog


def put_prefixes(change: Change, graph: str, declared: Mapping[str, str]) -> None:
    """For an ontology whose entry the change writes. The empty name is the file's default prefix."""
    if kept := {name: space for name, space in declared.items() if space not in BUILT_IN.values()}:
        text = Literal(json.dumps(kept, ensure_ascii=False, sort_keys=True))
        change.insert.append(
            Quad(NamedNode(graph), NamedNode(SM + "prefixes"), text, NamedNode(CATALOG_GRAPH))
        )


def read_prefixes(store: Store, graphs: Iterable[str] | None = None) -> dict[str, str]:
    """Of these ontologies, or of all. A default prefix takes its ontology's name, unless that is declared.

    A name that they use for different namespaces is left out, as it could mean either.
    """
    chosen = None if graphs is None else set(graphs)
    meanings: dict[str, set[str]] = defaultdict(set)
    for entry in read_catalog(store).ontologies.values():
        if entry.prefixes and (chosen is None or entry.graph in chosen):
            declared = json.loads(entry.prefixes)
            if default := declared.pop("", None):
                declared.setdefault(entry.name, default)
            for name, space in declared.items():
                meanings[name].add(space)
    return {
        name: space
        for name, (space, *others) in sorted(meanings.items())
        if not others and is_prefix(name, space)
    }


def prefixes_of(store: Store, name: str, alignment: Alignment) -> dict[str, str]:
    """One for each namespace of a stored alignment's terms, where its ontologies declare one."""
    entry = read_catalog(store).alignment(name)
    graphs = [graph for side in (entry.source, entry.target) if not side.store for graph in side.graphs]
    used = {namespace(iri) for record in alignment.records for iri in record.pair}
    longest_first = sorted(read_prefixes(store, graphs).items(), key=lambda item: -len(item[0]))
    names = {space: prefix for prefix, space in longest_first if space in used}
    return {prefix: space for space, prefix in names.items()}
