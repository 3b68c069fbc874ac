"""A client has trunks and no blocks, and its own rules hold over its whole way.

A protected client rides trunks that are protected as well as it asks. Any of them may be on its protection route at
any time, so the client's limits must hold with the worse route of each.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from spectrum_planner.model.places import PROTECTION, WORKING, end_to_end
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import BY_NODE, PROTECTION_STRENGTH
from spectrum_planner.verify.case import Served, same
from spectrum_planner.verify.rules.chains import Leg, chain_faults, legs_of
from spectrum_planner.verify.rules.delay import delay_faults, stated_delay_faults
from spectrum_planner.verify.rules.detour import detour_faults
from spectrum_planner.verify.rules.route_limits import route_limit_faults
from spectrum_planner.verify.rules.via import via_faults
from spectrum_planner.words import quoted


def client_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if given.blocks or given.lightpaths:
        yield "it is groomed, so it rides trunks and has no blocks of its own"
    if not given.trunks:
        return
    if given.gbps is not None and not same(given.gbps, request.max_gbps or 0):
        yield f"it carries {request.max_gbps:g} Gb/s, reported as {given.gbps:g}"
    legs = legs_of(case, given)
    if broken := list(chain_faults(served, legs)):
        yield from broken
        return
    for trunk, _ in legs:
        if request.modes and trunk.transceiver_mode not in request.modes:
            yield f"it may not use the mode {quoted(trunk.transceiver_mode)} of the trunk {quoted(trunk.id)}"
    yield from _way_faults(served, legs)
    if request.is_protected:
        yield from _protection_faults(served, legs)


def _way_faults(served: Served, legs: Sequence[Leg]) -> Iterator[str]:
    case, request, given = served
    route, links = end_to_end([leg.path(WORKING) for leg in legs])
    if given.route not in ((), route) or given.links not in ((), links):
        yield "its route and links are not those of its trunks"
    if request.route not in (None, route) or request.links not in (None, links):
        yield "its way is not the pinned one"
    way = Served(case, request, replace(given, route=route, links=links))
    for rule in (route_limit_faults, via_faults, delay_faults, stated_delay_faults, detour_faults):
        yield from rule(way)


def _protection_faults(served: Served, legs: Sequence[Leg]) -> Iterator[str]:
    case, request, given = served
    for trunk, _ in legs:
        if PROTECTION_STRENGTH.get(trunk.protection, 0) < PROTECTION_STRENGTH[request.protection]:
            yield f"its protection is {request.protection}, but its trunk {quoted(trunk.id)} has {trunk.protection}"
            return
        if request.disjoint == BY_NODE and trunk.disjoint != BY_NODE:
            yield f"its routes must share no site, but those of its trunk {quoted(trunk.id)} may"
    if request.disjoint == BY_NODE and len(legs) > 1:
        yield f"its routes must share no site, but it changes trunks at {quoted(legs[1].path(WORKING).route[0])}"
    unpinned = replace(request, route=None, links=None, via=None)
    measures: tuple[Callable[[tuple[str, ...]], float], ...] = (lambda _: math.inf, case.km, len, case.ms)
    faults: dict[str, None] = {}
    for measure in measures:  # The first takes every protection route, since `max` keeps the first of equals.
        both = ((leg.path(PROTECTION), leg.path(WORKING)) for leg in legs)
        route, links = end_to_end([max(paths, key=lambda path: measure(path.links)) for paths in both])
        way = Served(case, unpinned, Assignment(id=given.id, route=route, links=links))
        faults |= dict.fromkeys((*route_limit_faults(way), *delay_faults(way), *detour_faults(way)))
    yield from (f"for protection, {fault}" for fault in faults)
