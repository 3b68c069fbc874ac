"""The options with several lightpaths: a working and a protection route, regenerated segments, or both."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise, product

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_SPECTRUM, OUT_OF_REACH
from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.route_choice import MOST_SHORTEST, RouteChoice, Routes
from spectrum_planner.problem.option import Lightpath, Option
from spectrum_planner.problem.unlisted import Rate, UnlistedOptions
from spectrum_planner.routing.finder import NO_PAIR, PricedRoutes
from spectrum_planner.routing.regenerators import Chain, Segment
from spectrum_planner.routing.route_set import Route

_RATES_OFFERED = 4
_VARIED_EACH = 8  # Options on one choice of routes.
_MOST_CHAINS = 5_000  # On one route.


class MultiLightpathOptions:
    """Makes the options of one request. An unprotected request's options with no regenerator are not among them."""

    def __init__(
        self, context: BuildContext, request: Request, candidates: Sequence[Route] | None = None
    ) -> None:
        """With `candidates`, the working route is one of them, or of the shortest pair, or of the shortest chain."""
        self._context, self._request, self._candidates = context, request, candidates
        self._routes = RouteChoice(context, request)
        self._rates, self._source = self._routes.rates, self._routes.route_sets[0].source

    def every(self, most_routes: int, most: int) -> list[Option] | None:
        """All its options, or None if it has too many routes or options."""
        if self._request.is_protected and self._routes.shortest_pair == NO_PAIR:
            return []
        choices = self._routes.every(most_routes) if self._candidates is None else self._candidate_routes
        if choices is None:
            return None
        options = list(
            islice((option for routes in choices for option in self._every_on(routes, self._rates)), most + 1)
        )
        return options if len(options) <= most else None

    def shortest(self, routes_tried: int) -> list[Option]:
        """Some short and cheap options, so that there is one in every mode that is known to have any."""
        by_length, is_free = self._context.finder.by_length, self._candidates is None
        options = (
            self._best_on(self._routes.pairs, by_length, True)
            if is_free and self._request.is_protected
            else []
        )
        options += self.at_prices(by_length)
        if self._rates and is_free and (options or not self._routes.has_no_chain):
            best = max((option.cap for option in options), default=-math.inf)
            for routes in self._routes.further_chains(
                min(routes_tried, MOST_SHORTEST) if options else MOST_SHORTEST
            ):
                if better := [each for each in self._best_on([routes], by_length) if each.cap > best]:
                    options, best = options + better, max(each.cap for each in better)
        return options

    def at_prices(self, priced: PricedRoutes) -> list[Option]:
        """Good options at these prices of a slot."""
        if self._candidates is None:
            return self._best_on(self._routes.cheapest(priced), priced, free_routing=True)
        return self._best_on(self._candidate_routes, priced)

    def unlisted(self) -> UnlistedOptions | None:
        """What stands for the options that are too many to list. None if it is proved that there are none."""
        context, routes = self._context, self._routes
        modes = (mode for mode, found in routes.pair_by_mode.items() if found != NO_PAIR)
        unregenerated = (context.valuation.option(self._request, Lightpath((), mode)) for mode in modes)
        rates, by_length = self._rates, context.finder.by_length
        if rates and not routes.regenerators.cheapest_route(
            routes.route_sets[0], rates[0].by_mode, by_length
        ):
            rates = () if routes.has_no_chain else rates
        unlisted = UnlistedOptions(
            route_sets=routes.route_sets,
            disjointness=routes.disjointness,
            unregenerated=tuple(filter(None, unregenerated)),
            rates=rates,
            regenerator_sites=context.regenerator_sites,
            within_reach=context.modes.within_reach,
            at_prices=self.at_prices,
            varied=self._varied,
            with_a_regenerator_fewer=self._with_a_regenerator_fewer,
            is_shared=self._request.protection == SHARED,
            on_pair=lambda pair: self._unregenerated(pair, True) if routes.allows(pair) else [],
        )
        return unlisted if unlisted.unregenerated or rates else None

    def why_none(self) -> str:
        """The reason to report, if a protected request has routes but no option."""
        if self._routes.shortest_pair.pair is None:
            return NO_DISJOINT_ROUTE if self._routes.shortest_pair.settled else NO_SPECTRUM
        return NO_SPECTRUM if any(each.pair for each in self._routes.pair_by_mode.values()) else OUT_OF_REACH

    @cached_property
    def _candidate_routes(self) -> list[Routes]:
        return self._routes.around(self._candidates or ())

    def _varied(self) -> list[Option]:
        choices = self._routes.varied() if self._candidates is None else self._candidate_routes
        return [
            option
            for routes in choices
            for option in islice(self._every_on(routes, self._rates[:1]), _VARIED_EACH)
        ]

    def _every_on(self, routes: Routes, rates: Sequence[Rate]) -> Iterator[Option]:
        yield from self._unregenerated(routes, free_routing=False)
        for rate in rates[::-1]:
            each_route = (
                self._routes.regenerators.every_chain(self._source, each, rate.by_mode) for each in routes
            )
            for chains in product(*(islice(every, _MOST_CHAINS) for every in each_route)):
                if _is_regenerated(chains) and (rate is self._rates[0] or self._carried(chains) == rate.gbps):
                    yield self._regenerated(chains)

    def _best_on(
        self, choices: Iterable[Routes], priced: PricedRoutes, free_routing: bool = False
    ) -> list[Option]:
        options, regenerators = [], self._routes.regenerators

        def cost(chains: Sequence[Chain]) -> tuple[float, int]:
            return sum(regenerators.cost(chain, priced) for chain in chains), sum(map(len, chains))

        for routes in choices:
            options += self._unregenerated(routes, free_routing)
            for rate in _a_few(self._rates):
                each_route = (
                    regenerators.cheapest_chains(self._source, each, rate.by_mode, priced) for each in routes
                )
                # With no regenerator both routes need one mode. If that is cheapest, it is listed already.
                usable = (
                    chains
                    for chains in product(*each_route)
                    if _is_regenerated(chains) or len({chain[0].carriers for chain in chains}) == 1
                )
                if _is_regenerated(cheapest := min(usable, key=cost, default=())):
                    options.append(self._regenerated(cheapest))
        return options

    def _with_a_regenerator_fewer(self, option: Option) -> list[Option]:
        """The options on the same routes, and at the same rate, with two of this one's lightpaths made one."""
        modes, merged = self._context.scenario.modes, []
        carried = min(
            each.least // each.step * as_fraction(modes[each.lightpaths[0].mode or 0].gbps)
            for each in (option, *option.secondaries)
        )
        rate = next(each for each in self._rates[::-1] if each.gbps <= carried)
        by_mode = {carriers.mode: carriers for carriers in rate.by_mode}
        chains = [
            tuple(
                Segment(each.route, by_mode[each.mode or 0])
                for each in option.every_lightpath()
                if each.protects == role
            )
            for role in range(len(self._routes.route_sets))
        ]
        sites_along = self._context.finder.graph.sites_along
        for role, chain in enumerate(chains):
            source = self._source
            for at, (one, other) in enumerate(pairwise(chain)):
                route = (*one.route, *other.route)
                sites = sites_along(source, route)
                for carriers in rate.by_mode:
                    if self._routes.regenerators.reaches(source, sites[-1], route, carriers.mode):
                        fewer = (*chain[:at], Segment(route, carriers), *chain[at + 2 :])
                        merged += self._from_chains([*chains[:role], fewer, *chains[role + 1 :]])
                source = sites[len(one.route)]
        return merged

    def _from_chains(self, chains: Sequence[Chain]) -> list[Option]:
        if _is_regenerated(chains) or len(chains) == 1:
            return [self._regenerated(chains)]
        (one,), (other,) = chains
        return (
            self._pair((one.route, other.route), one.carriers.mode, False)
            if one.carriers == other.carriers
            else []
        )

    def _unregenerated(self, routes: Routes, free_routing: bool) -> list[Option]:
        """The options with one lightpath on each of two routes, the most efficient mode first."""
        if len(routes) == 1:
            return []
        if not self._routes.modes:
            return self._pair(routes, None, free_routing)
        selection = self._context.modes
        reaching = (mode for mode in self._routes.modes if self._routes.lights(mode, routes))
        modes = sorted(selection.undominated(self._request, reaching), key=selection.slots_per_gbps)
        return [option for mode in modes for option in self._pair(routes, mode, free_routing)]

    def _pair(self, routes: Routes, mode: int | None, free_routing: bool) -> list[Option]:
        """With `free_routing`, the search may move each of the two lightpaths to another route of its set."""
        context, request = self._context, self._request
        working, protection = Lightpath(routes[0], mode), Lightpath(routes[1], mode, True)
        if (option := context.valuation.option(request, working)) is None:
            return []
        if request.protection == OPTICAL:
            return [option._replace(lightpaths=(working, protection), links=(*routes[0], *routes[1]))]
        second = option._replace(lightpaths=(protection,), links=routes[1], least=0, most=0, unit=0, cap=0)
        if request.protection == SHARED:
            second = second._replace(called_by=context.allowed.exposure(request, routes[0]))
        if free_routing:
            one, other = (context.modes.narrowed(each, mode) for each in self._routes.route_sets)
            option = option._replace(route_set=None if request.route or request.links or request.via else one)
            second = second._replace(route_set=other)
        return [option._replace(secondaries=(second,))]

    def _regenerated(self, chains: Sequence[Chain]) -> Option:
        valuation, request = self._context.valuation, self._request
        first, *secondaries = (
            valuation.of_fixed_width(request, Lightpath(route, carriers.mode, role == 1), carriers.slots)
            for role, chain in enumerate(chains)
            for route, carriers in chain
        )
        used = [carriers for chain in chains for _, carriers in chain]
        value = valuation.earned(request, self._carried(chains)) - sum(each.cost for each in used)
        above_minimum = not set(used).issubset(self._rates[0].by_mode)
        return first._replace(secondaries=tuple(secondaries), above_minimum=above_minimum).worth(value)

    def _carried(self, chains: Sequence[Chain]) -> Fraction:
        """The Gb/s of the weakest segment, up to what the request asks for."""
        modes = self._context.scenario.modes
        rates = (
            slots // modes[mode].slots * as_fraction(modes[mode].gbps)
            for chain in chains
            for _, (mode, slots, _) in chain
        )
        return min(as_fraction(self._request.max_gbps), *rates)


def _is_regenerated(chains: Sequence[Chain]) -> bool:
    return any(len(chain) > 1 for chain in chains)


def _a_few(rates: Sequence[Rate]) -> Sequence[Rate]:
    """Some rates that span the range, the highest first and the lowest last."""
    last = len(rates) - 1
    places = (math.ceil(last * (1 - step / (_RATES_OFFERED - 1))) for step in range(_RATES_OFFERED))
    return [rates[at] for at in dict.fromkeys(places) if rates]
