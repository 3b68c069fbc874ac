"""A bound on the value of any plan, less the cost of its upgrades.

Problem: any with upgrades, whose required requests fit if everything is bought.

Method: any prices for the bands of the links give two inequalities. The value is at most what the lit slots are worth,
plus what the demands gain on their cheapest routes. And the lit slots are worth at least what the required demands
must pay. With a price of 1 on a cut, the second is rounded up to whole upgrades. A MILP finds the best purchase that
keeps the inequalities so far, and new ones are sought that it breaks.

Guarantee: the bound covers every purchase and every route, and is true after any number of rounds.

Source: Benders's decomposition, with the rounded cuts of network loading (Magnanti, Mirchandani and Vachani, 1995).

Example: three requests need three bands along their route, and each costs 5.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> links = [Link("A", "B", id=name) for name in "abcd"]
>>> upgrades = [{"links": [each.id], "cost": 5} for each in links]
>>> requests = [Request(name, "A", "B", slots=3) for name in "xyz"]
>>> problem = build_problem(Scenario(links=links, slots=4, upgrades=upgrades, requests=requests), objective="cost")
>>> float(problem.profit(PurchaseBound(problem, problem.everything, Budget()).bound))
-15.0
"""

import math

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.upgrades.band_lp import BandLp
from spectrum_planner.algorithms.upgrades.band_pricing import BandPricing
from spectrum_planner.algorithms.upgrades.cut_search import CutSearch
from spectrum_planner.algorithms.upgrades.demands import Demand, Leg, Routing, relaxed_demands
from spectrum_planner.algorithms.upgrades.purchase_milp import PurchaseMilp
from spectrum_planner.algorithms.upgrades.resources import Resources
from spectrum_planner.problem.problem import Problem

_FRACTIONAL_ROUNDS, _FIRST_LP_ROUNDS, _LP_ROUNDS = 40, 50, 15
_MOST_SITES = 400  # The search for cuts takes time in step with the cube of the sites.
_TRIES, _MOST_CUTS = 100, 20
_NODES = 300  # With no time limit.
_ROUNDING = 1e-9  # Of a sum of prices, to allow for floating-point error.


