import socket
import sys

import owlready2
import pandas
import pytest

import storematch
from storematch.model import Alignment, Correspondence, Entity, InputError, Verdict
from tests.reviewing import pair
from tests.support import SHOP, WORKSHOP, A, B


def test_an_alignment_shows_its_first_rows_with_labels_as_text():
    marked = Correspondence(Entity(A + '"A', label="<b>&"), Entity(B + "b"))
    html = Alignment((marked, *(pair(f"T{n}", f"T{n}") for n in range(99))))._repr_html_()
    assert "&lt;b&gt;&amp;" in html and "#&quot;A" in html
    assert "100 correspondences, the first 30" in html and html.count("<tr>") == 31


def test_a_frame_has_the_pairs_that_hold():
    records = pair("A", "a", "narrower", 0.25, verdict=Verdict(True)), pair("B", "b", verdict=Verdict(False))
    frame = Alignment(records).to_pandas()
    assert frame.drop(columns="kind").values.tolist() == [
        [A + "A", "A", "narrower", B + "a", "a", 0.25, True]
    ]
    assert list(Alignment().to_pandas().columns) == list(frame.columns)


def test_without_pandas_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="'pandas' extra"):
        Alignment().to_pandas()


@pytest.fixture
def space():
    with storematch.open() as opened:
        opened.match(WORKSHOP, SHOP, "ws", method="strings")
        yield opened


def test_a_folder_opens_twice_and_is_free_after_the_last_close(tmp_path, cli):
    first, second = (storematch.open(tmp_path / "kb", lock_wait=0) for _ in range(2))
    first.load(WORKSHOP)
    first.close()
    second.load(SHOP)
    assert second.query("ASK { GRAPH <urn:storematch:ontology:workshop> { ?s ?p ?o } }")
    with pytest.raises(storematch.ServiceError, match="closed"):
        first.contents()
    second.close()
    assert "shop" in cli("store", "list", "--store", tmp_path / "kb", "--lock-wait", "0").out


def test_a_deleted_folder_is_never_taken_for_the_new_one_in_its_place(tmp_path):
    with storematch.open(tmp_path / "kb") as old:
        old.load(WORKSHOP)
        old.optimize()  # or a flush in the background may put its file into the new folder
        (tmp_path / "kb").rename(tmp_path / "trash")  # the open store may write while it is deleted
        (tmp_path / "kb").mkdir()
        with pytest.raises(storematch.ServiceError, match="locked: an earlier opening in this program"):
            storematch.open(tmp_path / "kb", lock_wait=0)


def test_an_alignment_is_indexed_among_the_pairs_that_hold():
    alignment = Alignment((pair("A", "a", verdict=Verdict(False)), pair("B", "b"), pair("C", "c")), A, B)
    assert (alignment[0], alignment[-1]) == (pair("B", "b"), pair("C", "c"))
    assert alignment[1:] == Alignment((pair("C", "c"),), A, B)


def test_a_filtered_list_or_frame_serves_as_an_alignment(space, tmp_path):
    space.accept("ws", space.alignment("ws")[0].source, space.alignment("ws")[0].target)
    whole = space.alignment("ws")
    chosen = [c for c in whole if c.source.kind == "class" or c.accepted]
    assert 0 < len(chosen) < len(whole) and whole[0].accepted
    frame = whole.to_pandas().query("kind == 'class' or accepted").assign(note="seen")
    for given in (chosen, frame):
        storematch.write_alignment(given, tmp_path / "out.sssom.tsv")
        read = storematch.read_alignment(tmp_path / "out.sssom.tsv")
        assert read.to_pandas().equals(Alignment(tuple(chosen)).to_pandas())
        assert len(space.evaluate(given, "ws").correct) == len(chosen)
        assert len(space.diff("ws", given)) == len(whole) - len(chosen)
    assert ("note", "seen") in read[0].extras


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([(A + "x", B + "y")], "has a tuple"),
        (pandas.DataFrame({"from": [A + "x"], "target": [B + "y"]}), "no column 'source'"),
        (
            pandas.DataFrame({"source": [A + "x", None], "target": [B + "y"] * 2}),
            "Row 1 .* source is missing",
        ),
        (pandas.DataFrame({"source": [A + "x"], "target": [B + "y"], "accepted": ["no"]}), "True or False"),
    ],
)
def test_what_is_no_alignment_is_refused(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        storematch.write_alignment(given, tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_an_answer_gives_a_frame_with_named_and_typed_columns(space):
    frame = space.answer('SELECT ?n ?text { VALUES (?n ?text) { (2 "007") (1.5 UNDEF) } }').to_pandas()
    assert list(frame.columns) == ["n", "text"] and frame["n"].tolist() == [1.5, 2]
    assert frame["text"].isna().tolist() == [True, False] and frame["text"][1] == "007"


def owlready_pair():
    def ontology(world, name, *classes):
        with (made := world.get_ontology(f"http://example.org/{name}#")):
            for word in classes:
                type(word, (owlready2.Thing,), {})
        return made

    world = owlready2.World()
    cars, parts = ontology(world, "cars", "Wheel", "Door"), ontology(world, "parts", "Part")
    cars.Wheel.is_a.append(parts.Part)
    cars.Wheel.comment = ['say "hi"\nto C:\\new']
    cars.imported_ontologies.append(parts)
    return cars, ontology(owlready2.World(), "bikes", "Wheel", "Part")


@pytest.mark.filterwarnings("error::storematch.StorematchWarning")
def test_owlready_objects_go_in_and_come_out_with_nothing_fetched(monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("It went to the network."))
    cars, bikes = owlready_pair()
    with storematch.open() as kb:
        found = kb.match(cars, bikes.world, "cb", method="strings")
        assert found.pairs() == {(cars.Wheel.iri, bikes.Wheel.iri)}
        assert (found.source, found.target) == ("http://example.org/cars", "http://example.org/bikes")
        kb.accept("cb", cars.Door, bikes.Part, relation="narrower")
        world = kb.to_owlready("cb")
    wheel = world[cars.Wheel.iri]
    assert wheel.equivalent_to == [world[bikes.Wheel.iri]] and wheel.comment == cars.Wheel.comment
    assert world["http://example.org/parts#Part"] in wheel.is_a
    assert world[bikes.Part.iri] in world[cars.Door.iri].is_a
