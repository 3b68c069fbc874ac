"""How much a run may spend, and how it tells the user what it is doing."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

Progress = Callable[[str, float | None, float | None, float | None], None]
"""Called with the stage, the fraction of it that is done, and the profit and bound so far."""

COMPILING = "Compiling the solver"
_loading_seconds = 0.0


class NotCompiled(Exception):
    """Ctrl-C came before a kernel was ready. The caller must make do with what it has."""


@contextmanager
def loading() -> Iterator[None]:
    """Stop every clock while a slow library is imported. The algorithm that first needs it may have no budget."""
    global _loading_seconds
    before = _time_without_loading()
    try:
        yield
    finally:
        _loading_seconds += _time_without_loading() - before


def _time_without_loading() -> float:
    return time.perf_counter() - _loading_seconds


@dataclass
class Clock:
    """Solving time, shared by all parts of a run. Ctrl-C sets `interrupted`."""

    started: float = field(default_factory=_time_without_loading)
    interrupted: bool = False

    def now(self) -> float:
        return _time_without_loading() - self.started

    @contextmanager
    def paused(self) -> Iterator[None]:
        before = _time_without_loading()
        try:
            yield
        finally:
            self.started += _time_without_loading() - before


@dataclass(frozen=True)
class Budget:
    """What a method may spend and how it runs: its deadline, seed, threads and progress report.

    With no deadline, each method counts its effort in steps, so that a run repeats exactly.
    """

    deadline: float = math.inf
    seed: int = 0
    threads: int = 2
    progress: Progress | None = None
    clock: Clock = field(default_factory=Clock)

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def left(self) -> float:
        return 0.0 if self.clock.interrupted else max(0.0, self.deadline - self.clock.now())

    @property
    def over(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float, at_most: float = math.inf) -> "Budget":
        """A budget that ends after this part of the time that is left."""
        if not self.timed:
            return self
        return replace(self, deadline=self.clock.now() + min(fraction * self.left, at_most))

    def at_least(self, seconds: float) -> "Budget":
        """This budget, or a later deadline if that leaves under so much time. Ctrl-C still ends it."""
        return replace(self, deadline=max(self.deadline, self.clock.now() + seconds))

    def with_grace(self, seconds: float) -> "Budget":
        """At least this much time from now, even after Ctrl-C, for a step without which there is no plan."""
        return replace(self, deadline=max(self.left, seconds), clock=Clock())

    def without_figures(self) -> "Budget":
        """For a step whose profit and bound are not those of the plan, so that it reports only its stage."""
        told = self.progress
        return replace(self, progress=told and (lambda stage, done, *_: told(stage, done, None, None)))

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock, and say why."""
        with self.clock.paused():
            self.report(COMPILING)
            yield
            self.report(COMPILING, done=1)

    def report(
        self, stage: str, done: float | None = None, profit: float | None = None, bound: float | None = None
    ) -> None:
        if self.progress:
            self.progress(stage, done, profit, bound)
