"""Which modes can light which routes, by their reach, their signal quality and their bands."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.optics import IMPAIRMENT_WORDS, Reception
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.problem.option import Lightpath
from spectrum_planner.routing.allowed import AllowedRoutes
from spectrum_planner.routing.receiver import FIRST_IMPAIRMENT, Receiver, receiver_of
from spectrum_planner.routing.route_set import KM, Route, RouteSet
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, quoted


class Way(NamedTuple):
    """A lightpath that works, and the trip for which it stands if its request may roam."""

    lightpath: Lightpath
    route_set: RouteSet | None = None


class Lighting:
    def __init__(self, scenario: Scenario, allowed: AllowedRoutes) -> None:
        self._scenario, self._allowed, self._graph = scenario, allowed, allowed.router.graph
        self.narrowed = cache(self._narrow)
        # For each mode, a bit for each slot that it may use.
        self.open_slots = [
            slot_mask(scenario.slots_of(mode.bands))
            & slot_mask([scenario.grid.within(mode.low_thz or 0, mode.high_thz or 1e9)])
            for mode in scenario.modes
        ]
        self._narrowest_first = sorted(
            range(len(scenario.modes)), key=lambda number: _rank(scenario.modes[number])
        )

    def ways(self, request: Request, routes: Sequence[Route], free_routing: bool) -> Iterator[Way]:
        """The lightpaths worth offering a request, route by route and the most efficient mode first.

        If it `free_routing`, `routes` has its shortest, and each mode comes on the shortest that it can light.
        """
        is_fixed = (
            not free_routing
            or request.links
            or (request.route and len(self._allowed.shortest(request, 2)) == 1)
        )
        route_set = None if is_fixed else self._allowed.route_set(request)
        for route in routes:
            if request.max_gbps is None:
                yield Way(Lightpath(route), route_set)
            else:
                yield from self._in_modes(request, route, route_set)

    def quality(self, lightpath: Lightpath, ends: tuple[int, int]) -> tuple[float | None, float | None]:
        """A lightpath's GSNR and its margin, as far as the scenario has the figures."""
        optics = self._scenario.optics
        if not optics.signals:
            return None, None
        sums = self._graph.sums_along(lightpath.route)
        if lightpath.mode is not None and (receiver := self._receiver(lightpath.mode, ends)):
            return round(receiver.gsnr_db(sums), 2), max(0.0, round(receiver.margin_db(sums), 2))
        if optics.signals[-1].baud_ghz:
            return None, None
        return round(receiver_of(optics, Reception(-1), 0, ends).gsnr_db(sums), 2), None

    def shortfall(self, request: Request) -> str:
        """By how much the most hopeful mode fails on the request's shortest route, in words."""
        sums = self._graph.sums_along(self._allowed.shortest(request, 1)[0])
        failures = [self._failure(number, self._ends(request), sums) for number in self.usable(request)]
        return min(failures, default=(0, ""))[1]

    def _failure(self, number: int, ends: tuple[int, int], sums: Sequence[float]) -> tuple[float, str]:
        """How badly a mode fails, roughly in dB, and how to say so."""
        mode, receiver = self._scenario.modes[number], self._receiver(number, ends)
        name = quoted(mode.name)
        if mode.reach_km and sums[KM] > mode.reach_km:
            over = amount(round(sums[KM] - mode.reach_km, 1))
            return 10 * math.log10(sums[KM] / mode.reach_km), f"{over} km beyond the reach of {name}"
        if receiver is None:
            return math.inf, ""
        limits, short = receiver.limits(), -receiver.margin_db(sums)
        for at, (total, (what, unit)) in enumerate(zip(receiver.impairments(sums), IMPAIRMENT_WORDS)):
            if sums[FIRST_IMPAIRMENT + at] > limits.get(FIRST_IMPAIRMENT + at, math.inf):
                most = receiver.penalties[at][-1][0]
                words = f"{what} of {amount(round(total, 2 * (total < 100)))} {unit}, over the {amount(most)} of {name}"
                return max(short, 0) + 10 * math.log10(total / (most or 1e-9)), words
        return (
            short,
            f"no signal of {name} gets through"
            if short > 50
            else f"{max(short, 0.01):.2f} dB short for {name}",
        )

    def _in_modes(self, request: Request, route: Route, route_set: RouteSet | None) -> list[Way]:
        sums, modes = self._graph.sums_along(route), self._scenario.modes
        kept: list[tuple[int, RouteSet, Route]] = []
        for number in self.usable(request):
            own = self.narrowed(route_set or RouteSet(*self._ends(request), self._graph.no_limits), number)
            if any(
                self.beats(request, other, number) and (route_set is None or its.covers(own))
                for other, its, _ in kept
            ):
                continue
            if own.allows(sums):
                kept.append((number, own, route))
            elif route_set and modes[number].name in self._scenario.optics.modes:
                kept += [(number, own, longer) for longer in self._allowed.router.shortest(own, 1)]
        kept.sort(key=lambda each: modes[each[0]].slots / modes[each[0]].gbps)
        return [Way(Lightpath(lit, number), route_set and own) for number, own, lit in kept]

    def beats(self, request: Request, narrower: int, number: int) -> bool:
        """Whether a mode is of no use where a narrower one reaches, since that carries as much and costs no more."""
        one, other = self._scenario.modes[narrower], self._scenario.modes[number]
        return (
            one.gbps >= other.gbps
            and one.cost <= other.cost
            and (one.slots == other.slots or not request.grid_ghz)
            and one.grid_ghz is None
            and not self.open_slots[number] & ~self.open_slots[narrower]
        )

    def unbeaten(self, request: Request, modes: Iterable[int]) -> list[int]:
        """Those of some modes, given the narrowest first, that no other of them beats."""
        kept: list[int] = []
        for number in modes:
            kept += [number] * (not any(self.beats(request, other, number) for other in kept))
        return kept

    def segment_routes(self, source: int, target: int, mode: int) -> RouteSet:
        return self.narrowed(RouteSet(source, target, self._graph.no_limits), mode)

    def usable(self, request: Request) -> list[int]:
        """The modes that a request may use, the narrowest first."""
        modes = self._scenario.modes
        return [
            each for each in self._narrowest_first if not request.modes or modes[each].name in request.modes
        ]

    def _narrow(self, route_set: RouteSet, number: int) -> RouteSet:
        """The part of a trip that a mode can light."""
        route_set = route_set.limited(KM, self._scenario.modes[number].reach_km)
        if receiver := self._receiver(number, (route_set.source, route_set.target)):
            for kind, most in receiver.limits().items():
                route_set = route_set.limited(kind, most)
            return route_set._replace(receiver=receiver if receiver.ties_sums else None)
        return route_set

    def _receiver(self, number: int, ends: tuple[int, int]) -> Receiver | None:
        mode, optics = self._scenario.modes[number], self._scenario.optics
        if mode.name not in optics.modes:
            return None
        return receiver_of(
            optics, optics.modes[mode.name], (mode.min_gsnr_db or 0) + self._scenario.margin_db, ends
        )

    def _ends(self, request: Request) -> tuple[int, int]:
        numbers = self._scenario.network.site_number
        return numbers[request.source], numbers[request.target]


def _rank(mode: Mode) -> tuple[float, ...]:
    return mode.slots, -mode.gbps, -(mode.reach_km or math.inf), mode.min_gsnr_db or 0, mode.cost
