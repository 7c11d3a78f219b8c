import json

import pytest

from storematch.formats.alignments.io import write_alignment
from storematch.model import Alignment, Verdict
from tests.reviewing import pair
from tests.support import REFERENCE

OLD = [pair("same", "x"), pair("gone", "x"), pair("sure", "x"), pair("wide", "x"), pair("wrong", "x")]
NEW = [
    pair("same", "x", confidence=0.901),
    pair("fresh", "x"),
    pair("sure", "x", confidence=0.5),
    pair("wide", "x", "broader"),
    pair("wrong", "x", verdict=Verdict(False, "Ann")),
]


@pytest.mark.parametrize("turned", [False, True])
def test_added_removed_and_changed(cli, tmp_path, turned):
    old, new = tmp_path / "old.rdf", tmp_path / "new.sssom.tsv"
    write_alignment(Alignment(tuple(OLD)), old)
    write_alignment(Alignment(tuple(NEW)).reversed() if turned else Alignment(tuple(NEW)), new)
    status, out, err = cli("diff", old, new, "--json")
    found = json.loads(out)
    names = {change: [row["source"].split("#")[1] for row in rows] for change, rows in found.items()}
    assert (status, names) == (
        0,
        {"added": ["fresh"], "removed": ["gone", "wrong"], "changed": ["sure", "wide"]},
    )
    assert found["removed"][1]["new"]["status"] == "rejected"
    assert ("turned round" in err) == turned
    assert "1 added, 2 removed, 1 changed" in cli("diff", old, new, "--tolerance", "1").err
    assert cli("diff", old, old)[:2] == (0, "")


def test_a_file_against_the_store_has_labels(cli, kb):
    cli("import", REFERENCE, "--store", kb, "--name", "ws", "--source", "workshop", "--target", "shop")
    cli("reject", "ws", "MountainBicycle", "mountain bike", "--store", kb)
    [_, line] = cli("diff", REFERENCE, "ws", "--store", kb).out.splitlines()
    assert line.split()[:4] == ["removed", "MountainBicycle", "mountain", "bike"]
