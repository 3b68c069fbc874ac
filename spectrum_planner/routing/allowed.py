"""The routes that a scenario allows each request: its rules as a route set, and the shortest of that set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from operator import attrgetter

from spectrum_planner.model.rows import BY_NODE, Request, TrunkRequest
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.routing.finder import RouteFinder
from spectrum_planner.routing.graph import RoutingGraph
from spectrum_planner.routing.route_set import HOPS, KM, MS, Route, RouteSet
from spectrum_planner.routing.shared_risks import Disjointness, Exposure
from spectrum_planner.scenario.scenario import Scenario

# Routes are listed in full if every request has few, or if all together have few enough.
_FEW_EACH, _FEW_IN_ALL = 3, 400
ROUTE_RULES = ("avoid", "max_km", "max_hops", "max_ms", "via")
_rules_of = attrgetter(*ROUTE_RULES)


@dataclass(frozen=True, slots=True)
class AddedProtection(Request):
    """The protection that a live request has gained, as a request of its own."""

    barred: frozenset[int] = frozenset()  # The links that share a risk with the working route.
    # Under optical protection: the first slot and the slots of each.
    blocks: tuple[tuple[int, int], ...] = ()
    backs_up: Route = ()  # Under shared protection: the working route.

    @property
    def equipped_routes(self) -> int:
        return 0 if self.backs_up else 1


@dataclass(frozen=True, slots=True)
class Rerouted(Request):
    """A request that a failure took down. It has only the transceivers that it had."""

    barred: frozenset[int] = frozenset()  # The failed links, and those that its diverse groups rule out.
    # For a request in Gb/s: each first site, last site and mode of a lightpath that they can light.
    equipped: frozenset[tuple[int, int, int]] = frozenset()


def on_candidates(scenario: Scenario) -> bool:
    """Whether the scenario narrows the choice of routes, so that proofs cover only its candidates."""
    return scenario.routing != ANY_ROUTE and scenario.network.has_loops


def on_any_route(scenario: Scenario) -> bool:
    """Whether the scenario offers a choice of routes, and does not narrow it."""
    return scenario.routing == ANY_ROUTE and scenario.network.has_loops


def candidate_routes(scenario: Scenario) -> list[Sequence[Route]]:
    """The `k_routes` shortest routes of each request."""
    allowed = AllowedRoutes(scenario)
    return [allowed.shortest(request, scenario.k_routes) for request in scenario.requests]


def has_route_rules(request: Request) -> bool:
    return any(_rules_of(request)) or isinstance(request, AddedProtection | Rerouted)


def as_protection(request: Request) -> Request:
    """The request with just the rules that its protection route must keep. Pins and via bind the working one."""
    return replace(request, route=None, links=None, via=None)


class AllowedRoutes:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._network = scenario, scenario.network
        self.finder = RouteFinder(RoutingGraph(scenario.network, scenario.optics))
        self._avoided, self._without_rules = cache(self._links_touching), cache(self._between)
        self._is_plain_line = self._network.is_line and not self._network.has_one_way

    def ends(self, request: Request) -> tuple[int, int]:
        return self._network.site_number[request.source], self._network.site_number[request.target]

    def route_set(self, request: Request) -> RouteSet:
        graph = self.finder.graph
        detour = None if isinstance(request, TrunkRequest) else self._scenario.max_detour
        if detour is None and not (request.route or request.links or has_route_rules(request)):
            return self._without_rules(request.source, request.target)
        barred = self._avoided(request.avoid or ())
        if hops := self._pinned_hops(request):
            barred = frozenset(range(len(self._network.links))).difference(*hops)
        route_set = RouteSet(*self.ends(request), graph.no_limits, barred, via=self._via(request))
        route_set = (
            route_set.limited(KM, request.max_km).limited(HOPS, request.max_hops).limited(MS, request.max_ms)
        )
        if detour is not None and (shortest := self.finder.shortest(route_set)):
            route_set = route_set.limited(
                graph.measure, detour * graph.sums_along(shortest[0])[graph.measure]
            )
        if isinstance(request, AddedProtection | Rerouted):
            return route_set.without(request.barred)
        return route_set

    def allows(self, request: Request, route: Route) -> bool:
        """Whether a route that leads from the request's source to its target keeps its rules."""
        sites = self.finder.graph.sites_along(self.ends(request)[0], route)
        return len(set(sites)) == len(sites) and self.finder.graph.keeps_rules(route, self.route_set(request))

    def disjointness(self, one: Request, other: Request) -> Disjointness:
        """How the routes of two requests, or the two routes of one, must keep apart."""
        common_ends = frozenset(self.ends(one)).intersection(self.ends(other))
        return Disjointness(BY_NODE in (one.disjoint, other.disjoint), common_ends)

    def exposure(self, request: Request, working: Route) -> Exposure:
        """What calls on the request's shared protection, if this is its working route."""
        return self.finder.shared_risks.exposure(working, self.disjointness(request, request))

    def shortest(self, request: Request, k: int = 1) -> Sequence[Route]:
        """Up to `k` of the request's routes, shortest first. On a line, a route is a range."""
        if self._is_plain_line and not has_route_rules(request):
            source, target = self.ends(request)
            return [range(source, target) if source < target else range(source - 1, target - 1, -1)]
        hops = self._pinned_hops(request) if request.route or request.links else None
        if hops and all(len(links) == 1 for links in hops):
            return [tuple(link for (link,) in hops)]
        return self.finder.shortest(self.route_set(request), k if self._network.has_loops else 1)

    def may_have_missed(self, request: Request) -> bool:
        """Whether the request may have routes that `shortest` did not find, as its `via` was too hard."""
        return bool(request.via) and self.finder.may_have_missed(self.route_set(request))

    def in_full(self) -> list[Sequence[Route]] | None:
        """Every route of every request, or None if there are too many to be worth listing."""
        listed, room, crowded = [], _FEW_IN_ALL, False
        for request in self._scenario.requests:
            routes = self.shortest(request, _FEW_EACH + 1)
            if len(routes) > _FEW_EACH:
                routes, crowded = self.shortest(request, max(_FEW_EACH, room) + 1), True
            listed.append(routes)
            room -= len(routes)
            if (crowded and room < 0) or self.may_have_missed(request):
                return None
        return listed

    def _between(self, source: str, target: str) -> RouteSet:
        numbers = self._network.site_number
        return RouteSet(numbers[source], numbers[target], self.finder.graph.no_limits)

    def _via(self, request: Request) -> tuple[int, ...]:
        sites, links = self._network.site_number, self._network.link_number
        return tuple(sites[name] if name in sites else ~links[name] for name in request.via or ())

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
