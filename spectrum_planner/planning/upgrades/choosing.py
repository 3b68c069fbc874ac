"""Choose a purchase by the loads on its bands, and make sure that the required requests fit its slots too.

The search and the fitting take turns, or run side by side on two cores. Loads that fill most links cannot all be given
slots. What a purchase leaves out then buys its own way, and the search leaves more of every band spare from then on.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_thread import SecondThread
from spectrum_planner.algorithms.upgrades.purchase_search import Estimate, PurchaseSearch
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.upgrades.refitting import Refitting
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, cost_of, needed_by

_TURNS, _BRIEF_TURNS = 8, 2
# With no time limit: the search's attempts in a turn; and at most its attempts in all times the demands, also if brief.
_ATTEMPTS, _MOST_WORK, _BRIEF_WORK = 2, 6_000, 400
_FITTING_EACH, _MOST_FITTING, _BRIEF_FITTING = 2e4, 1.5e7, 5e6  # Work of the eviction search.
_FIRST_SPARE, _SPARE_STEP, _MOST_SPARE = 0.03, 0.01, 0.6  # Of a band.
_MORE_SPARE = (0.06, 0.13, 0.22)
_HINTED = 0.2  # The first purchase has each upgrade of which the hint buys this much.


class _Fitted(NamedTuple):
    allocation: Allocation | None  # It may need more upgrades than were tried.
    lacking: float  # About what part of the spectrum that was tried was missing.


class PurchaseChoice:
    """`purchase` is the best so far, and `fitting` is a plan of the required requests within it."""

    def __init__(self, problem: Problem, fitting: Allocation, hint: np.ndarray, budget: Budget) -> None:
        """The `fitting` that it is given may need any upgrades."""
        self._problem, self._required = problem, required_only(problem)
        self.search = PurchaseSearch(frozen(problem, fitting) if problem.live else problem, hint, budget)
        self.purchase: Purchase = frozenset(range(len(problem.upgrades)))
        self.fitting, self._hinted = fitting, frozenset(np.flatnonzero(hint > _HINTED).tolist())
        self._latest = fitting  # The plan of the last purchase that was tried. The next is mostly like it.
        self._has_to_fit = len(fitting) > len(problem.live)
        self._net, self._spare, self._tries = -math.inf, _FIRST_SPARE, Counter[Purchase]()
        self._near = set[Purchase]()  # A purchase that nearly fits gets a second turn.
        self._missed = 0.0  # What the last purchases lacked, since one fitted or more was left spare.
        self._work = min(_FITTING_EACH * (len(fitting) - len(problem.live)), _MOST_FITTING)

    def run(self, is_brief: bool, enough: int, thread: SecondThread, budget: Budget) -> None:
        """In each turn the search goes on, while the `thread` fits its best purchase so far. The last turn only fits.

        It stops early at a net value of `enough`.
        """
        turns, attempts = self._effort(is_brief, budget.timed)
        self._work = min(self._work, _BRIEF_FITTING) if is_brief else self._work * (1 + 3 * budget.timed)
        # The values of the search leave out the live requests.
        enough -= self._problem.value({each: self.fitting[each] for each in self._problem.live})
        for turn in range(turns + 1):
            budget.report("Choosing upgrades", turn / (turns + 1))
            share = budget.share(1 / (turns + 1 - turn))
            conclude = self._begin_fitting(share, thread)
            if turn < turns and not (self.search.found and self.search.found[0].net >= enough - 0.5):
                self.search.leave_spare(self._spare)
                self.search.run(attempts, budget.share(1 / (turns + 1 - turn)))
            conclude()
            if budget.over or self._net >= enough - 0.5:
                return

    def roomier(self, budget: Budget) -> Iterator[Purchase]:
        """Purchases that leave ever more spare. Only a real plan can show whether optional requests need that."""
        for more in _MORE_SPARE:
            self.search.leave_spare(min(self._spare + more, _MOST_SPARE))
            self.search.run(_ATTEMPTS, budget.share(0.3))
            yield from (
                each.purchase | needed_by(self._required, self.fitting) for each in self.search.found[:1]
            )

    def is_promising(self, purchase: Purchase, upgrade: int) -> bool:
        """Whether it is worth much search to do without one upgrade of a purchase."""
        self.search.leave_spare(self._spare / 2)
        return self._problem.has_sharing or self.search.may_do_without(purchase, upgrade)

    def _effort(self, is_brief: bool, is_timed: bool) -> tuple[int, float]:
        """The turns of the search, and its attempts in each. The more demands there are, the fewer."""
        in_all = min(_ATTEMPTS * _TURNS, (_BRIEF_WORK if is_brief else _MOST_WORK) // self.search.demands)
        if is_brief:  # Required requests can be fitted to the hint, with no search at all.
            return min(max(in_all, 0 if self._has_to_fit else 1), _BRIEF_TURNS), 1
        if is_timed:
            return _TURNS, math.inf
        in_all = max(in_all, 1)
        turns = min(in_all, _TURNS)
        return turns, round(in_all / turns)

    def _begin_fitting(self, budget: Budget, thread: SecondThread) -> Callable[[], None]:
        """Begin on the best purchase that is not tried yet. What is returned waits for that, and learns from it."""
        is_first, tries = not self._tries, self._tries
        untried = (
            each for each in self.search.found if tries[each.purchase] <= (each.purchase in self._near)
        )
        best = next(untried, None) or (self.search.estimate_of(self._hinted) if is_first else None)
        if best is None or best.net <= self._net + 0.5:
            return lambda: None
        tries[best.purchase] += 1
        if not self._has_to_fit:
            return partial(self._conclude, best, lambda: _Fitted(self.fitting, 0))
        refitting = Refitting(self._required, self._latest, self.search.steering(best.purchase), budget)
        work = min(self._work, _BRIEF_FITTING) if is_first else self._work
        job = partial(_fitted, refitting, best.purchase, work, budget)
        if is_first:
            # The thread still has the caller's work, and a first plan must not wait.
            self._conclude(best, job)
            return lambda: None
        return partial(self._conclude, best, thread.submit(job).result)

    def _adjust_spare(self, lacking: float) -> None:
        """One near miss says more about its purchase than about the spare, so only several raise that."""
        self._missed = self._missed + lacking + _SPARE_STEP / 2 if lacking else 0
        if self._missed > 2 * _SPARE_STEP:
            self._spare, self._missed = min(self._spare + self._missed, _MOST_SPARE), 0
            self.search.leave_spare(self._spare)
        elif not lacking:
            self._spare = max(0, self._spare - _SPARE_STEP)

    def _conclude(self, tried: Estimate, result: Callable[[], _Fitted]) -> None:
        found, lacking = result()
        if self._has_to_fit and tried.purchase != self._hinted:
            self._adjust_spare(lacking)
        if 0 < lacking < _SPARE_STEP:
            self._near.add(tried.purchase)
        if found is not None:
            self._latest = found
            # Optional requests may want what the required ones do not need.
            kept = tried.purchase if self._problem.everything > self._problem.value(found) else frozenset()
            purchase = kept | needed_by(self._required, found)
            net = tried.net + cost_of(self._problem, tried.purchase) - cost_of(self._problem, purchase)
            if net > self._net:
                self.purchase, self._net, self.fitting = purchase, net, found


def _fitted(refitting: Refitting, purchase: Purchase, work: float, budget: Budget) -> _Fitted:
    refitting.keep_to(purchase)
    lacking = refitting.fit(work, budget.share(0.85))
    refitting.buy_for_the_rest()
    refitting.give_back(work * (1 if lacking else 0.3), budget)
    return _Fitted(refitting.allocation, lacking)
