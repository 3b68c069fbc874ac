"""The cheapest loop-free route that passes given sites and links in order.

That is NP-hard, but the cheapest such *walk* is easy: it is A* over each site and how much of the list is passed. If
the walk visits some sites twice, the search runs again and remembers its visits to just those. This is decremental
state-space relaxation (Righini and Salani, 2008). The first walk without a loop is the answer, and each one before it
is a lower bound.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache
from operator import add, le
from typing import NamedTuple

from spectrum_planner.routing.graph import RoutingGraph, dijkstra
from spectrum_planner.routing.route_set import RouteSet

Links = tuple[int, ...]
# The least total cost, the cost so far, the site, how much of via is passed, links, sums, and the sites not to enter.
_Label = tuple[float, float, int, int, Links, Sequence[float], int]


class ViaRoute(NamedTuple):
    least_cost: float  # Infinite if it is proved that there is no route.
    links: Links  # Empty if there is none, or if the search gave up.


class _GaveUp(Exception):
    pass


class ViaSearch:
    def __init__(self, graph: RoutingGraph, costs: Sequence[float]) -> None:
        self._graph, self._costs, self._labels_left = graph, costs, 0
        self._to_site = lru_cache(256)(lambda site: dijkstra(graph.arriving, costs, site).costs)
        self._ahead = lru_cache(16)(self._least_costs_ahead)

    def cheapest(
        self, route_set: RouteSet, most_labels: int, start: Links = (), barred: Collection[int] = ()
    ) -> ViaRoute:
        """The rest of a route that begins with the links `start`, and then avoids the `barred` ones.

        It gives up after `most_labels` partial routes.
        """
        critical, least, self._labels_left = 0, 0.0, most_labels
        site = self._graph.sites_along(route_set.source, start)[-1]
        try:
            while (walk := self._cheapest_walk(route_set, start, barred, critical)).links:
                visits = Counter(self._graph.sites_along(site, walk.links))
                if not (repeated := sum(1 << each for each, times in visits.items() if times > 1)):
                    break
                critical, least = critical | repeated, walk.least_cost
        except _GaveUp:
            return ViaRoute(least, ())
        return walk

    def _cheapest_walk(
        self, route_set: RouteSet, start: Links, barred: Collection[int], critical: int
    ) -> ViaRoute:
        """It may visit any site twice but those that have a bit in `critical`."""
        graph, ahead = self._graph, self._ahead(route_set.via, route_set.target)
        sites, passed = graph.sites_along(route_set.source, start), graph.via_passed(start, route_set)
        kinds = [kind for kind, most in enumerate(route_set.limits) if most < math.inf]
        sums: Sequence[float] = graph.sums_along(start) if kinds else ()
        frontier: list[_Label] = (
            [(0.0, 0.0, sites[-1], passed, (), sums, sum(1 << each for each in sites))] if passed >= 0 else []
        )
        kept: dict[tuple[int, int], list[tuple[int, list[float]]]] = defaultdict(list)
        while frontier:
            _, cost, site, passed, links, sums, closed = heapq.heappop(frontier)
            if site == route_set.target:
                return ViaRoute(cost, links)
            limited = [sums[kind] for kind in kinds]
            self._labels_left -= 1 + len(kept[site, passed]) // 16
            if any(not its & ~closed and all(map(le, others, limited)) for its, others in kept[site, passed]):
                continue
            if self._labels_left < 0:
                raise _GaveUp
            kept[site, passed].append((closed, limited))
            for onward, link in graph.leaving[site]:
                if closed >> onward & 1 or link in barred or link in route_set.barred:
                    continue
                now = route_set.passed_after(passed, link, onward)
                ends_early = onward == route_set.target and now < len(route_set.via)
                if now < 0 or ends_early or ahead[now][onward] == math.inf:
                    continue
                further = list(map(add, sums, graph.sums[link]))
                if not kinds or route_set.allows(further):
                    so_far, visited = cost + self._costs[link], closed | (1 << onward) & critical
                    least = so_far + ahead[now][onward]
                    heapq.heappush(frontier, (least, so_far, onward, now, (*links, link), further, visited))
        return ViaRoute(math.inf, ())

    def _least_costs_ahead(self, via: tuple[int, ...], target: int) -> list[list[float]]:
        """[passed][site]: the cheapest walk from a site through the rest of `via` to the target, under no rules."""
        ahead = [self._to_site(target)]
        for stop in reversed(via):
            if stop >= 0:
                entries = [(stop, ahead[0][stop])]
            else:
                ends = self._graph.network.ends[~stop]
                entries = [(one, self._costs[~stop] + ahead[0][other]) for one, other in (ends, ends[::-1])]
            through = ([cost + beyond for cost in self._to_site(site)] for site, beyond in entries)
            ahead.insert(0, list(map(min, zip(*through))))
        return ahead
