"""A request's stated slots are those of its blocks, and its profit is net of its transceivers."""

import math
from collections.abc import Iterator, Sequence

from spectrum_planner.model.places import WORKING, LitPath
from spectrum_planner.model.plan import Assignment, Trunk
from spectrum_planner.model.rows import SHARED, Mode, Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Served, same


def profit_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    width = sum(block.slots for block in given.blocks)
    if width != given.slots:
        yield f"its blocks hold {width} slots, reported as {given.slots}"
    if not same(profit := earned(case.scenario, request, given), given.profit):
        yield f"its profit is {profit}, reported as {given.profit}"


def _carriers(scenario: Scenario, paths: Sequence[LitPath]) -> list[tuple[int, Mode]]:
    """The whole carriers of each lightpath whose mode is known, with that mode."""
    return [
        (sum(block.slots // mode.slots for block in path.blocks), mode)
        for path in paths
        for mode in scenario.modes
        if mode.name == path.transceiver_mode
    ]


def carried_gbps(scenario: Scenario, request: Request, given: Assignment) -> float:
    """The Gb/s that the weakest lightpath carries, up to what the request asked for."""
    if given.trunks:
        return request.max_gbps or 0
    rates = (count * mode.gbps for count, mode in _carriers(scenario, given.paths))
    return min(request.max_gbps or 0, min(rates, default=0))


def spent(scenario: Scenario, request: Request, given: Assignment) -> float:
    """The cost of the transceivers: two for each carrier of each lightpath, but none for shared protection.

    A client has none. It pays for each change of trunks.
    """
    if given.trunks:
        return (len(given.trunks) - 1) * (request.max_gbps or 0) * scenario.switch_cost
    return _transceivers(scenario, given, request.protection) if request.max_gbps else 0


def spent_on_trunks(scenario: Scenario, trunks: Sequence[Trunk]) -> float:
    return math.fsum(_transceivers(scenario, trunk, trunk.protection) for trunk in trunks)


def _transceivers(scenario: Scenario, given: Assignment, protection: str) -> float:
    paths = given.in_role(WORKING) if protection == SHARED else given.paths
    return sum(2 * count * mode.cost for count, mode in _carriers(scenario, paths))


def earned(scenario: Scenario, request: Request, given: Assignment) -> float:
    """The profit of these blocks, worked out from the scenario and not from what the plan states."""
    if request.max_gbps is None:
        return request.profit * sum(block.slots for block in given.blocks)
    gross = request.profit * carried_gbps(scenario, request, given)
    cost = spent(scenario, request, given)
    return round(gross - cost, 13 - math.ceil(math.log10(max(gross, cost)))) if cost else gross
