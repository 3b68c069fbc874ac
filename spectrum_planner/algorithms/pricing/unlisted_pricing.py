"""What requests could gain on options that are not listed, and which to list.

A pair of routes costs at least the cheapest flow of two units, and a chain at least what `regenerator_bound` says.
Two disjoint chains cost at least the cheapest chain, and the cheapest that is left when any one link or risk is
down, since one of the two avoids it. A route with `via` costs at least the cheapest walk by way of that. All of
these ignore some rules, so every bound stays true.
"""

from collections import defaultdict
from functools import cache, cached_property, partial

import numpy as np

from spectrum_planner.algorithms.pricing.regenerator_bound import MOST_SEGMENTS, RegeneratorBound
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, link_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.finder import PricedRoutes
from spectrum_planner.routing.regenerators import Carriers


class UnlistedPricing:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        chained = [unlisted for unlisted in problem.unlisted.values() if unlisted.rates]
        ends = {site for unlisted in chained for site in unlisted.route_sets[0][:2]}
        regenerators = chained[0].regenerator_sites if chained else ()
        segments = len(regenerators) * len({*ends, *regenerators})
        is_affordable = 0 < segments <= MOST_SEGMENTS
        self._regenerator_bound = RegeneratorBound(problem, chained, budget) if is_affordable else None

    def price(
        self, route_prices: RoutePrices, cuts: np.ndarray, cut_prices: np.ndarray, gains: np.ndarray
    ) -> tuple[np.ndarray, dict[int, list[Option]]]:
        """Raise each request's gain to the most that any option can give, and find options for those that rise.

        Every cut must be the border of some group of sites.
        """
        routes = self._problem.finder.at_costs(link_shares(route_prices).tolist())
        bound = self._regenerator_bound
        chain_costs = bound and cache(partial(bound.chain_costs, bound.priced(route_prices)))
        gains, found = gains.copy(), {}
        for request, unlisted in self._problem.unlisted.items():
            is_protected = len(unlisted.route_sets) > 1
            slot_price = _least_slot_price(unlisted, routes, cuts, cut_prices)
            limits = [option.best_gain(slot_price, self._problem.guard) for option in unlisted.unregenerated]
            for rate in unlisted.rates:
                price = (len(unlisted.route_sets) + 1) * min(carriers.cost for carriers in rate.by_mode) + 0.0
                if bound and chain_costs:
                    cell, costs = bound.cell_of(unlisted), chain_costs(rate.by_mode)
                    price = costs.regenerated[cell] + (costs.any[cell] if is_protected else 0)
                if is_protected:
                    narrowest = min(carriers.slots for carriers in rate.by_mode) + self._problem.guard
                    transceivers = self._least_transceiver_costs.get((request, rate.by_mode), 0)
                    price = max(price, transceivers + narrowest * slot_price)
                limits.append(rate.value - price)
            if (limit := max(limits, default=-np.inf)) > gains[request]:
                if limit > gains[request] + 1e-4 * abs(limit) and not self._budget.over:
                    found[request] = unlisted.at_prices(routes)
                gains[request] = limit
        return gains, found

    @cached_property
    def _least_transceiver_costs(self) -> dict[tuple[int, tuple[Carriers, ...]], float]:
        """For a protected request at a rate: the least that the transceivers of a regenerated pair can cost."""
        problem = self._problem
        by_carriers: dict[tuple[Carriers, ...], dict[int, UnlistedOptions]] = defaultdict(dict)
        for request, unlisted in problem.unlisted.items():
            for rate in unlisted.rates if len(unlisted.route_sets) > 1 else ():
                if any(carriers.cost for carriers in rate.by_mode):
                    by_carriers[rate.by_mode][request] = unlisted
        if not by_carriers or not self._regenerator_bound:
            return {}
        protected = {request: unlisted for own in by_carriers.values() for request, unlisted in own.items()}
        bound = RegeneratorBound(problem, list(protected.values()), self._budget)
        cells = {
            by_mode: tuple(np.array([*map(bound.cell_of, own.values())]).T)
            for by_mode, own in by_carriers.items()
        }
        table = bound.reached(frozenset())
        whole = {
            by_mode: [each[cells[by_mode]] for each in bound.chain_costs(table, by_mode)]
            for by_mode in by_carriers
        }
        dearer = {by_mode: regenerated for by_mode, (regenerated, _) in whole.items()}
        budget = self._budget.share(0.5)
        for risk in (*problem.finder.shared_risks.risks.values(), *problem.finder.shared_risks.links):
            if budget.over:
                break
            table = bound.reached(risk.links)
            for by_mode in by_carriers:
                detour = bound.chain_costs(table, by_mode).any[cells[by_mode]]
                dearer[by_mode] = np.maximum(dearer[by_mode], detour)
        return {
            (request, by_mode): cost
            for by_mode, own in by_carriers.items()
            for request, cost in zip(own, (whole[by_mode][1] + dearer[by_mode]).tolist())
        }


def _least_slot_price(
    unlisted: UnlistedOptions, routes: PricedRoutes, cuts: np.ndarray, cut_prices: np.ndarray
) -> float:
    """The least that a slot costs on the working route, together with any protection route."""
    working, *protection = unlisted.route_sets
    if not protection and not working.via:
        return 0.0  # Only its regenerated options are unlisted.
    if not (some_route := routes.route(working._replace(via=()))):
        return np.inf
    least = routes.by_way_of(working).least_cost if working.via else 0.0
    if protection:
        if (pair := routes.pair(protection[0], unlisted.disjointness.by_node)) is None:
            return np.inf
        beside_via = least + routes.cost(routes.route(protection[0])) if working.via else 0.0
        least = max(beside_via, routes.cost(pair[0]) + routes.cost(pair[1]))
    # A route has paid half a cut's price for every link of it, and gets back what it paid for an odd one.
    refund = float(cuts[:, some_route].sum(axis=1) % 2 @ cut_prices) if len(cuts) else 0.0
    return least * (1 - 1e-12) - refund * len(unlisted.route_sets) / 2
