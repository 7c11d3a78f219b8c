"""What the review page waits for on a large alignment, beside the time to read its records whole.

python -m benchmarks.review_speed [--pairs 100000]
"""

import argparse
import random
import statistics
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks.verdicts import REPEATS, seconds, term
from storematch.model import Alignment, Correspondence, Entity, Evidence
from storematch.model.vocabulary import OWL, RDFS
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.exchange import import_alignment
from storematch.workflow.ontologies.loading import load
from storematch.workflow.ontologies.stores import opened
from storematch.workflow.review.deciding import accept
from storematch.workflow.review.paging import Selection
from storematch.workflow.review.service import ReviewService


def build(folder: Path, pairs: int) -> Path:
    for side in "ab":
        with open(folder / f"{side}.ttl", "w") as file:
            for n in range(pairs):
                about = f'<{RDFS}label> "term {n}" ; <{RDFS}subClassOf> <{term(side, n // 8)}>'
                print(f"<{term(side, n)}> a <{OWL}Class> ; {about} .", file=file)
    chance = random.Random(0)
    records = tuple(
        Correspondence(*map(Entity, ends(n)), confidence=score, evidence=(Evidence("names", score),))
        for n, score in enumerate(round(chance.random(), 4) for _ in range(pairs))
    )
    with opened(folder / "kb", create=True) as store:
        load(store, [folder / "a.ttl", folder / "b.ttl"])
        import_alignment(store, Alignment(records), "ab", "a", "b")
    return folder / "kb"


def ends(number: int) -> tuple[str, str]:
    return term("a", number), term("b", number)


def measure(kb: Path) -> None:
    with opened(kb) as store:
        whole = seconds(read_records, store, "ab")
    service = ReviewService(kb)

    def show(title: str, time: float) -> None:
        print(f"{title:32}{time:9.3f} s  1/{whole / time:,.0f}", flush=True)

    def after_a_command(number: int) -> float:
        service.lease.close()
        with opened(kb) as store:
            accept(store, "ab", *ends(number))
        return seconds(service.page, "ab", Selection())

    show("reading the records whole", whole)
    with closing(service.lease):
        show("first page", seconds(service.page, "ab", Selection()))
        show("first pair", seconds(service.pair, "ab", ends(0)))
        cases = {
            "another page": lambda n: service.page("ab", Selection(status="proposed", offset=500 * n)),
            "a search": lambda n: service.page("ab", Selection(search=f"term 12{n}")),
            "another pair": lambda n: service.pair("ab", ends(n + 1)),
            "a verdict": lambda n: service.decide("ab", "reject", ends(n)),
        }
        for title, case in cases.items():
            show(title, statistics.median(seconds(case, n) for n in range(REPEATS)))
        show("a page after `storematch accept`", statistics.median(map(after_a_command, range(REPEATS))))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=100_000)
    with tempfile.TemporaryDirectory() as scratch:
        measure(build(Path(scratch), parser.parse_args().pairs))
