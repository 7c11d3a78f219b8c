import gzip
import json
import re

import pytest
from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWL, alignment_graph
from storematch.store.protocol import Change
from storematch.store.schema.blocks import read_blocks
from storematch.store.schema.records import read_records
from storematch.workflow.maintenance import backups
from tests.proxy import capped, proxy
from tests.store.helpers import G, canonical, content, opened, put
from tests.support import FIXTURES, SHOP, WORKSHOP, turtle

FORMAT_1 = FIXTURES / "stores" / "format-1.nq"
CORRESPONDENCES = 45


@pytest.fixture
def on(cli):
    """`on(store)` runs `storematch store ...` there. It starts from the dump of format 1."""

    def restored(store):
        assert cli("store", "restore", FORMAT_1, "--store", store).status == 0
        return lambda *arguments: cli("store", *arguments, "--store", store)

    return restored


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "kb"


def reported(command, *arguments):
    return json.loads(command(*arguments, "--json").out)


def names(command):
    found = reported(command, "list")
    return [[entry["name"] for entry in found[kind]] for kind in ("ontologies", "alignments", "blocks")]


def test_the_dump_of_format_1_opens_whole(on, any_store):
    """Never change the dump: every release must read what the first one wrote."""
    command = on(any_store)
    assert content(any_store) == canonical(parse(path=FORMAT_1))
    assert names(command) == [["shop", "workshop"], ["workshop-shop"], ["topics"]]
    assert reported(command, "verify") == {"ok": True, "findings": []}
    assert reported(command, "migrate")["format"] == 1
    with opened(any_store) as store:
        alignment, blocks = read_records(store, "workshop-shop"), read_blocks(store, "topics").blocks
    verdicts = sorted((r.verdict.accepted, r.verdict.comment) for r in alignment.records if r.verdict)
    assert verdicts == [(False, "Not the same thing."), (True, "Checked.")]
    assert (len(alignment), len(blocks)) == (CORRESPONDENCES, 3) and all(
        record.evidence for record in alignment
    )


def test_list_and_stats(on, any_store):
    command = on(any_store)
    with opened(any_store) as store:
        put(store, G, "<urn:x:theirs> a owl:Ontology . :a :p 1 .")
        put(store, DEFAULT_GRAPH, ":s a skos:ConceptScheme .")
    assert reported(command, "list")["graphs"] == [
        {"graph": G, "statements": 2, "iris": ["urn:x:theirs"]},
        {"graph": "default", "statements": 1, "iris": ["http://example.org/a#s"]},
    ]
    assert all(word in command("list").out for word in ("workshop-shop", "topics", "urn:x:theirs"))
    stats = reported(command, "stats")
    assert stats["statements"] == len(list(parse(path=FORMAT_1))) + 3
    assert stats["ontologies"]["workshop"]["class"] == 39
    assert (
        stats["alignments"]["workshop-shop"].items()
        >= {"correspondences": CORRESPONDENCES, "rejected": 1}.items()
    )
    assert "format 1" in command("stats").out


def test_drop_says_what_depends_on_an_ontology(on, any_store):
    command = on(any_store)
    before, refused = content(any_store), command("drop", "shop")
    assert refused.status == 2 and "alignment 'workshop-shop', the block matching 'topics'" in refused.err
    assert content(any_store) == before
    assert len(reported(command, "drop", "shop", "--force")["dependents"]) == 2
    assert {finding["kind"] for finding in reported(command, "verify")["findings"]} == {
        "stale",
        "missing-ontology",
    }
    assert len(reported(command, "drop", "workshop", "--cascade")["dropped"]) == 3
    assert [quad.object.value for quad in content(any_store)] == ["1"]  # the format


def test_a_graph_that_others_created_takes_a_flag(on, folder):
    command = on(folder)
    before = content(folder)
    with opened(folder) as store:
        put(store, G, "<urn:x:base> a owl:Ontology .")
        put(store, DEFAULT_GRAPH, ":a :p 1 .")
        put(store, "urn:x:top", "<urn:x:top> a owl:Ontology ; owl:imports <urn:x:base> .")
    assert "the graph urn:x:top" in command("drop", G, "--foreign").err
    for graph in ("urn:x:top", G, "default"):
        assert "--foreign" in command("drop", graph, "--force").err
        assert command("drop", graph, "--foreign").status == 0
    for word in ("urn:storematch:catalog", "shpo", G, "no: iri"):
        assert command("drop", word, "--foreign").status == 2
    assert content(folder) == before


def test_a_name_that_several_have_needs_a_kind(on, folder):
    command = on(folder)
    assert command("rename", "topics", "workshop-shop").status == 0
    assert "--kind alignment or --kind blocks" in command("drop", "workshop-shop").err
    assert command("drop", "workshop-shop", "--kind", "blocks").status == 0
    assert command("drop", "urn:storematch:records:workshop-shop").status == 0
    assert names(command) == [["shop", "workshop"], [], []]


def test_rename_leaves_no_trace_and_can_be_undone(on, any_store):
    command = on(any_store)
    before, renames = content(any_store), {"shop": "s", "workshop-shop": "w.s", "topics": "té"}
    for old, new in renames.items():
        assert command("rename", old, new).status == 0
    assert names(command) == [["s", "workshop"], ["w.s"], ["té"]] and command("verify").status == 0
    assert not re.search(f":({'|'.join(renames)})[>:]", "\n".join(map(str, content(any_store))))
    assert command("rename", "s", "workshop").status == command("rename", "s", "a b").status == 2
    for old, new in renames.items():
        command("rename", new, old)
    assert content(any_store) == before


