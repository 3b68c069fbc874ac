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

from spectrum_planner.routing.route_set import RouteSet, RoutingGraph

if TYPE_CHECKING:
    from networkx import DiGraph

Links = tuple[int, ...]
# All routes that start with `links` and then avoid `barred`: (length, unsolved, links, barred, fixed).
Family = tuple[int, bool, Links, Links, int]
_MOST_DISTANCES = 5_000_000


class Router:
    def __init__(self, graph: RoutingGraph) -> None:
        self.graph = graph
        self._symmetric = not any(graph.network.one_way)
        self._distances: dict[tuple[int, int], dict[int, float]] = {}
        self._steps: dict[
            tuple[int, int], tuple[int, int]
        ] = {}  # By site and target: the next site and link.
        self._known: dict[tuple[RouteSet, int], list[Links]] = {}

    def shortest(self, route_set: RouteSet, k: int) -> list[Links]:
        """Up to `k` routes, shortest first. Each is link numbers from source to target."""
        if self._symmetric and route_set.source > route_set.target:
            return [
                route[::-1]
                for route in self.shortest(RouteSet(route_set.target, route_set.source, *route_set[2:]), k)
            ]
        if (route_set, k) not in self._known:
            is_free = k == 1 and route_set[2:] == (self.graph.no_limits, frozenset(), None)
            self._known[route_set, k] = (
                self._straight(route_set.source, route_set.target) if is_free else self._search(route_set, k)
            )
        return self._known[route_set, k]

    def _straight(self, source: int, target: int) -> list[Links]:
        """The shortest route under no rules. It needs no search: each step goes where the distance falls in full."""
        distance, lengths, links = self._distances_to(target), self.graph.lengths, []
        while left := distance.get(source):
            if (source, target) not in self._steps:
                tight = (
                    each
                    for each in self.graph.leaving[source]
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

        graph, graph, parallel = self.graph, nx.DiGraph(), defaultdict(list)
        graph.add_nodes_from(range(len(graph.leaving)))
        for site, onward in enumerate(graph.leaving):
            for other, link in onward:
                parallel[other, site].append((*graph.sums[link], graph.lengths[link]))
        for arc, figures in parallel.items():
            least = map(min, zip(*figures))
            graph.add_edge(*arc, **{str(kind): each for kind, each in enumerate(least)})
        return graph

    def _distances_to(self, target: int, kind: int | None = None) -> dict[int, float]:
        """The least length, or the least of one kind of sum, from each site that can reach the target."""
        import networkx as nx

        kind = len(self.graph.sums[0]) if kind is None else kind
        if (target, kind) not in self._distances:
            if len(self._distances) * len(self.graph.leaving) > _MOST_DISTANCES:
                self._distances.clear()
                self._steps.clear()
            found = nx.single_source_dijkstra_path_length(self._backward, target, weight=str(kind))
            self._distances[target, kind] = found
        return self._distances[target, kind]

    def _search(self, route_set: RouteSet, k: int) -> list[Links]:
        distance = self._distances_to(route_set.target)
        found: list[Links] = []
        # A family waits under a lower limit of its best route until it reaches the front, and only
        # then is searched.
        families: list[Family] = [(0, True, (), (), 0)] if route_set.source in distance else []
        while families and len(found) < k:
            _, unsolved, links, barred, fixed = heapq.heappop(families)
            if not unsolved:
                found.append(links)
                for family in self._detours(route_set, links, barred, fixed) if len(found) < k else ():
                    heapq.heappush(families, family)
            elif rest := self._complete(route_set, links, barred):
                heapq.heappush(
                    families, (self.graph.length(links + rest), False, links + rest, barred, fixed)
                )
        return found

    def _sites(self, source: int, links: Links) -> list[int]:
        sites = [source]
        for link in links:
            sites.append(sum(self.graph.network.ends[link]) - sites[-1])
        return sites

    def _detours(self, route_set: RouteSet, route: Links, barred: Links, fixed: int) -> Iterator[Family]:
        graph, distance, sites = (
            self.graph,
            self._distances_to(route_set.target),
            self._sites(route_set.source, route),
        )
        visited, so_far = set(sites[:fixed]), graph.length(route[:fixed])
        for at in range(fixed, len(route)):
            visited.add(sites[at])
            avoid = (*barred, route[at]) if at == fixed else (route[at],)
            onward = [
                graph.lengths[link] + distance[site]
                for site, link in graph.leaving[sites[at]]
                if link not in avoid and site not in visited and site in distance
            ]
            if onward:
                yield so_far + int(min(onward)), True, route[:at], avoid, at
            so_far += graph.lengths[route[at]]

    def _complete(self, route_set: RouteSet, start: Links, barred: Links) -> Links:
        """A* from the end of `start`, avoiding its other sites. Empty if no allowed route goes on from there.

        Under limits, a site is visited again by a longer route that has less of some limited sum.
        """
        graph, distance, sites = (
            self.graph,
            self._distances_to(route_set.target),
            self._sites(route_set.source, start),
        )
        kinds = [kind for kind, most in enumerate(route_set.limits) if most < math.inf]
        ahead = [self._distances_to(route_set.target, kind) for kind in kinds]
        hopes = [0.0] * len(route_set.limits)  # The least sums with which a route could still arrive.
        sums: Sequence[float] = [graph.sums_along(start)[kind] for kind in kinds]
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
            for onward, link in graph.leaving[site]:
                if (
                    link in barred
                    or link in route_set.barred
                    or onward not in distance
                    or (onward in visits and not kinds)
                ):
                    continue
                further = kinds and list(map(add, sums, (graph.sums[link][kind] for kind in kinds)))
                for kind, each, rest in zip(kinds, further, ahead):
                    hopes[kind] = each + rest[onward] * (1 - 1e-13)
                if not kinds or route_set.allows(hopes):
                    detour = graph.lengths[link] + distance[onward] - left
                    heapq.heappush(
                        frontier, (excess + detour, distance[onward], onward, (*links, link), further)
                    )
        return ()
