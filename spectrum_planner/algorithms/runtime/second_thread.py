"""Run compiled work beside the caller's own, or at once if the budget has only one thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import ParamSpec, TypeVar

from spectrum_planner.algorithms.runtime.budget import Budget

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class SecondThread(ThreadPoolExecutor):
    """Jobs run in turn. Their kernels must be loaded already, since only the caller can stop the clock."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(1)
        self._is_alone = budget.threads == 1

    def submit(
        self, job: Callable[Arguments, Result], /, *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> "Future[Result]":
        future = super().submit(job, *arguments, **keywords)
        wait([future] * self._is_alone)
        return future
