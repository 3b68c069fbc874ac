"""Why a served request has the route and the mode that it has, in sentences."""

from collections.abc import Iterator
from dataclasses import replace

from spectrum_planner.findings.long_routes import NO_CAUSE, LongRoute, LongRoutes
from spectrum_planner.model.places import WORKING
from spectrum_planner.model.rows import SHARED
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.study.explain.phrases import length_in_words, route_in_words
from spectrum_planner.study.explain.search.blocks import Shape
from spectrum_planner.study.explain.search.demand import Demand, Size
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import amount, counted, quoted

_MOST_MODES = 3


class Choices:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._request, self._given = situation, situation.request, situation.given
        self._occupancy, self._scenario = situation.occupancy, situation.occupancy.scenario
        self._context, self._route = situation.occupancy.context, situation.occupancy.route(self._given.links)
        rate = replace(self._request, modes=None, min_gbps=self._given.gbps, min_slots=self._given.slots)
        # What the same rate would take in each mode, also in those that the request may not use.
        self._sizes = {size.mode: size for size in Demand(self._context, rate).sizes}

    def sentences(self) -> Iterator[str]:
        yield from self._why_the_route()
        if self._given.regenerators:
            yield self._why_regenerated()
        elif self._request.max_gbps:
            yield from self._why_the_mode()

    def _why_the_route(self) -> Iterator[str]:
        request, scenario, finder = self._request, self._scenario, self._context.finder
        if request.route or request.links or not scenario.network.has_loops:
            yield (
                "Its route is pinned."
                if request.route or request.links
                else "The network has no other route."
            )
            return
        (shortest,) = finder.shortest(RouteSet(*self._context.allowed.ends(request), finder.graph.no_limits))
        lengths = [
            round(finder.graph.sums_along(each)[finder.graph.measure], 6) for each in (self._route, shortest)
        ]
        if lengths[0] <= lengths[1]:
            yield "No route is shorter."
            return
        long_routes = LongRoutes(self._context, self._situation.plan, self._occupancy.pairs)
        cause = long_routes.cause(LongRoute(request, self._given, WORKING, *lengths))
        yield f"The shortest route is {route_in_words(scenario, request.source, shortest)}."
        yield (
            "Nothing was found to keep it off that."
            if cause == NO_CAUSE
            else f"It takes a longer one: {cause}."
        )

    def _why_regenerated(self) -> str:
        modes = self._context.modes.usable(self._request)
        for role, words in ((False, "route"), (True, "protection route")):
            channels = (self._occupancy.channels[number] for number in self._situation.own_channels)
            own = [each for channel in channels for each in channel.lightpaths if each.protects == role]
            route = tuple(link for each in own for link in each.route)
            if len(own) > 1 and all(self._beyond(mode, route) for mode in modes):
                length = length_in_words(self._scenario, route)
                return (
                    f"It is regenerated because none of its modes reaches over the whole {words} of {length}."
                )
        return (
            "A mode would reach with no regenerator. But one lets each lightpath have its own mode and slots."
        )

    def _why_the_mode(self) -> Iterator[str]:
        modes = self._scenario.modes
        own = next(at for at, mode in enumerate(modes) if mode.name == self._given.transceiver_mode)
        slots, name = self._given.slots, quoted(modes[own].name)
        cost = slots // modes[own].slots * modes[own].cost
        better = [
            (mode, size)
            for mode, size in sorted(self._sizes.items(), key=lambda each: each[1].slots)
            if mode is not None
            and mode != own
            and (size.slots < slots or size.carriers * modes[mode].cost < cost)
        ]
        if not better and len(modes) > 1:
            yield f"No mode carries that in fewer slots than {name}{', or for less' * bool(cost)}."
        for mode, size in better[:_MOST_MODES]:
            gain = f"take only {counted(size.slots, 'slot')}" if size.slots < slots else "cost less"
            yield f"{quoted(modes[mode].name)} would {gain}, {self._against_mode(mode, size, cost)}."

    def _against_mode(self, number: int, size: Size, cost: float) -> str:
        mode = self._scenario.modes[number]
        routes = [self._occupancy.route(each.links) for each in self._given.paths]
        if number not in self._context.modes.usable(self._request):
            return "but is not among its modes"
        if beyond := next(filter(None, (self._beyond(number, route) for route in routes)), ""):
            return f"but {beyond}"
        if self._situation.is_live(self._request.id):
            return "but a live request keeps its mode"
        if size.carriers * mode.cost > cost:
            return "but its transceivers cost more"
        if not all(self._has_room(route, size, at > 0) for at, route in enumerate(routes)):
            return "but the route has no room for that"
        return "and would work too"

    def _beyond(self, number: int, route: Route) -> str:
        """Why a mode does not reach over a route, or nothing if it does."""
        context, mode = self._context, self._scenario.modes[number]
        ends, km = context.allowed.ends(self._request), self._scenario.network.km_along(route) or 0
        if context.regenerators.reaches(*ends, tuple(route), number):
            return ""
        if mode.reach_km and km > mode.reach_km:
            return f"it reaches {amount(mode.reach_km)} km of the {amount(round(km, 1))}"
        receiver = context.modes.receiver(number, ends)
        if receiver and (margin_db := receiver.margin_db(context.finder.graph.sums_along(route))) < 0:
            return f"its signal would be {max(0.01, -margin_db):.2f} dB short"
        return "the route's impairments are beyond its limits"

    def _has_room(self, route: Route, size: Size, protects: bool) -> bool:
        room = self._situation.room
        if protects and self._request.protection == SHARED:
            room = room.for_sharing(self._context.allowed.exposure(self._request, self._route))
        return Shape(size, self._occupancy.max_blocks, room.guard).fits(room, route)
