"""Align ontologies where they live: in a triple store. What is exported here is the public API."""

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
    "Relation",
    "ServiceError",
    "StorematchError",
    "StorematchWarning",
]
