"""A command and its method take the same options, and give the same results."""

import inspect
import json
import shlex
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import get_args

import pytest
from typer.main import get_command

import storematch
from storematch.api.options import StoreKeywords
from storematch.cli.app import build
from storematch.cli.flags import STORE_FLAGS
from storematch.cli.overview import MODULES
from tests.support import REFERENCE, SHOP, WORKSHOP, A, B, turtle

# Where the method has not the command's name.
METHODS = {
    "import": "import_alignment",
    "load": "load_all",
    "methods": "recipe",
    "query": "save_answer",
    "store list": "contents",
    "wordnet": "set_up_wordnet",
}
# Where a parameter has another name in Python.
RENAMED = {
    "": {"every": "all"},
    "check": {"names": "name", "everything": "all"},
    "repair": {"names": "name"},
    "convert": {"file": "alignment", "output": "path"},
    "export": {"output": "path"},
    "import": {"file": "alignment"},
    "load": {"files": "sources"},
    "merge": {"output": "path", "names": "name"},
    "methods": {"name": "method"},
    "report": {"output": "path"},
    "store backup": {"file": "path"},
    "store restore": {"file": "path"},
    "translate": {"through": "name", "name": "save_as"},
}
# What decides only the printing or the exit status.
ONLY_IN_COMMANDS = {
    "": {"store", "quiet", "as_json", "timed", *STORE_FLAGS},
    "check": {"strict", "allow_inherited"},
    "clusters": {"flagged"},
    "explain": {"form"},
    "query": {"show", "listed"},
}
ONLY_IN_PYTHON = {
    "match": {"on_summary"},
    "rematch": {"on_outcome"},
    "match-all": {"on_outcome", "input"},
    "serve": {"wait", "on_start"},
}


def commands(group, path=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        else:
            yield path + name, command


COMMANDS = dict(commands(get_command(build(MODULES))))


def parameters(function):
    found = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            found |= dict.fromkeys(get_args(parameter.annotation)[0].__annotations__, parameter.empty)
        elif name != "self":
            found[name] = parameter.default
    return found


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_its_methods_options_and_defaults(name):
    method = METHODS.get(name, name.split()[-1].replace("-", "_"))
    python = parameters(getattr(storematch.Workspace, method, None) or getattr(storematch, method))
    ignored = ONLY_IN_COMMANDS[""] | ONLY_IN_COMMANDS.get(name, set())
    renamed = RENAMED[""] | RENAMED.get(name, {})
    flags = {renamed.get(p.name, p.name): p for p in COMMANDS[name].params if p.name not in ignored}
    assert flags.keys() == python.keys() - ONLY_IN_PYTHON.get(name, set())
    for keyword, flag in flags.items():
        if not flag.required and python[keyword] is not inspect.Parameter.empty:
            assert (flag.default or None) == (python[keyword] or None), keyword


def test_open_has_the_endpoint_flags():
    assert StoreKeywords.__annotations__.keys() == STORE_FLAGS.keys()


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in (WORKSHOP, SHOP, REFERENCE):
        shutil.copy(file, tmp_path)
    terms = """
    :{0}1 a owl:Class ; rdfs:label "wheel"@en . :{0}2 a owl:Class ; rdfs:label "Sattel"@de .
    :{0}3 a owl:Class ; rdfs:label "guidon"@fr ; rdfs:subClassOf :{0}1 .
    :{0}4 a owl:Class ; rdfs:label "brake"@en ; owl:deprecated true .
    :{0}5 a owl:ObjectProperty ; rdfs:label "holds"@en . :{0}6 a owl:Class ; <urn:x:title> "pedal" .
    """
    Path("a.ttl").write_text(turtle(terms.format("Q0"), A))
    Path("b.ttl").write_text(turtle(terms.format("X9"), B))


@pytest.mark.parametrize(
    ("flags", "keywords", "terms"),
    [
        ("", {}, "1235"),
        ("--language en,de", {"languages": "en,de"}, "125"),
        ("--language en --language fr", {"languages": ["en, fr"]}, "135"),
        ("--kinds property", {"kinds": ["property"]}, "5"),
        (
            "--kinds class,property --include-deprecated",
            {"kinds": "class,property", "include_deprecated": True},
            "12345",
        ),
        ("--name-property urn:x:title", {"name_properties": "urn:x:title"}, "12356"),
        (f"--source-root {A}Q01", {"source_root": A + "Q01"}, "13"),
        (
            "--set threshold=0.9 --limit nesting-depth=99",
            {"settings": "threshold=0.9", "limits": {"nesting_depth": 99}},
            "1235",
        ),
    ],
)
def test_match_reads_its_options_alike(cli, files, flags, keywords, terms):
    assert cli("match", "a.ttl", "b.ttl", "--method", "strings", "-o", "cli.csv", *flags.split()).status == 0
    found = storematch.match("a.ttl", "b.ttl", method="strings", output="python.csv", **keywords)
    assert "".join(c.source.iri[-1] for c in found) == terms
    assert Path("cli.csv").read_bytes() == Path("python.csv").read_bytes()


def test_a_days_work_gives_the_same_files_and_reports(cli, files):
    def run(line):
        outcome = cli(*shlex.split(line), "--store", "kb")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out) if "--json" in line else None

    def as_json(value):
        return json.loads(json.dumps(value))

    with storematch.open() as kb:
        run("load workshop.ttl shop.owl")
        kb.load_all(["workshop.ttl", "shop.owl"])
        run("match workshop shop --name ws --method strings --threshold 0.7 --cardinality n:m")
        kb.match("workshop", "shop", "ws", method="strings", threshold=0.7, cardinality="n:m")
        run("accept ws Job service --relation narrower")
        kb.accept("ws", "Job", "service", relation="narrower")
        run("import reference.rdf --name gold --source workshop --target shop")
        kb.import_alignment("reference.rdf", "gold", source="workshop", target="shop")
        assert run("store stats --json")["alignments"] == kb.stats().alignments
        assert run("store migrate --json") == asdict(kb.migrate())
        assert run("store optimize --json")["cleared"] == kb.optimize().cleared
        assert run("check ws --fast --json") == as_json(kb.check("ws", fast=True).to_json())
        scores = kb.evaluate("ws", "gold", all_relations=True, partial=True)
        assert run("evaluate ws gold --all-relations --partial --json")["f1"] == scores.f1 < 1
        tuned = kb.tune(
            "workshop", "shop", REFERENCE, method="strings", vary="threshold", seed=3, output="p.toml"
        )
        assert tuned.changes
        run("tune workshop shop reference.rdf --method strings --vary threshold --seed 3 -o c.toml")
        run("export ws --annotate -o c.ttl")
        kb.export("ws", "p.ttl", annotate=True)
        run("convert reference.rdf c.owl --source workshop --target shop")
        kb.convert("reference.rdf", "p.owl", source="workshop", target="shop")
        run("query unmatched --param alignment=ws -o c.csv")
        kb.save_answer("unmatched", "p.csv", {"alignment": "ws"})
        run("compose ws gold --aggregation minimum -o c.tsv")
        with pytest.warns(storematch.StorematchWarning, match="backwards"):
            assert kb.compose("ws", "gold", aggregation="minimum", output="p.tsv")
    for suffix in ("toml", "ttl", "owl", "csv", "tsv"):
        assert Path(f"c.{suffix}").read_bytes() == Path(f"p.{suffix}").read_bytes(), suffix
