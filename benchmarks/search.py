"""How often `search` has a label's true partner among its first hits, beside a trigram cosine and text2term.

python -m benchmarks.search DATA/anatomy [DATA/conference ...] [--text2term PYTHON]

PYTHON is an interpreter that has text2term. Each source label of the reference's equivalences is looked up in
the target; all three see the target's labels and synonyms.
"""

import argparse
import json
import time
from collections import Counter, defaultdict
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np

from benchmarks.tracks import Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.names import names
from storematch.measures.text import spaced
from storematch.measures.vectors import Bags, shared_columns, tf_idf
from storematch.workflow.search.index import TermIndex

TOP = 5

_TEXT2TERM = """
import json, os, sys
from text2term.term import OntologyTerm
from text2term.tfidf_mapper import TFIDFMapper
sys.stderr = open(os.devnull, "w")  # it complains of each IRI that has no CURIE
for line in sys.stdin:
    texts, names, top = json.loads(line)
    terms = {iri: OntologyTerm(iri, labels=set(own[:1]), synonyms=set(own[1:])) for iri, own in names.items()}
    frame = TFIDFMapper(terms).map(texts, list(map(str, range(len(texts)))), max_mappings=top, min_score=0)
    found = [[] for _ in texts]
    for _, row in frame.sort_values("Mapping Score", ascending=False, kind="stable").iterrows():
        found[int(row["Source Term ID"])].append(row["Mapped Term IRI"])
    print("found", json.dumps(found), flush=True)
"""


def by_trigrams(texts: list[str], named: dict[str, list[str]]) -> list[list[str]]:
    def grams(text: str) -> list[str]:
        padded = f" {spaced(text)} "
        return [padded[place : place + 3] for place in range(len(padded) - 2)]

    owners, flat = zip(*((iri, name) for iri, own in named.items() for name in own), strict=True)
    ours, theirs = tf_idf(*shared_columns(Bags.of(list(map(grams, texts))), Bags.of(list(map(grams, flat)))))
    rows = ((ours[[row]] @ theirs.T).toarray()[0] for row in range(len(texts)))
    return [list(dict.fromkeys(owners[n] for n in np.argsort(-row)[:200] if row[n]))[:TOP] for row in rows]


def by_text2term(peer: Popen, texts: list[str], named: dict[str, list[str]]) -> list[list[str]]:
    print(json.dumps([texts, named, TOP]), file=peer.stdin, flush=True)
    return json.loads(next(line for line in peer.stdout if line.startswith("found ")).removeprefix("found "))


def measure(pair: Pair, peer: Popen | None, counts: dict[str, Counter[str]]) -> None:
    source, target = (TermIndex(ontology, {}) for ontology in pair.ontologies)
    partners = defaultdict(set)
    for link in pair.expected:
        for first, second in (link, link[::-1]):
            if (number := int(source.entities.numbers([first])[0])) >= 0 and target.entities.mask(
                [second]
            ).any():
                partners[number].add(second)
    texts, named = [source.label(number) for number in sorted(partners)], defaultdict(list)
    stated, iris = names(pair.ontologies[1]), entities(pair.ontologies[1]).iris
    for owner, text in zip(stated.owners.tolist(), stated.texts, strict=True):
        named[iris[owner]].append(text)
    start = time.process_time()
    found = {"storematch": [[hit.iri for hit in target.search(text, TOP)] for text in texts]}
    counts["storematch"]["ms"] += round(1000 * (time.process_time() - start))
    found["trigram cosine"] = by_trigrams(texts, named)
    if peer:
        found["text2term"] = by_text2term(peer, [spaced(text) for text in texts], named)
    for tool, hits in found.items():
        for number, ranked in zip(sorted(partners), hits, strict=True):
            first, any_of = (not partners[number].isdisjoint(ranked[:top]) for top in (1, TOP))
            counts[tool].update(labels=1, first=first, top=any_of)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks", nargs="+", type=Path)
    parser.add_argument("--text2term", metavar="PYTHON")
    arguments = parser.parse_args()
    peer = arguments.text2term and Popen(
        [arguments.text2term, "-c", _TEXT2TERM], stdin=PIPE, stdout=PIPE, text=True
    )
    for track in arguments.tracks:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for pair in pairs_of(track):
            measure(pair, peer, counts)
        for tool, count in counts.items():
            first, top, each = (count[key] / count["labels"] for key in ("first", "top", "ms"))
            line = f"{track.name:12} {tool:15} {count['labels']:6,}  first {first:.3f}  in {TOP} {top:.3f}"
            print(line + f"  {each:.1f} ms each" * bool(each))
    if peer:
        peer.communicate()


if __name__ == "__main__":
    main()
