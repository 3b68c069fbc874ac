"""Move a plan onto the spectrum that a purchase lights, buy what it still lacks, and give back what it can spare."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.eviction.crowded import CrowdedBands
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.upgrades.resources import Resources
from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, needed_by

_DARK = 30.0  # What a slot costs on a dark resource of typical cost. A lit one costs about 3.
_MOVES_EACH = 4  # While buying, for each request that waits.
_PATIENCE_EACH, _LEAST_PATIENCE, _MORE_PATIENCE = (
    200,
    3e4,
    25,
)  # Work for each request; and times, if it is promising.


class Refitting:
    """No request of the plan gets less value, and its live channels stay where it has them."""

    def __init__(
        self, problem: Problem, allocation: Allocation, prices: np.ndarray | None, budget: Budget
    ) -> None:
        """`prices` are by band and link, with a mean of 1. The plan must have a request that is not live."""
        self._resources = resources = Resources(problem)
        self._live = {request: given for request, given in allocation.items() if request in problem.live}
        self._for_live = resources.as_array(needed_by(problem, self._live))
        rest = frozen(_no_worse_than(with_routes_of(problem, allocation), allocation), self._live)
        start = {
            request: given
            for request, given in allocation.items()
            if request in rest.required and not given.splits
        }
        prices = np.ones((resources.bands, resources.links)) if prices is None else prices
        self._bands, self._count = CrowdedBands(rest, prices, start, budget), len(allocation)
        self._bought = np.ones(len(resources.costs), dtype=np.bool_)

    @property
    def allocation(self) -> Allocation | None:
        """None while some request has no place."""
        found = self._live | self._bands.allocation
        return found if len(found) == self._count else None

    def keep_to(self, purchase: Purchase) -> None:
        self._keep_to(self._resources.as_array(purchase) | self._for_live)

    def fit(self, work: float, budget: Budget) -> float:
        """Search for places. Returns about what part of the lit spectrum the requests that still wait would take."""
        self._bands.fit(work, math.inf, budget)
        placed, resources = self._count - len(self._live) - self._bands.waiting, self._resources
        lit_slots = max(1.0, resources.band * (resources.lit(self._bought) * resources.capacity > 0).sum())
        return self._bands.waiting * (1 + self._bands.load.sum()) / (1 + placed) / lit_slots

    def buy_for_the_rest(self) -> None:
        """Each request that waits takes its cheapest place, and pays for the upgrades that it is the first to use."""
        bands, resources, bought = self._bands, self._resources, self._bought
        if not bands.waiting:
            return
        self._keep_to(np.ones_like(bought))
        for _ in range(_MOVES_EACH * bands.waiting):
            costs = resources.cost_shares(~bought * (resources.costs / resources.typical_cost + 0.1))
            bands.place_one(_DARK * costs.reshape(resources.bands, -1))
            bought = bought | resources.lighting(bands.load.ravel())
            if not bands.waiting:
                break
        bands.forget_surcharges()
        self._keep_to(bought)

    def give_back(
        self, work: float, budget: Budget, is_promising: Callable[[Purchase, int], bool] | None = None
    ) -> None:
        """Try to do without each upgrade, first those that cost most for what they carry."""
        bands, resources, tried = self._bands, self._resources, self._for_live.copy()
        patience = max(_LEAST_PATIENCE, _PATIENCE_EACH * (self._count - len(self._live)))
        while not bands.waiting and work > 0 and not budget.over:
            self._keep_to(bought := resources.lighting(bands.load.ravel()) | self._for_live)
            if not (untried := bought & ~tried).any():
                return
            fill = resources.by_upgrade(bands.load.ravel()) / resources.band
            tried[upgrade := int(np.argmax(untried * (resources.costs + 1e-9) / (fill + 0.1)))] = True
            is_worth_more = is_promising and is_promising(frozenset(np.flatnonzero(bought).tolist()), upgrade)
            before = bands.snapshot()
            self._keep_to(bought & (np.arange(len(bought)) != upgrade))
            own = patience * (_MORE_PATIENCE if is_worth_more else 1)
            work -= (allowed := min(work, 8 * own)) - bands.fit(allowed, own, budget)
            if bands.waiting:
                bands.restore(before)

    def _keep_to(self, bought: np.ndarray) -> None:
        self._bought = bought
        self._bands.keep_to(self._resources.lit(bought).reshape(self._resources.bands, -1) > 0)


def _no_worse_than(problem: Problem, allocation: Allocation) -> Problem:
    """The problem of a plan's own requests. Each option has just the least width at which it is worth as much."""
    values = {request: problem.value({request: given}) for request, given in allocation.items()}

    def as_valuable(request: int, option: Option) -> Option | None:
        if request in problem.live:
            return option
        if request not in allocation or option.cap < values[request]:
            return None
        widths = range(option.least, option.most + 1, option.step)
        width = next(each for each in widths if option.value(each) >= values[request])
        width = allocation[request].width if option.number == allocation[request].option else width
        return option.resized(width, width)

    unlisted = {request: each for request, each in problem.unlisted.items() if request in allocation}
    return replace(problem.mapped(as_valuable), required=frozenset(allocation), unlisted=unlisted)
