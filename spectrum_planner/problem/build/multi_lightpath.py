"""The options of a request that is protected or may be regenerated: all of them, or the best at some prices."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise, product

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_SPECTRUM, OUT_OF_REACH
from spectrum_planner.model.rows import BY_NODE, OPTICAL, Request
from spectrum_planner.problem.build.modes import Lighting
from spectrum_planner.problem.build.regenerators import Chain, Chains, Piece
from spectrum_planner.problem.build.valuation import Tariff
from spectrum_planner.problem.option import Lightpath, Option
from spectrum_planner.problem.unlisted import Rate, UnlistedOptions
from spectrum_planner.routing.allowed import AllowedRoutes
from spectrum_planner.routing.disjoint_pairs import (
    Pair,
    Paths,
    Searched,
    needed_by_both,
    search_pair,
    without,
)
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.routing.shared_risks import Disjointness, SharedRisk, SharedRisks
from spectrum_planner.scenario.scenario import Scenario

Routes = tuple[Route, ...]  # The working route, and then any for protection.
_TRIES, _TRIES_A_MODE = 1_500, 25
_RATES_OFFERED = 4
_ROUTES_TRIED, _FEWEST_TRIED = 40, 3


class Workshop:
    """What the ways of all requests of a scenario are made with."""

    def __init__(self, scenario: Scenario, objective: str = "profit") -> None:
        self.scenario, self.allowed = scenario, AllowedRoutes(scenario)
        self.lighting, self.router = Lighting(scenario, self.allowed), self.allowed.router
        self.tariff = Tariff(scenario, self.lighting, objective)
        self.hubs = tuple(number for number, site in enumerate(scenario.sites) if site.regenerate)

    @cached_property
    def shared_risks(self) -> SharedRisks:
        return SharedRisks(self.scenario.network)

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.router, self.lighting, self.hubs, self.scenario.guard_slots)

    @cached_property
    def by_length(self) -> Paths:
        """Costs so small that any fee outweighs them."""
        lengths = self.router.graph.lengths
        return Paths(self.router.graph, [each / (1e5 * sum(lengths)) for each in lengths])

    def may_regenerate(self, request: Request) -> bool:
        return bool(self.hubs and request.max_gbps) and request.protection != OPTICAL

    def has_ways(self, request: Request) -> bool:
        return request.is_protected or self.may_regenerate(request)

    def disjointness(self, one: Request, other: Request) -> Disjointness:
        numbers, ends = (
            self.scenario.network.site_number,
            {one.source, one.target} & {other.source, other.target},
        )
        return Disjointness(
            BY_NODE in (one.disjoint, other.disjoint), frozenset(numbers[name] for name in ends)
        )


class Ways:
    """A plain request's unregenerated options are not among these."""

    def __init__(self, shop: Workshop, request: Request, candidates: Sequence[Route] | None = None) -> None:
        """With `candidates`, the working route is one of them, or of the shortest pair, or of the cheapest chain."""
        self._shop, self._request, self._candidates = shop, request, candidates
        self._disjointness, self._unpinned = (
            shop.disjointness(request, request),
            replace(request, route=None, links=None),
        )
        self._route_sets = tuple(
            map(shop.allowed.route_set, [request, self._unpinned][: 1 + request.is_protected])
        )
        self._modes = shop.lighting.usable(request) if request.max_gbps else []
        self._rates = shop.tariff.rates(request, self._modes) if shop.may_regenerate(request) else ()
        # Which of two routes works matters only if something else depends on it.
        self._ordered = bool(request.diverse) or self._route_sets[0] != self._route_sets[-1]

    @cached_property
    def bottleneck(self) -> SharedRisk | None:
        """What both routes of a protected request would need."""
        return needed_by_both(
            self._shop.router,
            self._shop.shared_risks,
            (self._route_sets[0], self._route_sets[1]),
            self._disjointness,
        )

    @cached_property
    def shortest_pair(self) -> Searched:
        flow = self._cheapest_pair(self._shop.by_length)
        if flow is None or self._allows(flow):
            return Searched(flow)
        route_sets = self._route_sets[0], self._route_sets[1]
        quick = search_pair(self._shop.router, self._shop.shared_risks, route_sets, self._disjointness, 2)
        if quick.settled or self.bottleneck:
            return Searched(quick.pair)
        return search_pair(self._shop.router, self._shop.shared_risks, route_sets, self._disjointness, _TRIES)

    def every(self, most_routes: int, most: int) -> list[Option] | None:
        """All its options, or None if it has too many routes or options."""
        if self._request.is_protected and self.shortest_pair == Searched(None):
            return []
        sets = self._candidate_sets if self._candidates is not None else self._every_set(most_routes)
        if sets is None:
            return None
        options = list(islice((option for routes in sets for option in self._every_on(routes)), most + 1))
        return options if len(options) <= most else None

    def first(self, routes_tried: int) -> list[Option]:
        """Some short and cheap options, so that there is one in every mode that is known to have any."""
        paths, options = self._shop.by_length, []
        if self._candidates is None and self._request.is_protected:
            options += [
                option for pair in self.pairs for option in self._best_on(pair, paths, free_routing=True)
            ]
        options += self.at(paths)
        if self._rates and self._candidates is None and (options or not self._is_hopeless):
            best = max((option.cap for option in options), default=-math.inf)
            for routes in self._second_thoughts(
                min(routes_tried, _ROUTES_TRIED) if options else _ROUTES_TRIED
            ):
                if better := [each for each in self._best_on(routes, paths) if each.cap > best]:
                    options, best = options + better, max(each.cap for each in better)
        return options

    @property
    def pairs(self) -> list[Pair]:
        """The shortest disjoint pair, and one within the reach of each mode."""
        found = [self.shortest_pair.pair, *(each.pair for each in self._by_mode.values())]
        return list(dict.fromkeys(filter(None, found)))

    def _second_thoughts(self, count: int) -> list[Routes]:
        """`Chains.route` may miss the cheapest chain. So try the chains of each mode alone, and some short routes."""
        if count < _FEWEST_TRIED:
            return []
        shop, paths = self._shop, self._shop.by_length
        chains = (shop.chains.route(self._route_sets[0], [span], paths) for span in self._rates[-1].by_mode)
        routes = (*filter(None, chains), *shop.allowed.shortest(self._request, count))
        return self._distinct(each for route in routes for each in self._with_partner(route, paths))

    def at(self, paths: Paths) -> list[Option]:
        """Good options at these costs of a slot."""
        sets = self._promising(paths) if self._candidates is None else self._candidate_sets
        return [
            option for routes in sets for option in self._best_on(routes, paths, self._candidates is None)
        ]

    def unlisted(self) -> UnlistedOptions | None:
        """None if it is proved to have no way."""
        shop, request = self._shop, self._request
        possible = [mode for mode, found in self._by_mode.items() if found != Searched(None)]
        pairs = tuple(filter(None, (shop.tariff.option(request, Lightpath((), mode)) for mode in possible)))
        rates = () if self._rates and not self._listed_chain and self._is_hopeless else self._rates
        if not pairs and not rates:
            return None
        return UnlistedOptions(
            self._route_sets,
            self._disjointness,
            pairs,
            rates,
            shop.hubs,
            shop.lighting.segment_routes,
            self.at,
            self.merged,
        )

    def why_none(self) -> str:
        """The reason to report, if it has routes but no option."""
        if self._request.is_protected and self.shortest_pair.pair is None:
            return NO_DISJOINT_ROUTE if self.shortest_pair.settled else NO_SPECTRUM
        return NO_SPECTRUM if any(each.pair for each in self._by_mode.values()) else OUT_OF_REACH

    def merged(self, option: Option) -> list[Option]:
        """The options on the same routes, and at the same rate, with two of its lightpaths made one."""
        modes, legs = self._shop.scenario.modes, [option, *option.secondaries]
        carried = min(
            leg.least // leg.step * as_fraction(modes[leg.lightpaths[0].mode or 0].gbps) for leg in legs
        )
        rate = next(each for each in self._rates[::-1] if each.gbps <= carried)
        by_mode, chains, merged = {span.mode: span for span in rate.by_mode}, self._shop.chains, []
        roles = [
            [each for each in option.every_lightpath() if each.protects == role] for role in (False, True)
        ]
        whole = [tuple(Piece(each.route, by_mode[each.mode or 0]) for each in own) for own in roles if own]
        for role, chain in enumerate(whole):
            source = self._route_sets[0].source
            for at, (one, other) in enumerate(pairwise(chain)):
                route = (*one.route, *other.route)
                for span in rate.by_mode:
                    if chains.reaches(source, chains.sites(source, route)[-1], route, span.mode):
                        fewer = (*chain[:at], Piece(route, span), *chain[at + 2 :])
                        merged += self._from_chains([*whole[:role], fewer, *whole[role + 1 :]])
                source = chains.sites(source, one.route)[-1]
        return merged

    @cached_property
    def _by_mode(self) -> dict[int | None, Searched]:
        """For each mode, a pair of routes that it lights."""
        shop, request = self._shop, self._request
        if not request.is_protected or not self._modes or self.shortest_pair == Searched(None):
            return {None: self.shortest_pair} if request.is_protected and not self._modes else {}
        found: dict[int | None, Searched] = {}
        for mode in self._modes:
            one, other = (shop.lighting.narrowed(route_set, mode) for route_set in self._route_sets)
            if (pair := self.shortest_pair.pair) and self._lights(pair, mode):
                found[mode] = Searched(pair)
            elif self._outreaches(other):
                found[mode] = Searched(None)
            else:
                found[mode] = search_pair(
                    shop.router, shop.shared_risks, (one, other), self._disjointness, _TRIES_A_MODE
                )
        return found

    def _outreaches(self, route_set: RouteSet) -> bool:
        """Whether even the shortest pair is longer than two routes of the trip can be."""
        graph, (one, other) = self._shop.router.graph, self._cheapest_pair(self._shop.by_length) or ((), ())
        return graph.sums_along((*one, *other))[graph.measure] > 2 * route_set.limits[graph.measure] * (
            1 + 1e-6
        )

    @cached_property
    def _listed_chain(self) -> Route | None:
        return self._shop.chains.route(self._route_sets[0], self._rates[0].by_mode, self._shop.by_length)

    @cached_property
    def _is_hopeless(self) -> bool:
        return self._shop.chains.is_hopeless(
            self._route_sets[0], [span.mode for span in self._rates[0].by_mode]
        )

    def _cheapest_pair(self, paths: Paths) -> Pair | None:
        route_set = self._route_sets[1]
        return paths.pair(route_set.source, route_set.target, route_set.barred, self._disjointness.by_node)

    def _allows(self, routes: Routes) -> bool:
        sums, request = self._shop.router.graph.sums_along, self._request
        if request.route and routes[0] not in self._shop.allowed.shortest(request, _ROUTES_TRIED):
            return False
        return all(
            route_set.barred.isdisjoint(route) and route_set.allows(sums(route))
            for route_set, route in zip(self._route_sets, routes)
        ) and (
            len(routes) == 1 or not self._shop.shared_risks.shared(routes[0], routes[1], self._disjointness)
        )

    def _lights(self, routes: Routes, mode: int) -> bool:
        route_set = self._route_sets[0]
        return all(
            self._shop.chains.reaches(route_set.source, route_set.target, route, mode) for route in routes
        )

    def _every_set(self, most: int) -> list[Routes] | None:
        lists = [
            self._shop.allowed.shortest(each, most + 1)
            for each in [self._request, self._unpinned][: len(self._route_sets)]
        ]
        if any(len(routes) > most for routes in lists):
            return None
        if len(lists) == 1:
            return [(tuple(route),) for route in lists[0]]
        pairs: list[Routes] = [
            (tuple(one), tuple(other))
            for at, one in enumerate(lists[0])
            for barred in [self._shop.shared_risks.barred_by(one, self._disjointness)]
            for other in lists[1][0 if self._ordered else at :]
            if barred.isdisjoint(other)
        ]
        return sorted(pairs, key=lambda pair: sum(map(self._shop.router.graph.length, pair)))

    @cached_property
    def _candidate_sets(self) -> list[Routes]:
        paths = self._shop.by_length
        shortest = [self.shortest_pair.pair] if self._request.is_protected else []
        listed = (each for route in self._candidates or () for each in self._with_partner(route, paths))
        return self._distinct(
            [*filter(None, shortest), *listed, *(self._promising(paths) if self._rates else ())]
        )

    def _promising(self, paths: Paths) -> list[Routes]:
        route_set = self._route_sets[0]
        sets: list[Routes] = []
        if self._request.is_protected and (pair := self._cheapest_pair(paths)):
            sets += [pair]
            if self._rates or not self._allows(pair):
                sets += [each for route in pair for each in self._with_partner(route, paths)]
        if self._rates and (route := self._shop.chains.route(route_set, self._rates[-1].by_mode, paths)):
            sets += self._with_partner(route, paths)
        if not sets or self._ordered:
            sets += self._with_partner(
                paths.tree(route_set.source, route_set.barred).to(route_set.target), paths
            )
        return self._distinct(sets)

    def _distinct(self, sets: Iterable[Routes]) -> list[Routes]:
        length = self._shop.router.graph.length
        turned = (
            each
            for routes in sets
            for each in ([routes, routes[::-1]] if self._ordered else [tuple(sorted(routes, key=length))])
        )
        return [routes for routes in dict.fromkeys(turned) if all(routes) and self._allows(routes)]

    def _with_partner(self, route: Route, paths: Paths) -> list[Routes]:
        if not self._request.is_protected:
            return [(tuple(route),)]
        route_set = without(self._route_sets[1], self._shop.shared_risks.barred_by(route, self._disjointness))
        partner = self._shop.chains.route(route_set, self._rates[-1].by_mode, paths) if self._rates else None
        partner = partner or paths.tree(route_set.source, route_set.barred).to(route_set.target)
        if partner and not route_set.allows(self._shop.router.graph.sums_along(partner)):
            partner = next(iter(self._shop.router.shortest(route_set, 1)), ())
        return [(tuple(route), partner)] if partner else []

    def _every_on(self, routes: Routes) -> Iterator[Option]:
        yield from self._pairs_on(routes, free_routing=False)
        source = self._route_sets[0].source
        for rate in self._rates[::-1]:
            for chains in product(
                *(islice(self._shop.chains.every(source, route, rate.by_mode), 5_000) for route in routes)
            ):
                if sum(map(len, chains)) > len(chains) and (
                    rate is self._rates[0] or self._carried(chains) == rate.gbps
                ):
                    yield from self._from_chains(chains)

    def _best_on(self, routes: Routes, paths: Paths, free_routing: bool = False) -> list[Option]:
        options, chains = self._pairs_on(routes, free_routing), self._shop.chains
        for rate in _spread(self._rates):
            ways = product(
                *(chains.cheapest(self._route_sets[0].source, route, rate.by_mode, paths) for route in routes)
            )
            priced = sorted(
                ways, key=lambda way: (sum(chains.price(each, paths) for each in way), sum(map(len, way)))
            )
            for way in priced:
                if is_cut := sum(map(len, way)) > len(way):
                    options += self._from_chains(way)
                if is_cut or len({chain[0].span for chain in way}) == 1:
                    break
        return options

    def _pairs_on(self, routes: Routes, free_routing: bool) -> list[Option]:
        """The options with one lightpath on each of two routes, the most efficient mode first."""
        if len(routes) == 1:
            return []
        shop, modes = self._shop, self._shop.scenario.modes
        lit = shop.lighting.unbeaten(
            self._request, (mode for mode in self._modes if self._lights(routes, mode))
        )
        lit.sort(key=lambda mode: modes[mode].slots / modes[mode].gbps)
        return [
            option
            for mode in (lit if self._modes else [None])
            for option in self._pair(routes, mode, free_routing)
        ]

    def _pair(self, routes: Routes, mode: int | None, free_routing: bool) -> list[Option]:
        shop, request = self._shop, self._request
        working, protection = Lightpath(routes[0], mode), Lightpath(routes[1], mode, True)
        if (option := shop.tariff.option(request, working)) is None:
            return []
        if request.protection == OPTICAL:
            return [option._replace(lightpaths=(working, protection), links=(*routes[0], *routes[1]))]
        one, other = (
            each if mode is None else shop.lighting.narrowed(each, mode) for each in self._route_sets
        )
        twin = option._replace(lightpaths=(protection,), links=routes[1], least=0, most=0, unit=0, cap=0)
        is_free = free_routing and not (request.route or request.links)
        return [
            option._replace(
                route_set=one if is_free else None,
                secondaries=(twin._replace(route_set=other if free_routing else None),),
            )
        ]

    def _carried(self, chains: Sequence[Chain]) -> Fraction:
        modes = self._shop.scenario.modes
        rates = (
            span.slots // modes[span.mode].slots * as_fraction(modes[span.mode].gbps)
            for chain in chains
            for _, span in chain
        )
        return min(as_fraction(self._request.max_gbps), *rates)

    def _from_chains(self, chains: Sequence[Chain]) -> list[Option]:
        tariff, request = self._shop.tariff, self._request
        if len(chains) == 2 and len(chains[0]) == len(chains[1]) == 1:
            (one,), (other,) = chains
            return (
                self._pair((one.route, other.route), one.span.mode, False) if one.span == other.span else []
            )
        first, *more = (
            tariff.leg(request, Lightpath(route, span.mode, role == 1), span.slots)
            for role, chain in enumerate(chains)
            for route, span in chain
        )
        value = tariff.earned(request, self._carried(chains)) - sum(
            span.cost for chain in chains for _, span in chain
        )
        return [first._replace(secondaries=tuple(more)).worth(value)]


def _spread(rates: Sequence[Rate]) -> Sequence[Rate]:
    """A few of the rates, the highest first and the lowest last."""
    last = len(rates) - 1
    return [
        rates[at]
        for at in dict.fromkeys(
            math.ceil(last * (1 - step / (_RATES_OFFERED - 1))) for step in range(_RATES_OFFERED)
        )
        if rates
    ]
