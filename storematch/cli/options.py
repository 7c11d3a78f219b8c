"""Arguments and options that several commands have."""

from collections.abc import Iterable
from typing import Annotated

from typer import Argument, Option

from storematch.model import InputError
from storematch.model.entity import parse_kinds
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import warn
from storematch.model.reading import Limits, ReadOptions

_STORE = Option("--store", envvar="STOREMATCH_STORE", help="A folder, or a SPARQL endpoint's URL.")
_ONTOLOGY = (
    "A file, a name in the store, a graph IRI, `default` for the default graph, or several joined by commas."
)

StoreOption = Annotated[str, _STORE]
OptionalStore = Annotated[str | None, _STORE]
Source = Annotated[str, Argument(help=_ONTOLOGY)]
Target = Annotated[str, Argument(help="The other ontology.")]
AlignmentName = Annotated[str, Argument(help="An alignment in the store.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Jobs = Annotated[int | None, Option(min=1, help="Threads to use. [default: every core]")]

Method = Annotated[str, Option(help="A name from `storematch methods`, or a recipe's .toml file.")]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change one setting of the recipe.")
]
Kinds = Annotated[str | None, Option(help="Any of class,property,individual,concept. [default: all]")]
Languages = Annotated[
    list[str] | None, Option("--language", help="Use only names in this language, or in none; repeatable.")
]
NameProperties = Annotated[
    list[str] | None, Option("--name-property", metavar="IRI", help="Its values are names too; repeatable.")
]
Deprecated = Annotated[bool, Option("--include-deprecated", help="Match deprecated entities too.")]
Imported = Annotated[bool, Option("--include-imported", help="Match imported entities too.")]

Base = Annotated[str | None, Option(metavar="IRI", help="The base of relative IRIs, where a file has none.")]
InputFormat = Annotated[str | None, Option(help="The files' syntax, if their content misleads.")]
Encoding = Annotated[str | None, Option(help="The files' character encoding, if they do not tell it.")]
FetchImports = Annotated[bool, Option("--fetch-imports", help="Download owl:imports that are not at hand.")]
FetchContexts = Annotated[bool, Option("--fetch-contexts", help="Download remote JSON-LD contexts.")]
LimitChanges = Annotated[
    list[str] | None, Option("--limit", metavar="NAME=VALUE", help="Change a limit on what is read.")
]


def read_options(
    base: str | None,
    input_format: str | None,
    encoding: str | None,
    fetch_imports: bool,
    fetch_contexts: bool,
    limits: list[str] | None,
) -> ReadOptions:
    return ReadOptions(Limits.parse(limits), base, input_format, encoding, fetch_imports, fetch_contexts)


def view_of(
    kinds: str | None,
    languages: list[str] | None = None,
    name_properties: list[str] | None = None,
    deprecated: bool = False,
    imported: bool = False,
) -> EntityFilter:
    tags = tuple(tag.strip() for listed in languages or () for tag in listed.split(","))
    return EntityFilter(parse_kinds(kinds), tags, tuple(name_properties or ()), deprecated, imported)


def assignments(option: str, texts: Iterable[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{option} takes KEY=VALUE, not '{text}'.")
        if found.get(key := key.strip(), value) != value:
            warn(f"{option} {key}={found[key]} has no effect: the later {key}={value} replaces it.")
        found[key] = value
    return found
