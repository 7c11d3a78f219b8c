"""`neural`'s index beside its exact search, in both directions: recall and CPU time.

python -m benchmarks.embedding_search SOURCE TARGET [SIZE SIZE]

With sizes, each side is also grown to that many vectors, each a blend of two of its own.
"""

import sys
import time

import numpy as np

from storematch.matchers.lexical.embeddings.encoder import Encoder
from storematch.matchers.lexical.embeddings.matcher import Embeddings, by_entity
from storematch.matchers.lexical.embeddings.pooling import Vectors
from storematch.matchers.lexical.embeddings.search import exact, indexed
from storematch.matchers.lexical.embeddings.texts import in_english, phrases
from storematch.matchers.lexical.embeddings.usage import ENGLISH
from storematch.measures.vectors import positions
from storematch.model.entity_filter import EntityFilter
from storematch.workflow.ontologies.sides import open_side

CLOSE = 0.8  # a cosine


def encoded(files: list[str]) -> list[Vectors]:
    sides = [in_english(phrases(open_side(None, file).ontology(EntityFilter()))) for file in files]
    texts, start = sorted({text for side in sides for text in side.texts}), time.process_time()
    vectors = Encoder(ENGLISH, 1).encode(texts)
    print(f"encoding {len(texts):,} names: {time.process_time() - start:.0f} s")
    return [by_entity(side, vectors[positions(side.texts, texts)])[1] for side in sides]


def grown(vectors: Vectors, size: int) -> Vectors:
    first, second = np.random.default_rng(size).integers(len(vectors), size=(2, size))
    blends = vectors[first] + 0.7 * vectors[second]
    return blends / np.linalg.norm(blends, axis=1, keepdims=True)


def compare(first: Vectors, second: Vectors) -> None:
    found = []
    for search in (exact, indexed):
        start = time.process_time()
        both = [search(*sides, Embeddings.candidates) for sides in ((first, second), (second, first))]
        found.append([np.concatenate(part) for part in zip(*both, strict=True)])
        print(f"{search.__name__}, {len(first):,} x {len(second):,}: {time.process_time() - start:.1f} s")
    (places, cosines), (guesses, _) = found
    hit = (places[:, :, None] == guesses[:, None, :]).any(axis=2)
    nearest = hit[np.arange(len(hit)), cosines.argmax(axis=1)]
    close = hit[cosines >= CLOSE]
    print(f"recall: all {hit.mean():.3f}, nearest {nearest.mean():.3f}, close {close.mean():.3f}")


if __name__ == "__main__":
    real = encoded(sys.argv[1:3])
    compare(*real)
    if sizes := sys.argv[3:]:
        compare(*map(grown, real, map(int, sizes)))
