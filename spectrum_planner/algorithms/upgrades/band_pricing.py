"""The cheapest routes of every demand, at a price for a slot in each band of each link.

A band of a link is a resource. Its number is band × links + link.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.pricing.augmented_lagrangian import SIZES
from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import link_prices_only
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.upgrades.demands import Demand
from spectrum_planner.problem.arrays import offsets, spread
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import band_slots
from spectrum_planner.routing.route_set import RouteSet

_UNREACHABLE = 1e30


class Cheapest(NamedTuple):
    gains: np.ndarray  # [demand]: the most that it can gain. That is at least 0, unless it is required.
    routings: np.ndarray  # [demand]: the routing that gains most,
    costs: np.ndarray  # and what a slot costs on it.
    route_of_leg: np.ndarray  # [leg]: its cheapest route.
    first_resource: np.ndarray  # Route r holds resources[first_resource[r]:first_resource[r + 1]].
    resources: np.ndarray


class BandPricing:
    """Routings are numbered demand by demand, and legs routing by routing."""

    def __init__(self, problem: Problem, demands: Sequence[Demand], budget: Budget) -> None:
        routings = [routing for demand in demands for routing in demand.routings]
        legs = [leg for routing in routings for leg in routing.legs]
        self._links, self._bands = problem.link_count, len(band_slots(problem))
        self.required = np.array([each.is_required for each in demands], dtype=np.bool_)
        self.first_routing = offsets(np.array([len(each.routings) for each in demands]))
        self.demand_of = np.repeat(np.arange(len(demands)), np.diff(self.first_routing))
        sizes = [[*each.sizes, *[(0, 0)] * (SIZES - len(each.sizes))] for each in routings]
        self.widths, self.values = (
            np.array(sizes, dtype=np.float64).reshape(-1, SIZES, 2).transpose(2, 0, 1).copy()
        )
        self._sizes = [
            (widths.copy(), np.where(widths > 0, values, -np.inf))
            for widths, values in zip(self.widths.T, self.values.T)
            if widths.any()
        ]
        self._first_leg = offsets(np.array([len(each.legs) for each in routings]))
        self._routing_of = np.repeat(np.arange(len(routings)), np.diff(self._first_leg))
        route_sets = {leg.routes for leg in legs if isinstance(leg.routes, RouteSet)}
        compiled = CompiledGraph(replace(problem, options=[]), budget, route_sets) if route_sets else None
        self._search, self._route_sets = compiled and CheapestRoutes(compiled, budget), len(route_sets)
        fixed = list(dict.fromkeys(leg.routes for leg in legs if not isinstance(leg.routes, RouteSet)))
        self._fixed_hops = np.array(list(map(len, fixed)), dtype=np.int64)
        self._fixed_links = np.array([link for route in fixed for link in route], dtype=np.int64)
        numbers = {each: at for at, each in enumerate([*(compiled.numbers if compiled else ()), *fixed])}
        self._route_of = np.array([numbers[leg.routes] for leg in legs], dtype=np.int64)
        # A regenerated leg is priced in one more band, which is the cheapest of each link.
        is_open = [
            [*(each and not leg.is_regenerated for each in leg.bands), leg.is_regenerated] for leg in legs
        ]
        self._is_open = np.array(is_open, dtype=np.bool_).reshape(-1, self._bands + 1).T
        if not self._is_open[-1].any():
            self._is_open = self._is_open[:-1]

    @cached_property
    def most_value(self) -> float:
        return float(np.maximum.reduceat(self.values.max(axis=1), self.first_routing[:-1]).clip(0).sum())

    @cached_property
    def typical_value(self) -> float:
        """What one slot of one link is worth to a demand that need not have it, if its route has three links."""
        firsts, values = self.first_routing[:-1], np.where(self.widths > 0, self.values, np.inf)
        certain = np.minimum.reduceat(values.min(axis=1), firsts).clip(0) @ self.required
        return max(0.0, self.most_value - certain) / float(self.widths.max(axis=1)[firsts].sum()) / 3

    def cheapest(self, prices: np.ndarray) -> Cheapest:
        """`prices` are by resource, and above 0."""
        by_band = np.arange(len(prices)).reshape(self._bands, self._links)
        mixed = by_band[0] + self._links * prices[by_band].argmin(axis=0)
        found = [self._routes(prices, resources) for resources in (*by_band, mixed)[: len(self._is_open)]]
        costs, hops, resources = (np.concatenate(each) for each in zip(*found))
        routes = self._route_of + len(found[0][0]) * np.arange(len(found))[:, None]
        leg_costs = np.where(self._is_open, np.minimum(costs[routes], _UNREACHABLE), _UNREACHABLE)
        route_of_leg = routes[leg_costs.argmin(axis=0), np.arange(routes.shape[1])]
        routing_costs = np.bincount(self._routing_of, leg_costs.min(axis=0), len(self.widths))
        gains = self.gains(np.arange(len(self.widths)), routing_costs)
        best = np.lexsort((-gains, self.demand_of))[self.first_routing[:-1]]
        most = np.where(self.required, gains[best], np.maximum(gains[best], 0))
        return Cheapest(most, best, routing_costs[best], route_of_leg, offsets(hops), resources)

    def gains(self, routings: np.ndarray, costs: np.ndarray) -> np.ndarray:
        """The most that each of these routings gains, at these costs of a slot."""
        return reduce(
            np.maximum, (values[routings] - costs * widths[routings] for widths, values in self._sizes)
        )

    def held(self, cheapest: Cheapest, routings: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Of these routings, those whose routes were all found: their numbers, their hops, and their resources."""
        lacking = np.diff(cheapest.first_resource)[cheapest.route_of_leg] == 0
        routings = routings[np.bincount(self._routing_of, lacking, len(self.widths))[routings] == 0]
        owners, routes = spread(self._first_leg, cheapest.route_of_leg, routings)
        legs, resources = spread(cheapest.first_resource, cheapest.resources, routes)
        return routings, np.bincount(owners[legs], minlength=len(routings)), resources

    def _routes(self, prices: np.ndarray, resources: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """With one resource for each link: the cost, the hops and the resources of each route."""
        hops, links = self._fixed_hops, self._fixed_links
        costs = np.bincount(np.repeat(np.arange(len(hops)), hops), prices[resources[links]], len(hops))
        if self._search:
            found = self._search.cheapest(
                link_prices_only(prices[resources]), np.full(self._route_sets, np.inf)
            )
            costs, hops, links = map(np.concatenate, zip(found, (costs, hops, links)))
        return costs, hops, resources[links]
