import pytest
from pyoxigraph import RdfFormat, parse
from pyparsing import ParserElement

SHOP, WORKSHOP = "http://example.org/shop#", "http://example.org/workshop#"
DATA = f"""@prefix w: <{WORKSHOP}> .
<urn:x:1> a w:Tandem, w:CargoBicycle ; w:weight 19.5 ; <urn:x:colour> "red" ; w:ownedBy [ a w:Customer ] .
"""


@pytest.fixture
def translate(cli, kb, tmp_path):
    pairs = {"Tandem": "C0107", "weight": "P0207", "ownedBy": "P0203", "Customer": "C0136"}
    (tmp_path / "pairs.csv").write_text("".join(f"{WORKSHOP}{a},{SHOP}{b}\n" for a, b in pairs.items()))
    cli(
        "import",
        tmp_path / "pairs.csv",
        "--store",
        kb,
        "--name",
        "ws",
        "--source",
        "workshop",
        "--target",
        "shop",
    )
    (tmp_path / "data.ttl").write_text(DATA)
    return lambda data, *more: cli("translate", data, "--through", "ws", "--store", kb, *more)


def test_there_and_back(translate, tmp_path):
    status, out, err = translate(tmp_path / "data.ttl", "--report", tmp_path / "left.csv")
    assert status == 0
    assert "4 of 6 statements into the terms of the target" in err
    assert f"{SHOP}C0107" in out and f"{WORKSHOP}Tandem" not in out
    assert (tmp_path / "left.csv").read_text().splitlines()[1:] == [
        f"{WORKSHOP}CargoBicycle,,class,1",
        "urn:x:colour,,,1",
    ]
    assert translate(tmp_path / "data.ttl").out == out
    (tmp_path / "there.ttl").write_text(out)
    translate(tmp_path / "there.ttl", "-o", tmp_path / "back.rdf")
    back, start = parse(path=tmp_path / "back.rdf"), parse(DATA, RdfFormat.TURTLE)
    assert {q.predicate for q in back} == {q.predicate for q in start}


def test_a_graph_into_the_store_and_a_query_through_agree(translate, cli, kb):
    assert translate("workshop", "--name", "as-shop")[:2] == (0, "")
    text = f"SELECT ?bike ?kg {{ ?bike a <{SHOP}C0107> ; <{SHOP}P0207> ?kg }}"
    direct = cli("query", text, "--store", kb, "--graph", "as-shop").out
    assert direct.split()[2:] == [WORKSHOP + "bike1042", "19.5"]
    arguments = "--store", kb, "--graph", "workshop"
    assert cli("query", text, *arguments, "--through", "ws").out == direct
    printed = cli("query", text, *arguments, "--through", "ws", "--show-query").out
    assert cli("query", printed, *arguments).out == direct


def test_named_graphs_are_kept(translate, tmp_path):
    (tmp_path / "data.nq").write_text(f'<urn:x:1> <{WORKSHOP}weight> "1" <urn:x:g> .\n')
    assert "named graphs" in translate(tmp_path / "data.nq", "-o", tmp_path / "out.ttl").err
    translate(tmp_path / "data.nq", "-o", tmp_path / "out.nq")
    assert (tmp_path / "out.nq").read_text() == f'<urn:x:1> <{SHOP}P0207> "1" <urn:x:g> .\n'


@pytest.mark.parametrize(
    ("more", "message"),
    [(["--to", "nowhere"], "no side"), (["--name", "shop"], "already has"), (["-o", "out.doc"], "syntax")],
)
def test_bad_options(translate, tmp_path, more, message):
    status, out, err = translate(tmp_path / "data.ttl", *more)
    assert (status, out) == (2, "")
    assert message in err


def test_foreign_data_needs_a_direction(translate, tmp_path):
    (tmp_path / "foreign.nt").write_text("<urn:x:a> <urn:x:b> <urn:x:c> .\n")
    assert "--to" in translate(tmp_path / "foreign.nt").err
    assert translate(tmp_path / "foreign.nt", "--to", "shop").status == 0


def test_a_rewritten_query_frees_the_store_where_pyparsing_caches(translate, cli, kb):
    ParserElement.enable_packrat()  # as matplotlib does, for the whole process
    query = "query", f"SELECT * {{ ?bike a <{SHOP}C0107> }}", "--store", kb, "--graph", "workshop"
    assert cli(*query, "--through", "ws").status == 0
    assert cli("store", "list", "--store", kb, "--lock-wait", 0).status == 0
