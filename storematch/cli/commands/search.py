from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import SearchKeywords
from storematch.api.workspace.search import TOP
from storematch.cli import options as o
from storematch.cli.hits import Top, print_hits
from storematch.cli.invocation import workspace
from storematch.cli.terminal import plain


def command(
    text: Annotated[str, Argument(help="A name or its start, a misspelling, a synonym or an identifier.")],
    ontology: Annotated[
        str, Option("--in", metavar="ONTOLOGY", help="A file, a table of terms, or a name in the store.")
    ],
    store: o.OptionalStore = None,
    top: Top = TOP,
    as_json: o.Json = False,
    **options: Unpack[SearchKeywords],
) -> None:
    """Look a term up in an ontology."""
    with workspace(store) as kb:
        hits = kb.search(text, ontology, top=top, **options)
    print_hits(hits, as_json, plain(f"No name or identifier in {ontology} is like '{text}'."))
