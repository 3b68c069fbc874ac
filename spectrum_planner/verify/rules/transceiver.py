"""A request in Gb/s gets whole carriers of a mode that it may use and that reaches over its route."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Lit, Served, exceeds, same
from spectrum_planner.verify.rules.profit import carried_gbps
from spectrum_planner.verify.rules.width import step_faults
from spectrum_planner.words import quoted


def transceiver_faults(lit: Lit) -> Iterator[str]:
    case, request, given = lit
    if request.max_gbps is None:
        return
    if given.transceiver_mode is None:
        yield "it is in Gb/s, but has no transceiver_mode"
        return
    mode = case.modes.get(given.transceiver_mode)
    if mode is None or (request.modes and mode.name not in request.modes):
        yield f"it may not use the transceiver mode {quoted(given.transceiver_mode)}"
        return
    if mode.reach_km and exceeds(km := case.km(given.links), mode.reach_km):
        yield f"its route of {km:g} km is beyond the {mode.reach_km:g} km reach of {quoted(mode.name)}"
    yield from step_faults(given, mode.slots)
    if (given.slots // mode.slots - 1) * mode.gbps > request.max_gbps * (1 + 1e-9):
        yield f"it has more carriers than its {request.max_gbps:g} Gb/s can use"


def rate_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if request.max_gbps is None or not all(path.transceiver_mode in case.modes for path in given.paths):
        return
    gbps, least = carried_gbps(case.scenario, request, given), request.min_gbps or 0
    if exceeds(least, gbps):
        yield f"it carries {gbps:g} Gb/s, under its minimum of {least:g}"
    if given.gbps is None or not same(gbps, given.gbps):
        yield f"it carries {gbps:g} Gb/s, reported as {given.gbps}"
