"""Tables of terms, as people save them."""

import csv
import gzip
import io
import random
import warnings
import zipfile

import openpyxl
import pandas
import pytest

from storematch.api.options import read_options
from storematch.model import InputError
from storematch.store.opening import open_store
from storematch.workflow.ontologies.loading import load

OWN = "http://table.storematch.invalid/t/"
ROWS = [
    ["id", "label", "synonyms", "definition", "parent"],
    ["7", "kiln", "oven|furnace", 'It is "hot",\nvery', ""],
    ["8", "glaze, émail", "", "", "kiln"],
    ["9", "slip", "", "", "7"],
]
EXPECTED = {
    *(("7", "prefLabel", "kiln"), ("8", "prefLabel", "glaze, émail"), ("9", "prefLabel", "slip")),
    *(("7", "altLabel", "oven"), ("7", "altLabel", "furnace"), ("7", "definition", 'It is "hot", very')),
    *(("8", "broader", "7"), ("9", "broader", "7")),
}


def text(rows, delimiter=",", **dialect):
    csv.writer(written := io.StringIO(), delimiter=delimiter, **dialect).writerows(rows)
    return written.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in row])
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def read(tmp_path):
    def statements(source, name="t.csv", **options):
        if isinstance(source, str | bytes):
            (tmp_path / name).write_bytes(source.encode() if isinstance(source, str) else source)
            source = tmp_path / name
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            [entry] = load(store := open_store(None), [source], "t", reading=read_options(options))
        statements.said = " ".join(str(warning.message) for warning in caught)
        return {
            (s.value.removeprefix(OWN), kind, o.value.removeprefix(OWN))
            for s, p, o in ((t.subject, t.predicate, t.object) for t in store.triples(entry.graph))
            if (kind := p.value.partition("#")[2]) not in ("type", "notation")
        }

    return statements


def labels(statements):
    return {subject: value for subject, kind, value in statements if kind == "prefLabel"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", text(ROWS)),
        ("t.csv", "sep=;\r\n" + text(ROWS, ";", quoting=csv.QUOTE_ALL)),
        (
            "t.CSV",
            text([["Terms, May"], [], ["Name:", "Ann"], *ROWS, [""] * 5, ROWS[0]], ";").encode("cp1252"),
        ),
        ("t.txt", text(ROWS, "\t").encode("utf-16")),
        ("t.tsv.gz", gzip.compress(text([["", *row[::-1]] for row in ROWS], "\t").encode("utf-8-sig"))),
        ("t", text(ROWS)),
        (
            "t.csv",
            text([["Term ID", "Preferred Label", "Alt. labels", "Description", "Parent ID"], *ROWS[1:]]),
        ),
        ("t.xlsx", workbook(about=[["Read me"]] * 9, terms=[["Our terms"], [], *ROWS])),
    ],
    ids=["plain", "sep", "titles", "utf-16", "packed", "no extension", "headers", "workbook"],
)
def test_every_way_to_save_a_table_gives_the_same_concepts(read, name, content):
    assert read(content, name) == EXPECTED


def test_python_tables(read):
    frame = pandas.DataFrame(ROWS[1:], columns=ROWS[0]).replace("", None).astype({"id": float})
    for table in (
        ROWS,
        [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]],
        frame,
        frame.set_index("id"),
    ):
        assert read(table) == EXPECTED
    assert set(labels(read(frame["label"])).values()) == {"kiln", "glaze, émail", "slip"}
    assert set(labels(read(["name", "label", None, "kiln"])).values()) == {"name", "label", "kiln"}


def test_a_list_keeps_each_line_whole(read):
    terms = ["brand name", "Korea, Republic of", '3" nail', '"Big" kiln', "a;b", "#2 pencil", "name", '"open']
    assert sorted(labels(read("\n".join(["# Our terms", *terms]), "t.txt")).values()) == sorted(terms)
    assert labels(read("label\nKorea, Republic of\n")) == {"Korea%2C_Republic_of": "Korea, Republic of"}


def test_iris_are_distinct_and_outlive_an_edit(read):
    draw = random.Random(1)
    terms = list({"x".join("".join(draw.choices("a_ %/é#", k=2)) for _ in "ab") + "y" for _ in range(300)})
    whole = labels(read(terms))
    assert len(whole) == len({" ".join(term.split()) for term in terms})
    assert labels(read(terms[::-3])).items() <= whole.items()


