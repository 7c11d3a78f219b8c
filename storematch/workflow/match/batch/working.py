"""Aligning pairs, here or on a cluster. Either way each ends as a result or an error, and the rest go on."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from storematch.features.ontology import Ontology
from storematch.model import Alignment, ServiceError, StorematchError, StorematchWarning
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.batch.contents import Parcel
from storematch.workflow.match.batch.members import Member
from storematch.workflow.match.batch.pairs import Pair
from storematch.workflow.match.cluster import Cluster, ClusterLost, Future
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import Recipe

_one_pair_at_a_time = threading.Lock()  # warnings are caught for the whole process


@dataclass(frozen=True)
class Job:
    pair: Pair
    members: tuple[Member, ...]  # the source, the target and any background
    previous: Alignment
    inputs: str  # a digest of all that the result depends on
    started: str


@dataclass(frozen=True)
class Aligned:
    alignment: Alignment
    warnings: tuple[str, ...]


Results = Iterator[tuple[Job, Aligned | StorematchError]]


def as_failure(error: Exception) -> StorematchError:
    """Without its traceback, which would keep the ontologies in memory."""
    if isinstance(error, StorematchError):
        return type(error)(*error.args)
    if isinstance(error, MemoryError):
        return ServiceError("Out of memory.")
    return ServiceError(f"{type(error).__name__}: {error}. `storematch match` on this pair tells more.")


def here(jobs: Iterable[Job], recipe: Recipe, options: MatchOptions) -> Results:
    for job in jobs:
        result: Aligned | StorematchError
        try:
            ontologies = [member.ontology for member in job.members]
            result = _aligned(recipe, options, job.previous, ontologies)
            for ontology in ontologies:
                ontology.keep_features()
        except Exception as error:
            result = as_failure(error)
        yield job, result


def on_cluster(cluster: Cluster, jobs: Iterable[Job], recipe: Recipe, options: MatchOptions) -> Results:
    """In the order in which they end. Only a few are under way, so that the workers need not hold all."""
    parcels: WeakKeyDictionary[Member, Future] = WeakKeyDictionary()
    running: dict[Future, Job] = {}
    portable = MatchOptions(subsumptions=options.subsumptions, jobs=options.jobs)

    def collected() -> Results:
        for future in cluster.finished(running):
            try:
                result = cluster.result(future)
            except ClusterLost:
                raise
            except Exception as error:
                result = as_failure(error)
            yield running.pop(future), result

    for job in jobs:
        try:
            for member in job.members:
                if member not in parcels:
                    parcels[member] = cluster.share(Parcel.of(member.side, options.view))
            sent = map(parcels.__getitem__, job.members)
            running[cluster.submit(_on_worker, recipe, portable, job.previous, *sent)] = job
        except ClusterLost:
            raise
        except Exception as error:
            yield job, as_failure(error)
        while len(running) >= cluster.capacity():
            yield from collected()
    while running:
        yield from collected()


def _on_worker(recipe: Recipe, options: MatchOptions, previous: Alignment, *parcels: Parcel) -> Aligned:
    from distributed import get_worker

    options = replace(options, jobs=options.jobs or get_worker().state.nthreads)
    return _aligned(recipe, options, previous, (parcel.ontology for parcel in parcels))


def _aligned(
    recipe: Recipe, options: MatchOptions, previous: Alignment, ontologies: Iterable[Ontology]
) -> Aligned:
    with _one_pair_at_a_time, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", StorematchWarning)
        source, target, *background = ontologies
        alignment = run_match(source, target, recipe, options, previous, *background).alignment
    ours = (str(warning.message) for warning in caught if warning.category is StorematchWarning)
    return Aligned(alignment, tuple(dict.fromkeys(ours)))
