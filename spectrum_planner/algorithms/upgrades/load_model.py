"""Judge a purchase by the band LP: what the demands earn, less its cost, less a penalty for overload."""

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

USUAL_PRICE = 40.0  # Of a slot of overload, in costs of a slot that is bought.
MANY_ROUNDS = 12
_STEEP = 0.03  # A slot has the whole price of overload when so much of the band is over.
_EARLY = 0.0075  # The penalty begins so much of the band below the capacity, so that loads settle within it.
# What a lit slot costs, so that the shorter route wins. A dark one has the whole price of overload.
_LIT = 1e-4
_COMFORTABLE = 0.85  # For `steering`: the fill above which there is a price.
_MOST_CHOICES, _ENOUGH = 60, 4.0  # For `remedies`. No gain counts beyond so many times what is lost now.


class Routed(NamedTuple):
    """A purchase, and the LP's solution for it."""

    bought: np.ndarray
    pool: Pool
    load: np.ndarray
    net: float  # The value, less the cost.


class LoadModel:
    """The caller may change `price`, which is that of overload, and the slots that are `usable` of each resource."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.resources = resources = Resources(problem)
        self._pricing = BandPricing(problem, estimated_demands(problem), budget)
        self._lp = BandLp(self._pricing, len(resources.capacity), budget)
        self._unit = max(
            resources.typical_cost / resources.band, 2 * self._pricing.typical_value / USUAL_PRICE
        )
        self.price, self.usable, self.demands = USUAL_PRICE, resources.capacity, len(self._pricing.required)
        self.empty = Routed(np.zeros(len(resources.costs), dtype=np.bool_), self._lp.pool, self._lp.load, 0)

    def routed(self, bought: np.ndarray, start: Routed, rounds: int, least: float = -math.inf) -> Routed:
        """Solve the LP on from the `start`. It stops early once the score will hardly reach the `least`."""
        lp, (targets, penalty, floors) = self._lp, self._terms(bought)
        cost, score = float(self.resources.costs @ bought), -math.inf
        if lp.pool is not start.pool:
            lp.restore(start.pool)
        for left in reversed(range(rounds)):
            lp.add_routes(floors + penalty * np.maximum(lp.load - targets, 0))
            lp.shift(targets, penalty, floors)
            routed = Routed(bought, lp.pool, lp.load, lp.value - cost)
            before, score = score, self.score(routed)
            if left and score + 0.7 * left * (score - before) < least:
                break
        return routed

    def score(self, routed: Routed) -> float:
        targets, penalty, floors = self._terms(routed.bought)
        over = np.maximum(routed.load - targets, 0)
        return float(routed.net - floors @ routed.load - penalty / 2 * over @ over)

    def overload(self, routed: Routed) -> float:
        """In slots, over all resources."""
        return float(np.maximum(routed.load - self.usable * self.resources.lit(routed.bought), 0).sum())

    def fill(self, routed: Routed) -> np.ndarray:
        """[upgrade]: how much of what it lights is used."""
        return self.resources.by_upgrade(routed.load) / np.maximum(1, self.resources.by_upgrade(self.usable))

    def remedies(self, routed: Routed, costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Sets of dark resources along whole routes, and what each would save for its cost.

        The demands choose their routes as if they paid these `costs` of the upgrades, spread over a band.
        An upgrade that costs ∞ is not on offer.
        """
        resources, pricing, (targets, penalty, floors) = (
            self.resources,
            self._pricing,
            self._terms(routed.bought),
        )
        prices = floors + penalty * np.maximum(routed.load - targets, 0)
        shares = resources.cost_shares(np.where(routed.bought, 0, costs + 1e-6)) / resources.band
        is_offered = (shares > 0) & np.isfinite(shares) & (self.usable > 0)
        offer = pricing.cheapest(np.where(is_offered, shares + floors.min(), prices))
        routings, hops, held = pricing.held(offer, offer.routings)
        savings = (offer.gains - pricing.cheapest(prices).gains)[pricing.demand_of[routings]]
        asked = np.zeros((len(hops), len(prices)), dtype=np.bool_)
        asked[np.repeat(np.arange(len(hops)), hops), held] = is_offered[held]
        gaining = (savings > 0) & asked.any(axis=1)
        asked, savings, paid = (
            asked[gaining],
            savings[gaining],
            asked[gaining] @ np.where(is_offered, shares, 0),
        )
        best = np.argsort(-savings / paid, kind="stable")[:_MOST_CHOICES]
        # A demand gains from every set that has all it asks for.
        gains = savings @ (asked.astype(np.float32) @ ~asked[best].T == 0)
        loss = pricing.most_value - resources.costs @ routed.bought - self.score(routed)
        return asked[best], np.minimum(gains, _ENOUGH * loss) / paid[best]

    def steering(self, bought: np.ndarray, start: Routed) -> np.ndarray:
        """[band, link]: prices that steer routes around the full resources. Their mean is 1."""
        lp, resources = self._lp, self.resources
        is_lit = resources.lit(bought) * resources.capacity > 0
        targets, floors = (
            _COMFORTABLE * resources.capacity * is_lit,
            np.where(is_lit, 3e-4, 1e2) * resources.band,
        )
        lp.restore(start.pool)
        for _ in range(MANY_ROUNDS):
            lp.add_routes(floors + np.maximum(lp.load - targets, 0))
            lp.shift(targets, 1, floors)
        over = np.maximum(lp.load - targets, 0) * is_lit
        mean = over.sum() / max(1, is_lit.sum())
        return np.where(is_lit, over / (mean or 1), 1.0).reshape(resources.bands, -1)

    def _terms(self, bought: np.ndarray) -> tuple[np.ndarray, float, np.ndarray]:
        """The targets, the penalty and the floors, as the LP takes them."""
        is_lit = self.resources.lit(bought) * self.usable > 0
        band, price = self.resources.band, self.price * self._unit
        targets = np.where(is_lit, self.usable - _EARLY * band, 0)
        return targets, price / (_STEEP * band), np.where(is_lit, _LIT, 1) * price
