"""A connection to a Dask cluster. Workers get all that they need in their tasks, and write nothing."""

import time
import warnings
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from storematch.features.code_digest import code_digest
from storematch.measures.nearest import searching_on
from storematch.measures.vectors import Sparse
from storematch.model import InputError, ServiceError
from storematch.model.errors import missing_extra, warn

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 60.0  # that a cluster may be without any worker, as when its only one restarts
POLL_SECONDS = 1.0
BLOCK_PRODUCTS = 2_000_000  # a smaller block takes longer to send than to search
TASKS_PER_THREAD = 2  # one runs while the next is on its way

Future = Any  # Dask's


class ClusterLost(ServiceError):
    """No further task can succeed."""


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def capacity(self) -> int:
        """How many tasks keep the workers busy. Waits until there is a worker."""
        deadline = time.monotonic() + WORKER_SECONDS
        while True:
            with self._reaching():
                if threads := sum(self._client.nthreads().values()):
                    return TASKS_PER_THREAD * int(threads)
            if time.monotonic() > deadline:
                raise ClusterLost(
                    f"The cluster at {self._address} has had no worker for {WORKER_SECONDS:.0f} s. "
                    f"Start one with: dask worker {self._address}"
                )
            time.sleep(POLL_SECONDS)

    def submit(self, function: Callable[..., object], *arguments: object) -> Future:
        with self._reaching(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # on purpose: see `share`
            return self._client.submit(function, *arguments, pure=False)

    def share(self, value: object) -> Future:
        """For several tasks. The scheduler keeps a copy, as scattered data would die with its worker."""
        return self.submit(_itself, value)

    def finished(self, futures: Collection[Future]) -> list[Future]:
        """Waits until at least one is."""
        from distributed import wait

        while not (done := [future for future in futures if future.done()]):
            try:
                with self._client.as_current():
                    wait(list(futures), timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
            except (TimeoutError, CancelledError):
                self.capacity()
        return done

    def result(self, future: Future) -> Any:
        from distributed import KilledWorker

        while True:
            self.finished([future])
            try:
                return future.result(timeout=WORKER_SECONDS)
            except TimeoutError:  # its worker died with the result, so it is being made again
                if future.status == "error":
                    raise
            except KilledWorker:
                raise ServiceError(
                    f"Several workers of {self._address} died at one task. They may need more memory."
                ) from None
            except CancelledError:
                raise self._lost() from None

    def blocks_for(self, products: int) -> int:
        most = products // BLOCK_PRODUCTS
        return min(most, self.capacity()) if most > 1 else 1

    def map(self, search: Callable[..., Sparse], blocks: list[Sparse], index: Sparse, k: int) -> list[Sparse]:
        shared = self.share(index)
        futures = [self.submit(search, block, shared, k) for block in blocks]
        return [self.result(future) for future in futures]

    def check_workers(self) -> None:
        self.capacity()

        # Local, so that it is sent whole and runs where storematch is missing too.
        def installed() -> str:
            from storematch.features.code_digest import code_digest

            return code_digest()

        with self._reaching():
            answers = self._client.run(installed, on_error="return")
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, ImportError):
                raise ServiceError(f"The worker {worker} cannot run storematch: {answer}. Install it there.")
        if others := sorted(
            w for w, code in answers.items() if isinstance(code, str) and code != code_digest()
        ):
            warn(
                f"Another release of storematch or its libraries is on {', '.join(others)}, "
                "so the result may differ from a local run's."
            )

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise self._lost() from None
            raise

    def _lost(self) -> ClusterLost:
        return ClusterLost(f"The scheduler at {self._address} is gone. Start it, and run the command again.")


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "dask") from None

    advice = f"--scheduler takes an address such as tcp://HOST:8786, not '{address}'."
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
        raise InputError(advice)
    try:
        client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False, name="storematch")
    except ValueError:
        raise InputError(advice) from None
    except (OSError, RuntimeError, TypeError) as error:
        raise ServiceError(
            f"Cannot reach a Dask scheduler at {address}: {error}. Is `dask scheduler` running there?"
        ) from None
    try:
        cluster = Cluster(client, address)
        cluster.check_workers()
        yield cluster
    finally:
        with suppress(OSError):
            client.close()


@contextmanager
def searching_on_cluster(address: str) -> Iterator[None]:
    with connected(address) as cluster, searching_on(cluster):
        yield


def _itself(value: object) -> object:
    return value
