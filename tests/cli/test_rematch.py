import json
import shutil
from pathlib import Path

import pytest
import rdflib

import storematch
from storematch import InputError, StorematchWarning
from tests.released.surface import lay_out
from tests.reviewing import declared, pair
from tests.support import A, B, turtle

TERMS = declared("Class", "Wheel Saddle Handlebar Gearbox") + declared("ObjectProperty", "holds")
OTHERS = declared("Class", "Wheel Saddle Handlebars Pedal Transmission") + declared("ObjectProperty", "holds")


@pytest.fixture
def memory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.ttl").write_text(turtle(TERMS, A))
    Path("b.ttl").write_text(turtle(OTHERS, B))
    with storematch.open() as kb:
        kb.load_all(["a.ttl", "b.ttl"])
        yield kb


def sources(kb, name="ab"):
    return " ".join(c.source.name for c in kb.alignment(name))


def test_a_stale_alignment_is_made_again_with_its_options_and_verdicts(cli, memory):
    def run(line):
        return cli(*line.split(), "--store", "kb")

    run("match a.ttl b.ttl --name ab --method strings --kinds class --threshold 0.99")
    run("match a b --name all --method strings --threshold 0.8")
    run("blocks a b -k 2 --name topics --set seed=3")
    run("reject ab Saddle Saddle")
    run("export ab -o ab.csv")
    run("import ab.csv --name copy --source a --target b")
    Path("a.ttl").write_text(turtle(TERMS + declared("Class", "Pedal"), A))
    assert "a.ttl has changed since it was loaded" in run("rematch ab").err
    run("load a.ttl")
    assert "rematch ab" in run("show ab").out
    outcome = run("rematch --stale --json")
    changes = {e["name"]: (e["correspondences"], e["added"], e["removed"]) for e in json.loads(outcome.out)}
    assert changes == {"ab": (2, 1, 0), "all": (5, 1, 0), "topics": (None, None, None)}
    assert outcome.status == 0 and "imported: 'copy'" in outcome.err
    assert [f["subject"] for f in json.loads(run("store verify --json").out)["findings"]] == ["copy"]
    shown = json.loads(run("show ab --json").out)
    assert [c["source_label"] for c in shown["correspondences"]] == ["Pedal", "Wheel"]
    assert shown["counts"] == {"proposed": 2, "accepted": 0, "rejected": 1, "removed": 0}
    assert shown["coverage"] == {end: {"matched": 2, "entities": 5} for end in ("source", "target")}
    assert (shown["method"], shown["stale"]) == ("strings", False)
    assert (shown["options"]["threshold"], shown["options"]["kinds"]) == (0.99, ["class"])


def test_a_changed_option_is_kept_for_the_next_time(memory):
    memory.match("a", "b", "ab", method="strings", threshold=0.99, kinds="class", source_prefix=A + "H")
    assert sources(memory) == ""
    memory.rematch("ab", threshold=0.8)
    memory.rematch(["ab"])
    assert sources(memory) == "Handlebar"


def test_the_input_is_found_from_another_folder_and_is_never_left_out_silently(memory, tmp_path, monkeypatch):
    known = storematch.Alignment((pair("Gearbox", "Transmission"),))
    storematch.write_alignment(known, "known.rdf")
    memory.match("a", "b", "ab", method="strings", input="known.rdf")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    memory.rematch("ab")
    assert "Gearbox" in sources(memory)
    shutil.move(tmp_path / "known.rdf", tmp_path / "moved.rdf")
    with pytest.raises(InputError, match="rdf, which is gone"):
        memory.rematch("ab")
    memory.rematch("ab", input=known)
    with pytest.raises(InputError, match="--input of 'ab' was no file"):
        memory.rematch("ab")


def test_the_background_is_used_again(memory):
    third = ':T a owl:Class ; rdfs:label "gearbox" ; skos:altLabel "transmission" .'
    Path("third.ttl").write_text(turtle(third, "http://example.org/c#"), "utf-16-le")
    memory.match("a", "b", "ab", method="strings", background="third.ttl", encoding="utf-16-le")
    memory.rematch("ab")
    assert "Gearbox" in sources(memory)
    memory.match("a", "b", "ab", background=rdflib.Graph().parse(data=turtle(third)))
    with pytest.raises(InputError, match="--background of 'ab' was no file"):
        memory.rematch("ab")


def test_one_that_fails_does_not_stop_the_others(memory):
    memory.load("b.ttl", "c")
    for target in "bc":
        memory.match("a", target, "a" + target, method="strings")
    memory.drop("b", force=True)
    Path("a.ttl").write_text(turtle(declared("Class", "Wheel"), A))
    with pytest.warns(StorematchWarning) as warned:
        memory.load("a.ttl")
        outcomes = memory.rematch(stale=True)
        assert memory.show("ab").coverage == {}
    assert [(each.name, bool(each.error)) for each in outcomes] == [("ab", True), ("ac", False)]
    assert any("'ab' was not made again" in str(each.message) for each in warned)
    assert sources(memory, "ac") == "Wheel"


def test_runs_that_the_release_stored_are_made_again(cli, tmp_path):
    lay_out(tmp_path)
    store = "--store", tmp_path / "kb"
    for arguments, told in (((), "or --stale"), (("ws", "faulty"), "no recipe"), (("wz",), "no alignment")):
        outcome = cli("rematch", *arguments, *store)
        assert (outcome.status, outcome.out) == (2, "") and told in outcome.err
    assert cli("rematch", "ws", "topics", *store).status == 0
    counts = json.loads(cli("show", "ws", "--json", *store).out)["counts"]
    assert (counts["accepted"], counts["rejected"]) == (3, 1) and counts["proposed"] > 30
