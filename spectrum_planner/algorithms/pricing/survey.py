"""What protected and regenerated requests could gain on ways that are not listed, and which ways to list.

A pair of routes costs at least the cheapest flow of two units, and a chain at least what `relays` says. Two
disjoint chains cost at least the cheapest chain, and the cheapest that is left when any one link or risk is
down, since one of the two avoids it. All of these ignore some rules, so every bound stays true.
"""

from collections import defaultdict
from functools import cache, cached_property, partial

import numpy as np

from spectrum_planner.algorithms.pricing.relays import MOST_LEGS, Relays
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, link_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.finder import PricedRoutes
from spectrum_planner.routing.regenerators import Carriers


class Surveyor:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        chained = [options for options in problem.unlisted.values() if options.rates]
        ends = {site for options in chained for site in options.route_sets[0][:2]}
        hubs = chained[0].regenerator_sites if chained else ()
        self._relays = (
            Relays(problem, chained, budget) if 0 < len(hubs) * len({*ends, *hubs}) <= MOST_LEGS else None
        )

    def survey(
        self, route_prices: RoutePrices, cuts: np.ndarray, cut_prices: np.ndarray, gains: np.ndarray
    ) -> tuple[np.ndarray, dict[int, list[Option]]]:
        """Raise each request's gain to the most that any way can give, and offer ways to those that rise.

        Every cut must be the border of some group of sites.
        """
        paths, relays = self._problem.finder.at_costs(link_shares(route_prices).tolist()), self._relays
        fares = relays and cache(partial(relays.fares, relays.priced(route_prices)))
        gains, offers = gains.copy(), {}
        for request, options in self._problem.unlisted.items():
            pair = _pair_price(options, paths, cuts, cut_prices) if len(options.route_sets) > 1 else 0.0
            hopes = [self._best_gain(option, pair) for option in options.unregenerated]
            for rate in options.rates:
                price = (len(options.route_sets) + 1) * min(carriers.cost for carriers in rate.by_mode) + 0.0
                if relays and fares:
                    cell = (
                        relays.stops[options.route_sets[0].source],
                        relays.stops[options.route_sets[0].target],
                    )
                    price = fares(rate.by_mode).regenerated[cell] + (
                        fares(rate.by_mode).any[cell] if len(options.route_sets) > 1 else 0
                    )
                if len(options.route_sets) > 1:
                    narrowest = min(carriers.slots for carriers in rate.by_mode) + self._problem.guard
                    price = max(price, self._least_fees.get((request, rate.by_mode), 0) + narrowest * pair)
                hopes.append(rate.value - price)
            if (hope := max(hopes, default=-np.inf)) > gains[request]:
                if hope > gains[request] + 1e-4 * abs(hope) and not self._budget.over:
                    offers[request] = options.at_prices(paths)
                gains[request] = hope
        return gains, offers

    def _best_gain(self, option: Option, price: float) -> float:
        widths = {option.least, max(option.least, option.most - option.step), option.most}
        return max(option.value(width) - price * (width + self._problem.guard) for width in widths)

    @cached_property
    def _least_fees(self) -> dict[tuple[int, tuple[Carriers, ...]], float]:
        """For a protected request at a rate: the least that the transceivers of a regenerated pair can cost."""
        problem = self._problem
        asking: dict[tuple[Carriers, ...], dict[int, UnlistedOptions]] = defaultdict(dict)
        for request, options in problem.unlisted.items():
            for rate in options.rates if len(options.route_sets) > 1 else ():
                if any(carriers.cost for carriers in rate.by_mode):
                    asking[rate.by_mode][request] = options
        if not asking or not self._relays:
            return {}
        protected = {request: options for own in asking.values() for request, options in own.items()}
        relays = Relays(problem, list(protected.values()), self._budget)
        cells = {
            by_mode: tuple(
                np.array(
                    [[relays.stops[site] for site in options.route_sets[0][:2]] for options in own.values()]
                ).T
            )
            for by_mode, own in asking.items()
        }
        table = relays.reached(frozenset())
        whole = {
            by_mode: [each[cells[by_mode]] for each in relays.fares(table, by_mode)] for by_mode in asking
        }
        dearer = {by_mode: regenerated for by_mode, (regenerated, _) in whole.items()}
        budget = self._budget.share(0.5)
        for risk in (*problem.finder.shared_risks.risks.values(), *problem.finder.shared_risks.links):
            if budget.over:
                break
            table = relays.reached(risk.links)
            for by_mode in asking:
                dearer[by_mode] = np.maximum(
                    dearer[by_mode], relays.fares(table, by_mode).any[cells[by_mode]]
                )
        return {
            (request, by_mode): fees
            for by_mode, own in asking.items()
            for request, fees in zip(own, (whole[by_mode][1] + dearer[by_mode]).tolist())
        }


def _pair_price(
    options: UnlistedOptions, paths: PricedRoutes, cuts: np.ndarray, cut_prices: np.ndarray
) -> float:
    """The least that a slot on two disjoint routes costs."""
    route_set = options.route_sets[1]
    pair = paths.pair(route_set, options.disjointness.by_node)
    if pair is None:
        return np.inf
    # Each route has paid half a cut's price for every link of it, and gets back what it paid for an odd one.
    refund = float(cuts[:, pair[0]].sum(axis=1) % 2 @ cut_prices) if len(cuts) else 0.0
    return (paths.cost(pair[0]) + paths.cost(pair[1])) * (1 - 1e-12) - refund
