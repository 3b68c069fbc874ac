"""Which modes can light which routes, by their reach, their signal quality and their bands."""

import math
from collections.abc import Iterable, Sequence
from functools import cache

from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.optics import Reception
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.problem.option import Lightpath
from spectrum_planner.routing.allowed import AllowedRoutes, Rerouted
from spectrum_planner.routing.receiver import Receiver, receiver_of
from spectrum_planner.routing.route_set import KM, Route, RouteSet
from spectrum_planner.scenario.scenario import Scenario

Candidate = tuple[Lightpath, RouteSet | None]
"""A lightpath that works and, under free routing, all the routes on which its mode would work too."""


class ModeSelection:
    """Modes are numbered by their rows in the scenario."""

    def __init__(self, scenario: Scenario, allowed: AllowedRoutes) -> None:
        self._scenario, self._allowed, self._graph = scenario, allowed, allowed.finder.graph
        self.narrowed = cache(self._narrowed)
        # For each mode, a bit for each slot that it may use.
        self.open_slots = [
            slot_mask(scenario.slots_of(mode.bands))
            & slot_mask([scenario.grid.within(mode.low_thz or 0, mode.high_thz or 1e9)])
            for mode in scenario.modes
        ]
        self._narrowest_first = sorted(range(len(scenario.modes)), key=lambda at: _rank(scenario.modes[at]))

    def usable(self, request: Request) -> list[int]:
        """The modes that a request may use, the narrowest first."""
        modes = self._scenario.modes
        return [
            each for each in self._narrowest_first if not request.modes or modes[each].name in request.modes
        ]

    def candidates(self, request: Request, routes: Sequence[Route], free_routing: bool) -> list[Candidate]:
        """The lightpaths worth offering a request, route by route and the most efficient mode first.

        Under `free_routing`, `routes` has its shortest, and each mode comes on the shortest that it can light.
        """
        is_fixed = (
            not free_routing
            or request.links
            or (request.route and len(self._allowed.shortest(request, 2)) == 1)
        )
        route_set = None if is_fixed else self._allowed.route_set(request)
        if request.max_gbps is None:
            return [(Lightpath(route), route_set) for route in routes]
        return [each for route in routes for each in self._in_each_mode(request, route, route_set)]

    def undominated(self, request: Request, modes: Iterable[int]) -> list[int]:
        """Those of some modes, given the narrowest first, that no other of them makes needless."""
        kept: list[int] = []
        for mode in modes:
            if not any(self._dominates(request, other, mode) for other in kept):
                kept.append(mode)
        return kept

    def slots_per_gbps(self, mode: int) -> float:
        return self._scenario.modes[mode].slots / self._scenario.modes[mode].gbps

    def within_reach(self, source: int, target: int, mode: int | None) -> RouteSet:
        """The routes between two sites that a mode can light."""
        return self.narrowed(RouteSet(source, target, self._graph.no_limits), mode)

    def receiver(self, number: int, ends: tuple[int, int]) -> Receiver | None:
        """None if the mode is not judged by signal quality."""
        mode, optics = self._scenario.modes[number], self._scenario.optics
        if mode.name not in optics.modes:
            return None
        return receiver_of(
            optics, optics.modes[mode.name], (mode.min_gsnr_db or 0) + self._scenario.margin_db, ends
        )

    def quality(self, lightpath: Lightpath, ends: tuple[int, int]) -> tuple[float | None, float | None]:
        """A lightpath's GSNR and its margin, as far as the scenario has the figures."""
        optics = self._scenario.optics
        if not optics.signals:
            return None, None
        sums = self._graph.sums_along(lightpath.route)
        if lightpath.mode is not None and (receiver := self.receiver(lightpath.mode, ends)):
            return round(receiver.gsnr_db(sums), 2), max(0.0, round(receiver.margin_db(sums), 2))
        if optics.signals[-1].baud_ghz:
            return None, None
        return round(receiver_of(optics, Reception(-1), 0, ends).gsnr_db(sums), 2), None

    def _in_each_mode(self, request: Request, route: Route, route_set: RouteSet | None) -> list[Candidate]:
        sums, scenario = self._graph.sums_along(route), self._scenario
        kept: list[tuple[int, RouteSet, Route]] = []
        for mode in self._from_end_to_end(request):
            own = (
                self.narrowed(route_set, mode)
                if route_set
                else self.within_reach(*self._allowed.ends(request), mode)
            )
            if any(
                self._dominates(request, other, mode) and (not route_set or its.covers(own))
                for other, its, _ in kept
            ):
                continue
            if own.allows(sums):
                kept.append((mode, own, route))
            elif route_set and scenario.modes[mode].name in scenario.optics.modes:
                # A longer route may have less noise.
                kept += [(mode, own, longer) for longer in self._allowed.finder.shortest(own)]
        kept.sort(key=lambda each: self.slots_per_gbps(each[0]))
        return [(Lightpath(lit, mode), route_set and own) for mode, own, lit in kept]

    def _from_end_to_end(self, request: Request) -> list[int]:
        """The modes that a single lightpath of the request may use."""
        if isinstance(request, Rerouted):
            ends = self._allowed.ends(request)
            return [each for each in self.usable(request) if (*ends, each) in request.equipped]
        return self.usable(request)

    def _dominates(self, request: Request, narrower: int, wider: int) -> bool:
        """Whether a mode is of no use where a narrower one reaches, since that carries as much and costs no more."""
        one, other = self._scenario.modes[narrower], self._scenario.modes[wider]
        return (
            one.gbps >= other.gbps
            and one.cost <= other.cost
            and (one.slots == other.slots or not request.grid_ghz)
            and one.grid_ghz is None
            and not self.open_slots[wider] & ~self.open_slots[narrower]
        )

    def _narrowed(self, route_set: RouteSet, mode: int | None) -> RouteSet:
        """The part of a route set that a mode can light. A request in slots has no mode, and keeps it all."""
        if mode is None:
            return route_set
        route_set = route_set.limited(KM, self._scenario.modes[mode].reach_km)
        if receiver := self.receiver(mode, (route_set.source, route_set.target)):
            for kind, most in receiver.limits().items():
                route_set = route_set.limited(kind, most)
            return route_set._replace(receiver=receiver if receiver.ties_sums else None)
        return route_set


def _rank(mode: Mode) -> tuple[float, ...]:
    return mode.slots, -mode.gbps, -(mode.reach_km or math.inf), mode.min_gsnr_db or 0, mode.cost
