"""Candidate routes: the k shortest simple paths, by km or else by hops.

This is Yen's method on top of networkx's shortest-path trees. A tree's distances are an exact A*
estimate, so most detours cost no search at all; `shortest_simple_paths` is too slow for thousands
of pairs and does not take parallel links.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import pairwise

from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.problem import Route


class Router:
    def __init__(self, network: Network, k: int) -> None:
        self._network = network
        self._k = k if network.has_loops else 1
        by_km = all(link.km is not None for link in network.links)
        # Whole millimetres compare exactly; the extra 1 prefers fewer hops among equally long routes.
        self._length = [round((link.km or 0) * 1e6) * 16_384 * by_km + 1 for link in network.links]
        self._distances: dict[int, dict[int, int]] = {}
        self._known: dict[tuple[int, int], list[tuple[int, ...]]] = {}

    def routes(self, request: Request) -> Sequence[Route]:
        """The request's candidate routes, shortest first. Each is link numbers from source to target."""
        source, target = (self._network.site_number[name] for name in (request.source, request.target))
        if self._network.is_line:
            return [range(source, target) if source < target else range(source - 1, target - 1, -1)]
        if request.route:
            return self._pinned(request.route)
        pair = (min(source, target), max(source, target))
        if pair not in self._known:
            self._known[pair] = self._shortest(*pair)
        return self._known[pair] if source < target else [route[::-1] for route in self._known[pair]]

    def _total(self, route: Route) -> int:
        return sum(self._length[link] for link in route)

    def _pinned(self, sites: Sequence[str]) -> list[tuple[int, ...]]:
        """The shortest routes through exactly these sites. Parallel links can leave several."""
        routes: list[tuple[int, ...]] = [()]
        for hop in pairwise(sites):
            longer = [(*route, link) for route in routes for link in self._network.links_between(*hop)]
            routes = sorted(longer, key=self._total)[: self._k]
        return routes

    def _distances_to(self, target: int) -> dict[int, int]:
        import networkx as nx

        if target not in self._distances:
            if len(self._distances) * len(self._network.sites) > 5_000_000:
                self._distances.clear()
            self._distances[target] = nx.single_source_dijkstra_path_length(
                self._network.graph,
                target,
                weight=lambda _, __, links: min(map(self._length.__getitem__, links)),
            )
        return self._distances[target]

    def _shortest(self, source: int, target: int) -> list[tuple[int, ...]]:
        distance = self._distances_to(target)
        found: list[tuple[int, ...]] = []
        # A family is all routes that start with `links` and then avoid `barred`. It waits under a
        # lower limit of its best route until it reaches the front, and only then is searched.
        families: list[tuple[int, bool, tuple[int, ...], tuple[int, ...], int]] = []
        if source in distance:
            families.append((distance[source], True, (), (), 0))
        while families and len(found) < self._k:
            _, unsolved, links, barred, fixed = heapq.heappop(families)
            if not unsolved:
                found.append(links)
                for family in self._detours(source, links, barred, fixed, distance):
                    heapq.heappush(families, family)
            elif route := self._complete(self._sites(source, links), barred, distance):
                heapq.heappush(families, (self._total(links + route), False, links + route, barred, fixed))
        return found

    def _sites(self, source: int, links: Route) -> list[int]:
        sites = [source]
        for link in links:
            sites.append(sum(self._network.ends[link]) - sites[-1])
        return sites

    def _detours(
        self,
        source: int,
        route: tuple[int, ...],
        barred: tuple[int, ...],
        fixed: int,
        distance: dict[int, int],
    ) -> Iterator[tuple[int, bool, tuple[int, ...], tuple[int, ...], int]]:
        sites = self._sites(source, route)
        visited, so_far = set(sites[:fixed]), self._total(route[:fixed])
        for at in range(fixed, len(route)):
            visited.add(sites[at])
            avoid = (*barred, route[at]) if at == fixed else (route[at],)
            onward = [
                self._length[link] + distance[site]
                for site, link in self._network.neighbours[sites[at]]
                if link not in avoid and site not in visited
            ]
            if onward:
                yield so_far + min(onward), True, route[:at], avoid, at
            so_far += self._length[route[at]]

    def _complete(
        self, sites: list[int], barred: tuple[int, ...], distance: dict[int, int]
    ) -> tuple[int, ...]:
        """A* from the last of `sites`, avoiding the others. Empty if the target is cut off."""
        done = set(sites[:-1])
        frontier: list[tuple[int, int, int, tuple[int, ...]]] = [(0, distance[sites[-1]], sites[-1], ())]
        while frontier:
            excess, left, site, links = heapq.heappop(frontier)
            if not left:
                return links
            if site not in done:
                done.add(site)
                for onward, link in self._network.neighbours[site]:
                    if onward not in done and link not in barred:
                        detour = self._length[link] + distance[onward] - left
                        heapq.heappush(frontier, (excess + detour, distance[onward], onward, (*links, link)))
        return ()
