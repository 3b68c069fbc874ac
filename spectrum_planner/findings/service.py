"""How much of what it asked for each request got."""

from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario


def in_request_order(scenario: Scenario, plan: Plan) -> list[Assignment]:
    by_id = {given.id: given for given in plan.assignments}
    return [by_id.get(request.id) or Assignment(id=request.id) for request in scenario.requests]


def is_partial(scenario: Scenario, request: Request, given: Assignment) -> bool:
    """Served, but with less than it asked for."""
    if request.max_slots is None:
        return bool(given.blocks) and (given.gbps or 0) < (request.max_gbps or 0)
    return 0 < given.slots < min(request.max_slots, scenario.slots) // request.step * request.step
