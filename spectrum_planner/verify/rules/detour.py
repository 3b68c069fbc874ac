"""No route is longer than `max_detour` times the shortest that its request's own rules allow."""

import math
from collections.abc import Iterator
from itertools import pairwise

from spectrum_planner.model.rows import Link, Request, TrunkRequest
from spectrum_planner.verify.case import Case, Served, exceeds


def detour_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    most = case.scenario.max_detour
    if most is None or request.links or isinstance(request, TrunkRequest):
        return
    length = math.fsum(_length(case, link) for link in case.known_links(given.links))
    shortest = _shortest(case, request)
    if exceeds(length, most * shortest) and (request.via or request.max_ms):
        shortest = _shortest_by_search(case, request, length / most)
    if exceeds(length, most * shortest):
        unit = "km" if case.has_km else "hops"
        yield f"its route of {length:g} {unit} is over the max_detour of {most:g} times its shortest, {shortest:g}"


def _length(case: Case, link: Link) -> float:
    return link.km or 0 if case.has_km else 1


def _shortest(case: Case, request: Request) -> float:
    """The shortest route by every rule but `via` and `max_ms`, which can only make it longer."""
    key = (request.source, request.max_hops, request.avoid, request.route)
    if key not in case.shortest:
        case.shortest[key] = _lengths_from_source(case, request)
    return case.shortest[key].get(request.target, math.inf)


def _lengths_from_source(case: Case, request: Request) -> dict[str, float]:
    """Bellman and Ford's method, whose round n finds the shortest routes of at most n hops."""
    avoided, pinned = set(request.avoid or ()), set(pairwise(request.route or ()))
    best = improved = {request.source: 0.0}
    for _ in range(request.max_hops or len(case.ways_out)):
        last, improved = improved, {}
        for site, so_far in last.items():
            for onward, link in case.ways_out[site]:
                if onward in avoided or link.id in avoided or (pinned and (site, onward) not in pinned):
                    continue
                if (further := so_far + _length(case, link)) < improved.get(
                    onward, best.get(onward, math.inf)
                ):
                    improved[onward] = further
        if not improved:
            break
        best = best | improved
    return best


def _shortest_by_search(case: Case, request: Request, limit: float) -> float:
    """The shortest route by every rule, or `limit` if none is shorter. It tries each route that could be."""
    via, avoided, pinned = request.via or (), set(request.avoid or ()), set(pairwise(request.route or ()))
    least_left = _least_left(case, [*via, request.target])
    # The sites and links so far, their length, and how many of `via` they have passed.
    partial: list[tuple[tuple[str, ...], tuple[str, ...], float, int]] = [((request.source,), (), 0.0, 0)]
    while partial:
        sites, links, length, passed = partial.pop()
        if length + least_left[passed].get(sites[-1], math.inf) >= limit:
            continue
        if len(links) > (request.max_hops or math.inf) or exceeds(case.ms(links), request.max_ms or math.inf):
            continue
        if sites[-1] == request.target:
            limit = length if passed == len(via) else limit
            continue
        for onward, link in case.ways_out[sites[-1]]:
            if (
                onward in sites
                or {onward, link.id} & avoided
                or (pinned and (sites[-1], onward) not in pinned)
            ):
                continue
            now = passed + (via[passed : passed + 1] == (link.id,) and link.id not in case.ways_out)
            now += via[now : now + 1] == (onward,)
            partial.append(((*sites, onward), (*links, link.id), length + _length(case, link), now))
    return limit


def _least_left(case: Case, stops: list[str]) -> list[dict[str, float]]:
    """For each stop, a lower limit on the length from any site through that stop and the later ones."""
    import networkx as nx

    graph = nx.MultiGraph()
    graph.add_nodes_from(case.ways_out)
    graph.add_weighted_edges_from(
        (link.source, link.target, _length(case, link)) for link in case.links.values()
    )
    least: list[dict[str, float]] = []
    for stop in reversed(stops):
        ends = {stop} if stop in case.ways_out else {case.links[stop].source, case.links[stop].target}
        beyond = min(least[0].get(end, math.inf) for end in ends) if least else 0
        to_stop = nx.multi_source_dijkstra_path_length(graph, ends)
        least.insert(0, {site: length + beyond for site, length in to_stop.items()})
    return least
