"""Observes what a program can depend on. `record.py` ran these on the release; the tests run them today.

Each gives {subject: [fact, ...]}. A later release may add subjects and facts, and never drops one.
"""

import dataclasses
import enum
import inspect
import json
import shlex
import shutil
import tarfile
from importlib import import_module
from pathlib import Path

import storematch

RELEASED = Path(__file__).parents[2] / "fixtures" / "released"
HELPERS_OF_PLUG_INS = {
    "storematch.model.settings": ["Bounds", "Count", "Share"],
    "storematch.model.similarity": ["Similarity"],
    "storematch.features.names": ["names"],
    "storematch.features.task": ["Task"],
}


def lay_out(folder):
    """The release's input files, and its store as `kb`."""
    shutil.copytree(RELEASED, folder, dirs_exist_ok=True)
    with tarfile.open(RELEASED / "store.tar.gz") as archive:
        archive.extractall(folder, filter="data")


def command_lines():
    lines = (RELEASED / "commands.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def outcome_of(line, cli):
    """The exit status, and the keys of JSON. After `| cat` the text itself, as a pipe gets it."""
    status, out, err = cli(*shlex.split(line.removesuffix(" | cat")))
    facts = [f"exit {status}"]
    if line.endswith(" | cat"):
        facts.append(out.replace("\r\n", "\n"))
    elif "--json" in line or "--format json" in line:
        assert out, (line, err)
        facts += sorted(set(json_keys(json.loads(out))))
    return facts


def json_keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from json_keys(inner, f"{path}.{key}")
    elif isinstance(value, list) and value:
        for inner in value:
            yield from json_keys(inner, f"{path}[]")
    elif value is None or value == []:
        yield path
    else:
        yield path
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def flags(command, path="storematch"):
    if hasattr(command, "commands"):
        return {
            k: v for name, sub in command.commands.items() for k, v in flags(sub, f"{path} {name}").items()
        }
    facts = []
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    for place, argument in enumerate(arguments):
        facts += [f"argument {place}"] + [f"argument {place} repeats"] * (argument.nargs < 0)
        facts += [f"argument {place} is optional"] * (not argument.required)
    for option in (p for p in command.params if p.param_type_name == "option"):
        for flag in (*option.opts, *option.secondary_opts):
            facts.append(f"{flag} {'alone' if option.is_flag else 'VALUE'}")
            facts += [f"{flag} repeats"] * option.multiple + [f"{flag} is optional"] * (not option.required)
            facts += [f"{flag} from {option.envvar}"] * bool(option.envvar)
    return {path: facts}


def python_names():
    found = {name: getattr(storematch, name) for name in storematch.__all__}
    for module, names in HELPERS_OF_PLUG_INS.items():
        found |= {f"{module}.{name}": getattr(import_module(module), name) for name in names}
    facts = {name: _described(value) for name, value in found.items()}
    facts["Similarity.of"] = _described(found["storematch.model.similarity.Similarity"].of)
    for name in ("Workspace", "Alignment", "Correspondence"):
        methods = inspect.getmembers(found[name], inspect.isfunction)
        facts |= {f"{name}.{method}": _described(value) for method, value in methods if method[0] != "_"}
    return facts


def _described(value):
    if not inspect.isclass(value):
        return _parameters(value) if inspect.isroutine(value) else []
    if issubclass(value, enum.Enum):
        return [f"{member.name} = {member.value}" for member in value]
    if issubclass(value, Exception):
        return [f"is a {base.__name__}" for base in value.__mro__]
    return _parameters(value) if dataclasses.is_dataclass(value) and value.__name__ != "Task" else []


def _parameters(function):
    facts = []
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        if p.kind is p.VAR_KEYWORD:
            [keywords] = p.annotation.__args__
            facts += [fact for name in keywords.__annotations__ for fact in (name, f"{name} is optional")]
        else:
            facts += [p.name] + [f"{p.name} at {place}"] * (p.kind is p.POSITIONAL_OR_KEYWORD)
            facts += [f"{p.name} is optional"] * (p.default is not p.empty)
    return facts


def returned_values():
    """The attributes of what each call returns, in a folder that `lay_out` has filled."""
    with storematch.open("kb") as kb:
        record = kb.alignment("ws").records[0]
        values = {
            "alignment": kb.alignment("ws"),
            "correspondence": record,
            "entity": record.source,
            "verdict": next(c.verdict for c in kb.alignment("ws").records if c.verdict),
            "evidence": next(c.evidence[0] for c in kb.alignment("ws") if c.evidence),
            "runner-up": next(c.runners_up[0] for c in kb.alignment("ws") if c.runners_up),
            "blocks": kb.blocks("workshop", "shop", 3),
            "check": kb.check("faulty", fast=True),
            "repair": kb.repair("faulty", fast=True, dry_run=True),
            "explain": kb.explain("ws", "Spanner", "wrench"),
            "diff": kb.diff("ws", "faulty")[0],
            "contents": kb.contents(),
            "evaluate": storematch.evaluate(kb.alignment("ws"), "reference.rdf"),
            "match_all": kb.match_all(["workshop", "shop"], method="strings")[0],
        }
    return {name: [a for a in dir(value) if a[0] != "_"] for name, value in values.items()}


def stored_values(location):
    """All that Python reads from the release's store, as plain data."""
    with storematch.open(location) as kb:
        records = {name: kb.alignment(name).records for name in ("ws", "faulty", "repaired")}
        blocks = kb.query("SELECT ?b ?p ?o { GRAPH <urn:storematch:blocks:topics> { ?b ?p ?o } }")
        facts = {"blocks": sorted(" ".join(map(str, row)) for row in blocks)}
    for name, found in records.items():
        facts[name] = [f"{len(found)} records"]
        for record in found:
            facts[f"{name} {' '.join(record.pair)}"] = list(_fields(dataclasses.asdict(record)))
    return facts


def _fields(value, path=""):
    if isinstance(value, dict | tuple) and value:
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _fields(inner, f"{path}.{key}")
    else:
        yield f"{path} = {value}"
