"""What an assignment earns and what its transceivers cost, exactly."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import ROLES, LitPath
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of, needed_by, places_of

_NOTHING = Fraction(0)


def income(request: Request, size: float) -> Fraction:
    """For so many Gb/s or slots, as the request is sized."""
    return _times(request.profit, size)


def full_income(request: Request) -> Fraction:
    """What it earns if it gets all that it asks for."""
    return income(request, request.max_gbps or request.max_slots or 0)


def outlay(scenario: Scenario, request: Request, paths: Sequence[LitPath]) -> Fraction:
    costs = (
        _times(mode.cost, 2 * path.slots // mode.slots)
        for mode in scenario.modes
        for path in paths
        if mode.cost and path.transceiver_mode == mode.name and path.role in ROLES[: request.equipped_routes]
    )
    return sum(costs, _NOTHING)


def totalled(scenario: Scenario, plan: Plan) -> Plan:
    """The plan with its profit and its cost. Its assignments are in the scenario's order."""
    sizes = Counter(
        (request.profit, given.gbps or given.slots)
        for request, given in zip(scenario.requests, plan.assignments)
    )
    earned = sum((_times(*each) * count for each, count in sizes.items()), Fraction(0))
    if plan.objective != "cost" and not scenario.has_costs:
        return replace(plan, profit=as_number(earned))
    cost = sum(
        (
            outlay(scenario, request, given.paths)
            for request, given in zip(scenario.requests, plan.assignments)
        ),
        cost_of(scenario, plan.upgrades or ()),
    )
    plan = replace(plan, profit=as_number(earned - cost), cost=as_number(cost))
    if plan.objective != "cost":
        return plan
    everything = sum(map(full_income, scenario.requests), Fraction(0))
    return replace(plan, bound=as_number(everything))


def with_upgrades(scenario: Scenario, plan: Plan, owned: tuple[str, ...]) -> Plan:
    """The plan with the upgrades that its blocks need. Those that are `owned` already are free."""
    if not scenario.upgrades:
        return plan
    bought = tuple(each for each in needed_by(scenario, places_of(plan)) if each not in owned)
    return totalled(scenario, replace(plan, upgrades=bought, earlier_upgrades=owned))


@lru_cache(maxsize=4_096)
def _times(one: float, other: float) -> Fraction:
    return as_fraction(one) * as_fraction(other)
