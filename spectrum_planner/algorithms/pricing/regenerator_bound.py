"""A lower limit on what any chain of regenerated lightpaths costs between two sites.

A stop is an end of a request, or a site that regenerates. `CheapestRoutes` prices one lightpath between each two
stops, in each mode. Floyd and Warshall's method then joins those at the sites that regenerate.

A chain here may visit a site twice, and ignores its request's own rules for routes, which can only make it cheaper.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, link_prices_only
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.regenerators import Carriers

# Sites that regenerate × all stops. Beyond this, a chain is charged only for its fewest transceivers.
MOST_SEGMENTS = 60_000


class ChainCosts(NamedTuple):
    """[stop, stop]: the least cost with a regenerator, and with or without."""

    regenerated: np.ndarray
    any: np.ndarray


class RegeneratorBound:
    def __init__(self, problem: Problem, unlisted: Sequence[UnlistedOptions], budget: Budget) -> None:
        regenerators = unlisted[0].regenerator_sites
        self._guard = problem.guard
        self._links = problem.link_count
        ends = {(each.route_sets[0].source, each.route_sets[0].target) for each in unlisted}
        sources, targets = ({*regenerators, *each} for each in zip(*ends))
        self._stops = {site: at for at, site in enumerate(sorted(sources | targets))}
        self._regenerators = [self._stops[site] for site in regenerators]
        modes = sorted(
            {carriers.mode for each in unlisted for rate in each.rates for carriers in rate.by_mode}
        )
        pairs = {*ends, *product(sources, regenerators), *product(regenerators, targets)}
        segments = [(mode, one, other) for mode in modes for one, other in pairs if one != other]
        route_sets = [unlisted[0].within_reach(one, other, mode) for mode, one, other in segments]
        compiled = CompiledGraph(replace(problem, options=[]), budget, route_sets)
        self._cheapest, self._count = CheapestRoutes(compiled, budget), len(compiled.numbers)
        self._route_sets = np.array([compiled.numbers[route_set] for route_set in route_sets])
        self._cells = tuple(
            np.array([(mode, self._stops[one], self._stops[other]) for mode, one, other in segments]).T
        )
        self._shape = (modes[-1] + 1, len(self._stops), len(self._stops))

    def cell_of(self, unlisted: UnlistedOptions) -> tuple[int, int]:
        """Where a request's ends lie in a table by stops."""
        return self._stops[unlisted.route_sets[0].source], self._stops[unlisted.route_sets[0].target]

    def priced(self, route_prices: RoutePrices, under: float = np.inf) -> np.ndarray:
        """[mode, stop, stop]: the least that a slot of one lightpath costs."""
        table = np.full(self._shape, np.inf)
        found = self._cheapest.cheapest(route_prices, np.full(self._count, under))
        table[self._cells] = found.costs[self._route_sets]
        return table

    def reached(self, down: frozenset[int]) -> np.ndarray:
        """Such a table with 0 where a lightpath can avoid these links, and ∞ where none can."""
        prices = np.full(self._links, 1e-6)
        prices[list(down)] = 1
        table = self.priced(link_prices_only(prices), 0.5)
        return np.where(table < 0.5, 0, np.inf)

    def chain_costs(self, table: np.ndarray, by_mode: Sequence[Carriers]) -> ChainCosts:
        direct = np.full(table.shape[1:], np.inf)
        for mode, slots, cost in by_mode:
            reaches = np.isfinite(table[mode])
            direct[reaches] = np.minimum(direct[reaches], cost + (slots + self._guard) * table[mode][reaches])
        chain_costs = ChainCosts(np.full(direct.shape, np.inf), direct)
        for regenerator in self._regenerators:
            through = chain_costs.any[:, regenerator, None] + chain_costs.any[regenerator]
            np.minimum(chain_costs.regenerated, through, out=chain_costs.regenerated)
            np.minimum(chain_costs.any, through, out=chain_costs.any)
        return chain_costs
