"""The k shortest routes of a trip, by km or else by hops.

This is Yen's method on top of networkx's shortest-path trees. A tree's distances are an exact A*
estimate, so most detours cost no search at all; `shortest_simple_paths` is too slow for thousands
of pairs, and takes neither parallel links nor limits.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import add, le
from typing import TYPE_CHECKING

from spectrum_planner.routing.route_set import Roads, Trip

if TYPE_CHECKING:
    from networkx import DiGraph

Links = tuple[int, ...]
# All routes that start with `links` and then avoid `barred`: (length, unsolved, links, barred, fixed).
Family = tuple[int, bool, Links, Links, int]
_MOST_DISTANCES = 5_000_000


class Router:
    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self._symmetric = not any(roads.network.one_way)
        self._distances: dict[tuple[int, int], dict[int, float]] = {}
        self._steps: dict[
            tuple[int, int], tuple[int, int]
        ] = {}  # By site and target: the next site and link.
        self._known: dict[tuple[Trip, int], list[Links]] = {}

    def shortest(self, trip: Trip, k: int) -> list[Links]:
        """Up to `k` routes, shortest first. Each is link numbers from source to target."""
        if self._symmetric and trip.source > trip.target:
            return [route[::-1] for route in self.shortest(Trip(trip.target, trip.source, *trip[2:]), k)]
        if (trip, k) not in self._known:
            is_free = k == 1 and trip[2:] == (self.roads.no_limits, frozenset(), None)
            self._known[trip, k] = (
                self._straight(trip.source, trip.target) if is_free else self._search(trip, k)
            )
        return self._known[trip, k]

    def _straight(self, source: int, target: int) -> list[Links]:
        """The shortest route under no rules. It needs no search: each step goes where the distance falls in full."""
        distance, lengths, links = self._distances_to(target), self.roads.lengths, []
        while left := distance.get(source):
            if (source, target) not in self._steps:
                tight = (
                    each
                    for each in self.roads.leaving[source]
                    if distance.get(each[0]) == left - lengths[each[1]]
                )
                self._steps[source, target] = min(tight, key=lambda each: (distance[each[0]], each))
            source, link = self._steps[source, target]
            links.append(link)
        return [tuple(links)] if links else []

    @cached_property
    def _backward(self) -> "DiGraph":
        """The links turned round. Each arc has the least sums and then the length of the links that it stands for."""
        import networkx as nx

        roads, graph, parallel = self.roads, nx.DiGraph(), defaultdict(list)
        graph.add_nodes_from(range(len(roads.leaving)))
        for site, onward in enumerate(roads.leaving):
            for other, link in onward:
                parallel[other, site].append((*roads.sums[link], roads.lengths[link]))
        for arc, figures in parallel.items():
            least = map(min, zip(*figures))
            graph.add_edge(*arc, **{str(kind): each for kind, each in enumerate(least)})
        return graph

    def _distances_to(self, target: int, kind: int | None = None) -> dict[int, float]:
        """The least length, or the least of one kind of sum, from each site that can reach the target."""
        import networkx as nx

        kind = len(self.roads.sums[0]) if kind is None else kind
        if (target, kind) not in self._distances:
            if len(self._distances) * len(self.roads.leaving) > _MOST_DISTANCES:
                self._distances.clear()
                self._steps.clear()
            found = nx.single_source_dijkstra_path_length(self._backward, target, weight=str(kind))
            self._distances[target, kind] = found
        return self._distances[target, kind]

    def _search(self, trip: Trip, k: int) -> list[Links]:
        distance = self._distances_to(trip.target)
        found: list[Links] = []
        # A family waits under a lower limit of its best route until it reaches the front, and only
        # then is searched.
        families: list[Family] = [(0, True, (), (), 0)] if trip.source in distance else []
        while families and len(found) < k:
            _, unsolved, links, barred, fixed = heapq.heappop(families)
            if not unsolved:
                found.append(links)
                for family in self._detours(trip, links, barred, fixed) if len(found) < k else ():
                    heapq.heappush(families, family)
            elif rest := self._complete(trip, links, barred):
                heapq.heappush(
                    families, (self.roads.length(links + rest), False, links + rest, barred, fixed)
                )
        return found

    def _sites(self, source: int, links: Links) -> list[int]:
        sites = [source]
        for link in links:
            sites.append(sum(self.roads.network.ends[link]) - sites[-1])
        return sites

    def _detours(self, trip: Trip, route: Links, barred: Links, fixed: int) -> Iterator[Family]:
        roads, distance, sites = self.roads, self._distances_to(trip.target), self._sites(trip.source, route)
        visited, so_far = set(sites[:fixed]), roads.length(route[:fixed])
        for at in range(fixed, len(route)):
            visited.add(sites[at])
            avoid = (*barred, route[at]) if at == fixed else (route[at],)
            onward = [
                roads.lengths[link] + distance[site]
                for site, link in roads.leaving[sites[at]]
                if link not in avoid and site not in visited and site in distance
            ]
            if onward:
                yield so_far + int(min(onward)), True, route[:at], avoid, at
            so_far += roads.lengths[route[at]]

    def _complete(self, trip: Trip, start: Links, barred: Links) -> Links:
        """A* from the end of `start`, avoiding its other sites. Empty if no allowed route goes on from there.

        Under limits, a site is visited again by a longer route that has less of some limited sum.
        """
        roads, distance, sites = self.roads, self._distances_to(trip.target), self._sites(trip.source, start)
        kinds = [kind for kind, most in enumerate(trip.limits) if most < math.inf]
        ahead = [self._distances_to(trip.target, kind) for kind in kinds]
        hopes = [0.0] * len(trip.limits)  # The least sums with which a route could still arrive.
        sums: Sequence[float] = [roads.sums_along(start)[kind] for kind in kinds]
        visits: dict[int, list[Sequence[float]]] = {site: [()] for site in sites[:-1]}
        frontier: list[tuple[float, float, int, Links, Sequence[float]]] = [
            (0, distance[sites[-1]], sites[-1], (), sums)
        ]
        while frontier:
            excess, left, site, links, sums = heapq.heappop(frontier)
            if not left:
                return links
            if site in visits and any(all(map(le, earlier, sums)) for earlier in visits[site]):
                continue
            visits.setdefault(site, []).append(sums)
            for onward, link in roads.leaving[site]:
                if (
                    link in barred
                    or link in trip.barred
                    or onward not in distance
                    or (onward in visits and not kinds)
                ):
                    continue
                further = kinds and list(map(add, sums, (roads.sums[link][kind] for kind in kinds)))
                for kind, each, rest in zip(kinds, further, ahead):
                    hopes[kind] = each + rest[onward] * (1 - 1e-13)
                if not kinds or trip.allows(hopes):
                    detour = roads.lengths[link] + distance[onward] - left
                    heapq.heappush(
                        frontier, (excess + detour, distance[onward], onward, (*links, link), further)
                    )
        return ()
