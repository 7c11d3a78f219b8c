"""The flag of each keyword that calls of the API share.

A command that ends in `**options: Unpack[Keywords]` gets the flags of those keywords. Their values go to the
API as they are typed, and its parser reads them.
"""

from typing import Annotated, Any, NamedTuple

from typer import Option

METHOD, SCOPE, READING, RUNNING = "Method", "What takes part", "Reading files", "Running"
ENDPOINT = "Reaching the store"


class Flag(NamedTuple):
    annotation: Any
    default: object


def _flag(group: str, name: str, help: str, kind: Any = str, default: object = None, **more: Any) -> Flag:
    option = Option(name, help=help, rich_help_panel=group, show_default=False, **more)
    return Flag(Annotated[kind | None, option], default)


def _switch(group: str, name: str, help: str) -> Flag:
    return _flag(group, name, help, bool, False)


def _of_each_side(field: str, help: str, metavar: str) -> dict[str, Flag]:
    return {
        f"{side}_{field}": _flag(SCOPE, f"--{side}-{field}", help, metavar=metavar)
        for side in ("source", "target")
    }


Texts = list[str]

# In the order of the help.
FLAGS = {
    "method": _flag(
        METHOD, "--method", "A name from `storematch methods`, or a recipe's .toml file.", metavar="METHOD"
    ),
    "settings": _flag(
        METHOD, "--set", "Change one setting of the recipe; repeatable.", Texts, metavar="KEY=VALUE"
    ),
    "threshold": _flag(
        METHOD, "--threshold", "The lowest confidence to keep.", float, min=0, max=1, metavar="NUMBER"
    ),
    "cardinality": _flag(
        METHOD,
        "--cardinality",
        "1:1, 1:n (a source has many targets), n:1, n:m, or auto: 1:1 but for duplicate records.",
    ),
    "repair": _flag(METHOD, "--repair/--no-repair", "Remove logical conflicts.", bool),
    "subsumptions": _switch(
        METHOD, "--subsumptions", "Give terms with no equivalent their nearest broader partner."
    ),
    "input": _flag(METHOD, "--input", "Pairs known beforehand; the result has them.", metavar="FILE"),
    "background": _flag(METHOD, "--background", "A third ontology to match through.", metavar="ONTOLOGY"),
    "kinds": _flag(
        SCOPE, "--kinds", "Any of class,property,individual,concept. [default: all]", metavar="KINDS"
    ),
    "languages": _flag(
        SCOPE, "--language", "Use only names in this language, or in none; repeatable.", Texts, metavar="TAG"
    ),
    "name_properties": _flag(
        SCOPE, "--name-property", "Its values are names too; repeatable.", Texts, metavar="IRI"
    ),
    "include_deprecated": _switch(SCOPE, "--include-deprecated", "Match deprecated entities too."),
    "include_imported": _switch(SCOPE, "--include-imported", "Match imported entities too."),
    **_of_each_side("store", "Where this side lies, if not in --store.", "STORE"),
    **_of_each_side("prefix", "Only entities whose IRI starts so.", "IRI"),
    **_of_each_side("root", "Only this term and those below it.", "IRI"),
    "base": _flag(READING, "--base", "The base of relative IRIs, where a file has none.", metavar="IRI"),
    "input_format": _flag(READING, "--input-format", "The files' syntax, if their content misleads."),
    "encoding": _flag(READING, "--encoding", "The files' character encoding, if they do not tell it."),
    "columns": _flag(
        READING,
        "--column",
        "A table's column for id, label, synonyms, definition or parent.",
        Texts,
        metavar="ROLE=NAME",
    ),
    "sheet": _flag(READING, "--sheet", "The sheet of a workbook.", metavar="NAME"),
    "fetch_imports": _switch(READING, "--fetch-imports", "Download owl:imports that are not at hand."),
    "fetch_contexts": _switch(READING, "--fetch-contexts", "Download remote JSON-LD contexts."),
    "limits": _flag(READING, "--limit", "Change a limit on what is read.", Texts, metavar="NAME=VALUE"),
    "jobs": _flag(RUNNING, "--jobs", "Threads to use. [default: every core]", int, min=1, metavar="N"),
    "cache": _flag(
        RUNNING, "--cache/--no-cache", "Keep features beside a store on disk. [default: cache]", bool, True
    ),
    "scheduler": _flag(
        RUNNING, "--scheduler", "Spread the work over a Dask cluster: tcp://HOST:PORT.", metavar="ADDRESS"
    ),
}

# Every command takes these, before its name or after it.
STORE_FLAGS = {
    keyword: _flag(ENDPOINT, "--" + keyword.replace("_", "-"), help, metavar=metavar)
    for keyword, metavar, help in (
        ("update_url", "URL", "Where the endpoint takes updates."),
        ("graph_store_url", "URL", "Where the endpoint takes whole graphs."),
        ("server", "NAME", "oxigraph, virtuoso, fuseki, graphdb, rdf4j, qlever."),
        ("ca_file", "FILE", "A further certificate authority to trust."),
        ("http_timeout", "SECONDS", "How long an endpoint may be silent."),
        ("retries", "N", "How often to repeat a request that failed."),
        ("lock_wait", "SECONDS", "How long to wait for a folder that is in use."),
    )
}
QUIET = Flag(
    Annotated[
        bool, Option("--quiet", "-q", help="No progress or summary; results, warnings and errors stay.")
    ],
    False,
)
