"""The ways to serve a demand, and the one whose blockers cost the least.

The search is by branch and bound, in passes that look ever further: on a few short routes, then on the undominated
ones, and where that may miss something, on every route. A pass that misses nothing and finishes is a proof.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from spectrum_planner.problem.build.route_choice import Routes
from spectrum_planner.problem.option import Blocks, Lightpath
from spectrum_planner.routing.finder import NO_PAIR
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.study.explain.search.blocks import Shape
from spectrum_planner.study.explain.search.demand import Demand, Size
from spectrum_planner.study.explain.search.effort import Effort, OutOfEffort
from spectrum_planner.study.explain.search.lightpaths import Leg, LightpathSearch, Scope
from spectrum_planner.study.explain.search.room import NOBODY, Blockers, Room

_SHORT_ROUTES, _TRIES_AT_A_PAIR = 3, 10


class Way(NamedTuple):
    """The lightpaths of a demand with their blocks, the working ones first, and who must make way for them."""

    demand: Demand | None  # None for a channel that can only change its slots.
    lightpaths: tuple[tuple[Lightpath, Blocks], ...]
    sizes: tuple[Size, ...]
    blockers: Blockers

    def route(self, protects: bool = False) -> Route:
        """The working route, or the protection route, over all its lightpaths."""
        return [link for each, _ in self.lightpaths if each.protects == protects for link in each.route]

    def with_demand(self, **changes: Any) -> "Way":
        return self._replace(demand=self.demand and replace(self.demand, **changes))


class Found(NamedTuple):
    way: Way | None
    proved: bool  # That no way costs less, or that there is none.


def cheapest(demands: Sequence[Demand], room: Room, effort: Effort) -> Found:
    """Of several demands, any one will do. The earlier wins a tie."""
    best, ceiling, proved = None, math.inf, True
    for done, demand in enumerate(demands):
        own_effort, passes = effort.share(1 / (len(demands) - done)), _passes(demand, room)
        for at, (narrowed, every_route) in enumerate(passes):
            scope, finished = Scope(own_effort.share(1 / (len(passes) - at)), ceiling, every_route), False
            with suppress(OutOfEffort):
                for way in ways(narrowed, room, scope):
                    best, ceiling = way._replace(demand=demand), room.cost(way.blockers)
                    if not ceiling:
                        return Found(best, True)
                    scope.ceiling = ceiling
                finished = True
        proved &= not passes or finished
    return Found(best, proved)


def widened(way: Way, room: Room, effort: Effort) -> Way:
    """The request with as much as is found to fit and to pay, once its blockers have made way."""
    while way.demand:
        demand, sizes = way.demand, way.sizes
        least_profit = None if demand.least_profit is None else demand.profit(sizes)
        more = replace(demand, above=demand.rate(sizes), least_profit=least_profit)
        if not (wider := cheapest([more], room, effort.share(0.5)).way):
            break
        way = wider._replace(blockers=way.blockers)
    return way


def ways(demand: Demand, room: Room, scope: Scope) -> Iterator[Way]:
    """Those under the scope's ceiling, roughly the cheapest first. Raises OutOfEffort."""
    while demand.sizes:
        met_a_loss = False
        for legs, blockers in _routed(demand, room, scope):
            sizes = tuple(leg.shape.size for leg in legs)
            if not demand.pays(sizes):
                met_a_loss = True
                continue
            together = [legs] if demand.is_optical else [(leg,) for leg in legs]
            for lightpaths, all_blockers in _with_blocks(together, blockers, room, scope):
                yield Way(demand, lightpaths, sizes, all_blockers)
        if not met_a_loss:
            return
        demand = demand.one_size_up()  # Regenerators may pay only at a higher rate.


def retunings(lightpaths: Sequence[Lightpath], shape: Shape, room: Room, scope: Scope) -> Iterator[Way]:
    """The ways of a channel that keeps its links, the cheapest first. All its lightpaths have the same slots."""
    links = [link for each in lightpaths for link in each.route]
    starts = shape.starts_along(room, links)
    scope.effort.spend(len(links))
    groups = room.split_along(links, shape.width, starts) if shape.is_one_block else {NOBODY: starts}
    for blockers in sorted(groups, key=room.cost):
        legs = [Leg(each, shape, groups[blockers], room) for each in lightpaths]
        for placed, all_blockers in _with_blocks([legs], blockers, room, scope):
            yield Way(None, placed, (shape.size,), all_blockers)


def on_short_routes(demand: Demand, room: Room) -> Demand | None:
    """The demand on just a few short routes that are not closed. None proves that it has no way at all."""
    if demand.listed is not None:
        return demand
    finder, route_sets = demand.context.finder, _open_route_sets(demand, room)
    listed: list[Routes]
    if len(route_sets) == 1:
        listed = [(route,) for route in finder.shortest(route_sets[0], _SHORT_ROUTES)]
    elif (found := finder.disjoint_pair(route_sets, demand.disjointness, _TRIES_AT_A_PAIR)) == NO_PAIR:
        return None
    else:
        listed = [found.pair] if found.pair else []
    return replace(demand, listed=listed)


