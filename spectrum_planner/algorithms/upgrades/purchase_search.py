"""Look for the purchase under which the demands earn most, net of its cost.

Method: simulated annealing. A move gives an upgrade back, buys what some demand needs for a cheaper route, or does
both. So a band is bought along whole routes. A purchase is judged by the band LP, with a penalty for overload. The
penalty rises for as long as the demands do not fit, and falls when they do.

Guarantee: none. Loads that fit each band of each link may still not fit its slots, so the caller must try that.

Cost: a move takes about five searches for the routes of all demands.

Example: two requests fill the band twice, so the L band is bought on both links of their route.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> bands = [{"name": name, "low_thz": low, "high_thz": low + 0.05} for name, low in (("C", 192), ("L", 190))]
>>> upgrades = [{"links": [link], "band": "L", "cost": 1} for link in ("A-B", "B-C", "C-D")]
>>> requests = [Request(name, "A", "C", slots=4) for name in "xy"]
>>> problem = build_problem(Scenario(line=list("ABCD"), bands=bands, upgrades=upgrades, requests=requests))
>>> search = PurchaseSearch(problem, Budget())
>>> search.run(40, Budget())
>>> sorted(search.best.purchase)
[0, 1]
"""

import math
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.pricing.pool import Pool
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.upgrades.band_lp import BandLp
from spectrum_planner.algorithms.upgrades.band_pricing import BandPricing
from spectrum_planner.algorithms.upgrades.demands import estimated_demands
from spectrum_planner.algorithms.upgrades.resources import Resources
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase

# The settings were fitted on generated meshes.
_HOT, _COLD = 0.3, 0.1  # In typical costs of an upgrade.
_FIRST_PRICE, _RISE, _FALL = 20.0, 1.025, 0.9  # Of overload. The first is in costs of a slot that is bought.
_LEAST_PRICE, _MOST_PRICE = 0.5, 1e4
_STEEP = 0.03  # A slot has the whole price of overload when so much of the band is over.
_EARLY = 0.0075  # The penalty begins so much of the band below the capacity, so that loads settle within it.
_DARK, _LIT = 1.0, 1e-4  # What any slot costs, in prices of overload.
_FITS, _NEARLY_FITS = 0.3, 0.045  # Slots of overload in all, and that as a part of the band.
_COMFORTABLE, _UNLIT = (
    0.85,
    100.0,
)  # For `prices`: the fill above which a resource has one, and that of a dark one.
_ROUNDS, _FIRST_ROUNDS = 4, 12
_ONLY_GIVE_BACK, _GIVE_BACK = 0.2, 0.8  # Chances of a move.


class Estimate(NamedTuple):
    purchase: Purchase
    net: float  # The LP's value, less the cost.


class _Routed(NamedTuple):
    """A purchase, and the LP's solution for it."""

    bought: np.ndarray
    pool: Pool
    load: np.ndarray
    net: float


