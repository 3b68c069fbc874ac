"""The routes that a scenario allows each request: its rules as a trip, and that trip's routes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from spectrum_planner.model.rows import Request
from spectrum_planner.routing.k_shortest import Router
from spectrum_planner.routing.route_set import HOPS, KM, Route, RouteSet, RoutingGraph
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, join_names

# Routes are listed in full if every request has few, or if all together have few enough.
_FEW_EACH, _FEW_IN_ALL = 3, 400


class AllowedRoutes:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._network = scenario, scenario.network
        self.router = Router(RoutingGraph(scenario.network, scenario.optics))
        self._avoided = cache(self._links_touching)
        self._is_plain_line = self._network.is_line and not any(self._network.one_way)

    def route_set(self, request: Request) -> RouteSet:
        network, detour = self._network, self._scenario.max_detour
        barred = self._avoided(request.avoid or ())
        if hops := self._pinned_hops(request):
            barred = frozenset(range(len(network.links))).difference(*hops)
        ends = network.site_number[request.source], network.site_number[request.target]
        route_set = RouteSet(*ends, self.router.graph.no_limits, barred)
        route_set = route_set.limited(KM, request.max_km).limited(HOPS, request.max_hops)
        if detour is not None and (shortest := self.router.shortest(route_set, 1)):
            graph = self.router.graph
            return route_set.limited(graph.measure, detour * graph.sums_along(shortest[0])[graph.measure])
        return route_set

    def shortest(self, request: Request, k: int) -> Sequence[Route]:
        """Up to `k` of the request's routes, shortest first."""
        if self._is_plain_line and not (request.avoid or request.max_km or request.max_hops):
            source, target = (self._network.site_number[name] for name in (request.source, request.target))
            return [range(source, target) if source < target else range(source - 1, target - 1, -1)]
        if hops := self._pinned_hops(request):
            return self._along(request, hops, k)
        return self.router.shortest(self.route_set(request), k if self._network.has_loops else 1)

    def in_full(self) -> list[Sequence[Route]] | None:
        """Every route of every request, or None if there are too many to be worth listing."""
        listed, room, crowded = [], _FEW_IN_ALL, False
        for request in self._scenario.requests:
            routes = self.shortest(request, _FEW_EACH + 1)
            if len(routes) > _FEW_EACH:
                routes, crowded = self.shortest(request, max(_FEW_EACH, room) + 1), True
            listed.append(routes)
            room -= len(routes)
            if crowded and room < 0:
                return None
        return listed

    def why_none(self, request: Request) -> str:
        """The rules that leave a request no route, in words, or nothing if no rule is to blame."""
        rules = {"avoid": request.avoid, "max_km": request.max_km, "max_hops": request.max_hops}
        bare = replace(request, avoid=None, max_km=None, max_hops=None)
        if self.shortest(request, 1):
            return ""
        if not self.shortest(bare, 1):
            return "the one-way links" if self._network.joins(request.source, request.target) else ""
        given = {name: value for name, value in rules.items() if value}
        alone = [name for name in given if not self.shortest(replace(bare, **{name: given[name]}), 1)]  # type: ignore[arg-type]
        return " and ".join(f"{name} = {_shown(given[name])}" for name in alone[:1] or given)

    def _links_touching(self, names: tuple[str, ...]) -> frozenset[int]:
        network = self._network
        sites = (network.site_number[name] for name in names if name in network.site_number)
        at_sites = {link for site in sites for _, link in network.neighbours[site]}
        return frozenset(
            at_sites | {network.link_number[name] for name in names if name in network.link_number}
        )

    def _pinned_hops(self, request: Request) -> list[list[int]]:
        """For each hop of a pinned route, the links that it may take. Parallel links can leave several."""
        if request.links:
            return [[self._network.link_number[name]] for name in request.links]
        avoided = self._avoided(request.avoid or ())
        between = (self._network.links_between(*hop) for hop in pairwise(request.route or ()))
        return [[link for link in links if link not in avoided] for links in between]

    def _along(self, request: Request, hops: list[list[int]], k: int) -> list[tuple[int, ...]]:
        graph = self.router.graph
        routes: list[tuple[int, ...]] = [()]
        for links in hops:
            routes = sorted([(*route, link) for route in routes for link in links], key=graph.length)[:k]
        if len(routes) > 1:
            route_set = self.route_set(request)
            return [route for route in routes if route_set.allows(graph.sums_along(route))]
        return routes


def _shown(rule: tuple[str, ...] | float) -> str:
    return join_names(rule) if isinstance(rule, tuple) else amount(rule)
