import json

from storematch.formats.alignments.io import write_alignment
from tests.reasoning.cases import case, declared
from tests.servers import endpoint  # noqa: F401
from tests.support import A, B, turtle

SOURCE = """:A < [ on :p minCardinality 2 ] . :C < [ on :d hasValue "x"@en ] . :i :d 5 .
    :B < [ owl:unionOf ( :A :C ) ] ."""
TARGET = ":p a owl:FunctionalProperty . :d rdfs:range xsd:integer ."


def test_check_repair_and_merge_behind_an_endpoint(cli, endpoint, tmp_path):  # noqa: F811
    for name, body, namespace in (("a", SOURCE, A), ("b", TARGET, B)):
        (tmp_path / f"{name}.ttl").write_text(turtle(declared(body), namespace))
    write_alignment(case(SOURCE, TARGET, "p = p, d = d, A = A 0.5")[2], tmp_path / "ab.rdf")
    store = ("--store", endpoint)
    cli("load", tmp_path / "a.ttl", tmp_path / "b.ttl", *store)
    cli("import", tmp_path / "ab.rdf", "--name", "ab", "--source", "a", "--target", "b", *store)
    report = json.loads(cli("check", "ab", *store, "--fast", "--json").out)
    assert (report["unsatisfiable"], len(report["gaps"])) == ([A + "A", A + "B", A + "C", B + "A"], 1)
    assert cli("repair", "ab", *store, "--fast").status == 0
    assert cli("merge", "ab", *store, "--fast", "-o", tmp_path / "merged.owl").status == 0
