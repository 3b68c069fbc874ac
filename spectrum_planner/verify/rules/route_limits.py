"""A route keeps to its request's limits on km and hops, touches nothing that it must avoid, and states its km."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Served, exceeds
from spectrum_planner.words import listed


def route_limit_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    km, hops = case.km(given.links), len(given.links)
    if request.max_km is not None and exceeds(km, request.max_km):
        yield f"its route of {km:g} km is over its max_km of {request.max_km:g}"
    if request.max_hops is not None and hops > request.max_hops:
        yield f"its route of {hops} hops is over its max_hops of {request.max_hops}"
    if touched := [name for name in request.avoid or () if name in given.route or name in given.links]:
        yield f"its route passes {listed(touched)}, which it must avoid"
    if given.km is not None and exceeds(abs(given.km - km), 1e-3 + 1e-9 * km):
        yield f"its route is {km:g} km long, reported as {given.km:g}"
