"""What each request could gain on any of its routes at the prices of the rows, and the options that gain it."""

from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.pricing.unlisted_pricing import UnlistedPricing
from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import link_prices_only
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.sharing_lp.master import SharingMaster
from spectrum_planner.algorithms.sharing_lp.pairs import CheapestPairs
from spectrum_planner.problem.arrays import offsets, option_arrays
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import each_failure

Found = list[tuple[int, Option]]


class SharingPricing:
    """A dedicated lightpath pays for its links under every failure, so it is priced as in any other problem."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem = problem
        self._arrays = option_arrays(problem)
        self._options = list(problem.every_option())
        self._shared = {request: each for request, each in problem.unlisted.items() if each.is_shared}
        others = {request: each for request, each in problem.unlisted.items() if not each.is_shared}
        self._unlisted = UnlistedPricing(replace(problem, unlisted=others), budget) if others else None
        self.is_quick = not others  # Whether pricing in full takes no longer.
        if not problem.free_routing:
            return
        compiled = CompiledGraph(
            problem, budget, (each for own in self._shared.values() for each in own.route_sets)
        )
        self._routes, self._route_sets = CheapestRoutes(compiled, budget), len(compiled.numbers)
        self._pairs = CheapestPairs(
            compiled, problem.finder.shared_risks, list(self._shared.values()), budget
        )
        free = [(at, each) for at, (_, each) in enumerate(self._options) if each.is_single and each.route_set]
        self._dedicated = np.array([at for at, each in free if not each.called_by], dtype=np.int64)
        self._added = [at for at, each in free if each.called_by]
        self._route_set_of = compiled.route_set_of[self._dedicated]

    def price(
        self, master: SharingMaster, table: np.ndarray, tries: int, in_full: bool
    ) -> tuple[float, Found]:
        """The most that all requests can gain, and options for the pool. Only `in_full` is the first a bound.

        `tries` limits the working routes that are looked at for each request with shared protection.
        """
        problem, costs, found = self._problem, master.costs(table), Found()
        known, cheapest = np.full(len(problem.options), np.inf), costs[master.is_given]
        np.minimum.at(known, master.requests, costs)
        if problem.free_routing:
            found += self._dedicated_routes(table, cheapest) + self._added_protection(table, cheapest)
        widths, values = master.widths[master.is_given], master.values[master.is_given]
        net = np.where(widths > 0, values - cheapest[:, None] * widths, -np.inf)
        gains = self._arrays.best_gains(net.max(axis=1), problem.max_moves)
        gains = np.where(np.isfinite(gains), gains, 0)
        if self._shared:
            found += self._shared_pairs(table, known, gains, tries)
        if self._unlisted and in_full:
            no_cuts = np.zeros((0, problem.link_count), dtype=np.bool_), np.zeros(0)
            gains, more = self._unlisted.price(link_prices_only(table.sum(axis=0)), *no_cuts, gains)
            found += [(request, option) for request, own in more.items() for option in own]
        return float(gains.sum()), found

    def _dedicated_routes(self, table: np.ndarray, cheapest: np.ndarray) -> Found:
        """Lower the cost of each option of one dedicated lightpath to that of its cheapest route."""
        if not len(free := self._dedicated):
            return []
        under, route_sets = np.zeros(self._route_sets), self._route_set_of
        np.maximum.at(under, route_sets, cheapest[free])
        costs, hops, links = self._routes.cheapest(link_prices_only(table.sum(axis=0)), under)
        better = (costs[route_sets] < cheapest[free] * (1 - 1e-9)) & (hops[route_sets] > 0)
        cheapest[free], first = np.minimum(cheapest[free], costs[route_sets]), offsets(hops)
        routes = (tuple(links[first[each] : first[each + 1]].tolist()) for each in route_sets[better])
        options = map(self._options.__getitem__, free[better].tolist())
        return [(request, option.rerouted(route)) for (request, option), route in zip(options, routes)]

    def _added_protection(self, table: np.ndarray, cheapest: np.ndarray) -> Found:
        """The same for the shared protection that live requests gain, whose working routes are fixed."""
        finder, found = self._problem.finder, Found()
        for at in self._added:
            request, option = self._options[at]
            assert option.called_by and option.route_set
            costs = table[[1 + failure for failure in each_failure(option.called_by.calls)]].sum(axis=0)
            priced = finder.at_costs(costs.tolist())
            route = priced.route(option.route_set)
            if priced.cost(route) < cheapest[at]:
                cheapest[at] = priced.cost(route)
                found += [(request, option.rerouted(route))] * finder.graph.keeps_rules(
                    route, option.route_set
                )
        return found

    def _shared_pairs(self, table: np.ndarray, known: np.ndarray, gains: np.ndarray, tries: int) -> Found:
        """Raise the gain of each request with unlisted shared protection to the most that any pair can give."""
        problem, found = self._problem, Found()
        costs, pairs = self._pairs.cheapest(table, known[list(self._shared)], tries)
        as_dedicated = problem.finder.at_costs(table.sum(axis=0).tolist())
        for at, ((request, unlisted), cost) in enumerate(zip(self._shared.items(), costs.tolist())):
            limits = (option.best_gain(cost, problem.guard) for option in unlisted.unregenerated)
            gains[request] = max([gains[request], *limits])
            if at in pairs:
                options = unlisted.on_pair(pairs[at]) or unlisted.at_prices(as_dedicated)
                found += [(request, option) for option in options]
        return found
