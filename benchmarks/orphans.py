"""How often a term whose partner was deleted gets another.

python -m benchmarks.orphans TRACK...
"""

import sys
import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import pyoxigraph as ox

from benchmarks.quality import aligned
from benchmarks.tracks import Link, Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.model import Alignment
from storematch.workflow.ontologies.sides import open_side
from storematch.workflow.recipes.recipe import load_recipe


@dataclass(frozen=True)
class Thinned(Pair):
    """A pair whose target, in RDF/XML, has lost the partners of every other term that the reference pairs."""

    half: int = 0  # the first half is for measuring, and the second for fitting

    @cached_property
    def _whole(self) -> Pair:
        return Pair(self.name, self.source, self.target, self.reference, self.kinds, self.coverage)

    @cached_property
    def _partners(self) -> list[Link]:
        targets = set(entities(self._whole.ontologies[1]).iris)
        return [link if link[1] in targets else link[::-1] for link in self._whole.expected]

    @cached_property
    def orphans(self) -> set[str]:
        return set(sorted({source for source, _ in self._partners})[self.half :: 2])

    @cached_property
    def _deleted(self) -> set[str]:
        return {target for source, target in self._partners if source in self.orphans}

    @cached_property
    def expected(self) -> set[Link]:
        return {link for link in self._whole.expected if self._deleted.isdisjoint(link)}

    @cached_property
    def ontologies(self) -> tuple[Ontology, Ontology]:
        base = self.target.absolute().as_uri()
        statements = ox.parse(path=self.target, format=ox.RdfFormat.RDF_XML, base_iri=base, lenient=True)
        kept = (s.triple for s in statements if self._deleted.isdisjoint((s.subject.value, s.object.value)))
        source = self._whole.ontologies[0]
        with tempfile.TemporaryDirectory() as folder:
            ox.serialize(kept, file := Path(folder, "thinned.nt"), ox.RdfFormat.N_TRIPLES)
            return source, open_side(None, file).ontology(source.view)

    def paired_orphans(self, alignment: Alignment) -> int:
        return len(self.orphans & {c.source.iri for c in alignment})


@cache
def thinned(pair: Pair, half: int = 0) -> Thinned:
    return Thinned(pair.name, pair.source, pair.target, pair.reference, pair.kinds, pair.coverage, half)


def main(tracks: list[Path]) -> None:
    for track in tracks:
        pairs = [thinned(pair) for pair in pairs_of(track)]
        paired = sum(pair.paired_orphans(aligned(pair, load_recipe("default"))) for pair in pairs)
        orphans = sum(len(pair.orphans) for pair in pairs)
        print(f"{track.name:20} {paired / orphans:.3f}  ({paired} of {orphans} orphans are paired)")


if __name__ == "__main__":
    main([Path(word) for word in sys.argv[1:]])
