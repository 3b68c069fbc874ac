"""No route is longer than `max_detour` times the shortest that its request's own rules allow."""

import math
from collections.abc import Iterator
from itertools import pairwise

from spectrum_planner.model.rows import Link, Request
from spectrum_planner.verify.case import Case, Served, exceeds


def detour_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    most = case.scenario.max_detour
    if most is None or request.links:
        return
    length, shortest = (
        math.fsum(_length(case, link) for link in case.known_links(given.links)),
        _shortest(case, request),
    )
    if exceeds(length, most * shortest):
        unit = "km" if case.has_km else "hops"
        yield f"its route of {length:g} {unit} is over the max_detour of {most:g} times its shortest, {shortest:g}"


def _length(case: Case, link: Link) -> float:
    return link.km or 0 if case.has_km else 1


def _shortest(case: Case, request: Request) -> float:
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
