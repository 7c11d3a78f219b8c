"""JSON, YAML and TOML that are nested too deeply get a refusal that names the limit."""

import pytest

from storematch.formats.blocks import read_blocks_file
from storematch.formats.nesting import check_json, check_yaml, parse_toml
from storematch.model import InputError
from storematch.store.remote import answers, failures
from tests.formats.alignments.helpers import CURIE_MAP, sssom
from tests.support import SHOP, WORKSHOP

ROW = "a:x | skos:exactMatch | b:y"
DEEP = "[" * 3000 + "]" * 3000
CONVERT, MATCH = ("convert", "in.tsv", "out.csv"), ("match", WORKSHOP, SHOP)


@pytest.mark.parametrize(
    ("files", "command", "limit"),
    [
        ({"in.tsv": f'{{"mappings": {DEEP}}}'}, CONVERT, "250"),
        ({"in.tsv": DEEP}, CONVERT, "250"),
        ({"in.tsv": '{"mappings": [[[]]]}'}, (*CONVERT, "--limit", "nesting_depth=3"), "--limit"),
        ({"in.tsv": sssom(ROW, head=f"{CURIE_MAP}#other: {DEEP}\n")}, CONVERT, "100"),
        ({"in.tsv": sssom(ROW, head=""), "in.yml": "other:\n" + "- " * 3000 + "x"}, CONVERT, "100"),
        ({"r.toml": f"summary = {DEEP}"}, (*MATCH, "--method", "r.toml"), "100"),
        ({"r.toml": "a." * 300_000 + "a = 1"}, (*MATCH, "--method", "r.toml"), "100"),
        ({"r.toml": f"[{'a.' * 60}a]\n{'a.' * 60}a = 1"}, (*MATCH, "--method", "r.toml"), "100"),
        ({}, (*MATCH, "--set", f"threshold={DEEP}"), "100"),
        ({"o.jsonld": f'{{"@graph": {DEEP}}}'}, ("match", "o.jsonld", SHOP), "250"),
    ],
    ids=range(10),
)
def test_the_refusal_names_the_limit(cli, tmp_path, monkeypatch, files, command, limit):
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    status, _, said = cli(*command)
    assert (status, "nested" in said, limit in said, len(said) < 300) == (2, True, True, True), said


def test_a_servers_answer():
    with pytest.raises(failures.Failure, match="nested too deeply"):
        answers.parse(b'{"head": ' + b"[" * 10**5)


def test_a_file_of_blocks(tmp_path):
    (tmp_path / "blocks.json").write_text(f'{{"blocks": {DEEP}}}')
    with pytest.raises(InputError, match=r"nested too deeply \(the limit is 250"):
        read_blocks_file(tmp_path / "blocks.json")


@pytest.mark.parametrize(
    ("check", "start", "limit"), [(check_json, "", 250), (check_yaml, "", 100), (parse_toml, "a = ", 100)]
)
def test_the_limit_itself_is_allowed(check, start, limit):
    check("it", start + "[" * limit + "]" * limit)
    with pytest.raises(InputError):
        check("it", start + "[" * (limit + 1) + "]" * (limit + 1))


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_text_and_comments_do_not_nest(quote):
    text = "[{." * 300
    assert parse_toml("it", f"# {text}\na = {quote}{text}{quote}\n") == {"a": text}
    check_json("it", f'["\\"{text}"]')
