"""The rules that each request is held to by itself."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from spectrum_planner.model.places import KEPT, MOVED, PROTECTION, end_to_end
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment
from spectrum_planner.model.rows import UNPROTECTED
from spectrum_planner.verify.case import Lit, Served
from spectrum_planner.verify.rules.bands import band_faults
from spectrum_planner.verify.rules.clients import client_faults
from spectrum_planner.verify.rules.contiguity import contiguity_faults
from spectrum_planner.verify.rules.delay import delay_faults, stated_delay_faults
from spectrum_planner.verify.rules.detour import detour_faults
from spectrum_planner.verify.rules.disjoint import protection_faults
from spectrum_planner.verify.rules.grid import grid_faults
from spectrum_planner.verify.rules.laser import laser_faults
from spectrum_planner.verify.rules.lightpaths import lightpath_faults
from spectrum_planner.verify.rules.profit import profit_faults
from spectrum_planner.verify.rules.required import required_faults
from spectrum_planner.verify.rules.route import route_faults
from spectrum_planner.verify.rules.route_limits import route_limit_faults
from spectrum_planner.verify.rules.signal import signal_faults
from spectrum_planner.verify.rules.transceiver import rate_faults, transceiver_faults
from spectrum_planner.verify.rules.via import via_faults
from spectrum_planner.verify.rules.width import width_faults

RequestRule = Callable[[Served], Iterable[str]]

_FOR_EVERY_REQUEST: tuple[RequestRule, ...] = (profit_faults, required_faults)
_FOR_THOSE_WITH_BLOCKS: tuple[RequestRule, ...] = (
    lightpath_faults,
    protection_faults,
    rate_faults,
    stated_delay_faults,
)
_FOR_EACH_ROUTE: tuple[RequestRule, ...] = (
    route_faults,
    route_limit_faults,
    via_faults,
    delay_faults,
    detour_faults,
)
_FOR_EACH_LIGHTPATH: tuple[Callable[[Lit], Iterable[str]], ...] = (
    contiguity_faults,
    transceiver_faults,
    width_faults,
    grid_faults,
    band_faults,
    laser_faults,
    signal_faults,
)


def faults_of(served: Served) -> Iterator[str]:
    case, request, given = served
    if given.reason == LEFT_UNPROTECTED and given.change in (KEPT, MOVED):
        # Only a live request may lack its protection, and only if the plan says so.
        served = Served(case, request := replace(request, protection=UNPROTECTED), given)
    yield from (fault for rule in _FOR_EVERY_REQUEST for fault in rule(served))
    if case.scenario.is_client(request):
        yield from client_faults(Served(case, case.requests[given.id], given))
        return
    yield from ["it rides trunks, but is not groomed"] * bool(given.trunks)
    if not given.blocks:
        yield from ["it has lightpaths, but no blocks"] * bool(given.lightpaths)
        return
    yield from (fault for rule in _FOR_EACH_ROUTE for fault in rule(served))
    if given.lightpaths and (protection := given.in_role(PROTECTION)):
        # Only the working route can be pinned, or led by way of something.
        route, links = end_to_end(protection)
        second = Served(
            case,
            replace(request, route=None, links=None, via=None),
            Assignment(id=given.id, route=route, links=links),
        )
        yield from (f"for protection, {fault}" for rule in _FOR_EACH_ROUTE for fault in rule(second))
    for number, path in enumerate(given.paths, start=1):
        which, lit = f"lightpath {number}: " * bool(given.lightpaths), Lit(case, request, path)
        yield from (which + fault for rule in _FOR_EACH_LIGHTPATH for fault in rule(lit))
    yield from (fault for rule in _FOR_THOSE_WITH_BLOCKS for fault in rule(served))
