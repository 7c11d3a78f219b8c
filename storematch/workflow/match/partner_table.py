"""The user's own table of terms, with each row's partner and runners-up added."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import entity_at
from storematch.formats.rdf.load import read_terms
from storematch.formats.terms.concepts import row_iris, table_namespace
from storematch.formats.terms.table import python_table
from storematch.formats.terms.writing import check_table_output, write_table
from storematch.formats.workbooks import Cell
from storematch.model import Correspondence, InputError
from storematch.model.entity import local_name
from storematch.model.reading import ReadOptions
from storematch.model.similarity import ranks
from storematch.workflow.match.results import RUNNERS_UP
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.ontologies.loading import is_python_table
from storematch.workflow.ontologies.sides import OntologySpec, Part

HEADERS = ("partner", "partner label", "relation", "confidence", "runners-up")
BETWEEN = " | "
NEGLIGIBLE = 0.005  # as the score of a runner-up beside a partner


class PartnerTable:
    """Made before the match, so that a fault shows before the work. Of two tables, it is the source."""

    def __init__(
        self, sides: Sequence[OntologySpec], path: str | Path, output: str | Path | None, reading: ReadOptions
    ) -> None:
        check_table_output(path)
        if output and os.path.realpath(output) == os.path.realpath(path):
            raise InputError("--table and -o name the same file. Give each its own.")
        self._path, self._reading = path, reading
        for end, side in enumerate(sides):
            given = side.ontology if isinstance(side, Part) else side
            file = Path(given) if isinstance(given, str | Path) and os.path.isfile(given) else None
            table = (
                python_table(given, reading) if is_python_table(given) else file and read_terms(file, reading)
            )
            if not table:
                continue
            if file and os.path.exists(path) and file.samefile(path):
                raise InputError(f"--table would write over {file}. Give another name.")
            self._end, self._table, self._file = end, table, file
            return
        raise InputError(
            "--table adds to a table of terms, so one side must be a CSV, TSV, xlsx or text file."
        )

    def write(self, run: MatchRun) -> None:
        own = run.sides[self._end]
        iris = row_iris(self._table, table_namespace(local_name(own.scope.graphs[0]), self._reading.base))
        if not entities(own).mask(list(iris.values())).any():
            raise InputError(
                f"{own.title} was taken as the store's ontology. For --table, write ./{own.title}."
            )
        partners: dict[str, list[Correspondence]] = defaultdict(list)
        for pair in sorted(run.alignment, key=lambda pair: -pair.confidence):
            turned = pair.reversed() if self._end else pair
            partners[turned.source.iri].append(turned)
        others = self._runners_up(run)
        added = {place: [*_cells(partners[iri]), BETWEEN.join(others[iri])] for place, iri in iris.items()}
        write_table(self._table, HEADERS, added, self._path, self._file, self._reading)

    def _runners_up(self, run: MatchRun) -> dict[str, list[str]]:
        """Also of a row that has no partner, where they help most."""
        scores, sources, targets = run.candidates, *(entities(side) for side in run.sides)
        rows = sources.numbers([pair.source.iri for pair in run.alignment])
        columns = targets.numbers([pair.target.iri for pair in run.alignment])
        lost = ~np.isin(np.arange(len(scores)), scores.find(rows, columns))
        ends = scores.rows, scores.columns
        lost &= scores.scores > np.where(run.matched[self._end][ends[self._end]], NEGLIGIBLE, 0)
        own, other, values = ends[self._end][lost], ends[1 - self._end][lost], scores.scores[lost].clip(0, 1)
        best = np.flatnonzero(ranks(own, values) < RUNNERS_UP)
        found: dict[str, list[str]] = defaultdict(list)
        for place in best[np.argsort(-values[best], kind="stable")].tolist():
            entity = entity_at(run.sides[1 - self._end], int(other[place]))
            iri = (sources, targets)[self._end].iris[own[place]]
            found[iri].append(f"{entity.name} <{entity.iri}> {values[place]:.2f}")
        return found


def _cells(pairs: list[Correspondence]) -> list[Cell]:
    confidences = [float(pair.confidence) for pair in pairs]
    return [
        BETWEEN.join(pair.target.iri for pair in pairs),
        BETWEEN.join(pair.target.name for pair in pairs),
        BETWEEN.join(pair.relation for pair in pairs),
        confidences[0] if len(pairs) == 1 else BETWEEN.join(map(str, confidences)),
    ]
