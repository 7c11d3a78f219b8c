"""A stored alignment and its ontologies as an owlready2 world."""

from pathlib import Path
from tempfile import TemporaryDirectory

import owlready2

from storematch.model.vocabulary import OWN
from storematch.store.protocol import Store
from storematch.workflow.coherence.merging import merge


def to_owlready(store: Store, name: str) -> owlready2.World:
    """A merged file has no `owl:imports` for owlready2 to fetch, and names no Python module for it to run."""
    world, iri = owlready2.World(), f"{OWN}merged:{name}"
    with TemporaryDirectory(prefix="storematch-") as scratch:
        path = Path(scratch, "merged.nt")
        merge(store, name, path, ontology_iri=iri, force=True)
        with path.open("rb") as file:
            world.get_ontology(iri).load(fileobj=file, format="ntriples")
    return world
