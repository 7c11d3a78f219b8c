"""How well `--subsumptions` places a term that has no equivalent.

python -m benchmarks.subsumptions TRACK...

Every other matched leaf is removed from the target. Its source should then be called narrower than
the leaf's parent, or at least than one of its ancestors.
"""

import sys
from collections import Counter
from pathlib import Path

from pyoxigraph import NamedNode
from scipy.sparse.csgraph import breadth_first_order

from benchmarks.tracks import Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.features.structure import parents
from storematch.model import Alignment, Relation
from storematch.store.opening import open_store
from storematch.store.protocol import Change, filled_with
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import load_recipe


def without(ontology: Ontology, iris: set[str]) -> Ontology:
    [graph], gone, store = ontology.scope.graphs, set(map(NamedNode, iris)), open_store(None)
    kept = [t for t in ontology.store.triples(graph) if t.subject not in gone and t.object not in gone]
    store.write(Change(replace={graph: filled_with(lambda: kept)}))
    return Ontology(store, ontology.scope, ontology.view)


def outcomes(pair: Pair) -> Counter[str]:
    source, target = pair.ontologies
    iris, up = entities(target).iris, parents(target)
    leaves = {iris[n]: n for n in ((up.sum(axis=0) == 0) & (up.sum(axis=1) > 0)).nonzero()[0]}
    matched = sorted((a, b) for link in pair.expected for a, b in (link, link[::-1]) if b in leaves)[::2]
    pruned = without(target, {leaf for _, leaf in matched})
    found = run_match(
        source, pruned, load_recipe("default"), MatchOptions(subsumptions=True), Alignment()
    ).alignment
    broader = {c.source.iri: c.target.iri for c in found if c.relation is Relation.NARROWER}
    counts = Counter(removed=len(matched))
    for term, leaf in matched:
        if term in broader:
            above = breadth_first_order(up, leaves[leaf], return_predecessors=False)
            counts["placed"] += 1
            counts["parent"] += broader[term] in {iris[n] for n in up[[leaves[leaf]]].indices}
            counts["ancestor"] += broader[term] in {iris[n] for n in above}
    return counts


if __name__ == "__main__":
    print("| track | leaves removed | placed | under the parent | under an ancestor |\n|---|---|---|---|---|")
    for track in map(Path, sys.argv[1:]):
        total = sum(map(outcomes, pairs_of(track)), Counter())
        shares = (f"{total[key] / max(total['placed'], 1):.0%}" for key in ("parent", "ancestor"))
        print(f"| {track.name} | {total['removed']} | {total['placed']} |", " | ".join(shares), "|")
