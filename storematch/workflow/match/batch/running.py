"""Matching many pairs: each result is written as soon as it is there, and is not made twice."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from storematch.features.code_digest import code_digest, digest_of
from storematch.model import Alignment, InputError, StorematchError
from storematch.model.errors import warn, warn_of_unused
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, Catalog, now, read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.output import delivering_anyway
from storematch.workflow.alignments.saving import save
from storematch.workflow.match.batch.folder import OutputFolder
from storematch.workflow.match.batch.members import Member, Members
from storematch.workflow.match.batch.pairs import FileOrName, Pair, pairs_of
from storematch.workflow.match.batch.working import Aligned, Job, as_failure, here, on_cluster
from storematch.workflow.match.cluster import connected
from storematch.workflow.match.matching import run_of
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.network.reading import read_all
from storematch.workflow.ontologies.unused import warn_if_no_file_is_read
from storematch.workflow.recipes.recipe import load_recipe

INPUTS = "inputs"  # the key in a stored run's settings


@dataclass(frozen=True)
class Batch:
    ontologies: Sequence[FileOrName] = ()  # none: all of the store's
    against: FileOrName | None = None  # the target of every pair
    name_prefix: str = ""
    output: str | Path | None = None  # a folder
    format: str | None = None
    annotate: bool = False
    force: bool = False
    check_network: bool = True  # whether the results are coherent together
    repair_network: bool = False
    fill_gaps: bool = False


@dataclass(frozen=True)
class Outcome:
    """How one pair of `match_all` ended."""

    name: str
    source: str
    target: str
    status: Literal["matched", "current", "failed"]
    correspondences: int | None = None
    file: Path | None = None
    error: StorematchError | None = None


def match_all(
    store: Store | None, batch: Batch, options: MatchOptions, tell: Callable[[Outcome], object] | None = None
) -> list[Outcome]:
    """In the order of the pairs. `tell` hears of each as it ends."""
    if store is None and batch.output is None:
        raise InputError("match-all needs a place for its results. Give --store, or a folder with -o.")
    if options.given is not None:
        raise InputError("An input alignment belongs to one pair. Give it to `match`.")
    if (batch.repair_network or batch.fill_gaps) and store is None:
        raise InputError("--repair-network and --fill-gaps work on stored alignments. Give --store too.")
    if batch.output is None:
        warn_of_unused({"--format": batch.format, "--annotate": batch.annotate}, "without -o")
    _ = options.threads  # refuses a bad number once, and not for each pair
    catalog = read_catalog(store) if store else Catalog()
    pairs = pairs_of(batch.ontologies, batch.against, batch.name_prefix, catalog)
    outcomes: dict[str, Outcome] = {}
    with ExitStack() as stack:
        advance = stack.enter_context(stage("pairs", len(pairs)))
        cluster = None if options.scheduler is None else stack.enter_context(connected(options.scheduler))

        def ended(outcome: Outcome) -> None:
            outcomes[outcome.name] = outcome
            advance()
            if tell:
                tell(outcome)

        run = _Run(store, batch, options, pairs, catalog, ended)
        work = run.jobs(), run.recipe, options
        for job, result in on_cluster(cluster, *work) if cluster else here(*work):
            run.finish(job, result)
    with stage("network"):
        counts = run.as_network([name for name, outcome in outcomes.items() if not outcome.error])
    outcomes |= {name: replace(outcomes[name], correspondences=count) for name, count in counts.items()}
    return [outcomes[pair.name] for pair in pairs]


class _Run:
    def __init__(
        self,
        store: Store | None,
        batch: Batch,
        options: MatchOptions,
        pairs: list[Pair],
        catalog: Catalog,
        ended: Callable[[Outcome], None],
    ) -> None:
        self._store, self._options, self._pairs, self._ended = store, options, pairs, ended
        self._stored, self._force, self._batch = catalog.alignments, batch.force, batch
        # Only a store can give the ontologies again. Against one target there may be too many to hold.
        self._holds_members = store is None and batch.check_network and batch.against is None
        self._inputs: dict[str, str] = {}
        self.recipe = load_recipe(options.method, options.settings)
        self._method = digest_of(
            code_digest(), self.recipe.to_toml(), vars(options.view), options.subsumptions
        )
        self._background = [] if options.background is None else [Member(store, options.background, options)]
        self._folder = (
            None if batch.output is None else OutputFolder(batch.output, batch.format, batch.annotate)
        )
        self._members = Members(store, pairs, options)
        self._filed: set[str] = set()  # the pairs whose file this run has written
        if store:
            background = (member.side.passing for member in self._background)
            warn_if_no_file_is_read(options.reading, (self._members.has_files(), *background))

    def jobs(self) -> Iterator[Job]:
        """The pairs that need matching. The others end here."""
        for pair in self._pairs:
            try:
                job = self._job(pair)
                count = None if self._force else self._count_if_current(job)
            except Exception as error:
                self._end(pair, "failed", error=as_failure(error))
                continue
            if count is None:
                yield job
            else:
                self._end(pair, "current", count)

    def finish(self, job: Job, result: Aligned | StorematchError) -> None:
        if isinstance(result, StorematchError):
            return self._end(job.pair, "failed", error=result)
        for message in result.warnings:
            warn(f"{job.pair.name}: {message}")
        try:
            self._write(job, result.alignment)
        except Exception as error:
            return self._end(job.pair, "failed", error=as_failure(error))
        self._end(job.pair, "matched", len(result.alignment))

    def as_network(self, names: list[str]) -> dict[str, int]:
        """Checks, repairs or completes these results together. Gives the sizes that may have changed."""
        store, batch = self._store, self._batch
        if batch.check_network and not batch.repair_network and names[1:]:
            self._check_network(names)
        if not (store and names and (batch.repair_network or batch.fill_gaps)):
            return {}
        from storematch.workflow.match.batch import network

        if batch.repair_network:
            network.repair_stored(store, names)
        if batch.fill_gaps:  # what a coherent network implies cannot conflict, so this comes last
            network.fill_stored(store, names)
        changed = read_all(store, names)
        for name, alignment in changed.items():
            if self._folder:
                self._folder.write(name, alignment, self._inputs[name])
        return {name: len(alignment) for name, alignment in changed.items()}

    def _check_network(self, names: list[str]) -> None:
        from storematch.workflow.match.batch import network

        try:
            if self._store:
                network.check_stored(self._store, names)
            elif self._folder and self._holds_members:
                members, file = self._members, self._folder.file
                pairs = [pair for pair in self._pairs if pair.name in names]
                network.check_files(
                    {
                        p.name: (file(p.name), members[p.source].ontology, members[p.target].ontology)
                        for p in pairs
                    }
                )
        except (StorematchError, MemoryError) as error:  # the results are written, and stand
            warn(f"The alignments were not checked together. {as_failure(error)}")

    def _job(self, pair: Pair) -> Job:
        members = self._members[pair.source], self._members[pair.target], *self._background
        previous = Alignment()
        if self._store and pair.name in self._stored:
            if not self._force:
                _check_replaceable(self._stored[pair.name], members[:2])
            previous = read_records(self._store, pair.name)
        # Either way round, as a match turns the verdicts of a reversed alignment.
        verdicts = sorted(
            (min((c.pair, c.relation.value), (c.pair[::-1], c.relation.inverse.value)), c.accepted)
            for c in previous.records
            if c.verdict
        )
        verdicts += sorted((((mark.term.iri, ""), "no match"), False) for mark in previous.no_matches)
        inputs = digest_of(self._method, [member.digest for member in members], verdicts)
        self._inputs[pair.name] = inputs
        return Job(pair, members, previous, inputs, now())

    def _count_if_current(self, job: Job) -> int | None:
        name, folder = job.pair.name, self._folder
        if self._store is None:
            return folder.count_if_current(name, job.inputs) if folder else None
        entry = self._stored.get(name)
        if entry is None or entry.stale or _inputs_of(entry) != job.inputs:
            return None
        if folder:  # the store's has the last word, as it may have been repaired since
            folder.write(name, job.previous, job.inputs)
        return len(job.previous)

    def _write(self, job: Job, alignment: Alignment) -> None:
        source, target = (member.side for member in job.members[:2])
        alignment = replace(alignment, source=source.iri, target=target.iri)

        def deliver() -> list[Path]:
            if self._folder is None:
                return []
            self._folder.write(job.pair.name, alignment, job.inputs)
            self._filed.add(job.pair.name)
            return [self._folder.file(job.pair.name)]

        if self._store:
            run = run_of(self.recipe, self._options, job.started)
            settings = json.dumps(json.loads(run.settings or "{}") | {INPUTS: job.inputs})
            with delivering_anyway(deliver):
                save(self._store, job.pair.name, alignment, (source, target), replace(run, settings=settings))
        deliver()

    def _end(
        self,
        pair: Pair,
        status: Literal["matched", "current", "failed"],
        count: int | None = None,
        error: StorematchError | None = None,
    ) -> None:
        if not self._holds_members:
            self._members.release(pair)
        file = (
            self._folder.file(pair.name) if self._folder and (not error or pair.name in self._filed) else None
        )
        self._ended(Outcome(pair.name, str(pair.source), str(pair.target), status, count, file, error))


def _inputs_of(entry: AlignmentEntry) -> object:
    with suppress(ValueError, AttributeError):
        return json.loads(entry.run.settings or "{}").get(INPUTS)
    return None


def _check_replaceable(entry: AlignmentEntry, members: Sequence[Member]) -> None:
    """The user did not choose the name, so it may be that of something else."""
    theirs = {entry.source.graphs, entry.target.graphs}
    if entry.run.method == "import":
        what = "was imported"
    elif any(not m.side.passing and tuple(sorted(m.side.scope.graphs)) not in theirs for m in members):
        what = "joins other ontologies"
    else:
        return
    raise InputError(
        f"The store's alignment '{entry.name}' {what}. Give a --name-prefix, or --force to replace it."
    )
