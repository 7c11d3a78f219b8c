"""An open store, with a method for each command. Each imports its workflow late, to keep start-up quick."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from storematch.api.options import MatchKeywords, ReadKeywords, match_options, read_options
from storematch.model import Alignment, Relation
from storematch.model.entity import parse_kinds
from storematch.model.entity_filter import EntityFilter
from storematch.store.protocol import Results, Store
from storematch.store.schema.records import read_records
from storematch.workflow.match import matching
from storematch.workflow.ontologies import loading
from storematch.workflow.ontologies.sides import OntologySpec

if TYPE_CHECKING:
    from storematch.model.blocks import BlockMatching
    from storematch.workflow.alignments.differences import Difference
    from storematch.workflow.coherence.checking import CheckReport
    from storematch.workflow.coherence.explaining import Explanation
    from storematch.workflow.coherence.repairing import RepairReport
    from storematch.workflow.maintenance.inventory import Listing
    from storematch.workflow.maintenance.verifying import Finding
    from storematch.workflow.match.batch.running import Outcome

AlignmentSpec = Alignment | str | Path
TIME_LIMIT = 600.0  # seconds for the reasoner


class Workspace:
    """Get one from `storematch.open`. A store on disk is locked until it is closed."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def load(
        self,
        source: loading.Loadable,
        name: str | None = None,
        *,
        graph: str | None = None,
        overwrite: bool = False,
        **options: Unpack[ReadKeywords],
    ) -> str:
        """A file, a URL, a `pyoxigraph.Store` or an `rdflib.Graph`. Returns its name in the store."""
        [entry] = loading.load(self._store, [source], name, graph, read_options(options), overwrite)
        return entry.name

    def match(
        self,
        source: OntologySpec,
        target: OntologySpec,
        name: str | None = None,
        **options: Unpack[MatchKeywords],
    ) -> Alignment:
        """With a name, the alignment is written to the store."""
        return matching.match(self._store, source, target, name, match_options(options))

    def match_all(
        self,
        ontologies: Sequence[str | Path] = (),
        *,
        against: str | Path | None = None,
        name_prefix: str = "",
        output: str | Path | None = None,
        format: str | None = None,
        force: bool = False,
        **options: Unpack[MatchKeywords],
    ) -> "list[Outcome]":
        """Every pair, or each with `against`. A pair that fails raises nothing: its outcome has the error."""
        from storematch.workflow.match.batch.running import Batch, match_all

        batch = Batch(ontologies, against, name_prefix, output, format, force=force)
        return match_all(self._store, batch, match_options(options))

    def blocks(
        self,
        source: OntologySpec,
        target: OntologySpec,
        k: int,
        name: str | None = None,
        *,
        method: str = "bmo",
        kinds: str | Sequence[str] | None = None,
    ) -> "BlockMatching":
        from storematch.workflow.blocks.matching import BlockOptions, match_blocks

        return match_blocks(
            self._store, source, target, name, BlockOptions(k, method, view=EntityFilter(parse_kinds(kinds)))
        )

    def alignment(self, name: str) -> Alignment:
        return read_records(self._store, name)

    def import_alignment(
        self, alignment: AlignmentSpec, name: str, *, source: OntologySpec, target: OntologySpec
    ) -> Alignment:
        from storematch.workflow.alignments.exchange import import_alignment

        return import_alignment(self._store, alignment, name, source, target)

    def export(self, name: str, path: str | Path, *, format: str | None = None) -> None:
        from storematch.workflow.alignments.exchange import export_alignment

        export_alignment(self._store, name, path, format=format)

    def report(self, name: str, path: str | Path) -> None:
        from storematch.workflow.review.report import write_report

        write_report(self._store, name, path)

    def check(self, name: str, *, fast: bool = False, time_limit: float = TIME_LIMIT) -> "CheckReport":
        from storematch.workflow.coherence.checking import check

        return check(self._store, name, fast=fast, time_limit=time_limit)

    def repair(
        self,
        name: str,
        *,
        weaken: bool = False,
        dry_run: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "RepairReport":
        from storematch.workflow.coherence.repairing import repair

        return repair(self._store, name, weaken=weaken, dry_run=dry_run, fast=fast, time_limit=time_limit)

    def explain(self, name: str, term: str | None = None, partner: str | None = None) -> "Explanation":
        from storematch.workflow.coherence.explaining import explain

        return explain(self._store, name, term, partner)

    def merge(self, name: str, path: str | Path, *, collapse: str | None = None, force: bool = False) -> None:
        from storematch.workflow.coherence.merging import merge

        merge(self._store, name, path, collapse=collapse, force=force)

    def query(
        self,
        query: str,
        parameters: Mapping[str, str] | None = None,
        *,
        graphs: Sequence[str] | None = None,
        through: str | None = None,
    ) -> Results:
        """SPARQL text or a saved query's name. The answer is pyoxigraph's solutions, triples or boolean."""
        from storematch.workflow.query.querying import graphs_named, run_query
        from storematch.workflow.query.saved_queries import bind_saved, bind_values, saved_queries

        values, dataset = parameters or {}, graphs_named(self._store, graphs)
        text = (
            bind_saved(self._store, query, values) if query in saved_queries() else bind_values(query, values)
        )
        if through is not None:
            from storematch.workflow.query.rewriting.through import rewrite_query

            text = rewrite_query(self._store, through, text, dataset)
        return run_query(self._store, text, dataset).results

    def translate(self, name: str, data: str | Path, output: str | Path, *, into: str | None = None) -> None:
        from storematch.workflow.query.translating import translate

        translate(self._store, name, data, into, output=output)

    def accept(
        self,
        name: str,
        source: str,
        target: str,
        *,
        relation: Relation | str | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> None:
        from storematch.workflow.review.deciding import accept

        accept(self._store, name, source, target, relation=relation, who=who, comment=comment)

    def reject(
        self, name: str, source: str, target: str, *, who: str | None = None, comment: str | None = None
    ) -> None:
        from storematch.workflow.review.deciding import reject

        reject(self._store, name, source, target, who=who, comment=comment)

    def undo(self, name: str, source: str, target: str) -> None:
        from storematch.workflow.review.deciding import undo

        undo(self._store, name, source, target)

    def diff(self, old: AlignmentSpec, new: AlignmentSpec) -> "list[Difference]":
        from storematch.workflow.alignments.differences import diff

        return diff(old, new, store=self._store)

    def contents(self) -> "Listing":
        from storematch.workflow.maintenance.inventory import listing

        return listing(self._store)

    def drop(self, name: str, *, cascade: bool = False) -> None:
        from storematch.workflow.maintenance.dropping import drop

        drop(self._store, name, cascade=cascade)

    def rename(self, name: str, new_name: str) -> None:
        from storematch.workflow.maintenance.renaming import rename

        rename(self._store, name, new_name)

    def verify(self) -> "list[Finding]":
        from storematch.workflow.maintenance.verifying import verify

        return verify(self._store)

    def backup(self, path: str | Path) -> None:
        from storematch.workflow.maintenance.backups import backup

        backup(self._store, path)

    def restore(self, path: str | Path, *, overwrite: bool = False) -> None:
        from storematch.workflow.maintenance.backups import restore

        restore(self._store, path, overwrite=overwrite)
