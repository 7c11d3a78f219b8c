"""Which pairs a batch has, and what their results are called."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from storematch.model import InputError
from storematch.store.schema.catalog import Catalog, check_name
from storematch.workflow.ontologies.loading import name_for

FileOrName = str | Path


@dataclass(frozen=True)
class Pair:
    name: str
    source: FileOrName
    target: FileOrName


def pairs_of(
    ontologies: Sequence[FileOrName], against: FileOrName | None, prefix: str, catalog: Catalog
) -> list[Pair]:
    """With no ontologies given, all of the store's but for those that it holds as imports."""
    if isinstance(ontologies, str | Path):
        ontologies = [ontologies]
    listed = list(ontologies) or sorted(n for n, entry in catalog.ontologies.items() if not entry.imported_as)
    distinct: dict[str, FileOrName] = {}
    for given in listed if against is None else [against, *listed]:
        if not isinstance(given, str | Path):
            raise InputError(f"match-all takes files, names and graph IRIs, not a {type(given).__name__}.")
        distinct.setdefault(os.path.realpath(given) if _is_file(given, catalog) else str(given), given)
    members = list(distinct.values())
    if len(members) < 2:
        raise InputError(f"match-all needs at least two different ontologies, and has {len(members)}.")
    names = _names(members, catalog)
    ends = combinations(members, 2) if against is None else ((other, against) for other in members[1:])
    pairs: dict[str, Pair] = {}
    for source, target in ends:
        pair = Pair(check_name(f"{prefix}{names[source]}-{names[target]}"), source, target)
        other = pairs.setdefault(pair.name.casefold(), pair)  # some file systems ignore case
        if other is not pair:
            raise InputError(
                f"The results for {other.source} with {other.target} and for {source} with {target} would "
                f"both be named '{pair.name}'. Rename a file, or load it with another --name."
            )
    return list(pairs.values())


def _is_file(given: FileOrName, catalog: Catalog) -> bool:
    return given not in catalog.ontologies and os.path.exists(given)


def _names(members: list[FileOrName], catalog: Catalog) -> dict[FileOrName, str]:
    """Files of one name, such as two versions of an ontology, are told apart by their folders."""
    names = {given: _name(given, catalog) for given in members}
    uses = Counter(name.casefold() for name in names.values())
    for given, name in names.items():
        if uses[name.casefold()] > 1 and _is_file(given, catalog):
            names[given] = _name_part(f"{Path(given).resolve().parent.name}-{name}")
    return names


def _name(given: FileOrName, catalog: Catalog) -> str:
    if given in catalog.ontologies:
        return str(given)
    if ":" in str(given) and not _is_file(given, catalog):
        return _name_part(re.split(r"[/#:]", str(given).rstrip("/#:"))[-1])
    return name_for(given)


def _name_part(text: str) -> str:
    return re.sub(r"[^\w.-]+", "-", text).strip("-._") or "ontology"
