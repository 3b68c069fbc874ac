"""A quick plan of the required requests that buys little. It is what is left if the search has no time."""

from collections import defaultdict
from collections.abc import Iterator

from spectrum_planner.algorithms.greedy.first_fit import widest_placement
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.option import Allocation, Option, Placement
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import LinkBand, band_slots, cost_of, held_by

_ROUTES = 6  # That are tried for one option in one band.
_FOR_A_FULL_LINK = 0.3  # A link's price rises with its fill, to this part of the mean cost of an upgrade.


def bought_greedily(problem: Problem, fitting: Allocation, budget: Budget) -> Allocation:
    """Each new request of the `fitting`, the largest first, goes where it needs the least to be bought.

    Live channels stay where the `fitting` has them. Requests are left out if they have no room, or the time ends.
    """
    problem = required_only(with_routes_of(problem, fitting))
    buyer = _Buyer(problem)
    for request in problem.live:
        buyer.place(request, fitting[request])
    sizes = {
        request: each[0].least * len(each[0].links) for request, each in enumerate(problem.options) if each
    }
    for request in sorted(sizes.keys() - problem.live.keys(), key=lambda each: (-sizes[each], each)):
        if budget.over or (given := buyer.cheapest_place(request)) is None:
            break
        buyer.place(request, given)
    return buyer.allocation


class _Buyer:
    def __init__(self, problem: Problem) -> None:
        self.allocation: Allocation = {}
        self._problem, self._spectrum = problem, Spectrum(problem)
        self._lacking: dict[LinkBand, set[int]] = defaultdict(set)  # The upgrades that each still needs.
        for number, offer in enumerate(problem.upgrades):
            for link_band in offer.lights:
                self._lacking[link_band].add(number)
        mean_cost = max(1, cost_of(problem, range(len(problem.upgrades)))) / len(problem.upgrades)
        self._price_when_full = _FOR_A_FULL_LINK * mean_cost
        # [band][link]
        self._prices = [
            [self._price(link, band) for link in range(problem.link_count)]
            for band in range(len(band_slots(problem)))
        ]

    def cheapest_place(self, request: int) -> Placement | None:
        def rank(given: Placement) -> tuple[int, float]:
            held = sorted(held_by(self._problem, request, given))
            needed = {upgrade for each in held for upgrade in self._lacking[each]}
            return cost_of(self._problem, needed), sum(self._prices[band][link] for link, band in held)

        return min(self._places(request), key=rank, default=None)

    def place(self, request: int, given: Placement) -> None:
        problem, self.allocation[request] = self._problem, given
        self._spectrum.flip(problem.option(request, given), given)
        changed = held_by(problem, request, given)
        for upgrade in {upgrade for each in changed for upgrade in self._lacking[each]}:
            for link_band in problem.upgrades[upgrade].lights:
                self._lacking[link_band].discard(upgrade)
                changed.add(link_band)
        for link, band in changed:
            self._prices[band][link] = self._price(link, band)

    def _places(self, request: int) -> Iterator[Placement]:
        """The lowest free slots of each option in each band, on its listed routes and on a cheap one."""
        problem = self._problem
        barred = problem.barred_to(request, self.allocation)
        listed = list(filter(None, (problem.avoiding(each, barred) for each in problem.options[request])))
        free = {each.number: each for each in listed if problem.free_routing and each.is_single}
        for band, slots in enumerate(band_slots(problem)):
            rerouted = (self._rerouted(each, band) for each in free.values())
            for option in (*listed, *filter(None, rerouted)):
                in_band = option.closed_to((1 << problem.band) - 1 - slots)
                if given := widest_placement(self._spectrum, in_band, option.least, problem.max_blocks):
                    yield given

    def _rerouted(self, option: Option, band: int) -> Option | None:
        """The option on the cheapest route that is found to have room in this band."""
        finder, route_set, slots = self._problem.finder, option.route_set, band_slots(self._problem)[band]
        for _ in range(_ROUTES):
            if not (route_set and (route := finder.at_costs(self._prices[band]).route(route_set))):
                return None
            found = option.rerouted(route).closed_to((1 << self._problem.band) - 1 - slots)
            if self._spectrum.holes(found._replace(step=option.least)):
                return found if finder.graph.keeps_rules(route, route_set) else None
            fullest = max(route, key=lambda link: (self._spectrum.busy[link] & slots).bit_count())
            route_set = route_set.without(frozenset([fullest]))
        return None

    def _price(self, link: int, band: int) -> float:
        slots = band_slots(self._problem)[band]
        fill = (self._spectrum.busy[link] & slots).bit_count() / max(1, slots.bit_count())
        return cost_of(self._problem, self._lacking[link, band]) + self._price_when_full * (0.2 + fill**4)
