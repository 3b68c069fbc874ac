"""The k shortest routes of a route set, by km or else by hops.

This is Yen's method. The distances to the target are an exact A* estimate, so most detours cost no search at all.
networkx's `shortest_simple_paths` is too slow for thousands of pairs, and takes neither parallel links nor limits.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from operator import add, le

from spectrum_planner.routing.graph import RoutingGraph, dijkstra
from spectrum_planner.routing.route_set import RouteSet
from spectrum_planner.routing.via import ViaSearch

Links = tuple[int, ...]
# All routes that start with `links` and then avoid `barred`: (length, unsolved, links, barred, fixed).
Family = tuple[float, bool, Links, Links, int]
_MOST_DISTANCES, _LONGEST_KEPT = 5_000_000, 64
_VIA_LABELS_FIRST = 300_000  # For a set's shortest route.
_VIA_LABELS_LATER = 20_000  # For each further one.


class KShortest:
    def __init__(self, graph: RoutingGraph) -> None:
        self._graph, self._via = graph, ViaSearch(graph, graph.lengths)
        self.undecided: set[frozenset[int]] = set()  # Each `via` for which a search gave up.
        self._distances: dict[tuple[int, int | None], list[float]] = {}
        self._no_rules = RouteSet(0, 0, graph.no_limits)[2:]
        self._shortest: dict[tuple[int, int], Links] = {}  # By site and target, under no rules.

    def routes(self, route_set: RouteSet, k: int) -> list[Links]:
        if k == 1 and route_set[2:] == self._no_rules:
            return [route] if (route := self._without_rules(route_set.source, route_set.target)) else []
        found: list[Links] = []
        # A family waits under a lower limit of its best route until it reaches the front, and only
        # then is searched.
        is_joined = self._distances_to(route_set.target)[route_set.source] < math.inf
        families: list[Family] = [(0, True, (), (), 0)] if is_joined else []
        while families and len(found) < k:
            _, unsolved, links, barred, fixed = heapq.heappop(families)
            if not unsolved:
                found.append(links)
                for family in self._detours(route_set, links, barred, fixed) if len(found) < k else ():
                    heapq.heappush(families, family)
            elif (rest := self._rest(route_set, links, barred)) is None:
                self.undecided.add(frozenset(route_set.via))
                return [*found, *(route for _, waits, route, *_ in sorted(families) if not waits)][:k]
            elif rest:
                route = links + rest
                heapq.heappush(families, (self._graph.length(route), False, route, barred, fixed))
        return found

    def _without_rules(self, site: int, target: int) -> Links:
        """The shortest route needs no search: each step goes where the distance falls by the link's length."""
        distance, lengths, steps = self._distances_to(target), self._graph.lengths, []
        while (site, target) not in self._shortest and 0 < (left := distance[site]) < math.inf:
            ways = [
                (distance[to], to, link)
                for to, link in self._graph.leaving[site]
                if distance[to] == left - lengths[link]
            ]
            _, onward, link = min(ways)
            steps.append((site, link))
            site = onward
        route = self._shortest.get((site, target), ())
        for site, link in reversed(steps):
            route = (link, *route)
            if len(route) <= _LONGEST_KEPT:
                self._shortest[site, target] = route
        return route

    def _distances_to(self, target: int, kind: int | None = None) -> list[float]:
        """The least length from each site to the target, or the least of one kind of sum."""
        if (target, kind) not in self._distances:
            graph = self._graph
            if len(self._distances) * len(graph.leaving) > _MOST_DISTANCES:
                self._distances.clear()
                self._shortest.clear()
            costs: Sequence[float] = graph.lengths if kind is None else [sums[kind] for sums in graph.sums]
            self._distances[target, kind] = dijkstra(graph.arriving, costs, target).costs
        return self._distances[target, kind]

    def _detours(self, route_set: RouteSet, route: Links, barred: Links, fixed: int) -> Iterator[Family]:
        """The families of routes that follow this one for at least `fixed` links, and then leave it."""
        graph, distance = self._graph, self._distances_to(route_set.target)
        sites = graph.sites_along(route_set.source, route)
        visited, so_far = set(sites[:fixed]), graph.length(route[:fixed])
        for at in range(fixed, len(route)):
            visited.add(sites[at])
            avoid = (*barred, route[at]) if at == fixed else (route[at],)
            onward = (
                graph.lengths[link] + distance[site]
                for site, link in graph.leaving[sites[at]]
                if link not in avoid and site not in visited
            )
            if (least := min(onward, default=math.inf)) < math.inf:
                yield so_far + least, True, route[:at], avoid, at
            so_far += graph.lengths[route[at]]

    def _rest(self, route_set: RouteSet, start: Links, barred: Links) -> Links | None:
        """The shortest way on from `start`. Empty if there is none, and None if the search gave up."""
        if not route_set.via:
            return self._a_star(route_set, start, barred)
        labels = _VIA_LABELS_LATER if barred else _VIA_LABELS_FIRST
        least, rest = self._via.cheapest(route_set, labels, start, barred)
        return rest if rest or least == math.inf else None

    def _a_star(self, route_set: RouteSet, start: Links, barred: Links) -> Links:
        """A* from the end of `start`, avoiding its other sites. Empty if no allowed route goes on from there.

        Under limits, a site is visited again by a longer route that has less of some limited sum.
        """
        graph, distance = self._graph, self._distances_to(route_set.target)
        *passed, site = graph.sites_along(route_set.source, start)
        kinds = [kind for kind, most in enumerate(route_set.limits) if most < math.inf]
        ahead = [self._distances_to(route_set.target, kind) for kind in kinds]
        least_sums = [0.0] * len(route_set.limits)  # With which a route could still arrive.
        sums: Sequence[float] = [graph.sums_along(start)[kind] for kind in kinds]
        visits: dict[int, list[Sequence[float]]] = {each: [()] for each in passed}
        frontier: list[tuple[float, float, int, Links, Sequence[float]]] = [
            (0, distance[site], site, (), sums)
        ]
        while frontier:
            excess, left, site, links, sums = heapq.heappop(frontier)
            if not left:
                return links
            if site in visits and any(all(map(le, earlier, sums)) for earlier in visits[site]):
                continue
            visits.setdefault(site, []).append(sums)
            for onward, link in graph.leaving[site]:
                is_barred = link in barred or link in route_set.barred
                if is_barred or distance[onward] == math.inf or (onward in visits and not kinds):
                    continue
                further = kinds and list(map(add, sums, (graph.sums[link][kind] for kind in kinds)))
                for kind, each, rest in zip(kinds, further, ahead):
                    least_sums[kind] = each + rest[onward] * (1 - 1e-13)
                if not kinds or route_set.allows(least_sums):
                    detour = excess + graph.lengths[link] + distance[onward] - left
                    heapq.heappush(frontier, (detour, distance[onward], onward, (*links, link), further))
        return ()
