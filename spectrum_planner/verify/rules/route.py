"""A route runs along links, in their direction, from the request's source to its target, without a loop."""

from collections.abc import Iterator
from itertools import pairwise

from spectrum_planner.verify.case import Served
from spectrum_planner.words import quoted


def route_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    route, links = given.route, case.links
    if not route or (route[0], route[-1]) != (request.source, request.target):
        yield f"its route does not run from {quoted(request.source)} to {quoted(request.target)}"
    if len(set(route)) < len(route):
        yield "its route visits a site twice"
    if request.route and request.route != route:
        yield "its route is not the pinned one"
    if request.links and request.links != given.links:
        yield "its links are not the pinned ones"
    joined = [{links[name].source, links[name].target} if name in links else None for name in given.links]
    if joined != [set(hop) for hop in pairwise(route)]:
        yield "its links do not follow its route, which breaks continuity"
        return
    for name, site in zip(given.links, route):
        if case.is_one_way(links[name]) and links[name].source != site:
            yield f"its route runs against the one-way link {quoted(name)}"
