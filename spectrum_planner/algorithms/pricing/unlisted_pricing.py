"""What requests could gain on options that are not listed, and which to list.

A pair of routes costs at least the cheapest flow of two units, and a chain at least what `regenerator_bound` says.
Two disjoint chains cost at least the cheapest chain, and the cheapest that is left when any one link or risk is
down, since one of the two avoids it. A route with `via` costs at least the cheapest walk by way of that. All of
these ignore some rules, so every bound stays true.
"""

from collections import defaultdict
from functools import cache, cached_property, partial

import numpy as np

from spectrum_planner.algorithms.pricing.borders import BorderPrices, border_prices
from spectrum_planner.algorithms.pricing.regenerator_bound import MOST_SEGMENTS, RegeneratorBound
from spectrum_planner.algorithms.routing.route_prices import RoutePrices
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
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
        prices_for = partial(border_prices, self._problem.finder, route_prices.links, cuts, cut_prices)
        single, chained = prices_for(), cache(prices_for)
        bound, guard = self._regenerator_bound, self._problem.guard
        chain_costs = bound and cache(partial(bound.chain_costs, bound.priced(route_prices)))

        def least_cost(unlisted: UnlistedOptions, by_mode: tuple[Carriers, ...]) -> float:
            """Of a request's chains, if one of them has a regenerator."""
            routes = len(unlisted.route_sets)
            if not (bound and chain_costs):
                return (routes + 1) * min(carriers.cost for carriers in by_mode)
            cell, costs = bound.cell_of(unlisted), chain_costs(by_mode)
            return costs.regenerated[cell] + (costs.any[cell] if routes > 1 else 0)

        gains, found = gains.copy(), {}
        for request, unlisted in self._problem.unlisted.items():
            slot_price = _least_slot_price(unlisted, single)
            limits = [option.best_gain(slot_price, guard) for option in unlisted.unregenerated]
            for rate in unlisted.rates:
                price = least_cost(unlisted, rate.by_mode)
                if len(unlisted.route_sets) > 1 and rate.value - price > gains[request]:
                    # The two chains are disjoint. Charge that on the narrowest width, and the rest as if they were not.
                    narrowest = min(carriers.slots for carriers in rate.by_mode) + guard
                    rest = tuple(each._replace(slots=each.slots - narrowest) for each in rate.by_mode)
                    transceivers = self._least_transceiver_costs.get((request, rate.by_mode), 0)
                    disjoint = narrowest * _least_slot_price(unlisted, chained(unlisted.regenerator_sites))
                    price = max(price, disjoint + max(transceivers, least_cost(unlisted, rest)))
                limits.append(rate.value - price)
            if (limit := max(limits, default=-np.inf)) > gains[request]:
                if limit > gains[request] + 1e-4 * abs(limit) and not self._budget.over:
                    found[request] = unlisted.at_prices(single.routes)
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


def _least_slot_price(unlisted: UnlistedOptions, prices: BorderPrices) -> float:
    """The least that a slot costs on the working route, together with any protection route."""
    routes, (working, *protection) = prices.routes, unlisted.route_sets
    if not protection and not working.via:
        return 0.0  # Only its regenerated options are unlisted.
    if not routes.route(working._replace(via=())):
        return np.inf
    least = routes.by_way_of(working).least_cost if working.via else 0.0
    if protection:
        if (pair := routes.pair(protection[0], unlisted.disjointness.by_node)) is None:
            return np.inf
        beside_via = least + routes.cost(routes.route(protection[0])) if working.via else 0.0
        least = max(beside_via, routes.cost(pair[0]) + routes.cost(pair[1]))
    return least * (1 - 1e-12) - prices.refund(working.source, working.target) * len(unlisted.route_sets)
