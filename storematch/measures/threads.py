"""Work on many pairs, in parts that fit the processor's cache. numpy and scipy let threads overlap."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

PAIRS_AT_ONCE = 20_000


def in_parts(work: Callable[[slice], Result], pairs: int, jobs: int) -> list[Result]:
    """In order. There is always a part, which is empty if there are no pairs."""
    parts = [slice(start, start + PAIRS_AT_ONCE) for start in range(0, max(pairs, 1), PAIRS_AT_ONCE)]
    first = work(parts[0])  # alone, so that what it works out on demand is ready for the others
    with ThreadPoolExecutor(jobs) as pool:
        return [first, *pool.map(work, parts[1:])]
