"""The network as a graph of site and link numbers, and Dijkstra's method on it."""

import heapq
import math
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from spectrum_planner.model.network import Network
from spectrum_planner.model.optics import Optics
from spectrum_planner.routing.receiver import link_sums
from spectrum_planner.routing.route_set import HOPS, KM, Route, RouteSet

Adjacency = Sequence[Sequence[tuple[int, int]]]  # For each site, its (neighbour, link) pairs.


class RoutingGraph:
    """Where each link leads, and what it adds to each sum along a route."""

    def __init__(self, network: Network, optics: Optics | None = None) -> None:
        self.network, self.leaving = network, network.leaving
        self.sums: list[tuple[float, ...]] = [
            (link.km or 0.0, 1.0, ms) for link, ms in zip(network.links, network.link_ms)
        ]
        if optics and optics.signals:
            self.sums = [own + link_sums(optics, at, network.ends[at]) for at, own in enumerate(self.sums)]
        self.no_limits = (math.inf,) * len(self.sums[0])
        self.measure = KM if network.has_km else HOPS  # The sum by which a route is short.
        # Whole millimetres compare exactly; the extra 1 prefers fewer hops among equally long routes.
        self.lengths = [round(km * 1e6) * 16_384 * (self.measure == KM) + 1 for km, *_ in self.sums]

    @cached_property
    def arriving(self) -> Adjacency:
        arriving: list[list[tuple[int, int]]] = [[] for _ in self.leaving]
        for site, onward in enumerate(self.leaving):
            for other, link in onward:
                arriving[other].append((site, link))
        return arriving

    def length(self, route: Route) -> int:
        """For comparing routes: by km and then by hops, or by hops alone if no link has km."""
        return sum(self.lengths[link] for link in route)

    def sums_along(self, route: Route) -> list[float]:
        by_kind = zip(*(self.sums[link] for link in route))
        return list(map(math.fsum, by_kind)) or [0.0] * len(self.no_limits)

    def sites_along(self, source: int, route: Route) -> list[int]:
        ends = self.network.ends
        return list(accumulate(route, lambda site, link: sum(ends[link]) - site, initial=source))

    def keeps_rules(self, route: Route, route_set: RouteSet) -> bool:
        """Whether a loop-free route between the ends of a set is one of its routes."""
        if route_set.via and self.via_passed(route, route_set) != len(route_set.via):
            return False
        return route_set.barred.isdisjoint(route) and route_set.allows(self.sums_along(route))

    def via_passed(self, route: Route, route_set: RouteSet) -> int:
        """How many of a set's `via` a route from its source passes. −1 if it meets one out of turn."""
        passed = 0
        for link, site in zip(route, self.sites_along(route_set.source, route)[1:]):
            if (passed := route_set.passed_after(passed, link, site)) < 0:
                break
        return passed


class Tree(NamedTuple):
    """The cheapest routes from one site to all others."""

    costs: list[float]  # Infinite where no route leads.
    parents: list[tuple[int, int]]  # The site before each, and the link from it.

    def route_to(self, site: int) -> tuple[int, ...]:
        links = []
        while self.parents[site][0] >= 0:
            site, link = self.parents[site]
            links.append(link)
        return tuple(links[::-1])


def dijkstra(around: Adjacency, costs: Sequence[float], root: int, barred: Collection[int] = ()) -> Tree:
    """The cheapest routes from `root` that use no `barred` link."""
    reached, parents = [math.inf] * len(around), [(-1, -1)] * len(around)
    reached[root] = 0
    frontier = [(reached[root], root)]
    while frontier:
        so_far, site = heapq.heappop(frontier)
        for onward, link in around[site] if so_far == reached[site] else ():
            if (further := so_far + costs[link]) < reached[onward] and link not in barred:
                reached[onward], parents[onward] = further, (site, link)
                heapq.heappush(frontier, (further, onward))
    return Tree(reached, parents)
