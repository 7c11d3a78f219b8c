"""Immutable values. `similarity` needs scipy, so it is imported by its own name to keep start-up quick."""

from storematch.model.alignment import Alignment
from storematch.model.correspondence import Candidate, Correspondence, Doubt, Evidence, NoMatch, Verdict
from storematch.model.entity import Entity, Kind
from storematch.model.errors import InputError, ServiceError, StorematchError, StorematchWarning
from storematch.model.relation import Relation
from storematch.model.scope import Scope

__all__ = [
    "Alignment",
    "Candidate",
    "Correspondence",
    "Doubt",
    "Entity",
    "Evidence",
    "InputError",
    "Kind",
    "NoMatch",
    "Relation",
    "Scope",
    "ServiceError",
    "StorematchError",
    "StorematchWarning",
    "Verdict",
]
