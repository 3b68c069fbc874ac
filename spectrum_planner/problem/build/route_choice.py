"""The routes of a request that is protected or may be regenerated: all of them, or the best at some prices."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from spectrum_planner.model.rows import SHARED, Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.routing.allowed import as_protection
from spectrum_planner.routing.finder import NO_PAIR, Pair, PairSearch, PricedRoutes
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.routing.shared_risks import SharedRisk

Routes = tuple[Route, ...]  # The working route, and then any for protection.
MOST_SHORTEST = 40  # Of a request's shortest routes, no more are tried one by one.
_FEWEST_SHORTEST, _VARIED = 3, 10
_TRIES, _TRIES_A_MODE = 1_500, 25


class RouteChoice:
    def __init__(self, context: BuildContext, request: Request) -> None:
        self._context, self._finder, self._request = context, context.finder, request
        self._roles = [request, as_protection(request)][: 1 + request.is_protected]
        self.route_sets = tuple(map(context.allowed.route_set, self._roles))
        self.disjointness = context.allowed.disjointness(request, request)
        self.modes = context.modes.usable(request) if request.max_gbps else []
        self.regenerators = context.regenerators_of(request)
        # The rates that it may carry when it is regenerated, the lowest first.
        self.rates = context.valuation.rates(request, self.modes) if context.may_regenerate(request) else ()
        # Which of two routes is the working one matters only if something else depends on it.
        others_depend = bool(request.diverse) or request.protection == SHARED
        self._is_ordered = others_depend or self.route_sets[0] != self.route_sets[-1]

    @cached_property
    def unavoidable_risk(self) -> SharedRisk | None:
        """What both routes of a protected request would need."""
        return self._finder.unavoidable_risk(self.route_sets, self.disjointness)

    @cached_property
    def shortest_pair(self) -> PairSearch:
        flow = self._cheapest_pair(self._finder.by_length)
        if flow is None or self.allows(flow):
            return PairSearch(flow)
        quick = self._finder.disjoint_pair(self.route_sets, self.disjointness, 2)
        if quick.settled or self.unavoidable_risk:
            return PairSearch(quick.pair)
        return self._finder.disjoint_pair(self.route_sets, self.disjointness, _TRIES)

    @cached_property
    def pair_by_mode(self) -> dict[int | None, PairSearch]:
        """For each mode, a pair of routes that it lights from end to end. A request in slots has the mode None."""
        if not self._request.is_protected:
            return {}
        if not self.modes:
            return {None: self.shortest_pair}
        return {} if self.shortest_pair == NO_PAIR else {mode: self._pair_lit_by(mode) for mode in self.modes}

    @property
    def pairs(self) -> list[Pair]:
        """The shortest disjoint pair, and one within the reach of each mode."""
        found = [self.shortest_pair.pair, *(each.pair for each in self.pair_by_mode.values())]
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def has_no_chain(self) -> bool:
        """Whether it is proved that no regenerators bring it within reach."""
        modes = [carriers.mode for carriers in self.rates[0].by_mode]
        return self.regenerators.has_no_chain(self.route_sets[0], modes)

    def every(self, most: int) -> list[Routes] | None:
        """All its routes or disjoint pairs, shortest first. None if it has over `most` routes."""
        working, *protection = (self._context.allowed.shortest(each, most + 1) for each in self._roles)
        has_more = self._context.allowed.may_have_missed(self._request)
        if has_more or any(len(routes) > most for routes in (working, *protection)):
            return None
        if not protection:
            return [(tuple(route),) for route in working]
        pairs: list[Routes] = []
        for at, one in enumerate(working):
            barred = self._finder.shared_risks.barred_by(one, self.disjointness)
            others = protection[0][0 if self._is_ordered else at :]
            pairs += [(tuple(one), tuple(other)) for other in others if barred.isdisjoint(other)]
        return sorted(pairs, key=lambda pair: sum(map(self._finder.graph.length, pair)))

    def around(self, candidates: Sequence[Route]) -> list[Routes]:
        """The candidates, each with a protection route if need be, beside the shortest pair and the shortest chain."""
        by_length = self._finder.by_length
        shortest = [self.shortest_pair.pair] if self._request.is_protected else []
        listed = (each for route in candidates for each in self._with_protection(route, by_length))
        return self._distinct(
            [*filter(None, shortest), *listed, *(self.cheapest(by_length) if self.rates else ())]
        )

    def cheapest(self, priced: PricedRoutes) -> list[Routes]:
        """A few choices that are cheap at these prices, and keep every rule."""
        working, found = self.route_sets[0], list[Routes]()
        if self._request.is_protected and (pair := self._cheapest_pair(priced)):
            found.append(pair)
            if self.rates or not self.allows(pair):
                found += [each for route in pair for each in self._with_protection(route, priced)]
        if route := self._cheapest_chained(working, priced):
            found += self._with_protection(route, priced)
        if not found or self._is_ordered:
            found += self._with_protection(priced.route(working), priced)
        return self._distinct(found)

    def further_chains(self, count: int) -> list[Routes]:
        """`cheapest` may miss the cheapest chain. So try the chains of each mode alone, and `count` short routes."""
        if count < _FEWEST_SHORTEST:
            return []
        by_length, regenerators = self._finder.by_length, self.regenerators
        chained = (
            regenerators.cheapest_route(self.route_sets[0], [each], by_length)
            for each in self.rates[-1].by_mode
        )
        routes = (*filter(None, chained), *self._context.allowed.shortest(self._request, count))
        return self._distinct(each for route in routes for each in self._with_protection(route, by_length))

    def varied(self) -> list[Routes]:
        """Its shortest few routes, each with its shortest few protection routes if it needs one."""
        working = [tuple(each) for each in self._context.allowed.shortest(self._request, _VARIED)]
        if not self._request.is_protected:
            return [(route,) for route in working]
        partners = (
            self._finder.disjoint_from(route, self.route_sets[1], self.disjointness) for route in working
        )
        return self._distinct(
            (route, other)
            for route, its in zip(working, partners)
            for other in self._finder.shortest(its, _FEWEST_SHORTEST)
        )

    def lights(self, mode: int, routes: Routes) -> bool:
        """Whether a mode reaches over each of these routes with no regenerator."""
        source, target, *_ = self.route_sets[0]
        return all(self.regenerators.reaches(source, target, route, mode) for route in routes)

    def _pair_lit_by(self, mode: int) -> PairSearch:
        if (pair := self.shortest_pair.pair) and self.lights(mode, pair):
            return PairSearch(pair)
        within_reach = [self._context.modes.narrowed(each, mode) for each in self.route_sets]
        graph, (one, other) = self._finder.graph, self._cheapest_pair(self._finder.by_length) or ((), ())
        longest = within_reach[1].limits[graph.measure]
        if graph.sums_along((*one, *other))[graph.measure] > 2 * longest * (1 + 1e-6):
            return NO_PAIR  # Even the shortest pair is longer than two such routes can be.
        return self._finder.disjoint_pair(within_reach, self.disjointness, _TRIES_A_MODE)

    def _cheapest_pair(self, priced: PricedRoutes) -> Pair | None:
        return priced.pair(self.route_sets[1], self.disjointness.by_node)

    def _cheapest_chained(self, route_set: RouteSet, priced: PricedRoutes) -> Route | None:
        if not self.rates:
            return None
        return self.regenerators.cheapest_route(route_set, self.rates[-1].by_mode, priced)

    def _with_protection(self, working: Route, priced: PricedRoutes) -> list[Routes]:
        """The working route with a cheap protection route, if it needs one. Empty if none is found."""
        if not self._request.is_protected:
            return [(tuple(working),)]
        route_set = self._finder.disjoint_from(working, self.route_sets[1], self.disjointness)
        route = self._cheapest_chained(route_set, priced) or priced.route(route_set)
        if route and not self._finder.graph.keeps_rules(route, route_set):
            route = next(iter(self._finder.shortest(route_set)), ())
        return [(tuple(working), route)] if route else []

    def _distinct(self, found: Iterable[Routes]) -> list[Routes]:
        """Those that keep every rule. A pair comes both ways round if that matters, and else shortest first."""
        length = self._finder.graph.length
        turned = (
            each
            for routes in found
            for each in ([routes, routes[::-1]] if self._is_ordered else [tuple(sorted(routes, key=length))])
        )
        return [routes for routes in dict.fromkeys(turned) if all(routes) and self.allows(routes)]

    def allows(self, routes: Routes) -> bool:
        if not all(map(self._finder.graph.keeps_rules, routes, self.route_sets)):
            return False
        return len(routes) == 1 or not self._finder.shared_risks.shared(
            routes[0], routes[1], self.disjointness
        )
