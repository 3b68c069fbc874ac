"""The plan's totals are true, and its bounds and the word "optimal" do not contradict them."""

import math
from collections.abc import Iterator

from spectrum_planner.verify.case import Case, exceeds, same
from spectrum_planner.verify.rules.profit import earned, spent, spent_on_trunks
from spectrum_planner.verify.rules.upgrades import spent_on_upgrades


def claim_faults(case: Case) -> Iterator[str]:
    plan, requests = case.plan, case.requests
    profit = math.fsum(
        earned(case.scenario, requests[given.id], given) for given in plan.assignments if given.id in requests
    )
    cost = math.fsum(
        spent(case.scenario, requests[given.id], given) for given in plan.assignments if given.id in requests
    )
    shared = spent_on_upgrades(case) + spent_on_trunks(case.scenario, plan.trunks)
    profit, cost = profit - shared, cost + shared
    # Gains and losses may cancel, and leave only the rounding errors of large figures.
    large = 2 * cost  # With no income, the profit and the cost add up to nothing.
    if not same(profit + large, plan.profit + large):
        yield f"the plan's profit is {profit}, reported as {plan.profit}"
    if exceeds(profit + large, plan.bound + large):
        yield f"the bound {plan.bound} is below the profit {profit}"
    elif plan.optimal and plan.objective == "profit" and not same(plan.bound, plan.profit):
        yield f"the plan is called optimal, but its bound {plan.bound} is above its profit"
    if plan.cost is not None and not same(cost, plan.cost):
        yield f"the plan's cost is {cost}, reported as {plan.cost}"
    if plan.cost_bound is not None and exceeds(plan.cost_bound, cost):
        yield f"cost_bound {plan.cost_bound} is above the cost {cost}"
    elif plan.optimal and plan.objective == "cost" and not same(plan.cost_bound or 0, cost):
        yield f"the plan is called optimal, but cost_bound is {plan.cost_bound}"
    if plan.slots_used is not None:
        ends = (
            block.end
            for given in (*plan.assignments, *plan.trunks)
            for place in given.places
            for block in place.blocks
        )
        if (used := max(ends, default=0)) != plan.slots_used:
            yield f"the plan uses {used} slots, reported as {plan.slots_used}"
        if (plan.slots_bound or 0) > used:
            yield f"slots_bound {plan.slots_bound} is above the {used} slots used"
        if plan.optimal and plan.slots_bound != plan.slots_used:
            yield f"the plan is called optimal, but slots_bound is {plan.slots_bound}"
