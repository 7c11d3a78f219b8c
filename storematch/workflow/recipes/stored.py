"""The recipe that a stored alignment was made with."""

from storematch.model import InputError
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog


def stored_recipe(store: Store, name: str) -> str:
    run = read_catalog(store).alignment(name).run
    if run.recipe is None:
        raise InputError(f"The alignment '{name}' has no recipe: it was made by `{run.method}`.")
    return run.recipe
