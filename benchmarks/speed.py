"""Time and peak memory of `storematch match`, files to output file, beside LogMap in the same run.

python -m benchmarks.speed DATA --logmap COMMAND [--only start anatomy zfa-cl ...] [--runs N]

COMMAND is called as `COMMAND full|lite SOURCE TARGET OUT_FOLDER`.
"""

import argparse
import gzip
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks.processes import STOREMATCH, Command, alternating, cost_of

PARSE = """
import sys, pyoxigraph
for path in sys.argv[1:]:
    pyoxigraph.Store().bulk_load(path=path, format=pyoxigraph.RdfFormat.RDF_XML, base_iri="http://example.org/")
"""
WORKS = {
    "conference": ("conference/cmt.owl", "conference/ekaw.owl"),
    "anatomy": ("anatomy/mouse.owl", "anatomy/human.owl"),
    "zfa-cl": ("field/zfa.obo.gz", "field/cl.ofn.gz"),
    "envo-sweet": ("field/envo.obo.gz", "field/sweet.ttl.gz"),
    "schema-dbpedia": ("field/schema.ttl.gz", "field/dbpedia.ttl.gz"),
    "qudt-om": ("field/qudt.ttl.gz", "field/om.rdf.gz"),
    "jc3iedm-mio": ("field/jc3iedm.owl.gz", "field/mio.owl.gz"),
    "large": ("large/nalt.zip", "large/agrovoc.zip"),
}


def unpacked(path: Path, folder: Path) -> Path:
    """LogMap reads no archives."""
    if path.suffix == ".gz":
        (folder / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        return folder / path.stem
    if path.suffix != ".zip":
        return path
    with zipfile.ZipFile(path) as archive:
        return Path(archive.extract(max(archive.infolist(), key=lambda member: member.file_size), folder))


def compare(work: str, data: Path, logmap: str, runs: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        files = [unpacked(data / name, Path(scratch)) for name in WORKS[work]]
        commands: dict[str, Command] = {
            "storematch": [STOREMATCH, "match", *files, "-o", Path(scratch, "out.rdf"), "--timings"],
            "LogMap": [logmap, "full", *files, Path(scratch, "full")],
        }
        if not WORKS[work][0].startswith("field/"):  # pyoxigraph alone does not read all of those
            commands["LogMapLt"] = [logmap, "lite", *files, Path(scratch, "lite")]
            commands["parsing alone"] = [sys.executable, "-c", PARSE, *files]
        costs = alternating(commands, runs)
    ours = costs["storematch"]
    print(f"\n{work}\n{'':14}{'seconds':>9}{'MB':>8}  storematch's share of that time, memory")
    for name, cost in costs.items():
        shares = f"{ours.seconds / cost.seconds:8.3f}{ours.megabytes / cost.megabytes:8.3f}"
        print(f"{name:14}{cost.seconds:9.2f}{cost.megabytes:8.0f}{shares}")
    print(ours.log, flush=True)


def start_up() -> None:
    costs = alternating({"help": [STOREMATCH, "--help"], "bare": [sys.executable, "-c", "pass"]}, 21)
    print(f"storematch --help: {costs['help'].seconds / costs['bare'].seconds:.1f} times a bare python")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--logmap", required=True)
    parser.add_argument("--only", nargs="+", choices=["start", *WORKS], default=["start", *WORKS])
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:  # its first call may fetch the peer
        cost_of([arguments.logmap, "lite", *(arguments.data / name for name in WORKS["conference"]), folder])
    for chosen in arguments.only:
        if chosen == "start":
            start_up()
        else:
            compare(chosen, arguments.data, arguments.logmap, arguments.runs)
