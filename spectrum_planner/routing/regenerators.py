"""Regenerator placement: where to cut a route into lightpaths, and which route passes the sites that regenerate.

Two sites that may regenerate are joined wherever some mode reaches between them, at the cost of its
transceivers and its slots. The cheapest chain of lightpaths is then a shortest path.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from spectrum_planner.routing.finder import PricedRoutes, RouteFinder
from spectrum_planner.routing.route_set import Route, RouteSet

WithinReach = Callable[[int, int, int | None], RouteSet]
"""The routes from a site to a site that a mode can light."""


class Carriers(NamedTuple):
    """What one lightpath takes to carry some rate in one mode."""

    mode: int
    slots: int
    cost: int  # Of its transceivers, in units of value.


class Segment(NamedTuple):
    """A stretch of a route that one lightpath spans."""

    route: Route
    carriers: Carriers


Chain = tuple[Segment, ...]
HasRoom = Callable[[Route, Carriers], bool]
"""Whether the bands and the reserved spectrum of a route leave room for these carriers."""
_NO_ROOM = 1e12  # The cost of a segment without room. A regenerator can mend that, by changing the slots.


class _Label(NamedTuple):
    """A chain on its way to `site`. If its `route` ends before that, one more lightpath is yet to be worked out."""

    least_total: float
    lightpaths: int
    site: int
    route: tuple[int, ...]
    cost: float
    end: int  # Of the route.


class RegeneratorPlacement:
    """In each method, `by_mode` has the carriers of every mode that a segment may use."""

    def __init__(
        self,
        finder: RouteFinder,
        within_reach: WithinReach,
        has_room: HasRoom,
        sites: Sequence[int],
        guard: int,
    ) -> None:
        self._finder, self._within_reach, self._has_room = finder, within_reach, cache(has_room)
        self._sites, self._guard = frozenset(sites), guard
        self._sites_along, self._sums = finder.graph.sites_along, cache(finder.graph.sums_along)
        self.reaches = cache(self._reaches)

    def cost(self, chain: Chain, priced: PricedRoutes) -> float:
        return sum(self._cost(route, carriers, priced.cost(route)) for route, carriers in chain)

    def every_chain(self, source: int, route: Route, by_mode: Sequence[Carriers]) -> Iterator[Chain]:
        """Every way to cut a route into lightpaths that reach, the uncut one first."""
        sites = self._sites_along(source, route)
        for end in self._stops(sites)[:0:-1]:
            for carriers in by_mode:
                if self.reaches(source, sites[end], route[:end], carriers.mode):
                    for rest in (
                        self.every_chain(sites[end], route[end:], by_mode) if end < len(route) else [()]
                    ):
                        yield (Segment(route[:end], carriers), *rest)

    def cheapest_chains(
        self, source: int, route: Route, by_mode: Sequence[Carriers], priced: PricedRoutes
    ) -> list[Chain]:
        """The cheapest uncut lightpath on a route, and the cheapest chain with a regenerator, where there are such."""
        sites = self._sites_along(source, route)
        best: dict[int, tuple[float, Chain]] = {0: (0.0, ())}  # By the place on the route at which it ends.
        chains: list[tuple[float, Chain]] = []
        for end in self._stops(sites)[1:]:
            chains = [
                (so_far + cost, (*chain, Segment(route[start:end], carriers)))
                for start, (so_far, chain) in best.items()
                for cost, carriers in self._cheapest_mode(
                    sites[start], sites[end], route[start:end], by_mode, priced
                )
            ]
            chains.sort(key=lambda each: (each[0], len(each[1])))
            if chains:
                best[end] = chains[0]
        uncut, cut = (
            [chain for _, chain in chains if (len(chain) > 1) == is_cut] for is_cut in (False, True)
        )
        return uncut[:1] + cut[:1]

    def cheapest_route(
        self, route_set: RouteSet, by_mode: Sequence[Carriers], priced: PricedRoutes
    ) -> Route | None:
        """A loop-free route with a cheap chain. Each lightpath tries only its cheapest route, so it may miss one.

        The search is A*. A lightpath waits at the least that it could cost, and gets its mode only when its turn comes.
        """
        source, target, barred = route_set.source, route_set.target, route_set.barred
        transceivers = min(each.cost for each in by_mode)
        narrowest = min(each.slots for each in by_mode) + self._guard
        to_target = priced.costs_to(target)
        ahead = {stop: transceivers + narrowest * to_target[stop] for stop in self._sites} | {target: 0}
        frontier = [_Label(0, 0, source, (), 0, source)]
        while frontier:
            _, count, site, route, so_far, end = heapq.heappop(frontier)
            if count and site not in ahead:
                continue
            if end != site:
                segment = priced.tree(end, barred).route_to(site)
                for cost, _ in self._cheapest_mode(end, site, segment, by_mode, priced):
                    sites = self._sites_along(source, whole := route + segment)
                    if len(set(sites)) == len(sites) and target not in sites[:-1]:
                        cost += so_far
                        heapq.heappush(frontier, _Label(cost + ahead[site], count, site, whole, cost, site))
            elif site == target:
                return route
            else:
                ahead.pop(site, None)
                slot_costs = priced.tree(site, barred).costs
                for stop, rest in ahead.items():
                    if (least := so_far + transceivers + narrowest * slot_costs[stop] + rest) < math.inf:
                        heapq.heappush(frontier, _Label(least, count + 1, stop, route, so_far, site))
        return None

    def has_no_chain(self, route_set: RouteSet, modes: Sequence[int]) -> bool:
        """Whether no chain exists, even if it could visit a site twice."""
        waiting, left = [route_set.source], {*self._sites, route_set.target} - {route_set.source}
        while waiting and route_set.target in left:
            site = waiting.pop()
            for stop in list(left):
                segments = (self._within_reach(site, stop, mode).without(route_set.barred) for mode in modes)
                if any(map(self._finder.shortest, segments)):
                    left.remove(stop)
                    waiting.append(stop)
        return route_set.target in left

    def _stops(self, sites: Sequence[int]) -> list[int]:
        """The places on a route at which a lightpath may begin or end."""
        return [at for at, site in enumerate(sites) if site in self._sites or at in (0, len(sites) - 1)]

    def _cost(self, route: Route, carriers: Carriers, slot_cost: float) -> float:
        cost = carriers.cost + (carriers.slots + self._guard) * slot_cost
        return cost if self._has_room(route, carriers) else cost + _NO_ROOM

    def _cheapest_mode(
        self, source: int, target: int, route: Route, by_mode: Sequence[Carriers], priced: PricedRoutes
    ) -> list[tuple[float, Carriers]]:
        """The cheapest that reaches over a segment, with its cost. Empty if none does."""
        if not (reaching := [each for each in by_mode if self.reaches(source, target, route, each.mode)]):
            return []
        slot_cost = priced.cost(route)
        return [min((self._cost(route, carriers, slot_cost), carriers) for carriers in reaching)]

    def _reaches(self, source: int, target: int, route: Route, mode: int) -> bool:
        return self._within_reach(source, target, mode).allows(self._sums(route))
