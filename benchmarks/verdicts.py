"""The time of one verdict on a large alignment, beside that of writing the alignment whole.

python -m benchmarks.verdicts [--pairs 100000]
"""

import argparse
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from storematch.model import Alignment, Correspondence, Entity
from storematch.model.vocabulary import OWL, RDF, RDFS
from storematch.store.opening import open_store
from storematch.workflow.alignments.exchange import import_alignment
from storematch.workflow.ontologies.loading import load
from storematch.workflow.review.deciding import accept, reject, undo

REPEATS = 5


def term(side: str, number: int) -> str:
    return f"http://example.org/{side}#T{number}"


def seconds(function, *arguments) -> float:
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def measure(folder: Path, pairs: int) -> None:
    for side in "ab":
        with open(folder / f"{side}.nt", "w") as file:
            for n in range(pairs):
                print(f"<{term(side, n)}> <{RDF}type> <{OWL}Class> .", file=file)
                print(f'<{term(side, n)}> <{RDFS}label> "term {n}" .', file=file)
    records = (Correspondence(Entity(term("a", n)), Entity(term("b", n))) for n in range(pairs))
    with closing(open_store(folder / "kb", create=True)) as store:
        load(store, [folder / "a.nt", folder / "b.nt"])
        whole = seconds(import_alignment, store, Alignment(tuple(records)), "ab", "a", "b")
        print(f"{'import of all pairs':24}{whole:9.3f} s")
        cases = {
            "reject": lambda n: reject(store, "ab", term("a", n), term("b", n)),
            "undo": lambda n: undo(store, "ab", term("a", n), term("b", n)),
            "accept a new pair": lambda n: accept(store, "ab", term("a", n), term("b", n + 1)),
            "accept by labels": lambda n: accept(store, "ab", f"term {n}", f"term {n}"),
        }
        for title, case in cases.items():
            median = statistics.median(seconds(case, n) for n in range(REPEATS))
            print(f"{title:24}{median:9.3f} s  1/{whole / median:,.0f} of the import")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=100_000)
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), parser.parse_args().pairs)