def test_verify_finds_lost_entities_and_axioms_that_disagree(cli, on, any_store, tmp_path):
    command = on(any_store)
    with opened(any_store) as store:
        gone, retired, unstated = [
            c for c in read_records(store, "workshop-shop") if c.source.kind == "class"
        ][:3]
        source, target = map(NamedNode, unstated.pair)
        same, graph = NamedNode(OWL + "equivalentClass"), NamedNode(alignment_graph("workshop-shop"))
        store.write(
            Change(delete=[Quad(source, same, target, graph)], insert=[Quad(target, same, target, graph)])
        )
        lines = [
            f"{t} ."
            for t in store.triples("urn:storematch:ontology:workshop")
            if gone.source.iri + ">" not in str(t)
        ]
        put(store, "urn:storematch:alignment:orphan", ":a :p 1 .")
    (tmp_path / "workshop.ttl").write_text(
        turtle("\n".join(lines) + f"<{retired.source.iri}> owl:deprecated true .")
    )
    cli("load", tmp_path / "workshop.ttl", "--store", any_store)
    assert command("verify").status == 1
    assert {(f["kind"], tuple(f["pair"] or ())) for f in reported(command, "verify")["findings"]} == {
        ("entity-gone", gone.pair),
        ("entity-deprecated", retired.pair),
        *((kind, ()) for kind in ("stale", "axiom-missing", "axiom-unrecorded", "uncatalogued")),
    }


def test_a_backup_restores_whole_into_a_store_of_any_kind(cli, on, any_store, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "IN_MEMORY_UP_TO", 10**5)
    command = on(any_store)
    with opened(any_store) as store:
        put(store, DEFAULT_GRAPH, ':a :p [ :q "é\\n"@fr, 0.123456789e0 ] .')
    written = reported(command, "backup", tmp_path / "all.nq.gz")
    quads = list(parse(gzip.decompress((tmp_path / "all.nq.gz").read_bytes()), RdfFormat.N_QUADS))
    assert written["statements"] == len(quads)
    assert cli("store", "restore", tmp_path / "all.nq.gz", "--store", folder).status == 0
    assert content(folder) == content(any_store) == canonical(quads)


def test_a_backup_from_a_server_that_cuts_is_whole_or_absent(cli, on, oxigraph_url, tmp_path):
    on(oxigraph_url)
    with proxy(oxigraph_url, capped(9999)) as front:
        assert cli("store", "backup", tmp_path / "whole.nq", "--store", front.url).status == 0
    assert canonical(parse(path=tmp_path / "whole.nq")) == content(oxigraph_url)
    with proxy(oxigraph_url, capped(100)) as front:
        assert cli("store", "backup", tmp_path / "cut.nq", "--store", front.url).status == 3
    assert [path.name for path in tmp_path.iterdir()] == ["whole.nq"]


def test_restore_overwrites_only_when_told_and_spares_other_graphs(cli, folder):
    cli("load", WORKSHOP, SHOP, "--name", "mine", "--store", folder)
    with opened(folder) as store:
        put(store, G, ":theirs :p 1 .")
    before, refused = content(folder), cli("store", "restore", FORMAT_1, "--store", folder)
    assert refused.status == 2 and "--overwrite" in refused.err and content(folder) == before
    assert cli("store", "restore", FORMAT_1, "--store", folder, "--overwrite").status == 0
    assert [quad.graph_name.value for quad in content(folder) - canonical(parse(path=FORMAT_1))] == [G]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda saved: b"".join(saved.splitlines(keepends=True)[:50]), "cut short"),
        (lambda saved: gzip.compress(saved)[:-20], "cut short"),
        (lambda saved: WORKSHOP.read_bytes(), "not a backup in N-Quads"),
        (lambda saved: b"", "no statements"),
        (lambda saved: b"\xff\x00", "not a backup in N-Quads"),
        (lambda saved: saved.replace(b'formatVersion> "1"', b'formatVersion> "2"'), "has format 2"),
    ],
)
def test_a_bad_backup_is_refused_and_leaves_nothing(cli, folder, tmp_path, spoil, cause):
    (tmp_path / "bad.nq").write_bytes(spoil(FORMAT_1.read_bytes()))
    outcome = cli("store", "restore", tmp_path / "bad.nq", "--store", folder)
    assert outcome.status > 1 and cause in outcome.err and "bad.nq" in outcome.err and not folder.exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_backup_that_windows_saved(cli, folder, tmp_path, encoding):
    (tmp_path / "saved.nq").write_text(FORMAT_1.read_text("utf-8"), encoding, newline="\r\n")
    assert cli("store", "restore", tmp_path / "saved.nq", "--store", folder).status == 0
    assert content(folder) == canonical(parse(path=FORMAT_1))


def test_a_backup_is_not_named_as_another_format(on, folder, tmp_path):
    assert "End its name with .nq" in on(folder)("backup", tmp_path / "all.ttl").err


def test_optimize_keeps_the_content(on, folder):
    command = on(folder)
    before, done = content(folder), reported(command, "optimize")
    assert done["cleared"] == [] and done["bytes_after"] > 0 and content(folder) == before