def _passes(demand: Demand, room: Room) -> list[tuple[Demand, bool]]:
    """Each is a demand, and whether to try its every route. The last pass misses nothing."""
    if not demand.sizes or (short := on_short_routes(demand, room)) is None:
        return []
    has_blockers = room.holders is not None
    chooses_blockers = has_blockers and not all(shape.is_one_block for shape in _shapes(demand, room))
    passes = [(short, False)] * (has_blockers and short is not demand)
    if chooses_blockers and not demand.lit:
        passes.append((replace(demand, max_blocks=1), False))
    passes.append((demand, False))
    # A label that seems worse may be the only one that leaves a second route free, or that can go on with no loop.
    may_miss = demand.request.is_protected or demand.request.via or demand.regenerators or chooses_blockers
    return passes + [(demand, True)] * bool(may_miss and demand.listed is None)


def _shapes(demand: Demand, room: Room) -> list[Shape]:
    return [Shape(size, demand.max_blocks, room.guard, demand.lit) for size in demand.sizes]


def _open_route_sets(demand: Demand, room: Room) -> list[RouteSet]:
    shapes = _shapes(demand, room)
    rooms = [first_room(demand, room), room.for_sharing(None) if demand.is_shared else room]

    def full(its: Room) -> frozenset[int]:
        return frozenset(
            link for link in range(len(its.closed)) if not any(shape.fits(its, [link]) for shape in shapes)
        )

    working, *protection = (each.without(full(its)) for each, its in zip(demand.route_sets, rooms))
    return [working.without(room.barred), *protection]


def first_room(demand: Demand, room: Room) -> Room:
    """The room of a demand's first lightpath, which is shared if it is just the protection of a live request."""
    return room.for_sharing(demand.called_by(demand.backs_up)) if demand.backs_up else room


def _routed(demand: Demand, room: Room, scope: Scope) -> Iterator[tuple[tuple[Leg, ...], Blockers]]:
    """Each working route, with each protection route that it needs."""
    shapes, listed, (route_set, *protection) = _shapes(demand, room), demand.listed, demand.route_sets
    search = LightpathSearch(demand, first_room(demand, room), scope, route_set.without(room.barred), shapes)
    for working, blockers in search.chains(False, None if listed is None else [each[0] for each in listed]):
        if not protection:
            yield working, blockers
            continue
        first, route = working[0], tuple(link for leg in working for link in leg.lightpath.route)
        disjoint = demand.context.finder.disjoint_from(route, protection[0], demand.disjointness)
        only = None if listed is None else [each[1] for each in listed if tuple(each[0]) == route]
        its_room = room.for_sharing(demand.called_by(route)) if demand.is_shared else room
        scope.effort.spend(len(room.closed) * demand.is_shared)
        second = LightpathSearch(
            demand, its_room, scope, disjoint, shapes if demand.regenerators else [first.shape]
        )
        for spare, both in second.chains(True, only, blockers, first.starts if demand.is_optical else -1):
            # With no regenerator, both routes need one mode.
            if len(working) + len(spare) > 2 or spare[0].shape == first.shape:
                yield (*working, *spare), both


def _with_blocks(
    together: Sequence[Sequence[Leg]], blockers: Blockers, room: Room, scope: Scope
) -> Iterator[tuple[tuple[tuple[Lightpath, Blocks], ...], Blockers]]:
    """Give blocks to each group of legs. Those of a group get the same, among the starts of its last."""
    if not together:
        yield (), blockers
        return
    legs, *later = together
    _, shape, starts, its_room = legs[-1]
    links = [link for leg in legs for link in leg.lightpath.route]
    groups = {NOBODY: starts} if shape.is_one_block else its_room.split_along(links, shape.width, starts)
    choose = _every_packing if scope.every_slot else _cheap_packings
    for blocks, so_far in choose(shape, groups, blockers, room, scope):
        for rest, in_all in _with_blocks(later, so_far, room, scope):
            if room.cost(in_all) < scope.ceiling:
                yield (*((leg.lightpath, blocks) for leg in legs), *rest), in_all


def _cheap_packings(
    shape: Shape, groups: dict[Blockers, int], blockers: Blockers, room: Room, scope: Scope
) -> Iterator[tuple[Blocks, Blockers]]:
    """Let more and more blockers make way, the cheapest first, until the starts that they free are enough."""
    waiting, seen = [blockers], {blockers}
    while waiting:
        gone = waiting.pop()
        scope.effort.spend(1 + len(groups) // 8)
        if room.cost(gone) >= scope.ceiling:
            continue
        if blocks := shape.packed(reduce(or_, (starts for its, starts in groups.items() if its <= gone), 0)):
            yield blocks, gone
        else:
            scope.effort.spend(len(groups) // 2)
            more = {gone | its for its in groups} - seen
            seen |= more
            waiting += sorted(more, key=room.cost, reverse=True)


def _every_packing(
    shape: Shape, groups: dict[Blockers, int], blockers: Blockers, room: Room, scope: Scope
) -> Iterator[tuple[Blocks, Blockers]]:
    groups = {its: starts for its, starts in groups.items() if room.cost(blockers | its) < scope.ceiling}
    for blocks in shape.every_packing(reduce(or_, groups.values(), 0)):
        scope.effort.spend(1 + len(groups) // 8)
        used = sum(1 << at for first, slots in blocks for at in range(first, first + slots, shape.width))
        in_all = blockers.union(*(its for its, starts in groups.items() if starts & used))
        if blocks and room.cost(in_all) < scope.ceiling:
            yield blocks, in_all
