"""Arguments and options that several commands have. `flags` has those that the API parses."""

from typing import Annotated

from typer import Argument, Option

_STORE = Option(
    "--store", metavar="STORE", envvar="STOREMATCH_STORE", help="A folder, or a SPARQL endpoint's URL."
)
_ONTOLOGY = (
    "An ontology file, a table of terms, a name in the store, a graph IRI, `default` for the default graph, "
    "or several joined by commas."
)

StoreOption = Annotated[str, _STORE]
OptionalStore = Annotated[str | None, _STORE]
Source = Annotated[str, Argument(help=_ONTOLOGY)]
Target = Annotated[str, Argument(help="The other ontology.")]
AlignmentName = Annotated[str, Argument(help="An alignment in the store.")]
AlignmentNames = Annotated[list[str] | None, Argument(help="One or more alignments in the store.")]
AllAlignments = Annotated[bool, Option("--all", help="Every alignment in the store, together.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Timed = Annotated[bool, Option("--timings", help="Print how long each stage took.")]
