"""HermiT on plain RDF, as a user would run it: none of our reading or writing of axioms is involved."""

import re
import subprocess
import tempfile
from pathlib import Path

import owlready2
from pyoxigraph import RdfFormat, serialize

from storematch.formats.bridge import bridge_triples
from storematch.reasoning.hermit.process import java

INCONSISTENT, REFUSED = "inconsistent", "refused"
HERMIT = Path(owlready2.__file__).parent / "hermit"


def joined(source, target, pairs):
    triples = [
        t for side in (source, target) for graph in side.scope.dataset for t in side.store.triples(graph)
    ]
    triples += [triple for pair in pairs for triple in bridge_triples(pair)]
    return [triple for triple in triples if not triple.predicate.value.endswith("#imports")]


def faults_of(graphs):
    """For each list of triples, its unsatisfiable classes and properties, or INCONSISTENT, or REFUSED."""
    found = []
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.owl") for number in range(len(graphs))]
        for file, triples in zip(files, graphs, strict=True):
            serialize(triples, file, RdfFormat.RDF_XML)
        while len(found) < len(files):
            found += _batch(files[len(found) :])
    return found


def _batch(files):
    command = [
        java(),
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-cp",
        f"{HERMIT}:{HERMIT / 'HermiT.jar'}",
    ]
    command += [
        "org.semanticweb.HermiT.cli.CommandLine",
        "--ignoreUnsupportedDatatypes",
        "-k",
        "-c",
        "-O",
        "-D",
    ]
    done = subprocess.run(
        [*command, *(f.as_uri() for f in files)], capture_output=True, text=True, timeout=300
    )
    found = []
    for output in done.stdout.split("Thing is satisfiable.")[1:]:
        empty = re.findall(r"^Equivalent.*owl#(?:Nothing|bottom).*$", output, re.MULTILINE)
        found.append(
            {iri for iri in re.findall(r"[<>](http[^<> ]*)>", " ".join(empty)) if "/owl#" not in iri}
        )
    if "InconsistentOntology" in done.stderr:
        return [*found, {INCONSISTENT}]
    if "Non-simple" in done.stderr:
        return [*found, {REFUSED}]
    assert not done.stderr, done.stderr
    return found
