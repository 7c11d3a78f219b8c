from typing import Annotated

from typer import Argument, Option

from storematch.api.functions import methods
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table


def command(
    name: Annotated[str | None, Argument(help="A method or a recipe's file, to print in full.")] = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change one setting of the recipe.")
    ] = None,
    of: Annotated[
        str | None, Option("--of", metavar="ALIGNMENT", help="Print the recipe that made this alignment.")
    ] = None,
    store: o.OptionalStore = None,
    as_json: o.Json = False,
) -> None:
    """List the methods, or print one's recipe to copy and change."""
    if name is None and of is None and not settings:
        return _print_methods(as_json)
    with workspace(store) as kb:
        text = kb.recipe(name, settings, of=of)
    _print_recipe(text, as_json)


def _print_recipe(text: str, as_json: bool) -> None:
    import tomllib

    if as_json:
        print_json(tomllib.loads(text))
    else:
        print(text, end="")


def _print_methods(as_json: bool) -> None:

    if as_json:
        print_json([{"name": name, "summary": summary} for name, summary in methods().items()])
    else:
        print_table(("method", "summary"), methods().items())
