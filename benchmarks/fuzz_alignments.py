"""Fuzz one alignment reader with atheris, starting from what our writers write.

python -m benchmarks.fuzz_alignments xml|sssom|table|json|graph CORPUS_FOLDER [-max_total_time=180]

A reader may only raise InputError. What it reads must be written in every format, and SSSOM and Alignment XML
must give the same claims back.
"""

import sys
import warnings
from functools import partial
from pathlib import Path

import atheris
import pyoxigraph

with atheris.instrument_imports(include=["storematch"]):
    from storematch.formats.alignments import table_writer  # noqa: F401 (so that it is instrumented)
    from storematch.formats.alignments.graphs import Graph
    from storematch.formats.alignments.io import FORMATS, alignment_bytes
    from storematch.formats.alignments.reading import read_graph, read_text
    from storematch.formats.alignments.text import decode
    from storematch.model import Alignment, Correspondence, Entity, InputError, Kind, Relation, Verdict
    from storematch.model.reading import Limits

SEED_FORMATS = {
    "xml": ["alignment"],
    "sssom": ["sssom"],
    "table": ["csv", "tsv", "foam"],
    "json": ["sssom-json"],
    "graph": ["sssom-rdf", "turtle"],
}
NOWHERE = Path("no such folder", "input")


def seeds() -> list[Alignment]:
    source = Entity("http://a.example/#x", Kind.CLASS, '=a "label",\nin two lines')
    target = Entity("http://b.example/B_1", Kind.CLASS, "é")
    verdict = Verdict(True, "kim", "2024-03-04T05:06:07Z", "fine", Relation.EQUIVALENT)
    extras = (("creator_id", "urn:x:1|urn:x:2"), ("http://c.example/#note", "1"), ("notes", "n"))
    records = [
        Correspondence(source, target, confidence=0.5, verdict=verdict),
        Correspondence(source, target, Relation.PART_OF, extras=extras),
        Correspondence(source, target, Relation.OVERLAPPING),
        Correspondence(source, target, Relation.OTHER, predicate="?"),
    ]
    return [Alignment((record,), "http://a.example/", metadata=(("comment", "c"),)) for record in records]


def read(data: bytes, as_graph: bool = False) -> Alignment:
    if not as_graph and (found := read_text("input", decode("input", data), NOWHERE, Limits())) is not None:
        return found
    try:
        quads = list(pyoxigraph.parse(data, pyoxigraph.RdfFormat.TURTLE))
    except SyntaxError as error:
        raise InputError(str(error)) from error
    return read_graph("input", Graph(quads))


def claims(alignment: Alignment) -> list[object]:
    return sorted((c.pair, c.relation, c.confidence) for c in alignment)


def check(as_graph: bool, data: bytes) -> None:
    try:
        alignment = read(data, as_graph)
    except InputError:
        return
    for name in FORMATS:
        try:
            content = alignment_bytes(alignment, name, annotate=True)
        except InputError:
            continue
        if name in ("alignment", "sssom", "sssom-json", "sssom-rdf", "csv"):
            back = claims(read(content, name == "sssom-rdf"))
            assert back == claims(alignment), (name, back, claims(alignment))


def main() -> None:
    program, reader, corpus, *flags = sys.argv
    warnings.simplefilter("ignore")
    Path(corpus).mkdir(exist_ok=True)
    for name in SEED_FORMATS[reader]:
        for number, seed in enumerate(seeds()):
            Path(corpus, f"{name}-{number}").write_bytes(alignment_bytes(seed, name, annotate=True))
    arguments = [program, corpus, f"-artifact_prefix={corpus}-", "-timeout=10", *flags]
    atheris.Setup(arguments, partial(check, reader == "graph"))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
