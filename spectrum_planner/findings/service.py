"""How much of what it asked for each request got."""

import math
from collections.abc import Sequence
from dataclasses import replace

from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario, with_parts


def in_request_order(scenario: Scenario, plan: Plan) -> list[Assignment]:
    """The plan's assignment for each request of the scenario, with an empty one for any that it omits."""
    by_id = {given.id: given for given in plan.assignments}
    return [by_id.get(request.id) or Assignment(id=request.id) for request in scenario.requests]


def is_partial(scenario: Scenario, request: Request, given: Assignment) -> bool:
    """Served, but with less than it asked for."""
    if request.max_slots is None:
        return bool(given.blocks) and (given.gbps or 0) < (request.max_gbps or 0)
    return 0 < given.slots < min(request.max_slots, scenario.slots) // request.step * request.step


def asked(scenario: Scenario, request: Request) -> float:
    """The most that a request could get, in Gb/s or in slots as it is sized. Slots are capped by the band."""
    return request.max_gbps or min(request.max_slots or 0, scenario.slots)


def carried(plan: Plan) -> float:
    """The Gb/s of the requests in Gb/s, and the slots of the others."""
    return math.fsum(given.gbps or given.slots for given in plan.assignments)


def counting_no_costs(scenario: Scenario) -> Scenario:
    """Where no request states a profit, the scenario without its costs, which then keep no request out."""
    if scenario.states_profit:
        return scenario
    return with_parts(scenario, modes=tuple(replace(mode, cost=0) for mode in scenario.modes))


def jain_index(shares: Sequence[float]) -> float:
    """Jain's measure of fairness: 1 when all shares are equal, and 1/n when one of n has everything."""
    squares = sum(share * share for share in shares)
    return sum(shares) ** 2 / (len(shares) * squares) if squares else 1.0
