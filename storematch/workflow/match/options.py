"""What a match is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from storematch.model import Alignment, InputError
from storematch.model.entity_filter import EntityFilter
from storematch.model.reading import ReadOptions
from storematch.runtime.cores import usable_cores
from storematch.workflow.ontologies.sides import OntologySpec


@dataclass(frozen=True)
class MatchOptions:
    method: str | Path = "default"
    settings: Mapping[str, Any] = field(default_factory=dict)  # changes to the method's recipe
    view: EntityFilter = field(default_factory=EntityFilter)
    reading: ReadOptions = field(default_factory=ReadOptions)
    given: Alignment | str | Path | None = None
    background: OntologySpec | None = None  # a third ontology to match through
    subsumptions: bool = False
    jobs: int | None = None  # None: every core
    cache: bool = True  # of features, beside a store on disk
    scheduler: str | None = None  # the address of a Dask cluster

    @property
    def threads(self) -> int:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs must be at least 1, not {self.jobs}.")
        return self.jobs or usable_cores()
