"""How long `serve` takes to suggest terms, beside a request for the manifest, which searches nothing.

python -m benchmarks.search_speed [--terms 100000 | --ontology FILE]
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

import httpx
import numpy as np

import storematch
from benchmarks.generated import generate
from storematch.features.names import labels
from storematch.workflow.ontologies.sides import open_side
from storematch.workflow.ontologies.stores import opened

TEXTS = 60  # of each sort
PAUSE = 0.8  # seconds, after which the server has let go of its folder


def measure(ontology: Path, kb: Path) -> None:
    with storematch.open(kb) as workspace:
        workspace.load(ontology, "terms")
    with opened(kb) as store:
        every = list(filter(None, labels(open_side(store, "terms").ontology())))
    whole = random.Random(0).sample(every, TEXTS)
    sorts = {
        "one letter": [label[:1] for label in whole],
        "a start": [label[: len(label) * 2 // 3 + 1] for label in whole],
        "a misspelling": [label[:2] + label[3:] for label in whole],
        "a whole label": whole,
    }
    with storematch.serve(kb, port=0, wait=False) as server, httpx.Client(trust_env=False) as client:

        def milliseconds(text: str | None, pause: float = 0) -> float:
            time.sleep(pause)
            path, start = "/suggest/entity" * bool(text), time.perf_counter()
            client.get(
                f"{server.url}reconcile/terms{path}", params={"prefix": text}, timeout=600
            ).raise_for_status()
            return 1000 * (time.perf_counter() - start)

        print(f"{len(every):,} terms. The first request takes {milliseconds('a') / 1000:.1f} s.")
        times = {"the manifest": [milliseconds(None) for _ in whole]}
        times |= {title: list(map(milliseconds, texts)) for title, texts in sorts.items()}
        times["a start, after a pause"] = [milliseconds(text, PAUSE) for text in sorts["a start"][:15]]
    for title, taken in times.items():
        print(f"{title:24} median {np.median(taken):5.1f} ms  95% within {np.percentile(taken, 95):5.1f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terms", type=int, default=100_000)
    parser.add_argument("--ontology", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(arguments.ontology or generate(Path(scratch), arguments.terms)[0], Path(scratch) / "kb")
