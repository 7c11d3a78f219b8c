"""Work on many pairs, in parts that fit the processor's cache. numpy and scipy let threads overlap."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

PAIRS_AT_ONCE = 20_000


def in_parts(work: Callable[[slice], Result], pairs: int, jobs: int) -> list[Result]:
    """In order. There is always a part, which is empty if there are no pairs."""
    if pairs <= PAIRS_AT_ONCE // 4:  # not worth a thread
        return [work(slice(0, pairs))]
    head = math.ceil(PAIRS_AT_ONCE / 40)
    first = work(slice(0, head))  # alone, so that what it works out on demand is ready for the others
    size = min(PAIRS_AT_ONCE, math.ceil((pairs - head) / jobs))
    with ThreadPoolExecutor(jobs) as pool:
        return [first, *pool.map(work, (slice(start, start + size) for start in range(head, pairs, size)))]
