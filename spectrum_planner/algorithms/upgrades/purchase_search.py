"""Look for the purchase under which the demands earn most, net of its cost.

Method: each attempt starts from a purchase that is too large: the rounded solution of the bound, or two good purchases
together. It gives back what does not pay, and then anneals briefly. A move there gives an upgrade back, buys the
upgrades along one route, or does both. So a band is bought along whole routes.

Guarantee: none. Loads that fit each band of each link may still not fit its slots, so the caller must try that.

Cost: an attempt takes some hundreds of searches for the routes of all demands.

Example: two requests fill the band twice, so the L band is bought on both links of their route.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> bands = [{"name": name, "low_thz": low, "high_thz": low + 0.05} for name, low in (("C", 192), ("L", 190))]
>>> upgrades = [{"links": [link], "band": "L", "cost": 1} for link in ("A-B", "B-C", "C-D")]
>>> requests = [Request(name, "A", "C", slots=4, required=True) for name in "xy"]
>>> problem = build_problem(Scenario(line=list("ABCD"), bands=bands, upgrades=upgrades, requests=requests))
>>> search = PurchaseSearch(problem, np.zeros(3), Budget())
>>> search.run(1, Budget())
>>> sorted(search.found[0].purchase)
[0, 1]
"""

import math
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.upgrades.load_model import MANY_ROUNDS, USUAL_PRICE, LoadModel, Routed
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase

_FIRST_ATTEMPTS, _PARENTS, _TWO_PARENTS = 4, 6, 0.6
_MOST_MOVES, _MOVES_EACH, _MOST_WORK = (
    50,
    3,
    25_000,
)  # Of an attempt, for each upgrade, and times the demands.
_TEMPERATURE = 0.1  # In typical costs of an upgrade.
_RISE, _FALL, _LEAST_PRICE = 1.025, 0.9, 8.0  # The price of overload rises with each move that does not fit.
_FITS, _NEARLY_FITS = 0.3, 0.045  # Slots of overload in all, and that as a part of the band.
_ONLY_GIVE_BACK, _GIVE_BACK = 0.2, 0.8  # Chances of a move.
_ROUNDS = 4


class Estimate(NamedTuple):
    purchase: Purchase
    net: float  # The LP's value, less the cost.


