"""The lightpaths of one route of a request, in the order of what their blockers cost.

This is label setting, as for a shortest path with resources. A label is a partial route, with its blockers and all the
first slots that have just those blockers. A channel costs once, however many of its links a route shares. So the cost
is no sum over links, the problem is NP-hard, and the route finder's prices cannot state it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count
from operator import ge, sub
from typing import NamedTuple

from spectrum_planner.problem.option import Lightpath
from spectrum_planner.routing.graph import RoutingGraph, dijkstra
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.study.explain.search.blocks import Shape
from spectrum_planner.study.explain.search.demand import Demand
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.room import NOBODY, Blockers, Room

_ROUNDING = 1 + 1e-9  # Pruning must be no stricter than the last check of a route.


class Leg(NamedTuple):
    """A lightpath whose slots are still to be chosen among its `starts`."""

    lightpath: Lightpath
    shape: Shape
    starts: int
    room: Room  # That of shared protection is its own.


@dataclass
class Scope:
    """How far a search looks. Its caller may lower the ceiling while it runs."""

    effort: Effort
    ceiling: float = math.inf  # Blockers must cost less than this.
    every_route: bool = False  # If not, a label is dropped where another reaches its site as well or better.
    every_slot: bool = False  # If not, only the lowest slots are tried for each set of blockers.


class _Label(NamedTuple):
    sites: tuple[int, ...]
    route: tuple[int, ...]
    passed: int  # How many of `via`.
    blockers: Blockers
    legs: tuple[Leg, ...]  # Those that have ended, at a regenerator.
    begin: int  # The place on the route at which the last lightpath begins.
    shape: int  # That lightpath's, by its number.
    starts: int
    left: tuple[float, ...]  # Of each limited sum: for the whole route, and then for the last lightpath.


class LightpathSearch:
    def __init__(
        self, demand: Demand, room: Room, scope: Scope, route_set: RouteSet, shapes: Sequence[Shape]
    ) -> None:
        self._demand, self._room, self._scope = demand, room, scope
        self._route_set, self._shapes, self._graph = route_set, shapes, demand.context.finder.graph
        self._stops = (demand.regenerators | {route_set.target}) - {route_set.source}
        self._starts, self._reach = cache(self._starts_on), cache(self._reach_from)
        self._ahead = cache(self._starts_that_go_on)
        limits = [route_set.limits, *(self._reach(route_set.source, at) for at in range(len(shapes)))]
        self._kinds = [kind for kind, each in enumerate(zip(*limits)) if min(each) < math.inf]
        self._kept: dict[Hashable, list[tuple[int, tuple[float, ...]]]] = defaultdict(list)
        self._waiting: list[tuple[float, int, float, int, _Label]] = []
        self._order = count()
        self._length_ahead = _least_ahead(self._graph, route_set.target, None)
        least = [_least_ahead(self._graph, route_set.target, kind) for kind in self._kinds]
        # A lightpath that may end at a regenerator need not reach the target.
        self._least_left = [
            *least,
            *([[0.0] * len(each) for each in least] if demand.regenerators else least),
        ]

    def chains(
        self, protects: bool, only: Collection[Route] | None, blockers: Blockers = NOBODY, starts: int = -1
    ) -> Iterator[tuple[tuple[Leg, ...], Blockers]]:
        """The lightpaths from source to target, with their blockers and those given. `only` lists the routes."""
        self._protects, self._only = protects, None if only is None else _prefixes(only)
        whole = tuple(self._route_set.limits[kind] * _ROUNDING for kind in self._kinds)
        self._begin(_Label((self._route_set.source,), (), 0, blockers, (), 0, 0, 0, whole), starts)
        while self._waiting and self._waiting[0][0] < self._scope.ceiling:
            label = heapq.heappop(self._waiting)[-1]
            self._scope.effort.spend()
            if self._room.cost(label.blockers) >= self._scope.ceiling:  # A cost may have risen since.
                continue
            if label.sites[-1] == self._route_set.target:
                if self._graph.keeps_rules(label.route, self._route_set) and (leg := self._ended(label)):
                    yield (*label.legs, leg), label.blockers
            elif starts := self._undominated(label):
                self._follow_links(label := label._replace(starts=starts))
                self._regenerate(label)

    def _begin(self, label: _Label, starts: int = -1) -> None:
        """Begin a lightpath in each mode at the label's site."""
        for at, shape in enumerate(self._shapes):
            reach = self._reach(label.sites[-1], at)
            left = (*label.left[: len(self._kinds)], *(reach[kind] * _ROUNDING for kind in self._kinds))
            self._push(
                label._replace(
                    begin=len(label.route), shape=at, starts=starts & shape.first_starts(), left=left
                )
            )

    def _follow_links(self, label: _Label) -> None:
        room, shape = self._room, self._shapes[label.shape]
        for site, link in self._graph.leaving[label.sites[-1]]:
            if site in label.sites or link in self._route_set.barred:
                continue
            route, passed = (*label.route, link), self._route_set.passed_after(label.passed, link, site)
            if passed < 0 or (self._only is not None and route not in self._only):
                continue
            starts = label.starts & self._starts(label.shape, link) & self._ahead(label.shape)[site]
            if not starts or not (shape.is_one_block or shape.packed(starts)):
                continue
            left = tuple(map(sub, label.left, [self._graph.sums[link][kind] for kind in self._kinds] * 2))
            if left and any(each < least[site] for each, least in zip(left, self._least_left)):
                continue
            so_far = label.blockers if self._protects else label.blockers | room.barred_by.get(link, NOBODY)
            sites, legs = (*label.sites, site), label.legs
            # The blockers of several blocks are known only once those are chosen.
            for more, its in (
                room.split(link, shape.width, starts) if shape.is_one_block else [(NOBODY, starts)]
            ):
                self._push(
                    _Label(sites, route, passed, so_far | more, legs, label.begin, label.shape, its, left)
                )

    def _regenerate(self, label: _Label) -> None:
        site = label.sites[-1]
        if site in self._stops and label.begin < len(label.route) and (leg := self._ended(label)):
            blockers = label.blockers | ({site} & self._demand.new_regenerators)
            label = label._replace(blockers=blockers, legs=(*label.legs, leg))
            # Beyond a regenerator the slots so far do not matter, so the first label there is about the best.
            left = label.left[: len(self._kinds)]
            earlier = self._kept[site, label.passed]
            if self._drops_labels and any(all(map(ge, its, left)) for _, its in earlier):
                return
            earlier.append((0, left))
            self._begin(label)

    def _ended(self, label: _Label) -> Leg | None:
        """The last lightpath, if its mode reaches this far."""
        shape, route = self._shapes[label.shape], label.route[label.begin :]
        ends, mode = (label.sites[label.begin], label.sites[-1]), shape.size.mode
        if mode is None or self._demand.context.regenerators.reaches(*ends, route, mode):
            return Leg(Lightpath(route, mode, self._protects), shape, label.starts, self._room)
        return None

    def _push(self, label: _Label) -> None:
        self._scope.effort.spend()
        if (cost := self._room.cost(label.blockers)) < self._scope.ceiling:
            length = self._graph.length(label.route) + self._length_ahead[label.sites[-1]]
            heapq.heappush(self._waiting, (cost, len(label.legs), length, next(self._order), label))

    @property
    def _drops_labels(self) -> bool:
        return not self._scope.every_route and self._only is None

    def _undominated(self, label: _Label) -> int:
        """The label's starts that no earlier one has at its site, with fewer blockers and as much left."""
        if not self._drops_labels:
            return label.starts
        state, starts = (label.sites[-1], label.passed, label.shape, bool(label.legs)), label.starts
        for blockers in {NOBODY, label.blockers, *(label.blockers - {who} for who in label.blockers)}:
            for its, left in self._kept.get((state, blockers), ()):
                is_comparable = self._shapes[label.shape].is_one_block or not starts & ~its
                if is_comparable and all(map(ge, left, label.left)):
                    starts &= ~its
        if starts:
            self._kept[state, label.blockers].append((starts, label.left))
        return starts

    def _starts_on(self, shape: int, link: int) -> int:
        return self._room.starts(link, self._shapes[shape].size, self._shapes[shape].width)

    def _starts_that_go_on(self, shape: int) -> list[int]:
        """For each site, the starts at which some walk leads on to the target or to a regenerator."""
        ahead, waiting = [0] * len(self._graph.leaving), dict.fromkeys(self._stops)
        for site in waiting:
            ahead[site] = -1
        while waiting:
            del waiting[site := next(iter(waiting))]
            self._scope.effort.spend()
            for before, link in self._graph.arriving[site]:
                if link not in self._route_set.barred and (
                    more := ahead[site] & self._starts(shape, link) & ~ahead[before]
                ):
                    ahead[before] |= more
                    waiting[before] = None
        return ahead

    def _reach_from(self, site: int, shape: int) -> Sequence[float]:
        """The most of each sum that a lightpath from a site may have, wherever it ends."""
        context, mode = self._demand.context, self._shapes[shape].size.mode
        ends = self._stops if context.scenario.optics.modes else [self._route_set.target]
        self._scope.effort.spend(len(ends))
        return list(map(max, zip(*(context.modes.within_reach(site, end, mode).limits for end in ends))))


@lru_cache(maxsize=1_024)
def _least_ahead(graph: RoutingGraph, target: int, kind: int | None) -> list[float]:
    """From each site to the target: the least of one kind of sum, or else the least length."""
    costs: Sequence[float] = graph.lengths if kind is None else [sums[kind] for sums in graph.sums]
    return dijkstra(graph.arriving, costs, target).costs


def _prefixes(routes: Collection[Route]) -> set[tuple[int, ...]]:
    return {tuple(route[: end + 1]) for route in routes for end in range(len(route))}
