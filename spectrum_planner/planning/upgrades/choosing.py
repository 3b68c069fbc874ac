"""Choose a purchase by the loads on its bands, and make sure that the required requests fit its slots too.

The search and the fitting take turns, or run side by side on two cores. Loads that fill most links cannot all be given
slots. So after each purchase that does not fit, the search leaves more of every band spare.
"""

import math
from collections.abc import Callable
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

_TURNS, _FIRST_TURNS = 10, 2  # The first ones try different starts.
# With no time limit: steps for each upgrade, and at most for all demands together.
_STEPS_EACH, _LEAST_STEPS, _MOST_WORK = 8, 80, 4e5
_FITTING_EACH, _MOST_FITTING = 1e4, 1e7  # Work of the eviction search, for each request and in all.
_FIRST_SPARE, _SPARE_STEP, _MOST_SPARE = 0.03, 0.01, 0.6  # Of a band.


class PurchaseChoice:
    """`purchase` is the best so far, and `fitting` is a plan of the required requests within it."""

    def __init__(self, problem: Problem, fitting: Allocation, budget: Budget) -> None:
        """The `fitting` that it is given may need any upgrades."""
        self._problem, self._required = problem, required_only(problem)
        self._search = PurchaseSearch(frozen(problem, fitting) if problem.live else problem, budget)
        self.purchase: Purchase = frozenset(range(len(problem.upgrades)))
        self.fitting = self._closest = fitting
        self._spare = _FIRST_SPARE * (len(fitting) > len(problem.live))
        self._taken: Estimate | None = None

    def run(self, hint: Purchase, effort: float, enough: int, thread: SecondThread, budget: Budget) -> None:
        """It starts from the `hint` and from nothing, and stops early at a net value of `enough`."""
        search, problem = self._search, self._problem
        steps = min(_STEPS_EACH * len(problem.upgrades), _MOST_WORK / search.demands)
        steps = math.inf if budget.timed and effort >= 1 else max(_LEAST_STEPS, effort * steps) / _TURNS
        enough -= problem.value({each: self.fitting[each] for each in problem.live})
        if self._spare:  # The kernel is loaded on this thread, where the clock can stop for it.
            Evictor(frozen(self._required, self.fitting), np.ones(problem.link_count), {}, budget)
        self._fitting_job(budget.share(1 / _TURNS), thread)()
        for turn in range(_TURNS):
            if budget.over or (self._taken and self._taken.net >= enough - 0.5):
                return
            budget.report("Choosing upgrades", turn / _TURNS)
            share = budget.share(1 / (_TURNS + 1 - turn))
            if turn == 1:
                search.start_from(hint)
            elif turn == _FIRST_TURNS and search.best:
                search.start_from(search.best.purchase)
            conclude = self._fitting_job(share, thread) if turn >= _FIRST_TURNS else None
            search.leave_spare(self._spare)
            search.run(steps, budget.share(1 / (_TURNS + 1 - turn)), turn / (_TURNS - 1))
            if conclude:
                conclude()
        self._fitting_job(budget, thread)()

    def guide(self, purchase: Purchase, upgrade: int) -> np.ndarray | None:
        """For `without_needless`."""
        self._search.leave_spare(0)
        is_promising = self._problem.has_sharing or self._search.may_do_without(purchase, upgrade)
        return self._search.prices(purchase - {upgrade}) if is_promising else None

    def _fitting_job(self, budget: Budget, thread: SecondThread) -> Callable[[], None]:
        """Begin to fit the search's best purchase. What is returned waits for that, and draws the conclusions."""
        if (best := self._search.best) is None or best is self._taken:
            return lambda: None
        work = (
            math.inf
            if budget.timed and len(self.fitting) > 100
            else min(_FITTING_EACH * len(self.fitting), _MOST_FITTING)
        )
        search = Search(self._search.prices(best.purchase), work, self._closest)
        job = thread.submit(
            refitted, self._required, best.purchase, self.fitting, replace(budget, threads=1), search
        )
        return partial(self._conclude, best, job)

    def _conclude(self, tried: Estimate, job: "Future[Allocation]") -> None:
        found = self._closest = job.result()
        if left_out := sorted(self.fitting.keys() - found.keys()):
            self._spare = min(self._spare + _SPARE_STEP + len(left_out) / len(self.fitting), _MOST_SPARE)
            found = first_fit(with_routes_of(self._required, self.fitting), left_out, found)
            more = needed_by(self._required, found) - tried.purchase
            tried = Estimate(tried.purchase | more, tried.net - cost_of(self._problem, more))
        else:
            self._spare = max(0, self._spare - _SPARE_STEP)
        if len(found) == len(self.fitting) and (self._taken is None or tried.net > self._taken.net):
            self.purchase, self.fitting, self._taken = tried.purchase, found, tried
        if left_out:
            self._search.best = self._taken
