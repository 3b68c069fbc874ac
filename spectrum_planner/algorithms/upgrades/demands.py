"""The requests as loads that may be split among routes and bands. Like requests are one demand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from spectrum_planner.problem.option import Option, block_mask
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.problem.upgrades import band_slots
from spectrum_planner.routing.route_set import RouteSet

_MOST_LISTED = 3  # Of a request's options with several lightpaths, for an estimate.


class Leg(NamedTuple):
    """A route that stays in one band from end to end, unless it `is_regenerated`."""

    routes: RouteSet | tuple[int, ...]
    bands: tuple[bool, ...]  # Those that it may use.
    is_regenerated: bool = False


class Routing(NamedTuple):
    """One way to serve a demand: the same width on each of some legs."""

    legs: tuple[Leg, ...]
    sizes: tuple[tuple[float, float], ...]  # Up to three widths with their guards, each with its value.


class Demand(NamedTuple):
    routings: tuple[Routing, ...]
    is_required: bool


def relaxed_demands(problem: Problem) -> list[Demand]:
    """Whatever a plan can do, these can do with no more load. So a bound on them is a bound on every plan."""
    restate = _Restatement(problem)
    requests = sorted({*problem.active, *problem.unlisted})
    return _merged(problem, {each: restate.relaxed(each) for each in requests})


def estimated_demands(problem: Problem) -> list[Demand]:
    """These come closer to the load of a real plan, where it is protected or regenerated. They prove nothing."""
    restate = _Restatement(problem)
    return _merged(problem, {each: restate.estimated(each) for each in problem.active})


class _Restatement:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._bands = problem, band_slots(problem)
        self._is_two_way = not problem.finder.graph.network.has_one_way

    def relaxed(self, request: int) -> Iterator[Routing]:
        """Shared protection is taken to need no slots, and the routes of a pair need not be disjoint."""
        for option in self._problem.options[request]:
            lightpaths = (each for each in (option, *option.secondaries) if not each.called_by)
            yield self._routing(option, (self._leg(each, option.is_single) for each in lightpaths))
        if unlisted := self._problem.unlisted.get(request):
            yield from self._unlisted(unlisted)

    def estimated(self, request: int) -> Iterator[Routing]:
        """Each route of a pair may change, but keeps clear of the other's listed one."""
        options = self._problem.options[request]
        several = [each for each in options if not each.is_single]
        several.sort(key=lambda each: (-each.cap, sum(len(its.route) for its in each.every_lightpath())))
        yield from (self._routing(each, [self._leg(each, True)]) for each in options if each.is_single)
        for option in several[:_MOST_LISTED] if request in self._problem.unlisted else several:
            routes = [frozenset(option.end_to_end(protects)) for protects in (True, False)]
            legs = (
                self._leg(each, len(each.lightpaths) == 1, routes[each.lightpaths[0].protects])
                for each in (option, *option.secondaries)
            )
            yield self._routing(option, legs)

    def _unlisted(self, unlisted: UnlistedOptions) -> Iterator[Routing]:
        sets = [
            self._either_way(each._replace(via=())) for each in unlisted.route_sets[: 2 - unlisted.is_shared]
        ]
        for option in unlisted.unregenerated:
            yield self._routing(
                option._replace(lit_blocks=()), (Leg(each, self._open_to(option.closed)) for each in sets)
            )
        for rate in unlisted.rates:
            width = min(each.slots for each in rate.by_mode) + self._problem.guard
            value = rate.value - (len(unlisted.route_sets) + 1) * min(each.cost for each in rate.by_mode)
            yield Routing(tuple(Leg(each, self._open_to(0), True) for each in sets), ((width, value),))

    def _routing(self, option: Option, legs: Iterable[Leg]) -> Routing:
        narrowest = min((each.least for each in option.secondaries if each.least), default=option.most)
        widths = sorted({option.least, max(option.least, option.most - option.step), option.most})
        sizes = ((min(each, narrowest) + self._problem.guard, option.value(each)) for each in widths)
        return Routing(tuple(legs), tuple(sizes))

    def _leg(self, option: Option, may_change: bool, barred: frozenset[int] = frozenset()) -> Leg:
        bands = self._open_to(option.closed)
        if option.lit_blocks and self._problem.contiguous:
            bands = self._open_to(~block_mask(option.lit_blocks, 0))
        if may_change and option.route_set and self._problem.free_routing:
            return Leg(self._either_way(option.route_set.without(barred)), bands)
        return Leg(tuple(sorted(option.links)), bands)

    def _open_to(self, closed: int) -> tuple[bool, ...]:
        return tuple(bool(slots & ~closed) for slots in self._bands)

    def _either_way(self, routes: RouteSet) -> RouteSet:
        return routes.reversed() if self._is_two_way and routes.source > routes.target else routes


def _merged(problem: Problem, by_request: Mapping[int, Iterable[Routing]]) -> list[Demand]:
    """Requests that differ only in scale become one demand."""
    alike: dict[Demand, float] = defaultdict(float)
    for request, own in by_request.items():
        if routings := tuple(dict.fromkeys(own)):
            width = routings[0].sizes[0][0]
            alike[Demand(_scaled(routings, 1 / width), request in problem.required)] += width
    return [Demand(_scaled(each.routings, width), each.is_required) for each, width in alike.items()]


def _scaled(routings: Sequence[Routing], factor: float) -> tuple[Routing, ...]:
    return tuple(
        Routing(legs, tuple((width * factor, value * factor) for width, value in sizes))
        for legs, sizes in routings
    )
