"""Two disjoint routes between two sites.

Without shared risks and limits, the cheapest pair is a min-cost flow of two units (Suurballe and Tarjan,
1984). With them the problem is NP-hard, so `search_pair` branches, and says whether it has proved anything.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from spectrum_planner.routing.k_shortest import Router
from spectrum_planner.routing.route_set import Route, RouteSet, RoutingGraph
from spectrum_planner.routing.shared_risks import Disjointness, SharedRisk, SharedRisks

Pair = tuple[Route, Route]


class Tree(NamedTuple):
    """The cheapest routes from one site."""

    costs: list[float]
    parents: list[tuple[int, int]]  # The site before each, and the link from it.

    def to(self, site: int) -> tuple[int, ...]:
        links = []
        while self.parents[site][0] >= 0:
            site, link = self.parents[site]
            links.append(link)
        return tuple(links[::-1])


class Paths:
    """Cheapest routes and pairs at one set of link costs, whatever the limits on their sums."""

    def __init__(self, graph: RoutingGraph, costs: Sequence[float]) -> None:
        self.costs, self._leaving = costs, graph.leaving
        self._trees: dict[tuple[int, frozenset[int]], Tree] = {}
        self._pairs: dict[tuple[object, ...], Pair | None] = {}

    def cost(self, route: Route) -> float:
        return sum(map(self.costs.__getitem__, route))

    def tree(self, source: int, barred: frozenset[int]) -> Tree:
        if (source, barred) not in self._trees:
            if len(self._trees) * len(self._leaving) > 2_000_000:
                self._trees.clear()
            self._trees[source, barred] = self._grown(source, barred)
        return self._trees[source, barred]

    def pair(self, source: int, target: int, barred: frozenset[int], by_node: bool) -> Pair | None:
        """The cheapest two routes that share no link, and `by_node` no site. None proves that there are none."""
        key = source, target, barred, by_node
        if key not in self._pairs:
            self._pairs[key] = self._flow_of_two(*key)
        return self._pairs[key]

    def _grown(self, source: int, barred: frozenset[int]) -> Tree:
        tree, frontier = (
            Tree([math.inf] * len(self._leaving), [(-1, -1)] * len(self._leaving)),
            [(0.0, source)],
        )
        reached, parents, costs = *tree, self.costs
        reached[source] = 0
        while frontier:
            so_far, site = heapq.heappop(frontier)
            for onward, link in self._leaving[site] if so_far == reached[site] else ():
                if (further := so_far + costs[link]) < reached[onward] and link not in barred:
                    reached[onward], parents[onward] = further, (site, link)
                    heapq.heappush(frontier, (further, onward))
        return tree

    def _flow_of_two(self, source: int, target: int, barred: frozenset[int], by_node: bool) -> Pair | None:
        tree = self.tree(source, barred)
        if tree.costs[target] == math.inf:
            return None
        back, site = {}, target
        while site != source:
            back[site] = tree.parents[site]
            site = back[site][0]
        second = self._second_unit(source, target, barred, by_node, tree.costs, back)
        if second is None:
            return None
        # Where the second unit runs back along the first, the two cancel.
        steps = [*((before, site, link) for site, (before, link) in back.items()), *second]
        twice = {link for *_, link in second} & {link for _, link in back.values()}
        onward: dict[int, list[tuple[int, int]]] = {}
        for before, site, link in steps:
            if link not in twice:
                onward.setdefault(before, []).append((site, link))
        one, other = sorted((_followed(onward, source, target) for _ in range(2)), key=self.cost)
        return one, other

    def _second_unit(
        self,
        source: int,
        target: int,
        barred: frozenset[int],
        by_node: bool,
        potential: list[float],
        back: dict[int, tuple[int, int]],
    ) -> list[tuple[int, int, int]] | None:
        """Dijkstra's method on what the first route leaves, with costs reduced so that going back along it is free.

        `by_node`, a route that enters a site of the first from outside must leave it backwards. That state is ~site.
        """
        taken, costs = barred.union(link for _, link in back.values()), self.costs
        parents: dict[int, tuple[int, int]] = {}
        frontier = [(0.0, source, source, -1)]
        while frontier and target not in parents:
            so_far, state, before, link = heapq.heappop(frontier)
            if state in parents:
                continue
            parents[state], site = (before, link), max(state, ~state)
            if site in back:
                heapq.heappush(frontier, (so_far, back[site][0], state, back[site][1]))
            for onward, link in self._leaving[site] if state >= 0 else ():
                entered = ~onward if by_node and onward in back and onward != target else onward
                if link not in taken and entered not in parents:
                    reduced = max(0.0, costs[link] + potential[site] - potential[onward])
                    heapq.heappush(frontier, (so_far + reduced, entered, state, link))
        if target not in parents:
            return None
        steps, state = [], target
        while state != source:
            before, link = parents[state]
            steps.append((max(before, ~before), max(state, ~state), link))
            state = before
        return steps


def _followed(onward: dict[int, list[tuple[int, int]]], source: int, target: int) -> tuple[int, ...]:
    """Take one route out of a flow. A loop, which only links of no cost can close, is cut out."""
    sites, links = [source], []
    while sites[-1] != target:
        site, link = onward[sites[-1]].pop()
        sites.append(site)
        links.append(link)
        first = sites.index(site)
        del sites[first + 1 :], links[first:]
    return tuple(links)


class Searched(NamedTuple):
    pair: Pair | None
    settled: bool = True  # If so, the lack of a pair is proved.


def search_pair(
    router: Router,
    shared_risks: SharedRisks,
    route_sets: tuple[RouteSet, RouteSet],
    disjointness: Disjointness,
    tries: int,
) -> Searched:
    """A disjoint route of each trip. Where two routes share a hazard, one or the other must give it up."""
    length, order = router.graph.length, count()
    waiting, seen = [(0, next(order), route_sets)], {route_sets}
    for _ in range(tries):
        if not waiting:
            break
        one, other = heapq.heappop(waiting)[-1]
        first, second = router.shortest(one, 1)[:1], router.shortest(other, 1)[:1]
        if not first or not second:
            continue
        if partner := router.shortest(without(other, shared_risks.barred_by(first[0], disjointness)), 1):
            return Searched((first[0], partner[0]))
        if partner := router.shortest(without(one, shared_risks.barred_by(second[0], disjointness)), 1):
            return Searched((partner[0], second[0]))
        risk = shared_risks.shared(first[0], second[0], disjointness)
        assert risk is not None
        for branch in ((without(one, risk.links), other), (one, without(other, risk.links))):
            if branch not in seen and branch[::-1] not in seen:
                seen.add(branch)
                heapq.heappush(waiting, (length(first[0]) + length(second[0]), next(order), branch))
    return Searched(None, not waiting)


def needed_by_both(
    router: Router,
    shared_risks: SharedRisks,
    route_sets: tuple[RouteSet, RouteSet],
    disjointness: Disjointness,
) -> SharedRisk | None:
    """A hazard that no route of either trip can avoid, which proves that they have no disjoint pair."""
    for route in router.shortest(route_sets[0], 1):
        for risk in sorted(shared_risks.along(route, disjointness), key=lambda each: len(each.links)):
            if not any(router.shortest(without(route_set, risk.links), 1) for route_set in route_sets):
                return risk
    return None


def without(route_set: RouteSet, links: frozenset[int]) -> RouteSet:
    return route_set._replace(barred=route_set.barred | links)