class PurchaseBound:
    def __init__(self, problem: Problem, most_value: int, budget: Budget) -> None:
        """Work out the bound with upgrades bought in fractions. No plan has more than `most_value` before its cost."""
        self._resources = resources = Resources(problem)
        self._milp, self._tried = PurchaseMilp(resources, most_value), set[bytes]()
        demands = relaxed_demands(problem)
        required = [_of_no_value(each) for each in demands if each.is_required]
        self._lp = BandLp(BandPricing(problem, demands, budget), len(resources.capacity), budget)
        self._required = BandPricing(problem, required, budget) if required else None
        self._unit = max(resources.typical_cost / resources.band, self._lp.pricing.typical_value)
        has_cuts = required and len(problem.finder.graph.leaving) <= _MOST_SITES
        self._cuts = CutSearch(problem, resources, budget) if has_cuts else None
        self._load_kernels(budget)
        used = self._price_with_fractions(problem, demands, budget.share(0.5))
        self.hint = np.zeros(len(resources.costs))  # A purchase in fractions, for a search to start from.
        for _ in range(_FRACTIONAL_ROUNDS):
            purchases = self._milp.solve(budget.with_grace(0.1))
            self.hint = purchases[-1] if purchases else self.hint
            if budget.over or not any(self._add_cuts(each, tries) for each in purchases for tries in (1, 3)):
                break
        if self._lp.pricing.typical_value:  # The MILP then has too few inequalities to say much.
            np.maximum.at(self.hint, resources.needed, used[resources.needing])

    @property
    def bound(self) -> int:
        return self._milp.bound

    def tighten(self, rounds: float, budget: Budget) -> None:
        """Buy only whole upgrades. It loads no kernel, so it may run beside other work."""
        seen = set[bytes]()
        while (rounds := rounds - 1) >= 0 and (
            purchases := self._milp.solve(budget, 10**6 if budget.timed else _NODES)
        ):
            if budget.over or not rounds:
                return
            has_cuts = [self._add_cuts(each, 1) for each in purchases[-3:]][-1]
            if not has_cuts and purchases[-1].tobytes() in seen:
                return
            seen.add(purchases[-1].tobytes())
            if not has_cuts or self._lp.pricing.typical_value:
                capacity = self._resources.capacity * self._resources.lit(purchases[-1])
                self._add_prices(self._lp.solve(capacity, self._unit, _LP_ROUNDS, budget))

    def _load_kernels(self, budget: Budget) -> None:
        """Do it now, as a short budget may skip the steps that would, and `tighten` must find them loaded."""
        capacity = self._resources.capacity
        # An LP of its own, which has no routes to shift, leaves the other as it was.
        BandLp(self._lp.pricing, len(capacity), budget).shift(capacity, 1, capacity)
        if self._cuts:
            self._cuts.suggested(capacity, tries=0)

    def _price_with_fractions(self, problem: Problem, demands: list[Demand], budget: Budget) -> np.ndarray:
        """Add the prices of the LP that buys in fractions, and return how much of each resource it uses.

        To leave a resource dark is like a demand that takes all of it, and earns what that saves.
        """
        capacity = self._resources.capacity
        pricing = BandPricing(problem, [*demands, *_savings(self._resources)], budget)
        lp = BandLp(pricing, len(capacity), budget)
        self._add_prices(lp.solve(capacity, self._unit, _FIRST_LP_ROUNDS, budget))
        lp.restore(lp.pool.only(np.flatnonzero(pricing.demand_of[lp.pool.option] < len(demands))))
        return lp.load / np.maximum(1, capacity)

    def _add_prices(self, prices: np.ndarray) -> None:
        weights = prices * self._resources.capacity
        gains = self._lp.pricing.cheapest(self._with_missing_barred(prices)).gains
        self._milp.limit_value(weights, gains.sum() + _ROUNDING * np.abs(gains).sum())
        self._milp.require(weights, self._owed(prices))

    def _add_cuts(self, purchase: np.ndarray, effort: int) -> bool:
        """Returns whether any was found that the purchase breaks."""
        resources, added = self._resources, 0
        lit, sizes = resources.lit(purchase), resources.capacity * resources.is_for_sale
        for cut in self._cuts.suggested(lit, effort * _TRIES) if self._cuts else ():
            if added == _MOST_CUTS or cut.tobytes() in self._tried or not (cut * sizes).any():
                continue
            floor = 1e-9  # A route search needs prices above 0.
            lacking = (
                self._owed(cut + floor) - (cut + floor) @ (resources.capacity - sizes) - floor * sizes.sum()
            )
            needed = math.ceil(lacking / (cut * sizes).max() - 1e-6)
            if needed > lit @ (cut * sizes > 0) + 0.02:
                self._milp.require(cut * sizes > 0, needed)
                if np.ptp(sizes[cut * sizes > 0]):
                    self._milp.require(cut * sizes, lacking)
                self._tried.add(cut.tobytes())
                added += 1
        return added > 0

    def _owed(self, prices: np.ndarray) -> float:
        """The least that the required demands must pay."""
        if self._required is None:
            return 0.0
        return -float(self._required.cheapest(self._with_missing_barred(prices)).gains.sum()) * (
            1 - _ROUNDING
        )

    def _with_missing_barred(self, prices: np.ndarray) -> np.ndarray:
        """A resource with no slots is worth nothing at any price."""
        return np.where(self._resources.capacity > 0, prices, prices.sum())


def _of_no_value(demand: Demand) -> Demand:
    narrowest = (Routing(legs, ((sizes[0][0], 0),)) for legs, sizes in demand.routings)
    return Demand(tuple(dict.fromkeys(narrowest)), is_required=True)


def _savings(resources: Resources) -> list[Demand]:
    shares, demands = resources.cost_shares(resources.costs), []
    for resource in np.flatnonzero(resources.is_for_sale & (resources.capacity > 0)).tolist():
        band, link = divmod(resource, resources.links)
        leg = Leg((link,), tuple(each == band for each in range(resources.bands)))
        demands.append(Demand((Routing((leg,), ((resources.capacity[resource], shares[resource]),)),), False))
    return demands
