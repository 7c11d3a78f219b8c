"""Align ontologies where they live: in a triple store. What is exported here is the public API."""

TYPE_CHECKING = False  # importing `typing` for this would slow `storematch --help`
if TYPE_CHECKING:
    from storematch.api.functions import (
        Part,
        compose,
        evaluate,
        match,
        methods,
        open,
        read_alignment,
        write_alignment,
    )
    from storematch.api.workspace import Workspace
    from storematch.model import (
        Alignment,
        Correspondence,
        Entity,
        InputError,
        Kind,
        Relation,
        ServiceError,
        StorematchError,
        StorematchWarning,
    )

__all__ = [
    "Alignment",
    "Correspondence",
    "Entity",
    "InputError",
    "Kind",
    "Part",
    "Relation",
    "ServiceError",
    "StorematchError",
    "StorematchWarning",
    "Workspace",
    "compose",
    "evaluate",
    "match",
    "methods",
    "open",
    "read_alignment",
    "write_alignment",
]


def __getattr__(name: str) -> object:
    """Each name is imported on first use, as the command line passes through here at every start."""
    from importlib import import_module

    if name not in __all__:
        raise AttributeError(f"module 'storematch' has no attribute '{name}'")
    model = import_module("storematch.model")
    return getattr(model if name in model.__all__ else import_module("storematch.api.functions"), name)


def __dir__() -> list[str]:
    return __all__
