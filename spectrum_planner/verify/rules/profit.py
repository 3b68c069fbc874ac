"""A request's stated slots and profit are those of its blocks."""

from collections.abc import Iterator

from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Served, same


def profit_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    width = sum(block.slots for block in given.blocks)
    if width != given.slots:
        yield f"its blocks hold {width} slots, reported as {given.slots}"
    if not same(profit := earned(case.scenario, request, given), given.profit):
        yield f"its profit is {profit}, reported as {given.profit}"


def carried_gbps(scenario: Scenario, request: Request, given: Assignment) -> float:
    """The Gb/s that the whole carriers in these blocks carry, up to what the request asked for."""
    mode = next((mode for mode in scenario.modes if mode.name == given.transceiver_mode), None)
    if mode is None or request.max_gbps is None:
        return 0
    return min(request.max_gbps, sum(block.slots // mode.slots for block in given.blocks) * mode.gbps)


def earned(scenario: Scenario, request: Request, given: Assignment) -> float:
    """The profit of these blocks, worked out from the scenario and not from what the plan states."""
    if request.max_gbps is None:
        return request.profit * sum(block.slots for block in given.blocks)
    return request.profit * carried_gbps(scenario, request, given)
