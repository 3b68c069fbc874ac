"""How long a search may go on. It counts steps, so that its answer can be repeated, unless it is given a time."""

import math
import time
from collections.abc import Callable


class OutOfEffort(Exception):
    """The search has not finished, so it proves nothing."""


class _Meter:
    def __init__(self, clock: Callable[[], float] | None) -> None:
        self.steps, self._clock = 0, clock

    def reading(self) -> float:
        return self._clock() if self._clock else self.steps


class Effort:
    """A step is about as much work as following one link."""

    def __init__(self, meter: _Meter, limit: float) -> None:
        self._meter, self._limit = meter, limit

    @classmethod
    def of_steps(cls, steps: float = math.inf) -> "Effort":
        return cls(_Meter(None), steps)

    @classmethod
    def of_seconds(cls, seconds: float) -> "Effort":
        return cls(_Meter(time.monotonic), time.monotonic() + seconds)

    def spend(self, steps: int = 1) -> None:
        self._meter.steps += steps
        if self._meter.reading() > self._limit:
            raise OutOfEffort

    def share(self, fraction: float) -> "Effort":
        """A part of what is left. What that part does not use stays for the rest."""
        now = self._meter.reading()
        return Effort(self._meter, now + fraction * (self._limit - now))
