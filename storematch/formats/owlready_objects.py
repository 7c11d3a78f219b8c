"""An owlready2 `Ontology` or `World` as input. owlready2 is never asked to load anything."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_OF_NO_ONTOLOGY = b"<http://anonymous>"  # every world declares it


def is_owlready(source: object) -> bool:
    module = sys.modules.get("owlready2")
    return module is not None and isinstance(source, module.Ontology | module.World)


def loaded_import(source: Any, iri: str) -> Any:
    """The ontology of that IRI, if the source's world has loaded it."""
    if not is_owlready(source):
        return None
    known = source.world.ontologies.items()
    return next(
        (found for key, found in known if found.loaded and key.rstrip("#/") == iri.rstrip("#/")), None
    )


@contextmanager
def as_file(source: Any) -> Iterator[Path]:
    """Through a file, so that its IRIs are mended as any file's are."""
    with TemporaryDirectory(prefix="storematch-") as scratch:
        path = Path(scratch, "owlready2.nt")
        source.save(str(path), format="ntriples")
        lines = path.read_bytes().split(b"\n")
        path.write_bytes(b"\n".join(line for line in lines if not line.startswith(_OF_NO_ONTOLOGY)))
        yield path
