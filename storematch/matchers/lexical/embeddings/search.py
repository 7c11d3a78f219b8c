"""The nearest vectors: exactly where that is cheap, and otherwise by an inverted file of Faiss."""

import math
from importlib.util import find_spec

import numpy as np

from storematch.matchers.lexical.embeddings.pooling import Vectors
from storematch.model.errors import warn
from storematch.model.similarity import Indices, Scores

COSINES_AT_ONCE = 10_000_000
MOST_EXACT, LEAST_INDEXED = 300_000_000, 5_000  # pairs; vectors on either side, for an index to pay
LISTS = 2  # times the square root of the number of vectors
PROBES = 64  # lists that a query reads
NUMBERS_IN_PART = 4  # of a vector, which the lists hold as 4 bits
SHORTLIST = 8  # times k: so many get their exact cosine
TRAINING, ROUNDS = 40, 8  # vectors for each list, and rounds of k-means


def nearest_vectors(queries: Vectors, among: Vectors, k: int) -> tuple[Indices, Scores]:
    """For each query: the places of the k nearest, and their cosines, which are never below 0."""
    if len(queries) * len(among) > MOST_EXACT and min(len(queries), len(among)) >= LEAST_INDEXED:
        if find_spec("faiss"):
            return indexed(queries, among, k)
        warn("Without faiss-cpu the search is exact, and slow at this size: pip install 'storematch[neural]'")
    return exact(queries, among, k)


def exact(queries: Vectors, among: Vectors, k: int) -> tuple[Indices, Scores]:
    step = max(COSINES_AT_ONCE // len(among), 1)
    places, cosines = np.empty((len(queries), k), np.int64), np.empty((len(queries), k))
    for start in range(0, len(queries), step):
        part = slice(start, start + step)
        block = queries[part] @ among.T
        places[part] = np.argpartition(block, -k, axis=1)[:, -k:]
        cosines[part] = np.take_along_axis(block, places[part], axis=1)
    return places, cosines.clip(0)


def indexed(queries: Vectors, among: Vectors, k: int) -> tuple[Indices, Scores]:
    """The clustering is seeded and runs in one thread, so that the same input gives the same output."""
    import faiss

    size = among.shape[1]
    lists = int(LISTS * math.sqrt(len(among)))
    parts = size // math.gcd(size, NUMBERS_IN_PART)
    rough = faiss.IndexIVFPQFastScan(
        faiss.IndexFlatIP(size), size, lists, parts, 4, faiss.METRIC_INNER_PRODUCT
    )
    rough.cp.niter, rough.cp.max_points_per_centroid, rough.cp.min_points_per_centroid = ROUNDS, TRAINING, 1
    rough.nprobe = PROBES
    index = faiss.IndexRefineFlat(rough)
    index.k_factor, threads = SHORTLIST, faiss.omp_get_max_threads()
    faiss.omp_set_num_threads(1)
    try:
        index.train(among)
        index.add(among)
        cosines, places = index.search(queries, k)
    finally:
        faiss.omp_set_num_threads(threads)
    return places.clip(0), cosines.clip(0).astype(np.float64)  # a place that stays empty has the cosine 0
