"""Fuzz the ontology readers. Needs `pip install atheris`.

    python -m benchmarks.fuzz_ontologies xml|turtle|json|owl|obo|obographs|table|xlsx|packed CORPUS_FOLDER

Any input must give an InputError, or triples that serialise and parse again strictly.
libFuzzer's flags, such as -max_total_time=180, may follow. For xlsx, the input is the XML of a sheet.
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

with atheris.instrument_imports(include=["storematch.formats"]):
    from storematch.formats.rdf import horned, jsonld, n3, obo, obographs, owlxml, rdfxml  # noqa: F401
    from storematch.formats.rdf.headers import declared_iris
    from storematch.formats.rdf.load import load_rdf
    from storematch.formats.terms import concepts  # noqa: F401
    from storematch.formats.workbooks import workbook_bytes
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
    "obographs": ["obographs.json"],
    "table": ["inventory.csv"],
}
SHEET = "xl/worksheets/sheet1.xml"
WORKBOOK = zipfile.ZipFile(io.BytesIO(workbook_bytes("terms", [["id", "label"], [1.0, "kiln"]])))


def seeds(kind: str) -> list[bytes]:
    if kind == "xlsx":
        return [WORKBOOK.read(SHEET)]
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


def in_workbook(sheet: bytes) -> bytes:
    """Changed bytes of an archive would seldom pass its checksums."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in WORKBOOK.namelist():
            archive.writestr(name, sheet if name == SHEET else WORKBOOK.read(name))
    return content.getvalue()


def check(path: Path, data: bytes) -> None:
    path.write_bytes(in_workbook(data) if path.suffix == ".xlsx" else data)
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
        path = Path(folder, {"table": "input.csv", "xlsx": "input.xlsx"}.get(kind, "input"))
        atheris.Setup([program, corpus, *flags], lambda data: check(path, data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
