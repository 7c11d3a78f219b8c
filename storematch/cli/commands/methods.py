from typing import Annotated

from typer import Argument, Option

from storematch.cli import options as o
from storematch.cli.terminal import print_json, print_table
from storematch.model import InputError


def command(
    name: Annotated[str | None, Argument(help="A method or a recipe's file, to print in full.")] = None,
    settings: o.Settings = None,
    alignment: Annotated[
        str | None, Option("--of", metavar="ALIGNMENT", help="Print the recipe that made this alignment.")
    ] = None,
    store: o.OptionalStore = None,
    as_json: o.Json = False,
) -> None:
    """List the methods, or print one's recipe to copy and change."""
    if settings and name is None:
        raise InputError("--set changes a recipe. Name a method too.")
    if name is not None and alignment is not None:
        raise InputError("Give a method or --of, not both.")
    if name is not None:
        from storematch.workflow.recipes.recipe import load_recipe

        _print_recipe(load_recipe(name, o.assignments("--set", settings)).to_toml(), as_json)
    elif alignment is not None:
        _print_recipe(_stored(alignment, store), as_json)
    else:
        _print_methods(as_json)


def _stored(alignment: str, store: str | None) -> str:
    from storematch.workflow.ontologies.stores import opened
    from storematch.workflow.recipes.stored import stored_recipe

    if store is None:
        raise InputError("--of names an alignment in a store. Give --store too.")
    with opened(store) as kb:
        return stored_recipe(kb, alignment)


def _print_recipe(text: str, as_json: bool) -> None:
    import tomllib

    if as_json:
        print_json(tomllib.loads(text))
    else:
        print(text, end="")


def _print_methods(as_json: bool) -> None:
    from storematch.workflow.recipes.methods import methods

    if as_json:
        print_json([{"name": name, "summary": summary} for name, summary in methods().items()])
    else:
        print_table(("method", "summary"), methods().items())
