"""The sets of links that are most loaded whatever the routing.

A cut is the set of links between some sites and all the others. Every request with one end on each side crosses
it, and one with dedicated protection does so twice. So the load of a cut holds for every plan, unlike that of a link
on the shortest routes, which a plan may simply go round. The worst cut is NP-hard to find. The search here lines the
sites up in several orders, splits each order where the load is highest, and then moves single sites across while that
raises it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import with_purchase
from spectrum_planner.routing.graph import dijkstra
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.client_loads import ClientLoads, whole_slots

_MOST_ORDERS = 200
_MOST_FOUND = 5


class Bottleneck(NamedTuple):
    """Slots are summed over its links, with the guards between blocks."""

    links: list[str]
    sites: list[str]  # The smaller side of a cut. Empty for a link that pinned routes load.
    available: int
    asked: int
    required: int
    dark: int = 0  # What upgrades would add to the slots that are available.

    @property
    def load(self) -> float:
        return self.asked / self.available if self.available else math.inf


class _Weighted(NamedTuple):
    """Pairs of sites, each with a number of slots: the links, or the requests."""

    ends: np.ndarray  # [pair, end]
    slots: np.ndarray

    def across(self, side: np.ndarray) -> np.ndarray:
        return side[self.ends[:, 0]] != side[self.ends[:, 1]]

    def across_each_split(self, places: np.ndarray) -> np.ndarray:
        """The slots that cross from the first 1, 2, … sites of an order to the rest."""
        low, high = np.sort(places[self.ends], axis=1).T
        steps = np.bincount(low, self.slots, len(places)) - np.bincount(high, self.slots, len(places))
        return np.cumsum(steps)[:-1]

    def across_after_each_move(self, side: np.ndarray) -> np.ndarray:
        """For each site, the slots that would cross if it changed sides."""
        crosses = self.across(side)
        change = np.repeat(np.where(crosses, -self.slots, self.slots), 2)
        return self.slots[crosses].sum() + np.bincount(self.ends.ravel(), change, len(side))


def bottlenecks(scenario: Scenario, problem: Problem) -> list[Bottleneck]:
    """The few most loaded that were found, the worst first. None has half its links in common with a worse one."""
    if not problem.active:
        return []
    found: list[Bottleneck] = []
    for each in sorted(
        _Loads(scenario, problem).candidates(), key=lambda each: (-each.load, len(each.links))
    ):
        is_new = all(2 * len(set(each.links) & set(worse.links)) < len(each.links) for worse in found)
        if each.asked and is_new and len(found) < _MOST_FOUND:
            found.append(each)
    return found


class _Loads:
    def __init__(self, scenario: Scenario, problem: Problem) -> None:
        self._scenario, self._guard, self._context = scenario, problem.guard, BuildContext(scenario)
        self._clients = ClientLoads(self._context)
        self._requests = [scenario.requests[number] for number in problem.active]
        self._widths = (
            np.array([self._fewest_slots(problem, number) for number in problem.active]) + self._guard
        )
        self._widths[:, 1] *= [request.required for request in self._requests]
        self._routes = np.array([request.equipped_routes for request in self._requests])
        ends = np.array(list(map(self._context.allowed.ends, self._requests)))
        self._asked, self._required = (_Weighted(ends, widths * self._routes) for widths in self._widths.T)
        in_order = np.argsort(problem.link_numbers)
        lit = np.array(with_purchase(problem, ()).free_slots)[in_order]
        self._links = _Weighted(np.array(scenario.network.ends), lit)
        self._dark = np.array(problem.free_slots)[in_order] - lit

    def candidates(self) -> Iterator[Bottleneck]:
        sides = {side.tobytes(): side for side in map(self._best_split, self._orders())}
        alone = _loads(*(each.across_after_each_move(self._no_site) for each in (self._asked, self._links)))
        single_sites = (np.arange(len(alone)) == site for site in np.argsort(-alone)[:_MOST_FOUND])
        yield from map(self._cut, [*sides.values(), *map(self._improved, sides.values()), *single_sites])
        yield from self._pinned()

    @property
    def _no_site(self) -> np.ndarray:
        return np.zeros(len(self._scenario.sites), dtype=bool)

    def _fewest_slots(self, problem: Problem, number: int) -> tuple[float, float]:
        """What any lightpath of the request needs for all that it asks, and for its minimum."""
        request, options = self._scenario.requests[number], problem.options[number]
        if self._scenario.is_client(request):
            share = self._clients.fewest_slots(request) - self._guard
            return share, share
        if request.max_gbps is None or not self._context.may_have_several_lightpaths(request):
            return min(each.most for each in options), min(each.least for each in options)
        modes = [self._scenario.modes[each] for each in self._modes_in_reach(request)]
        most, least = (
            min(max(1, math.ceil(as_fraction(gbps) / as_fraction(mode.gbps))) * mode.slots for mode in modes)
            for gbps in (request.max_gbps, request.min_gbps or 0)
        )
        return min(most, *(each.most for each in options)), least

    def _modes_in_reach(self, request: Request) -> list[int]:
        modes, usable = self._context.modes, self._context.modes.usable(request)
        if self._context.may_regenerate(request):
            return usable
        ends = self._context.allowed.ends(request)
        in_reach = [each for each in usable if self._context.finder.shortest(modes.within_reach(*ends, each))]
        return in_reach or usable

    def _orders(self) -> Iterator[np.ndarray]:
        """For a link, the sites by their distance from each end, and by which end they are nearer to."""
        network = self._scenario.network
        lengths, step = self._context.finder.graph.lengths, math.ceil(len(network.links) / _MOST_ORDERS)
        for ends in network.ends[::step]:
            trees = (dijkstra(network.neighbours, lengths, site, frozenset()) for site in ends)
            one, other = (np.nan_to_num(np.array(tree.costs, dtype=float), posinf=1e30) for tree in trees)
            yield from (np.argsort(key, kind="stable") for key in (one, other, one - other))

    def _best_split(self, order: np.ndarray) -> np.ndarray:
        places = np.argsort(order)
        return places <= np.argmax(
            _loads(*(each.across_each_split(places) for each in (self._asked, self._links)))
        )

    def _improved(self, side: np.ndarray) -> np.ndarray:
        side = side.copy()
        load = _loads(*(each.slots[each.across(side)].sum() for each in (self._asked, self._links)))
        while True:
            after = _loads(*(each.across_after_each_move(side) for each in (self._asked, self._links)))
            if after.max() <= load:
                return side
            side[after.argmax()] ^= True
            load = after.max()

    def _cut(self, side: np.ndarray) -> Bottleneck:
        smaller = side if 2 * side.sum() <= len(side) else ~side
        crossing = self._asked.across(side)
        asked, required = (each.slots[crossing].sum() for each in (self._asked, self._required))
        sites = [self._scenario.sites[site].name for site in np.flatnonzero(smaller)]
        return self._bottleneck(np.flatnonzero(self._links.across(side)).tolist(), sites, asked, required)

    def _pinned(self) -> Iterator[Bottleneck]:
        loads = np.zeros((len(self._scenario.links), 2))
        for request, widths in zip(self._requests, self._widths):
            is_pinned = request.route or request.links
            if is_pinned and len(routes := self._context.allowed.shortest(request, 2)) == 1:
                loads[list(routes[0])] += widths
        return (self._bottleneck([link], [], *loads[link]) for link in np.flatnonzero(loads[:, 0]).tolist())

    def _bottleneck(self, links: list[int], sites: list[str], asked: float, required: float) -> Bottleneck:
        """The highest block of each link needs no guard above it. A dark link has no such block."""
        lit, dark = self._links.slots[links], self._dark[links]
        spare = self._guard * int(np.count_nonzero((lit > 0) | (dark == 0)))
        available, asked, required = (
            max(0, whole_slots(each) - spare) for each in (lit.sum(), asked, required)
        )
        names = [self._scenario.links[link].id for link in links]
        return Bottleneck(names, sites, available, asked, required, int(dark.sum()))


def _loads(asked: np.ndarray, available: np.ndarray) -> np.ndarray:
    return asked / np.maximum(available, 0.5)
