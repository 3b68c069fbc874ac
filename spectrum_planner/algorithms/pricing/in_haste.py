"""Rough prices over every route, for when a time limit leaves too little for the LP of so many requests.

Problem: one with free routing, few enough sites, and no unlisted options.

Guarantee: the bound is true at any prices. It ignores the rules for routes.

Cost: each round finds the cheapest routes between all sites by Floyd and Warshall's method, whatever the requests.

Source: the subgradient method, with momentum.

Example: ten requests of one slot over a link that holds three.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(str(at), "A", "B", slots=1) for at in range(10)]
>>> price_in_haste(build_problem(Scenario(links=[Link("A", "B")], slots=3, requests=requests)), Budget()).relaxed.bound
3
"""

from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Columns, Priced, Relaxation, first_prices
from spectrum_planner.algorithms.routing.route_prices import link_prices_only
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.arrays import offsets, option_arrays
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem

MOST_SITES = 300
_FEWEST_ROUNDS, _MOST_ROUNDS = 20, 60
_MOMENTUM = 0.5  # Routes swing between links from round to round, and this evens that out.
# A request that earns under this part of what its slots cost is left to the last first fit.
_LEAST_MERIT = 0.75


class _AllRoutes:
    """The cheapest route between each two sites."""

    def __init__(self, problem: Problem, prices: np.ndarray) -> None:
        leaving = problem.finder.graph.leaving
        arcs = [(site, onward, link) for site, own in enumerate(leaving) for onward, link in own]
        tails, self._heads, self._links = np.array(arcs).T
        # Single precision is twice as quick. Whoever reads a cost allows for its rounding.
        steps = prices[self._links].astype(np.float32)
        costs = np.full((len(leaving),) * 2, np.inf, np.float32)
        np.fill_diagonal(costs, 0)
        np.minimum.at(costs, (tails, self._heads), steps)
        for site in range(len(costs)):
            np.minimum(costs, costs[:, site, None] + costs[site], out=costs)
        is_closer = costs[self._heads] < costs[tails]
        arc, target = np.nonzero(
            is_closer & (steps[:, None] + costs[self._heads] <= costs[tails] * (1 + 1e-4))
        )
        self.costs, self._next_arc = costs.astype(float) * (1 - 1e-4), np.zeros(costs.shape, dtype=np.int64)
        self._next_arc[tails[arc], target] = arc

    def links_between(self, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The links of some routes, hop by hop, as two arrays: the position in `ends`, and the link."""
        (sites, targets), places = ends.T, np.arange(len(ends))
        steps = [(places[:0], places[:0])]
        while len(places) and len(steps) <= len(self.costs):
            arcs = self._next_arc[sites, targets]
            steps.append((places, self._links[arcs]))
            goes_on = self._heads[arcs] != targets
            places, sites, targets = places[goes_on], self._heads[arcs][goes_on], targets[goes_on]
        return np.concatenate([each for each, _ in steps]), np.concatenate([each for _, each in steps])


def price_in_haste(problem: Problem, budget: Budget) -> Priced:
    """The bound covers every request. The problem keeps just those that are worth a search, on cheap routes."""
    columns, free = Columns(problem), np.array(problem.free_slots, dtype=float)
    options = [option for _, option in problem.every_option()]
    ends = np.array([option.route_set[:2] if option.route_set else (-1, -1) for option in options])
    is_free, prices, best = ends[:, 0] >= 0, first_prices(problem, columns.arrays) + 1e-6, None
    step = np.zeros(len(free))
    for turn in range(_MOST_ROUNDS):
        routes = _AllRoutes(problem, prices)
        costs = routes.costs[ends[:, 0], ends[:, 1]]
        costs = costs if is_free.all() else np.where(is_free, costs, columns.arrays.along_routes(prices))
        gains, best_gains = columns.gains(costs)
        bound = columns.bound(best_gains, float(prices @ free))
        if best is None or bound < best[0]:
            best = bound, prices, costs, routes
        if turn >= _FEWEST_ROUNDS and budget.over:
            break
        chosen = np.flatnonzero(gains >= best_gains[columns.requests])
        routed, pinned = chosen[is_free[columns.options[chosen]]], chosen[~is_free[columns.options[chosen]]]
        load = np.zeros(len(free))
        for each, (places, links) in (
            (routed, routes.links_between(ends[columns.options[routed]])),
            (pinned, columns.arrays.crossed_by(columns.options[pinned])),
        ):
            load += np.bincount(links, columns.widths[each][places], minlength=len(free))
        overload = np.clip(np.log((load + 1) / (free + 1)), -1, 1)
        step = _MOMENTUM * step + overload * 0.25 / (1 + turn / 4) ** 0.8
        prices = prices * np.exp(step)
    assert best is not None
    bound, prices, costs, routes = best
    arrays = columns.arrays
    kept = np.flatnonzero(
        arrays.required[arrays.request] | (arrays.cap >= _LEAST_MERIT * costs * (arrays.most + problem.guard))
    )
    own: list[tuple[Option, ...]] = [()] * len(problem.options)
    for request, option in zip(
        arrays.request[kept].tolist(), _rerouted(problem, [options[at] for at in kept], routes)
    ):
        own[request] += (option,)
    core = replace(problem, options=own)
    costs = option_arrays(core).along_routes(prices)
    return Priced(core, Relaxation(bound, prices, costs, np.zeros(len(costs)), link_prices_only(prices)))


def _rerouted(problem: Problem, options: list[Option], routes: _AllRoutes) -> list[Option]:
    free = [(at, option.route_set) for at, option in enumerate(options) if option.route_set]
    places, links = routes.links_between(
        np.array([each[:2] for _, each in free], dtype=np.int64).reshape(-1, 2)
    )
    first, links = offsets(np.bincount(places)).tolist(), links[np.argsort(places, kind="stable")].tolist()
    graph = problem.finder.graph
    for (at, route_set), start, end in zip(free, first, first[1:]):
        route = tuple(links[start:end])
        has_no_rules = route_set.limits == graph.no_limits and not (route_set.barred or route_set.receiver)
        if end - start < len(graph.leaving) and (has_no_rules or graph.keeps_rules(route, route_set)):
            options[at] = options[at].rerouted(route)
    return options
