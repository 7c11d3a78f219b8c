"""One ontology, in every syntax and saved in every way, gives the same triples."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import run

import pyoxigraph as ox
import pytest

from storematch.formats.rdf.load import load_rdf, read_quads
from storematch.model import InputError

FOLDER = Path(__file__).parents[3] / "fixtures" / "syntaxes"
TEXTS = {path.suffix: path.read_text("utf-8") for path in sorted(FOLDER.iterdir())}
TRIPLES = [quad.triple for quad in ox.parse(TEXTS[".ttl"], ox.RdfFormat.TURTLE)]
QUADS = [ox.Quad(*triple, ox.NamedNode(f"urn:g{n % 2}") if n else None) for n, triple in enumerate(TRIPLES)]
TEXTS[".nt"] = ox.serialize(TRIPLES, format=ox.RdfFormat.N_TRIPLES).decode()
TEXTS[".nq"] = ox.serialize(QUADS, format=ox.RdfFormat.N_QUADS).decode()
TEXTS[".trig"] = ox.serialize(QUADS, format=ox.RdfFormat.TRIG).decode()
ONE_GRAPH = [ox.Quad(*triple, ox.NamedNode("urn:g")) for triple in TRIPLES]
TEXTS["one.nq"] = ox.serialize(ONE_GRAPH, format=ox.RdfFormat.N_QUADS).decode()
TEXTS["one.trig"] = ox.serialize(ONE_GRAPH, format=ox.RdfFormat.TRIG, prefixes={"u": "urn:"}).decode()


def zipped(**files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in files.items():
            writer.writestr(name, content)
    return archive.getvalue()


SAVINGS = {
    "plain": str.encode,
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "padded": lambda text: f"\n \n{text}\n\n\x1a".encode(),
}
PACKINGS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped(**{"o/k.owl": data, "o/README.txt": "Hello", "__MACOSX/o/._k.owl": "\0"}),
    "gzip in zip": lambda data: zipped(**{"k.gz": gzip.compress(data)}),
}


@pytest.fixture
def expected(read):
    return read.canonical(TEXTS[".ttl"])


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("syntax", TEXTS)
def test_the_content_decides_the_syntax(read, expected, syntax, saving):
    assert read(SAVINGS[saving](TEXTS[syntax])) == expected
    assert not read.warnings


@pytest.mark.parametrize("encoding", ["utf-16-be", "utf-16-le", "utf-32", "utf-32-be"])
def test_wide_encodings_are_known_with_or_without_a_mark(read, expected, encoding):
    assert read(TEXTS[".rdf"].encode(encoding)) == expected


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "macintosh", "GB18030", "US-ASCII"])
def test_a_declared_encoding_is_followed(read, expected, encoding):
    assert read(TEXTS[".rdf"].replace("UTF-8", encoding).encode(encoding, "xmlcharrefreplace")) == expected
    assert not read.warnings


def test_latin_1_from_windows_keeps_its_quotes(read):
    text = read.xml('<e:A rdf:about="e:a" e:p="“€”"/>', "<?xml version='1.0' encoding='iso-8859-1'?>")
    assert '<e:a> <http://e/p> "“€”"' in read(text.encode("cp1252"))


def test_utf_8_under_an_old_declaration_is_noticed(read, expected):
    assert read(TEXTS[".rdf"].replace("UTF-8", "ISO-8859-1")) == expected
    assert "not as the declared ISO-8859-1" in read.warnings[0]


def test_an_undeclared_code_page_is_not_guessed(read, expected):
    content = TEXTS[".ttl"].encode("cp1252")
    message = read.refusal(content)
    assert "line 8: byte 0xFC" in message and "--encoding" in message
    assert read(content, encoding="windows-1252") == expected
    assert read(TEXTS[".ttl"], encoding="windows-1252") == expected


@pytest.mark.parametrize("option", [{"encoding": "hex"}, {"format": "word"}, {"base": "no iri"}])
def test_a_bad_option_is_named(read, option):
    with pytest.raises(InputError, match=f"^--.*{next(iter(option))}"):
        read(TEXTS[".ttl"], **option)


def test_a_named_syntax_overrules_the_content(read):
    text = "p: <e:p> <e:o> ."
    assert "prefix" not in read.refusal(text).lower()
    assert "prefix" in read.refusal(text, format="Turtle").lower()


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_are_read_whole_or_not_at_all(read, expected, packing):
    packed = PACKINGS[packing](TEXTS[".rdf"].encode())
    assert read(packed) == expected
    assert "truncated" in read.refusal(packed[:-30])


def test_an_archive_of_several_ontologies_is_not_guessed_at(read):
    assert "a.owl, b.ttl" in read.refusal(zipped(**{"a.owl": TEXTS[".rdf"], "b.ttl": TEXTS[".ttl"]}))


def test_standard_input(read, expected, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXTS[".rdf"].encode()))))
    assert read.load("-") == expected


def test_a_url_is_followed_and_becomes_the_base(read, web):
    web.pages |= {"/old": "/new", "/new": gzip.compress(b"<#a> <e:p> <e:o> .")}
    assert read.load(f"{web.url}/old") == {f"<{web.url}/new#a> <e:p> <e:o>"}


def test_a_failed_download_does_not_show_secrets(read, web):
    with pytest.raises(InputError, match="404") as caught:
        read.load(web.url.replace("//", "//me:secret@") + "/gone?key=secret")
    assert "secret" not in str(caught.value) and "/gone" in str(caught.value)


@pytest.mark.parametrize("syntax", [ox.RdfFormat.N_QUADS, ox.RdfFormat.TRIG, ox.RdfFormat.JSON_LD])
def test_quads_keep_their_graphs(read, syntax):
    quads = list(read_quads(read.save(ox.serialize(QUADS, format=syntax))))
    assert sorted((str(q.predicate), str(q.graph_name)) for q in quads) == sorted(
        (str(q.predicate), str(q.graph_name)) for q in QUADS
    )


@pytest.mark.parametrize(
    "text",
    [
        "<e:a> <e:p> <e:b> <e:g> .\n<e:a> <e:p> <e:g> .\n",
        "<e:g> {\n<e:a> <e:p> <e:b>, <e:g>\n}",
        "<e:g> {\n<e:a> <e:p> <e:b> . } <e:h> {\n<e:a> <e:p> <e:g> .\n}",
    ],
)
def test_what_only_looks_like_one_plain_graph(read, text):
    assert read(text) == {"<e:a> <e:p> <e:b>", "<e:a> <e:p> <e:g>"}


def test_no_quad_comes_from_a_broken_file(read):
    with pytest.raises(InputError):
        next(read_quads(read.save(TEXTS[".nq"][:-9])))


@pytest.mark.parametrize("on_disk", [False, True])
def test_parallel_loads_keep_apart_and_leave_nothing_of_a_failed_attempt(read, tmp_path, on_disk):
    lines = "".join(f'_:b{n} <e:p> "{n:0100}" .\n' for n in range(10_000))
    path = read.save(lines + "<e:a b> <e:p> <e:o> .")
    store = ox.Store(tmp_path / "store" if on_disk else None)
    with pytest.warns(match="line 10001"), ThreadPoolExecutor() as threads:
        list(threads.map(lambda name: load_rdf(path, store, ox.NamedNode(name)), ["urn:one", "urn:two"]))
    assert len(store) == 20_002
    assert len({quad.subject for quad in store}) == 20_001


def test_clean_files_need_no_other_parser():
    script = (
        "import sys; from storematch.formats.rdf.load import read_quads\n"
        "assert all(list(read_quads(path)) for path in sys.argv[1:])\n"
        "assert not {'rdflib', 'pyhornedowl', 'httpx'} & set(sys.modules)"
    )
    run(
        [sys.executable, "-c", script, *(FOLDER / f"kilns.{e}" for e in ("rdf", "ttl", "jsonld"))], check=True
    )
