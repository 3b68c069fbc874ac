"""A lower limit on what any chain of regenerated lightpaths costs between two sites.

The route finder prices one lightpath between each two stops, in each mode. Floyd and Warshall's method then
joins those at the sites that regenerate. A chain here may visit a site twice, and ignores its request's own
rules for routes, which can only make it cheaper.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, route_prices_of
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.regenerators import Carriers

MOST_LEGS = (
    60_000  # Sites that regenerate × all stops. Beyond, chains count as free of everything but two fees.
)


class Fares(NamedTuple):
    """[stop, stop]: the least cost with a regenerator, and with or without."""

    regenerated: np.ndarray
    any: np.ndarray


class Relays:
    def __init__(self, problem: Problem, unlisted: Sequence[UnlistedOptions], budget: Budget) -> None:
        hubs, self._guard, self._links = unlisted[0].regenerator_sites, problem.guard, problem.link_count
        ends = {(each.route_sets[0].source, each.route_sets[0].target) for each in unlisted}
        sources, targets = ({*hubs, *each} for each in zip(*ends))
        self.stops = {site: at for at, site in enumerate(sorted(sources | targets))}
        self._hubs = [self.stops[site] for site in hubs]
        modes = sorted(
            {carriers.mode for each in unlisted for rate in each.rates for carriers in rate.by_mode}
        )
        pairs = {*ends, *product(sources, hubs), *product(hubs, targets)}
        legs = [(mode, one, other) for mode in modes for one, other in pairs if one != other]
        route_sets = [unlisted[0].within_reach(one, other, mode) for mode, one, other in legs]
        compiled = CompiledGraph(replace(problem, options=[]), budget, route_sets)
        self._cheapest, self._count = CheapestRoutes(compiled, budget), len(compiled.numbers)
        self._route_sets = np.array([compiled.numbers[route_set] for route_set in route_sets])
        self._cells = tuple(
            np.array([(mode, self.stops[one], self.stops[other]) for mode, one, other in legs]).T
        )
        self._shape = (modes[-1] + 1, len(self.stops), len(self.stops))

    def priced(self, route_prices: RoutePrices, under: float = np.inf) -> np.ndarray:
        """[mode, stop, stop]: the least that a slot of one lightpath costs."""
        table = np.full(self._shape, np.inf)
        table[self._cells] = self._cheapest.cheapest(route_prices, np.full(self._count, under)).costs[
            self._route_sets
        ]
        return table

    def reached(self, down: frozenset[int]) -> np.ndarray:
        """Such a table for slots that are free, while these links are down."""
        prices = np.full(self._links, 1e-6)
        prices[list(down)] = 1
        table = self.priced(
            route_prices_of(prices, np.zeros((0, self._links), dtype=np.bool_), np.zeros(0)), 0.5
        )
        return np.where(table < 0.5, 0, np.inf)

    def fares(self, table: np.ndarray, by_mode: Sequence[Carriers]) -> Fares:
        direct = np.minimum.reduce(
            [carriers.cost + (carriers.slots + self._guard) * table[carriers.mode] for carriers in by_mode]
        )
        fares = Fares(np.full(direct.shape, np.inf), direct)
        for hub in self._hubs:
            through = fares.any[:, hub, None] + fares.any[hub]
            np.minimum(fares.regenerated, through, out=fares.regenerated)
            np.minimum(fares.any, through, out=fares.any)
        return fares
