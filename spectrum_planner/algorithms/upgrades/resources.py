"""The bands of the links as resources: their free slots, and the upgrades that each needs."""

import numpy as np

from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, band_slots


class Resources:
    """A purchase here is an array with 1 for each upgrade that is bought, or a fraction in a relaxation."""

    def __init__(self, problem: Problem) -> None:
        self.links, self.bands = problem.link_count, len(band_slots(problem))
        free = [
            (slots & ~reserved).bit_count() for slots in band_slots(problem) for reserved in problem.reserved
        ]
        self.capacity = np.array(free, dtype=np.float64)
        self.costs = np.array([each.cost for each in problem.upgrades], dtype=np.float64)
        self.band = max(1.0, float(self.capacity.max()))
        self.typical_cost = float(np.median(self.costs[self.costs > 0])) if self.costs.any() else 1.0
        needs = [
            (band * self.links + link, number)
            for number, offer in enumerate(problem.upgrades)
            for link, band in offer.lights
        ]
        # Resource `needing[i]` is dark without upgrade `needed[i]`.
        self.needing, self.needed = np.array(needs, dtype=np.int64).reshape(-1, 2).T
        self.is_for_sale = np.bincount(self.needing, minlength=len(free)) > 0

    def as_array(self, purchase: Purchase) -> np.ndarray:
        return np.isin(np.arange(len(self.costs)), [*purchase])

    def lit(self, purchase: np.ndarray) -> np.ndarray:
        """[resource]: the least that is bought of any upgrade that it needs."""
        lit = np.ones(len(self.capacity))
        np.minimum.at(lit, self.needing, purchase[self.needed])
        return lit

    def lighting(self, resources: np.ndarray) -> np.ndarray:
        """The purchase that lights the resources which are marked."""
        return np.bincount(self.needed, resources[self.needing], len(self.costs)) > 0

    def by_upgrade(self, amounts: np.ndarray) -> np.ndarray:
        """[upgrade]: the sum of these amounts over the resources that it lights."""
        return np.bincount(self.needed, amounts[self.needing], len(self.costs))

    def cost_shares(self, costs: np.ndarray) -> np.ndarray:
        """[resource]: its part of these costs of the upgrades, each of which is divided evenly."""
        each = costs / np.maximum(1, np.bincount(self.needed, minlength=len(costs)))
        return np.bincount(self.needing, each[self.needed], len(self.capacity))
