"""How long a clean file takes to load, checks included, as a ratio to pyoxigraph alone.

    python -m benchmarks.loading ONTOLOGY... [--repeats N] [--disk]

Each ontology is saved in every syntax that pyoxigraph reads. Clean RDF/XML is also timed as it is.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from storematch.formats.rdf.load import load_rdf, read_quads

GRAPH = ox.NamedNode("urn:benchmark:graph")
EXTENSIONS = ("rdf", "ttl", "nt", "jsonld", "nq", "trig")


def clean_files(ontology: Path, folder: Path) -> Iterator[tuple[str, Path, ox.RdfFormat]]:
    with suppress(SyntaxError):
        ox.Store().load(path=ontology, format=ox.RdfFormat.RDF_XML)
        yield "as published", ontology, ox.RdfFormat.RDF_XML
    triples = [quad.triple for quad in read_quads(ontology)]
    for extension in EXTENSIONS:
        syntax = ox.RdfFormat.from_extension(extension)
        graph = ox.NamedNode("urn:benchmark:own") if extension in ("nq", "trig") else None
        ox.serialize((ox.Quad(*triple, graph) for triple in triples), folder / "clean", syntax)
        yield syntax.name, folder / "clean", syntax
    quads = (ox.Quad(*triple, ox.NamedNode(f"urn:benchmark:{n % 3}")) for n, triple in enumerate(triples))
    ox.serialize(quads, folder / "clean", ox.RdfFormat.N_QUADS)
    yield "three graphs", folder / "clean", ox.RdfFormat.N_QUADS


def seconds(fill: Callable[[ox.Store], None], on_disk: bool) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        store = ox.Store(folder if on_disk else None)
        wall, cpu = time.perf_counter(), time.process_time()
        fill(store)
        taken = time.perf_counter() - wall, time.process_time() - cpu
        del store  # it must close before its folder goes
        return taken


def compare(path: Path, syntax: ox.RdfFormat, repeats: int, on_disk: bool) -> str:
    """The two take turns, and each keeps its best time."""
    fills = (
        lambda store: load_rdf(path, store, GRAPH),
        lambda store: store.bulk_load(path=path, format=syntax, to_graph=GRAPH),
    )
    rounds = [[seconds(fill, on_disk) for fill in fills] for _ in range(repeats)]
    (wall, cpu), (peer_wall, peer_cpu) = (
        map(min, zip(*runs, strict=True)) for runs in zip(*rounds, strict=True)
    )
    return f"{wall:7.3f} s {peer_wall:8.3f} s {wall / peer_wall:6.2f} {cpu / peer_cpu:9.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("ontologies", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--disk", action="store_true", help="load into a store on disk")
    arguments = parser.parse_args()
    for ontology in arguments.ontologies:
        print(f"{ontology.name:14}storematch pyoxigraph  ratio CPU ratio")
        with TemporaryDirectory() as folder:
            for name, path, syntax in clean_files(ontology, Path(folder)):
                print(f"{name:15}{compare(path, syntax, arguments.repeats, arguments.disk)}", flush=True)


if __name__ == "__main__":
    main()