class PurchaseSearch:
    """`best` is the best purchase so far under which the demands fit, if there is one."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._resources = resources = Resources(problem)
        self._pricing = BandPricing(problem, estimated_demands(problem), budget)
        self._lp = BandLp(self._pricing, len(resources.capacity), budget)
        self._random = np.random.default_rng(budget.seed % 2**32)
        self._band, self._usable = resources.band, resources.capacity
        self._unit = max(resources.typical_cost / self._band, self._pricing.typical_value / _FIRST_PRICE)
        self._price = _FIRST_PRICE * self._unit
        self.demands = len(self._pricing.required)
        self.best: Estimate | None = None
        self._current = self._routed(np.zeros(len(resources.costs), dtype=np.bool_), _FIRST_ROUNDS)
        self._keep_if_best()

    def run(self, steps: float, budget: Budget, cooled: float = 1.0) -> None:
        """Take so many steps, or use up the budget. `cooled` goes from 0 to 1 as the caller's runs near their end."""
        temperature, step = self._resources.typical_cost * _HOT * (_COLD / _HOT) ** cooled, 0
        while (step := step + 1) <= steps and not budget.over:
            least = self._score(self._current) + temperature * math.log(1 - self._random.random())
            if self._score(neighbour := self._neighbour(least)) >= least:
                self._current = neighbour
            change = _FALL if self._keep_if_best() else _RISE
            self._price = min(max(self._price * change, _LEAST_PRICE * self._unit), _MOST_PRICE * self._unit)

    def leave_spare(self, share: float) -> None:
        """From now on, leave this share of each band unused."""
        self._usable = np.ceil(self._resources.capacity * (1 - share))

    def start_from(self, purchase: Purchase) -> None:
        self._price = _FIRST_PRICE * self._unit
        self._lp.restore(self._current.pool)
        self._current = self._routed(self._resources.as_array(purchase), _FIRST_ROUNDS)

    def may_do_without(self, purchase: Purchase, upgrade: int) -> bool:
        """Whether the loads come near to doing as well without one upgrade of a purchase."""
        bought = self._resources.as_array(purchase)
        if (bought != self._current.bought).any():
            self.start_from(purchase)
        least = self._score(self._current) - self._resources.typical_cost / 4
        self._lp.restore(self._current.pool)
        return self._score(self._routed(self._without(bought, upgrade), _FIRST_ROUNDS, least)) >= least

    def prices(self, purchase: Purchase) -> np.ndarray:
        """[band, link]: prices that steer routes around the full resources. Those of the lit ones have a mean of 1."""
        lp, resources = self._lp, self._resources
        is_lit = resources.lit(resources.as_array(purchase)) * resources.capacity > 0
        targets, floors = _COMFORTABLE * resources.capacity * is_lit, np.where(is_lit, 3e-4, 1e2) * self._band
        lp.restore(self._current.pool)
        for _ in range(_FIRST_ROUNDS):
            lp.add_routes(floors + np.maximum(lp.load - targets, 0))
            lp.shift(targets, 1, floors)
        over = np.maximum(lp.load - targets, 0) * is_lit
        return np.where(is_lit, over / (over.sum() / max(1, is_lit.sum()) or 1), _UNLIT).reshape(
            resources.bands, -1
        )

    def _keep_if_best(self) -> bool:
        """Returns whether the demands fit."""
        is_better = self.best is None or self._current.net > self.best.net + 0.5
        for _ in range(3 * is_better):
            if _FITS < self._overload() < _NEARLY_FITS * self._band:
                self._lp.restore(self._current.pool)
                self._current = self._routed(self._current.bought, 2)
        if (fits := self._overload() <= _FITS) and (
            self.best is None or self._current.net > self.best.net + 0.5
        ):
            self.best = Estimate(frozenset(np.flatnonzero(self._current.bought).tolist()), self._current.net)
        return fits

    def _overload(self) -> float:
        capacity = self._usable * self._resources.lit(self._current.bought)
        return float(np.maximum(self._current.load - capacity, 0).sum())

    def _terms(self, bought: np.ndarray) -> tuple[np.ndarray, float, np.ndarray]:
        """The targets, the penalty and the floors, as the LP takes them."""
        is_lit = self._resources.lit(bought) * self._usable > 0
        targets = np.where(is_lit, self._usable - _EARLY * self._band, 0)
        return targets, self._price / (_STEEP * self._band), np.where(is_lit, _LIT, _DARK) * self._price

    def _score(self, routed: _Routed) -> float:
        targets, penalty, floors = self._terms(routed.bought)
        over = np.maximum(routed.load - targets, 0)
        return float(routed.net - floors @ routed.load - penalty / 2 * over @ over)

    def _routed(self, bought: np.ndarray, rounds: int, least: float = -math.inf) -> _Routed:
        """Solve the LP on from where it is. It stops early once the score will hardly reach the `least`."""
        lp, (targets, penalty, floors) = self._lp, self._terms(bought)
        cost, score = float(self._resources.costs @ bought), -math.inf
        for left in reversed(range(rounds)):
            lp.add_routes(floors + penalty * np.maximum(lp.load - targets, 0))
            lp.shift(targets, penalty, floors)
            routed = _Routed(bought, lp.pool, lp.load, lp.value - cost)
            before, score = score, self._score(routed)
            if left and score + 0.7 * left * (score - before) < least:
                break
        return routed

    def _neighbour(self, least: float) -> _Routed:
        routed, move, given_back = self._current, self._random.random(), None
        self._lp.restore(routed.pool)
        if routed.bought.any() and move < _GIVE_BACK:
            usage = self._resources.by_upgrade(routed.load) / self._band
            given_back = self._drawn(routed.bought * (self._resources.costs + 1e-9) / (usage + 0.15))
            bought = self._without(routed.bought, given_back)
            if move < _ONLY_GIVE_BACK:
                return self._routed(bought, _ROUNDS, least)
            if self._score(routed := self._routed(bought, 2)) >= least:
                return routed
        return self._routed(routed.bought | self._wanted(routed, given_back), _ROUNDS, least)

    def _without(self, bought: np.ndarray, upgrade: int) -> np.ndarray:
        """Also without any that then lights nothing, such as the L band on a fibre that is given back."""
        rest = bought & (np.arange(len(bought)) != upgrade)
        return rest & self._resources.lighting(self._resources.lit(rest))

    def _wanted(self, routed: _Routed, given_back: int | None) -> np.ndarray:
        """The upgrades along one route, on which a demand would save much if it paid a part of their cost."""
        resources, pricing, (targets, penalty, floors) = (
            self._resources,
            self._pricing,
            self._terms(routed.bought),
        )
        prices, is_dark = (
            floors + penalty * np.maximum(routed.load - targets, 0),
            resources.lit(routed.bought) == 0,
        )
        costs = (
            (resources.costs + 1e-6) * ~routed.bought * self._random.lognormal(0, 0.4, len(resources.costs))
        )
        shares = resources.cost_shares(costs) * self._random.uniform(0.5, 3) / self._band
        is_offered = is_dark & (self._usable > 0)
        if given_back is not None:
            is_offered[resources.needing[resources.needed == given_back]] = False
        offer = pricing.cheapest(np.where(is_offered, shares + _LIT * self._price, prices))
        routings, hops, held = pricing.held(offer, offer.routings)
        savings = np.maximum(offer.gains - pricing.cheapest(prices).gains, 0)[pricing.demand_of[routings]]
        owners = np.repeat(np.arange(len(hops)), hops)
        paid = np.bincount(owners, shares[held] * is_offered[held], len(hops))
        chances = np.divide(savings, paid**2, out=np.zeros(len(hops)), where=paid > 0)
        route = held[owners == self._drawn(chances)] if chances.any() else held[:0]
        return resources.lighting(np.bincount(route, minlength=len(prices)) * is_offered)

    def _drawn(self, chances: np.ndarray) -> int:
        return int(self._random.choice(len(chances), p=chances / chances.sum()))
