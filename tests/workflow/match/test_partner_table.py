"""A table of terms as a side of a match, and back with its partners."""

import csv

import openpyxl
import pytest

import storematch
from tests.support import FIXTURES, SHOP

INVENTORY = FIXTURES / "inventory.csv"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("sides", [(INVENTORY, SHOP), (SHOP, INVENTORY)], ids=["source", "target"])
def test_the_table_comes_back_whole_with_partners(cli, sides):
    assert cli("match", *sides, "--table", "out.csv").status == 0
    assert [row[:5] for row in rows_of("out.csv")] == rows_of(INVENTORY)
    added = {row[1]: row[5:] for row in rows_of("out.csv")}
    assert added["Name"] == ["partner", "partner label", "relation", "confidence", "runners-up"]
    assert added["Spanner"][:3] == ["http://example.org/shop#C0132", "wrench", "equivalent"]
    assert "C0132" not in added["Spanner"][4]
    assert added["Brake cable"][:4] == [""] * 4
    assert "brake <http://example.org/shop#" in added["Brake cable"][4]


def test_a_workbook_keeps_its_cells_and_a_label_is_never_a_formula(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "name", "price"], [7, "pump", 9.5, "=C2*2"]):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.create_sheet("notes")
    book.save("in.xlsx")
    [pair] = storematch.match("in.xlsx", [{"label": "=SUM(A1)", "synonym": "pump"}], table="out.xlsx")
    assert pair.source.iri.endswith("/in/007")
    back = openpyxl.load_workbook("out.xlsx")
    cells = back.active[2]
    assert back.sheetnames == ["Sheet", "notes"]
    assert [cell.value for cell in cells[:4]] == [7, "pump", 9.5, "=C2*2"]
    assert (cells[5].value, cells[5].data_type, cells[7].value) == ("=SUM(A1)", "s", pair.confidence)


def test_two_tables_of_one_name_share_no_terms(cli, tmp_path):
    for folder, rows in (("a", "1,kiln\n2,slip\n"), ("b", "1,slip\n2,kiln\n")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "terms.csv").write_text("id,label\n" + rows)
    with storematch.open("kb") as kb:
        first = kb.match("a/terms.csv", "b/terms.csv", "m")
        assert {(pair.source.iri[-1], pair.target.iri[-1]) for pair in first} == {("1", "2"), ("2", "1")}
        assert kb.match("b/terms.csv", "a/terms.csv", "n").reversed().pairs() == first.pairs()
    assert cli("store", "verify", "--store", "kb").status == 0
    assert len(storematch.match(["kiln", "slip"], ["slip", "kiln"])) == 2


def test_another_column_of_a_stored_file_is_a_new_version(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,other\npump,chain\n")
    for column in ("name", "other"):
        cli("match", "t.csv", SHOP, "--column", f"label={column}", "--store", "kb", "--name", "m")
    assert cli("store", "verify", "--store", "kb").status == 0


def test_refusals_come_before_the_work(cli, tmp_path):
    (tmp_path / "t.csv").write_text("label\npump\n")
    assert "one side must be" in cli("match", SHOP, SHOP, "--table", "out.csv").err
    assert "would write over" in cli("match", "t.csv", SHOP, "--table", "t.csv").err
    assert ".xlsx file" in cli("match", "t.csv", SHOP, "--table", "out.rdf").err
    assert [path.name for path in tmp_path.iterdir()] == ["t.csv"]
