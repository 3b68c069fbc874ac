"""Lower a bound from prices by what the members of a diverse group must give up for each other.

Such a bound lets each request take its cheapest route. But of the members whose cheapest routes share a link, a risk or
a site, all but one must avoid that. They then gain no more than on their cheapest route without it, or stay unserved.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import SharedRisk

_Members = tuple[int, ...]


def diversity_discount(problem: Problem, link_prices: np.ndarray, gains: np.ndarray, budget: Budget) -> float:
    """How much less than their `gains` the requests gain together. No route may cost less than its `link_prices`."""
    if not problem.disjoint_from:
        return 0.0
    pricing = _Pricing(problem, link_prices.tolist())
    # With a limit on moves, a live request's gain depends on those of the others.
    members = [
        each
        for each in problem.disjoint_from
        if each not in problem.unlisted and not (problem.max_moves and each in problem.live)
    ]
    routes, settled, total = {each: pricing.best(each, frozenset())[1] for each in members}, set[int](), 0.0
    for request in members:
        if request in settled or budget.over:
            continue
        best: tuple[float, _Members] = 0.0, ()
        for risk, sharing in _sharing(problem, request, routes, settled).items():
            losses = sorted(max(0.0, gains[each] - pricing.best(each, risk.links)[0]) for each in sharing)
            best = max(best, (sum(losses[:-1]), sharing))
        total += best[0] if np.isfinite(best[0]) else 0.0
        settled.update(best[1])
    return total


def _sharing(
    problem: Problem, request: int, routes: dict[int, Route], settled: set[int]
) -> dict[SharedRisk, _Members]:
    """For each risk on a request's route: that request, and others on it, no two of which may share it."""
    shared_risks, sharing = problem.finder.shared_risks, defaultdict[SharedRisk, _Members](lambda: (request,))

    def forbids(one: int, other: int, risk: SharedRisk) -> bool:
        disjointness = problem.disjoint_from[one].get(other)
        return disjointness is not None and risk in shared_risks.along(routes[other], disjointness)

    for other, disjointness in problem.disjoint_from[request].items():
        if other in routes and other not in settled:
            for risk in shared_risks.along(routes[request], disjointness):
                if all(forbids(each, other, risk) for each in sharing[risk]):
                    sharing[risk] += (other,)
    return {risk: members for risk, members in sharing.items() if len(members) > 1}


class _Pricing:
    def __init__(self, problem: Problem, link_prices: Sequence[float]) -> None:
        self._problem, self._prices = problem, link_prices
        self._routes = problem.finder.at_costs(link_prices) if problem.free_routing else None

    def best(self, request: int, barred: frozenset[int]) -> tuple[float, Route]:
        """The most that a request can gain if its working route avoids these links, and that route."""
        found: list[tuple[float, Route]] = [(-np.inf if request in self._problem.required else 0.0, ())]
        for option in self._problem.options[request]:
            if self._routes and option.route_set:
                route = self._routes.route(option.route_set.without(barred))
                found += [(self._gain(option, route), route)] * bool(route)
            elif barred.isdisjoint(option.end_to_end()):
                found.append((self._gain(option, option.links), option.end_to_end()))
        return max(found, key=lambda each: (each[0], bool(each[1])))

    def _gain(self, option: Option, links: Sequence[int]) -> float:
        """Only the first lightpath is charged, which can only raise it."""
        return option.best_gain(sum(self._prices[link] for link in links), self._problem.guard)