def test_typed_variants_of_a_label_are_one_term_and_one_parent(read):
    assert len(labels(read(["\xe9mail", "e\u0301mail"]))) == 1
    assert ("slip", "broader", "Raw_clay") in read("label,parent\nRaw clay,\nslip,raw  clay.\n")


def test_a_label_column_that_is_empty_is_not_replaced_silently(read):
    read("id,name,shelf\n1,,north\n2,,south\n")
    assert "took the column 'shelf'" in read.said


def test_of_two_columns_of_names_the_choice_is_told(read):
    assert labels(read("Variable Name,Variable Label\nkln,kiln\n")) == {"kiln": "kiln"}
    assert "took the column 'Variable Label'" in read.said


def test_identifiers(read):
    found = labels(read("id,name\nGO:0008150,a\n<http://x.org/b>,b\nA 1,c\n,d\n", base="http://y.org/t"))
    assert found.keys() == {
        "http://purl.obolibrary.org/obo/GO_0008150",
        "http://x.org/b",
        "http://y.org/t#A%201",
        "http://y.org/t#d",
    }


def test_a_code_that_several_labels_share_merges_them_only_when_told(read):
    table = "country code,name\nPT,Porto\nPT,Braga\n"
    assert labels(read(table)) == {"Porto": "Porto", "Braga": "Braga"}
    assert "--column id=1" in read.said
    assert read(table, columns="id=1") == {("PT", "prefLabel", "Porto"), ("PT", "altLabel", "Braga")}


@pytest.mark.parametrize("header", ["", "Nr,Ware,Lager\n", "code,description,store\n"])
def test_labels_are_found_without_their_header(read, header):
    assert labels(read(header + "1,kiln,north\n2,glaze,north\n")) == {"1": "kiln", "2": "glaze"}
    assert "--column label" in read.said


def test_options_name_columns_and_sheets(read):
    book = workbook(one=ROWS, two=[["Ware", "name"], ["kiln", "Ann"], ["", "Bob"]])
    assert labels(read(book, "t.xlsx", sheet="Two", columns={"label": "ware"})) == {"kiln": "kiln"}
    assert "without a label: 1 (the first is row 3)" in read.said


def test_a_label_for_each_language(read):
    assert len(read("id,label@en,Name (de),name,obsolete\n1,kiln,Ofen,oven,yes\n")) == 4


def test_rdf_stays_rdf_under_the_name_or_format_of_a_table(read):
    turtle = "@prefix : <http://x.org/#> .\n:a :name 'kiln' ."
    assert (
        read(turtle, "t.txt")
        == read(turtle, "t.ttl", input_format="csv")
        == {("http://x.org/#a", "name", "kiln")}
    )


def with_part(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w", 8) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if name in part else old.read(part))
    return packed.getvalue()


BOOK = workbook(terms=ROWS)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("id,label\n1,kiln, big\n2,slip\n", {}, "row 2 has 3 cells"),
        ('id,label\n1,"kiln\n2,slip\n', {}, "line 2: a quote opens"),
        ("id,label\n", {}, "no terms"),
        ("a,b\n1,2\n3,4\n", {}, "no column of this table holds labels"),
        ("subject_id,object_id\na:1,b:1\n", {}, "pairs, not terms"),
        ("Ware,Lager\nkiln,north\n", {"columns": "definition=Lagr"}, "no column 'Lagr'"),
        (text(ROWS), {"columns": "lable=1"}, "Did you mean 'label'"),
        (text(ROWS), {"limits": "table_cells=9"}, "table_cells"),
        (text(ROWS), {"limits": "literal_length=9"}, "literal_length"),
        (BOOK, {"limits": "table_cells=9"}, "table_cells"),
        (BOOK, {"limits": "literal_length=9"}, "literal_length"),
        (BOOK, {"limits": f"unpacked_bytes={len(BOOK)}"}, "unpacks to"),
        (BOOK, {"sheet": "term"}, "Did you mean 'terms'"),
        ([__file__], {}, "names files"),
        (BOOK[:-30], {}, "damaged"),
        (with_part(BOOK, "sheet2", lambda xml: xml[:-300]), {}, "cannot be read"),
        (with_part(BOOK, "sheet2", lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), {}, "XML entities"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "Save the sheet as .xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(read, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)
