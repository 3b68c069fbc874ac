"""The routes on which a fair plan is made, under free routing."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from spectrum_planner.algorithms.fair.shares import fair_shares
from spectrum_planner.algorithms.greedy.balancing import balanced_options
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.problem.listing import as_listed, with_routes, with_routes_of
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.route_set import Route

_ROUNDS, _SHORTEST = 3, 3
_MOST_SHORTEST = 3_000  # Requests. For more, the priced routes are choice enough.


def on_fair_routes(problem: Problem, fitted: Allocation, budget: Budget) -> Problem:
    """List the routes of `fitted`, a few of the shortest, and those that spread the load best.

    The load is first an equal share for all, and then the fair shares that the last round allowed.
    """
    if not problem.free_routing:
        return problem
    if budget.over:
        return as_listed(with_routes_of(problem, fitted))
    routes: dict[int, list[Route]] = defaultdict(list)
    for request, option in problem.every_option():
        if option.route_set and len(problem.active) <= _MOST_SHORTEST:
            routes[request] += problem.finder.shortest(option.route_set, _SHORTEST)
    for request, given in fitted.items():
        routes[request] += [given.route] if given.route else []
    demand = dict.fromkeys(problem.active, 1)
    for left in range(_ROUNDS, 0, -1):
        with suppress(NotCompiled):
            for request, option in _spread(problem, demand, budget.share(1 / left)).every_option():
                routes[request].append(option.route)
        listed = _offered(problem, routes)
        if left == 1 or budget.over:
            break
        shares = fair_shares(listed, balanced_options(listed, demand, budget.share(0.2)))
        demand = {request: max(1, round(share)) for request, (share, _) in shares.items()}
    return listed


def _spread(problem: Problem, demand: dict[int, int], budget: Budget) -> Problem:
    from spectrum_planner.algorithms.pricing.congestion_lp import price_congestion

    def sized(request: int, option: Option) -> Option:
        width = demand.get(request, 1)
        return option._replace(least=width, most=width, step=width)

    return price_congestion(
        replace(problem.mapped(sized), required=frozenset(problem.active)), budget, cuts=False
    ).problem


def _offered(problem: Problem, routes: dict[int, list[Route]]) -> Problem:
    """Offer each route in every mode that reaches over it."""
    sums = problem.finder.graph.sums_along
    more = {
        (request, option.number): [
            route for route in dict.fromkeys(routes[request]) if option.route_set.allows(sums(route))
        ]
        for request, option in problem.every_option()
        if option.route_set
    }
    return as_listed(with_routes(problem, more))
