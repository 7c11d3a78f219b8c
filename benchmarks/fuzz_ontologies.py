"""Fuzz the ontology readers. Needs `pip install atheris`.

    python -m benchmarks.fuzz_ontologies xml|turtle|json|owl|obo|packed CORPUS_FOLDER -max_total_time=180

Any input must give an InputError, or triples that serialise and parse again strictly.
"""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path
from subprocess import CompletedProcess
from unittest.mock import patch

import atheris
import pyoxigraph as ox

with atheris.instrument_imports(include=["storematch.formats.rdf"]):
    from storematch.formats.rdf import horned, jsonld, n3, obo, owlxml, rdfxml  # noqa: F401
    from storematch.formats.rdf.headers import declared_iris
    from storematch.formats.rdf.load import load_rdf
from storematch.formats.rdf.horned_worker import as_n_triples
from storematch.model import InputError

FIXTURES = Path(__file__).parents[1] / "fixtures"
GRAPH = ox.NamedNode("urn:fuzz:graph")
SEEDS = {
    "xml": ["*.rdf", "*.owl"],
    "turtle": ["syntaxes/*.ttl", "awkward*/*.ttl"],
    "json": ["*.jsonld"],
    "owl": ["*.ofn", "*.omn", "*.owx"],
    "obo": ["*.obo"],
}


def seeds(kind: str) -> list[bytes]:
    if kind != "packed":
        files = (path for pattern in SEEDS[kind] for path in FIXTURES.rglob(pattern))
        return [path.read_bytes() for path in files if path.stat().st_size < 4000]
    text = '<e:a> <e:p> "é" .\r\n'
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        writer.writestr("a.ttl", text)
    packed = [module.compress(text.encode()) for module in (gzip, bz2, lzma)]
    return [*packed, archive.getvalue(), text.encode("utf-16"), text.encode("utf-32")]


def run_worker_here(command: list[str], **_: object) -> CompletedProcess[bytes]:
    """A process per input would allow only a few inputs a second."""
    syntax, source, target = command[-3:]
    try:
        Path(target).write_bytes(as_n_triples(Path(source).read_bytes().decode(), syntax).encode())
    except BaseException as error:  # a Rust panic is no Exception
        return CompletedProcess(command, 2, b"", str(error).encode())
    return CompletedProcess(command, 0, b"", b"")


def check(path: Path, data: bytes) -> None:
    path.write_bytes(data)
    declared_iris(path)
    store = ox.Store()
    try:
        load_rdf(path, store, GRAPH)
    except InputError as error:
        assert path.name in str(error)
    else:
        again = ox.parse(store.dump(format=ox.RdfFormat.N_QUADS), ox.RdfFormat.N_QUADS)
        assert [quad.graph_name for quad in again] == [GRAPH] * len(store)


def main() -> None:
    program, kind, corpus, *flags = sys.argv
    Path(corpus).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(kind)):
        Path(corpus, f"seed-{number}").write_bytes(seed)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, patch("subprocess.run", run_worker_here):
        flags = [f"-artifact_prefix={corpus}/", "-timeout=20", *flags]
        atheris.Setup([program, corpus, *flags], lambda data: check(Path(folder, "input"), data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
