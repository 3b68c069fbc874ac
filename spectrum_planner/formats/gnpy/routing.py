"""The routes that GNPy gives services: the shortest that pass their hops in order, and keep a group disjoint."""

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import networkx as nx

from spectrum_planner.formats.gnpy.topology import Topology

# Both problems are NP-hard, so each search gives up after so many tries.
_MOST_LEGS, _MOST_ROUTES = 200, 100


class Hop(NamedTuple):
    kind: str  # "site" or "link".
    name: str


class Route(NamedTuple):
    sites: tuple[str, ...]
    links: tuple[str, ...]


class RouteConstraints(NamedTuple):
    """A route starts at any of `sources` and ends at any of `targets`, as a transceiver may be on several Roadms."""

    sources: tuple[str, ...]
    targets: tuple[str, ...]
    included: tuple[Hop, ...] = ()
    excluded: tuple[Hop, ...] = ()


_START, _END = Hop("transceiver", "source"), Hop("transceiver", "destination")


class HopRouter:
    """Finds routes through given hops. Links are nodes too, so a hop can name one of several in parallel."""

    def __init__(self, topology: Topology) -> None:
        self._graph = nx.DiGraph()
        self._graph.add_nodes_from(Hop("site", site.name) for site in topology.sites)
        for link in topology.links:
            path = [Hop("site", link.source), Hop("link", link.id), Hop("site", link.target)]
            for way in (1,) if link.one_way else (1, -1):
                nx.add_path(self._graph, path[::way], km=(link.km or 0) + 1e-3)

    def shortest(self, wanted: RouteConstraints) -> Route | None:
        return next(self._routes(wanted, ()), None)

    def disjoint(
        self, wanted: Mapping[str, RouteConstraints], apart: Mapping[str, Collection[str]]
    ) -> dict[str, Route] | None:
        """A route for each service that shares no link with those that it must stay `apart` from, if found.

        The first service gets the shortest route that leaves one for all the others, and so on.
        """
        names = list(wanted)
        chosen: dict[str, Route] = {}
        searches: list[Iterator[Route]] = []
        for _ in range(_MOST_ROUTES + len(names)):
            name = names[len(chosen)]
            if len(searches) == len(chosen):
                taken = [link for other in chosen if other in apart[name] for link in chosen[other].links]
                searches.append(self._routes(wanted[name], taken))
            if route := next(searches[-1], None):
                chosen[name] = route
                if len(chosen) == len(names):
                    return chosen
            elif chosen:
                searches.pop()
                chosen.popitem()
            else:
                break
        return None

    def _routes(self, wanted: RouteConstraints, taken: Collection[str]) -> Iterator[Route]:
        """The loop-free routes that meet the constraints and use no `taken` link, shortest first.

        This is A* over the legs from hop to hop. The bound is the shortest way along each leg that remains.
        """
        graph = self._graph.copy()
        graph.add_edges_from(((_START, Hop("site", site)) for site in wanted.sources), km=0)
        graph.add_edges_from(((Hop("site", site), _END) for site in wanted.targets), km=0)
        graph.remove_nodes_from([*wanted.excluded, *(Hop("link", link) for link in taken)])
        stops = [_START, *wanted.included, _END]
        if len(set(stops)) < len(stops):
            return
        try:
            least_km = [nx.bidirectional_dijkstra(graph, *leg, weight="km")[0] for leg in pairwise(stops)]
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return
        newest_first = count(0, -1)
        # Each entry has a path, the number of its legs, and the ways to go on from it that are still untried.
        queue = [(0.0, next(newest_first), [_START], 0, _next_legs(graph, [_START], stops[1:]))]
        for _ in range(_MOST_LEGS + len(stops)):
            if not queue:
                return
            *_, path, legs, untried = heapq.heappop(queue)
            if path[-1] == _END and len(path) > 3:
                yield Route(tuple(hop.name for hop in path[1:-1:2]), tuple(hop.name for hop in path[2:-1:2]))
            elif leg := next(untried, None):
                longer = path + leg[1:]
                bound = round(nx.path_weight(graph, longer, "km") + sum(least_km[legs + 1 :]), 6)
                onward = _next_legs(graph, longer, stops[legs + 2 :])
                heapq.heappush(queue, (bound, next(newest_first), path, legs, untried))
                heapq.heappush(queue, (bound, next(newest_first), longer, legs + 1, onward))


def _next_legs(graph: nx.DiGraph, path: Sequence[Hop], stops: Sequence[Hop]) -> Iterator[list[Hop]]:
    """The ways from the end of a path to the first of the stops that touch neither the path nor a later stop."""
    if stops:
        clear = nx.restricted_view(graph, [*path[:-1], *stops[1:]], ())
        try:
            yield from nx.shortest_simple_paths(clear, path[-1], stops[0], weight="km")
        except nx.NetworkXNoPath:
            return
