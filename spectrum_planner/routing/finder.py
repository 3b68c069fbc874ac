"""The route finder: the shortest routes of a route set, disjoint pairs, and the cheapest of either at any link costs.

>>> from spectrum_planner import Link, Scenario
>>> triangle = Scenario(links=[Link("A", "B", 10), Link("A", "C", 20), Link("C", "B", 20)], requests=[])
>>> finder, a_to_b = RouteFinder(RoutingGraph(triangle.network)), RouteSet(0, 1)
>>> finder.shortest(a_to_b, 3)
[(0,), (1, 2)]
>>> finder.at_costs([5, 1, 1]).route(a_to_b)
(1, 2)
"""

import heapq
from collections.abc import Sequence
from functools import cache, cached_property, partial
from itertools import count
from typing import NamedTuple

from spectrum_planner.routing.graph import RoutingGraph, Tree, dijkstra
from spectrum_planner.routing.k_shortest import KShortest
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.routing.shared_risks import Disjointness, SharedRisk, SharedRisks
from spectrum_planner.routing.suurballe import flow_of_two
from spectrum_planner.routing.via import ViaSearch

Pair = tuple[Route, Route]
_MOST_TREE_ENTRIES = 2_000_000
_MOST_VIA_LABELS = 5_000


class PairSearch(NamedTuple):
    pair: Pair | None
    settled: bool = True  # If so, the lack of a pair is proved.


NO_PAIR = PairSearch(None)


class RouteFinder:
    def __init__(self, graph: RoutingGraph) -> None:
        self.graph, self._k_shortest = graph, KShortest(graph)
        self._known: dict[tuple[RouteSet, int], list[tuple[int, ...]]] = {}

    @cached_property
    def shared_risks(self) -> SharedRisks:
        return SharedRisks(self.graph.network)

    def shortest(self, route_set: RouteSet, k: int = 1) -> list[tuple[int, ...]]:
        """Up to `k` routes of the set, shortest first."""
        if route_set.source > route_set.target and not self.graph.network.has_one_way:
            return [route[::-1] for route in self.shortest(route_set.reversed(), k)]
        if (route_set, k) not in self._known:
            self._known[route_set, k] = self._k_shortest.routes(route_set, k)
        return self._known[route_set, k]

    def may_have_missed(self, route_set: RouteSet) -> bool:
        """Whether a search has given up on this set's `via`. If so, finding no more routes proves nothing."""
        return frozenset(route_set.via) in self._k_shortest.undecided

    def disjoint_from(self, route: Route, route_set: RouteSet, disjointness: Disjointness) -> RouteSet:
        """The part of a set that is disjoint from a route."""
        return route_set.without(self.shared_risks.barred_by(route, disjointness))

    def disjoint_pair(
        self, route_sets: Sequence[RouteSet], disjointness: Disjointness, tries: int
    ) -> PairSearch:
        """A route of each of two sets, such that the two are disjoint.

        With shared risks or limits that is NP-hard. So the search branches: where the two shortest routes share
        a risk, one or the other must give it up.
        """
        length, order = self.graph.length, count()
        waiting, seen = [(0, next(order), tuple(route_sets))], {tuple(route_sets)}
        for _ in range(tries):
            if not waiting:
                break
            one, other = heapq.heappop(waiting)[-1]
            if not (self.shortest(one) and self.shortest(other)):
                continue
            first, second = self.shortest(one)[0], self.shortest(other)[0]
            if partner := self.shortest(self.disjoint_from(first, other, disjointness)):
                return PairSearch((first, partner[0]))
            if partner := self.shortest(self.disjoint_from(second, one, disjointness)):
                return PairSearch((partner[0], second))
            risk = self.shared_risks.shared(first, second, disjointness)
            assert risk is not None
            for branch in ((one.without(risk.links), other), (one, other.without(risk.links))):
                if branch not in seen and branch[::-1] not in seen:
                    seen.add(branch)
                    heapq.heappush(waiting, (length(first) + length(second), next(order), branch))
        return PairSearch(None, not waiting and not self.may_have_missed(route_sets[0]))

    def unavoidable_risk(
        self, route_sets: Sequence[RouteSet], disjointness: Disjointness
    ) -> SharedRisk | None:
        """A risk that no route of either set can avoid, which proves that they have no disjoint pair."""
        for route in self.shortest(route_sets[0]):
            for risk in sorted(
                self.shared_risks.along(route, disjointness), key=lambda each: len(each.links)
            ):
                if not any(self.shortest(each.without(risk.links)) for each in route_sets):
                    return None if any(map(self.may_have_missed, route_sets)) else risk
        return None

    def at_costs(self, costs: Sequence[float]) -> "PricedRoutes":
        return PricedRoutes(self.graph, costs)

    @cached_property
    def by_length(self) -> "PricedRoutes":
        """Costs in step with the links' lengths, and so small that any transceiver outweighs them."""
        scale = 1e5 * sum(self.graph.lengths)
        return self.at_costs([each / scale for each in self.graph.lengths])


class PricedRoutes:
    """The cheapest routes and pairs at one cost for each link.

    They avoid a set's barred links, but ignore its limits. So their costs are lower bounds, and a caller that wants
    to use a route must check it.
    """

    def __init__(self, graph: RoutingGraph, costs: Sequence[float]) -> None:
        self._leaving, self._costs = graph.leaving, costs
        # Unlike the other searches here, this one keeps every rule.
        self.by_way_of = cache(partial(ViaSearch(graph, costs).cheapest, most_labels=_MOST_VIA_LABELS))
        self.costs_to = cache(lambda target: dijkstra(graph.arriving, costs, target).costs)
        self._trees: dict[tuple[int, frozenset[int]], Tree] = {}
        self._pairs: dict[tuple[object, ...], Pair | None] = {}

    def cost(self, route: Route) -> float:
        return sum(map(self._costs.__getitem__, route))

    def route(self, route_set: RouteSet) -> tuple[int, ...]:
        """Empty if none is found."""
        if route_set.via:
            return self.by_way_of(route_set).links
        return self.tree(route_set.source, route_set.barred).route_to(route_set.target)

    def tree(self, source: int, barred: frozenset[int]) -> Tree:
        if (source, barred) not in self._trees:
            if len(self._trees) * len(self._leaving) > _MOST_TREE_ENTRIES:
                self._trees.clear()
            self._trees[source, barred] = dijkstra(self._leaving, self._costs, source, barred)
        return self._trees[source, barred]

    def pair(self, route_set: RouteSet, by_node: bool) -> Pair | None:
        """Two routes that share no link, and `by_node` no site, the cheaper first. None proves that there are none."""
        key = route_set.source, route_set.target, route_set.barred, by_node
        if key not in self._pairs:
            tree = self.tree(route_set.source, route_set.barred)
            routes = sorted(flow_of_two(self._leaving, self._costs, tree, route_set, by_node), key=self.cost)
            self._pairs[key] = (routes[0], routes[1]) if routes else None
        return self._pairs[key]
