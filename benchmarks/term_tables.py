"""How well an ontology's bare labels, given as a list of terms, are matched.

python -m benchmarks.term_tables TRACK...

The source loses its IRIs, synonyms and hierarchy. The rival pairs the names that are equal once normalised.
"""

import sys
from dataclasses import replace
from pathlib import Path

import storematch
from benchmarks.tracks import Counts, Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.names import entity_at, names
from storematch.measures.text import normalised
from storematch.model import Correspondence


def counts(pair: Pair) -> tuple[Counts, Counts]:
    source, target = pair.ontologies
    terms = {(term := entity_at(source, number)).name: term for number in range(len(entities(source)))}
    found = [c for c in storematch.match(list(terms), pair.target) if c.source.label in terms]
    theirs = dict(zip(names(target).normalised[::-1], names(target).owners.tolist()[::-1], strict=True))
    equal = [
        Correspondence(term, entity_at(target, theirs[normalised(name)]))
        for name, term in terms.items()
        if normalised(name) in theirs
    ]
    return pair.count(replace(c, source=terms[c.source.name]) for c in found), pair.count(equal)


if __name__ == "__main__":
    print("| track | as a list | equal names |\n|---|---|---|")
    for track in map(Path, sys.argv[1:]):
        ours, rival = (sum(each, Counts()) for each in zip(*map(counts, pairs_of(track)), strict=True))
        print(f"| {track.name} | {ours} | {rival} |")
