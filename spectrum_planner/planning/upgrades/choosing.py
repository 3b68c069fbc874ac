"""Choose a purchase by the loads on its bands, and make sure that the required requests fit its slots too.

The search and the fitting take turns, or run side by side on two cores. Loads that fill most links cannot all be given
slots. So after each purchase that does not fit, the search leaves more of every band spare.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

import numpy as np

from spectrum_planner.algorithms.eviction.evictor import Evictor
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_thread import SecondThread
from spectrum_planner.algorithms.upgrades.purchase_search import Estimate, PurchaseSearch
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.upgrades.refitting import Search, refitted
from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, cost_of, needed_by

_TURNS, _BRIEF_TURNS, _MOST_TURNS = 8, 3, 20
# With no time limit: the search's attempts in a turn, and at most for all demands together.
_ATTEMPTS, _MOST_WORK = 2, 1_000
_FITTING_EACH, _MOST_FITTING = 2e4, 1.5e7  # Work of the eviction search, for each request and in all.
_FIRST_SPARE, _SPARE_STEP, _MOST_SPARE = 0.04, 0.01, 0.6  # Of a band.
_MORE_SPARE = (0.06, 0.13, 0.22)


class PurchaseChoice:
    """`purchase` is the best so far, and `fitting` is a plan of the required requests within it."""

    def __init__(self, problem: Problem, fitting: Allocation, hint: np.ndarray, budget: Budget) -> None:
        """The `fitting` that it is given may need any upgrades."""
        self._problem, self._required = problem, required_only(problem)
        self._search = PurchaseSearch(frozen(problem, fitting) if problem.live else problem, hint, budget)
        self.purchase: Purchase = frozenset(range(len(problem.upgrades)))
        self.fitting = self._closest = fitting
        self._net, self._spare, self._tried = -math.inf, _FIRST_SPARE, set[Purchase]()
        if len(fitting) > len(problem.live):
            # The kernel is loaded on this thread, where the clock can stop for it.
            Evictor(frozen(self._required, fitting), np.ones(problem.link_count), {}, budget)

    def run(self, is_brief: bool, enough: int, thread: SecondThread, budget: Budget) -> None:
        """It stops early at a net value of `enough`."""
        search, problem, turns = self._search, self._problem, _BRIEF_TURNS if is_brief else _TURNS
        attempts = 1 if is_brief else max(1, min(_ATTEMPTS, _MOST_WORK // search.demands))
        enough -= problem.value({each: self.fitting[each] for each in problem.live})
        self._fitting_job(budget.share(1 / turns), thread)()
        for turn in range(_MOST_TURNS):
            if (
                budget.over
                or self._net >= enough - 0.5
                or (turn >= turns and (self._net > -math.inf or not self._tried))
            ):
                break
            budget.report("Choosing upgrades", min(1, turn / turns))
            part = 1 / max(2, turns + 1 - turn)
            conclude = self._fitting_job(budget.share(part), thread)
            search.leave_spare(self._spare)
            search.run(math.inf if budget.timed and not is_brief else attempts, budget.share(part))
            conclude()
        self._fitting_job(budget, thread)()

    def roomier(self, budget: Budget) -> Iterator[Purchase]:
        """Purchases that leave ever more spare. Only a real plan can show whether optional requests need that."""
        for more in _MORE_SPARE:
            self._search.leave_spare(min(self._spare + more, _MOST_SPARE))
            self._search.run(_ATTEMPTS, budget.share(0.3))
            yield from (
                each.purchase | needed_by(self._required, self.fitting) for each in self._search.found[:1]
            )

    def guide(self, purchase: Purchase, upgrade: int) -> np.ndarray | None:
        """For `without_needless`."""
        self._search.leave_spare(self._spare / 2)
        is_promising = self._problem.has_sharing or self._search.may_do_without(purchase, upgrade)
        return self._search.steering(purchase - {upgrade}) if is_promising else None

    def _fitting_job(self, budget: Budget, thread: SecondThread) -> Callable[[], None]:
        """Begin to fit the search's best purchase. What is returned waits for that, and draws the conclusions."""
        untried = (each for each in self._search.found if each.purchase not in self._tried)
        if (best := next(untried, None)) is None or best.net <= self._net + 0.5:
            return lambda: None
        self._tried.add(best.purchase)
        work = min(_FITTING_EACH * len(self.fitting), _MOST_FITTING) * (1 + 3 * budget.timed)
        search = Search(self._search.steering(best.purchase), work, self._closest)
        job = thread.submit(
            refitted, self._required, best.purchase, self.fitting, replace(budget, threads=1), search
        )
        return partial(self._conclude, best, job)

    def _conclude(self, tried: Estimate, job: "Future[Allocation]") -> None:
        """What a purchase leaves out may still fit with some more upgrades."""
        found = self._closest = job.result()
        if left_out := sorted(self.fitting.keys() - found.keys()):
            self._spare = min(self._spare + _SPARE_STEP + len(left_out) / len(self.fitting), _MOST_SPARE)
            self._search.leave_spare(self._spare)
            found = first_fit(with_routes_of(self._required, self.fitting), left_out, found)
            more = needed_by(self._required, found) - tried.purchase
            tried = Estimate(tried.purchase | more, tried.net - cost_of(self._problem, more))
        elif len(found) > len(self._problem.live):
            self._spare = max(0, self._spare - _SPARE_STEP)
        if len(found) == len(self.fitting) and tried.net > self._net:
            (self.purchase, self._net), self.fitting = tried, found