class PurchaseSearch:
    """`found` has the purchases under which the demands fit, the best first."""

    def __init__(self, problem: Problem, hint: np.ndarray, budget: Budget) -> None:
        """The `hint` is a purchase in fractions."""
        self._model = model = LoadModel(problem, budget)
        self._resources, self._hint, self.demands = model.resources, hint, model.demands
        self._random = np.random.default_rng(budget.seed % 2**32)
        self._current = model.routed(model.empty.bought, model.empty, MANY_ROUNDS)
        self.found = [self._estimate()] * self._fits()
        # These fitted before more was left spare, and still serve as parents.
        self._outgrown: list[Estimate] = []

    def run(self, attempts: float, budget: Budget) -> None:
        while (attempts := attempts - 1) >= 0 and not budget.over:
            self._start_from(self._drawn_start())
            self._buy_until_it_fits(budget)
            self._give_back_each(budget)
            if (best := self._annealed(budget)) and best.purchase not in [
                each.purchase for each in self.found
            ]:
                self.found = sorted([*self.found, best], key=lambda each: -each.net)

    def leave_spare(self, share: float) -> None:
        """From now on, leave this share of each band unused. That takes most of what is free between live channels."""
        by_band = self._resources.capacity.reshape(self._resources.bands, -1)
        usable = np.ceil(np.maximum(by_band - share * by_band.max(axis=1, keepdims=True), 0)).ravel()
        before, self._model.usable = self._model.usable, usable
        if (self._model.usable < before).any():
            self.found, self._outgrown = [], [*self.found, *self._outgrown][:_PARENTS]

    def may_do_without(self, purchase: Purchase, upgrade: int) -> bool:
        """Whether the loads come near to doing as well without one upgrade of a purchase."""
        if ((bought := self._resources.as_array(purchase)) != self._current.bought).any():
            self._start_from(bought)
        model, least = self._model, self._model.score(self._current) - self._resources.typical_cost / 4
        return model.score(model.routed(self._without(upgrade), self._current, MANY_ROUNDS, least)) >= least

    def estimate_of(self, purchase: Purchase) -> Estimate:
        """Whether or not the demands fit."""
        self._start_from(self._resources.as_array(purchase))
        return self._estimate()

    def steering(self, purchase: Purchase) -> np.ndarray:
        return self._model.steering(self._resources.as_array(purchase), self._current)

    def _drawn_start(self) -> np.ndarray:
        random, parents = self._random, [*self.found, *self._outgrown][:_PARENTS]
        rounded = self._hint > 0.3 * random.random(len(self._hint))
        if len(parents) < _FIRST_ATTEMPTS and (len(parents) < 2 or random.random() < 0.8):
            return rounded
        one, other = (
            self._resources.as_array(parents[random.integers(each)].purchase) for each in (2, len(parents))
        )
        return one | (other if random.random() < _TWO_PARENTS else rounded & (random.random(len(one)) < 0.5))

    def _start_from(self, bought: np.ndarray) -> None:
        self._model.price = USUAL_PRICE
        self._current = self._model.routed(bought, self._current, MANY_ROUNDS)

    def _buy_until_it_fits(self, budget: Budget) -> None:
        while not self._fits() and not budget.over and (wanted := self._wanted(self._current)).any():
            self._current = self._model.routed(self._current.bought | wanted, self._current, 2)

    def _give_back_each(self, budget: Budget) -> None:
        """The dearest go first. In half of the attempts, so do those that are little used."""
        model, random, costs = self._model, self._random, self._resources.costs
        untried, weights = self._current.bought.copy(), (costs + 1e-9) * random.lognormal(0, 0.2, len(costs))
        heeds_fill = random.random() < 0.5
        while (untried := untried & self._current.bought).any() and not budget.over:
            upgrade = int(np.argmax(untried * weights / (heeds_fill * model.fill(self._current) + 0.3)))
            untried[upgrade], least = False, model.score(self._current)
            if (
                model.score(fewer := model.routed(self._without(upgrade), self._current, _ROUNDS, least))
                >= least
            ):
                self._current = fewer

    def _annealed(self, budget: Budget) -> Estimate | None:
        """The best purchase that is met under which the demands fit."""
        model, best = self._model, None
        for _ in range(min(_MOST_MOVES, _MOVES_EACH * len(self._hint), 1 + _MOST_WORK // self.demands)):
            is_better = best is None or self._current.net > best.net + 0.5
            fits = self._fits() if is_better else model.overload(self._current) <= _FITS
            best = self._estimate() if fits and is_better else best
            if budget.over:
                break
            model.price = max(model.price * (_FALL if fits else _RISE), _LEAST_PRICE)
            chance = math.log(1 - self._random.random())
            least = model.score(self._current) + _TEMPERATURE * self._resources.typical_cost * chance
            if model.score(neighbour := self._neighbour(least)) >= least:
                self._current = neighbour
        return best

    def _neighbour(self, least: float) -> Routed:
        model, routed, move, given_back = self._model, self._current, self._random.random(), None
        if routed.bought.any() and move < _GIVE_BACK:
            given_back = self._drawn(
                routed.bought * (self._resources.costs + 1e-9) / (model.fill(routed) + 0.15)
            )
            if move < _ONLY_GIVE_BACK:
                return model.routed(self._without(given_back), routed, _ROUNDS, least)
            if model.score(routed := model.routed(self._without(given_back), routed, 2)) >= least:
                return routed
        return model.routed(routed.bought | self._wanted(routed, given_back), routed, _ROUNDS, least)

    def _wanted(self, routed: Routed, given_back: int | None = None) -> np.ndarray:
        """The upgrades along one route, which would save much for their cost."""
        resources, random = self._resources, self._random
        costs = resources.costs * random.lognormal(0, 0.3, len(resources.costs)) * random.uniform(0.5, 3)
        choices, worths = self._model.remedies(
            routed, np.where(np.arange(len(costs)) == given_back, np.inf, costs)
        )
        if not (worths > 0).any():
            return self._model.empty.bought
        return resources.lighting(choices[self._drawn((worths / worths.max()) ** 4)]) & ~routed.bought

    def _without(self, upgrade: int) -> np.ndarray:
        """Also without any that then lights nothing, such as the L band on a fibre that is given back."""
        rest = self._current.bought & (np.arange(len(self._hint)) != upgrade)
        return rest & self._resources.lighting(self._resources.lit(rest))

    def _fits(self) -> bool:
        """A small overload may only be the LP's error, so that gets some more rounds."""
        model = self._model
        for _ in range(3):
            if _FITS < model.overload(self._current) < _NEARLY_FITS * self._resources.band:
                self._current = model.routed(self._current.bought, self._current, 2)
        return model.overload(self._current) <= _FITS

    def _estimate(self) -> Estimate:
        return Estimate(frozenset(np.flatnonzero(self._current.bought).tolist()), self._current.net)

    def _drawn(self, chances: np.ndarray) -> int:
        return int(self._random.choice(len(chances), p=chances / chances.sum()))
