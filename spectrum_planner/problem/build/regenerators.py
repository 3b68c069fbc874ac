"""Regenerated lightpaths: where to cut a route, and which route passes the sites that can regenerate.

Two sites that may regenerate are joined wherever some mode reaches between them, at the cost of its
transceivers and its slots. The cheapest chain is then a shortest path.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from spectrum_planner.problem.build.modes import Lighting
from spectrum_planner.problem.unlisted import Carriers
from spectrum_planner.routing.disjoint_pairs import Paths
from spectrum_planner.routing.k_shortest import Router
from spectrum_planner.routing.route_set import Route, RouteSet


class Piece(NamedTuple):
    route: Route
    span: Carriers


Chain = tuple[Piece, ...]


class Chains:
    def __init__(self, router: Router, lighting: Lighting, hubs: Sequence[int], guard: int) -> None:
        self._router, self._lighting, self.hubs, self._guard = router, lighting, frozenset(hubs), guard
        self._ends = router.graph.network.ends
        self._sums = cache(router.graph.sums_along)
        self.reaches = cache(self._reaches)

    def sites(self, source: int, route: Route) -> list[int]:
        return list(accumulate(route, lambda site, link: sum(self._ends[link]) - site, initial=source))

    def price(self, chain: Chain, paths: Paths) -> float:
        return sum(span.cost + (span.slots + self._guard) * paths.cost(route) for route, span in chain)

    def every(self, source: int, route: Route, spans: Sequence[Carriers]) -> Iterator[Chain]:
        """Every way to cut a route into lightpaths that reach, the uncut one first."""
        sites = self.sites(source, route)
        for end in self._stops(sites)[:0:-1]:
            for span in spans:
                if self.reaches(source, sites[end], route[:end], span.mode):
                    for rest in self.every(sites[end], route[end:], spans) if end < len(route) else [()]:
                        yield (Piece(route[:end], span), *rest)

    def cheapest(self, source: int, route: Route, spans: Sequence[Carriers], paths: Paths) -> list[Chain]:
        """The cheapest uncut lightpath on a route, and the cheapest chain with a regenerator, where there are such."""
        sites = self.sites(source, route)
        best: dict[int, tuple[float, Chain]] = {0: (0.0, ())}
        found: list[Chain] = []
        for end in self._stops(sites)[1:]:
            ways = [
                (so_far + price, len(chain), (*chain, Piece(route[start:end], span)))
                for start, (so_far, chain) in best.items()
                for price, span in self._best_span(sites[start], sites[end], route[start:end], spans, paths)
            ]
            if end == len(route):
                kinds = ([way for way in ways if bool(way[1]) == is_cut] for is_cut in (False, True))
                found = [min(kind, key=lambda way: way[:2])[2] for kind in kinds if kind]
            elif ways:
                price, _, chain = min(ways, key=lambda way: way[:2])
                best[end] = price, chain
        return found

    def route(self, route_set: RouteSet, spans: Sequence[Carriers], paths: Paths) -> Route | None:
        """A loop-free route with a cheap chain. Each lightpath tries only its cheapest route, so it may miss one."""
        frontier: list[tuple[float, int, int, tuple[int, ...]]] = [(0, 0, route_set.source, ())]
        stops = {*self.hubs, route_set.target}
        while frontier:
            so_far, count, site, route = heapq.heappop(frontier)
            if site == route_set.target:
                return route
            if route and site not in stops:
                continue
            stops.discard(site)
            tree, passed = paths.tree(site, route_set.barred), set(self.sites(route_set.source, route)[:-1])
            for stop in stops:
                if tree.costs[stop] < math.inf:
                    leg = tree.to(stop)
                    for price, _ in self._best_span(site, stop, leg, spans, paths):
                        if (
                            passed.isdisjoint(its := self.sites(site, leg))
                            and route_set.target not in its[:-1]
                        ):
                            heapq.heappush(frontier, (so_far + price, count + 1, stop, route + leg))
        return None

    def is_hopeless(self, route_set: RouteSet, modes: Sequence[int]) -> bool:
        """Whether no chain exists, even if it could visit a site twice."""
        waiting, left = [route_set.source], {*self.hubs, route_set.target} - {route_set.source}
        while waiting and route_set.target in left:
            site = waiting.pop()
            for stop in list(left):
                legs = (
                    self._lighting.segment_routes(site, stop, mode)._replace(barred=route_set.barred)
                    for mode in modes
                )
                if any(self._router.shortest(leg, 1) for leg in legs):
                    left.remove(stop)
                    waiting.append(stop)
        return route_set.target in left

    def _stops(self, sites: Sequence[int]) -> list[int]:
        return [at for at, site in enumerate(sites) if site in self.hubs or at in (0, len(sites) - 1)]

    def _best_span(
        self, source: int, target: int, route: Route, spans: Sequence[Carriers], paths: Paths
    ) -> list[tuple[float, Carriers]]:
        cost = paths.cost(route)
        priced = sorted((span.cost + (span.slots + self._guard) * cost, span) for span in spans)
        return next(([each] for each in priced if self.reaches(source, target, route, each[1].mode)), [])

    def _reaches(self, source: int, target: int, route: Route, mode: int) -> bool:
        return self._lighting.segment_routes(source, target, mode).allows(self._sums(route))
