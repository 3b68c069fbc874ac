"""The virtual links for the search: a few routes between each two sites, and more for the clients with rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from spectrum_planner.algorithms.loading.problem import Clients, VirtualLink
from spectrum_planner.grooming.problem.kinds import Kinds
from spectrum_planner.grooming.problem.virtual_links import Ends, VirtualLinks
from spectrum_planner.model.rows import BY_LINK, ONE_PLUS_ONE, SHARED, UNPROTECTED, Request
from spectrum_planner.problem.build.route_choice import RouteChoice, Routes
from spectrum_planner.routing.allowed import as_protection, has_route_rules
from spectrum_planner.routing.finder import PricedRoutes
from spectrum_planner.routing.regenerators import Carriers
from spectrum_planner.routing.route_set import Route, RouteSet

# Beyond these, a site is joined only to the hubs nearest to it.
_MOST_PAIRS = 6_000
_MOST_PROTECTED_PAIRS = 1_200
_FEW_PAIRS = 500  # Each of so few is worth a thorough search for routes.
_FEWEST_HUBS, _ALTERNATIVES = 4, 4


class Candidates:
    def __init__(self, maker: VirtualLinks, kinds: Kinds) -> None:
        self._maker = maker
        self._kinds = kinds
        self._context = maker.context
        self._finder = maker.context.finder
        self._made: dict[tuple[int, Routes, str], list[VirtualLink]] = {}
        self._wanted = list(self._trunk_requests())
        self._is_thorough = len(self._wanted) <= _FEW_PAIRS
        self.via_routes: dict[str, Route] = {}  # The one that each client with a `via` is held to.
        for request in self._wanted:
            self._add(request, self._usual_routes(request))
        for client in kinds.examples:
            if (
                has_route_rules(client)
                or client.route
                or client.links
                or client.diverse
                or self._limits_pair(client)
            ):
                self._add_own(client)

    @property
    def links(self) -> list[VirtualLink]:
        return [link for links in self._made.values() for link in links]

    def add_detours(self, prices: Sequence[float]) -> None:
        """Where spectrum is scarce: the next shortest routes, and the cheapest at these prices of the links."""
        priced = self._finder.at_costs(prices)
        for request in self._wanted:
            self._add(request, self._detours(request, priced))
        for client in (each for each in self._kinds.examples if has_route_rules(each) and not each.via):
            self._add(client, self._detours(client, priced))

    def _trunk_requests(self) -> Iterator[Request]:
        """One for each pair of sites and each protection that some client asks for."""
        by_protection = defaultdict(list)
        for client, kind in zip(self._kinds.examples, self._kinds.for_bound):
            by_protection[client.protection, client.disjoint if client.is_protected else BY_LINK].append(kind)
            # A trunk with shared protection cannot be regenerated, so one with 1+1 may stand in.
            if client.protection == SHARED and self._context.regenerator_sites:
                by_protection[ONE_PLUS_ONE, client.disjoint].append(kind)
        for (protection, disjoint), kinds in by_protection.items():
            pairs = self._near_pairs(
                kinds, _MOST_PAIRS if protection == UNPROTECTED else _MOST_PROTECTED_PAIRS
            )
            yield from (self._maker.request(ends, protection, disjoint) for ends in pairs)

    def _near_pairs(self, kinds: Sequence[Clients], most: int) -> list[Ends]:
        switches = self._maker.switches
        hubs = [site for site, can in enumerate(switches) if can]
        if len(hubs) * (len(switches) - len(hubs) / 2) <= most:
            return self._maker.pairs(kinds)
        count, tree = max(_FEWEST_HUBS, most // len(switches)), self._finder.by_length.tree
        nearest = {
            site: sorted(hubs, key=tree(site, frozenset()).costs.__getitem__)[:count]
            for site in range(len(switches))
        }
        return self._maker.pairs(kinds, nearest)

    def _limits_pair(self, client: Request) -> bool:
        return client.is_protected and self._context.scenario.max_detour is not None

    def _add(self, request: Request, choices: Iterable[Routes]) -> bool:
        """Returns whether any of the choices can be lit."""
        source, is_lit = self._context.allowed.ends(request)[0], False
        for routes in choices:
            key = source, routes, request.protection
            if (
                not self._context.scenario.network.has_one_way
                and (target := self._context.allowed.ends(request)[1]) < source
            ):
                key = target, tuple(route[::-1] for route in routes), request.protection
            if key not in self._made:
                self._made[key] = self._maker.on(*key)
            is_lit |= bool(self._made[key])
        return is_lit

    def _usual_routes(self, request: Request) -> list[Routes]:
        """The shortest, and others for the modes that cannot light it."""
        if request.is_protected:
            choice = RouteChoice(self._context, request)
            if not self._is_thorough:
                return [pair] if (pair := choice.shortest_pair.pair) else []
            return [*choice.pairs, *(choice.cheapest(self._finder.by_length) if choice.rates else ())]
        route_set = self._context.allowed.route_set(request)
        routes: list[Route] = list(self._finder.shortest(route_set))
        unlit = list(self._maker.unlit_modes(route_set.source, routes[0])) if routes else []
        for mode in unlit:
            routes += self._routes_in_mode(route_set, routes[0], mode, len(unlit) == len(self._maker.modes))
        return [(route,) for route in routes]

    def _routes_in_mode(
        self, route_set: RouteSet, shortest: Route, mode: int, is_needed: bool
    ) -> list[Route]:
        context, graph, routes = self._context, self._finder.graph, list[Route]()
        within_reach = context.modes.narrowed(route_set, mode)
        if within_reach.allows(graph.sums_along(shortest)):  # So the shortest has no room.
            routes += self._finder.shortest(within_reach, _ALTERNATIVES)
        elif context.scenario.optics.modes:  # A longer route may have less noise.
            routes += self._finder.shortest(within_reach)
        if context.regenerator_sites and (is_needed or self._is_thorough):
            one = Carriers(mode, context.scenario.modes[mode].slots, 1)
            chained = context.regenerators.cheapest_route(route_set, [one], self._finder.by_length)
            routes += [chained] if chained and graph.keeps_rules(chained, route_set) else []
        return routes

    def _detours(self, request: Request, priced: PricedRoutes) -> list[Routes]:
        route_set = self._context.allowed.route_set(request)
        routes = self._finder.shortest(route_set, _ALTERNATIVES) if self._is_thorough else []
        return self._with_protection(request, filter(None, (*routes, priced.route(route_set))))

    def _with_protection(self, request: Request, working: Iterable[Route]) -> list[Routes]:
        if not request.is_protected:
            return [(tuple(route),) for route in working]
        allowed, finder = self._context.allowed, self._finder
        second, apart = allowed.route_set(as_protection(request)), allowed.disjointness(request, request)
        return [
            (tuple(route), other)
            for route in working
            for other in finder.shortest(finder.disjoint_from(route, second, apart))
        ]

    def _add_own(self, client: Request) -> None:
        """Trunks along routes that keep a client's rules: from end to end, and between the switching sites on them."""
        route_set = self._kinds.anchors.routes_left(client)
        routes = self._finder.shortest(route_set, _ALTERNATIVES if client.via or client.diverse else 1)
        self._add(client, self._usual_routes(client))
        if client.via:
            self.via_routes[client.id] = next((each for each in routes if self._add_along(client, each)), ())
            return
        for route in (*routes, *self._diverse_routes(client, route_set)):
            self._add_along(client, route)

    def _diverse_routes(self, client: Request, route_set: RouteSet) -> Iterator[Route]:
        """Those of a disjoint pair, and those that make way for the shortest routes of its groups."""
        if not (mates := self._kinds.anchors.mates(client)):
            return
        pairs = RouteChoice(self._context, replace(client, protection=ONE_PLUS_ONE)).pairs
        yield from (route for pair in pairs for route in pair)
        allowed, finder, left = self._context.allowed, self._finder, route_set
        for mate in mates:
            apart = allowed.disjointness(client, mate)
            for route in allowed.shortest(mate):
                yield from finder.shortest(finder.disjoint_from(route, route_set, apart))
            for route in finder.shortest(left):  # If all have the same ends, each needs a route of its own.
                yield from finder.shortest(left := finder.disjoint_from(route, left, apart))

    def _add_along(self, client: Request, route: Route) -> bool:
        """Returns whether those trunks can bring the client from end to end."""
        sites = self._finder.graph.sites_along(self._context.allowed.ends(client)[0], route)
        stops = [at for at, site in enumerate(sites) if at in (0, len(route)) or self._maker.switches[site]]
        spans = (
            combinations(stops, 2)
            if self._is_thorough
            else dict.fromkeys((*pairwise(stops), (0, len(route))))
        )
        reached = {0}
        for first, last in spans:
            part = replace(
                self._maker.request((sites[first], sites[last]), client.protection, client.disjoint),
                avoid=client.avoid,
            )
            is_lit = self._add(part, self._with_protection(part, [route[first:last]]))
            if client.protection == SHARED and self._context.regenerator_sites:
                part = replace(part, protection=ONE_PLUS_ONE)
                is_lit |= self._add(part, self._with_protection(part, [route[first:last]]))
            reached |= {last} if is_lit and first in reached else set()
        return len(route) in reached
