"""One time limit for all that a command does."""

import math
import time

from storematch.model import InputError, ServiceError
from storematch.model.reasoning import TIME_LIMIT


class OutOfTime(ServiceError):
    pass


class Deadline:
    def __init__(self, seconds: float = TIME_LIMIT) -> None:
        if not 0 < seconds < math.inf:
            raise InputError(f"The time limit must be a number of seconds above 0, not {seconds:g}.")
        self.seconds, self._end = seconds, time.monotonic() + seconds

    def left(self) -> float:
        return min(max(self._end - time.monotonic(), 0), 10**6)  # a longer wait overflows the system call

    def missed_by(self, reasoner: str) -> OutOfTime:
        return OutOfTime(f"{reasoner} did not finish in {self.seconds:g} s. Raise --time-limit.")

    def check(self) -> None:
        """The fast reasoner calls this between its steps."""
        if time.monotonic() > self._end:
            raise self.missed_by("The fast reasoner")
