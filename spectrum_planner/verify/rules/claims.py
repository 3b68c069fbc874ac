"""The plan's totals are true, and its bounds and the word "optimal" do not contradict them."""

import math
from collections.abc import Iterator

from spectrum_planner.verify.case import Case, same
from spectrum_planner.verify.rules.profit import earned


def claim_faults(case: Case) -> Iterator[str]:
    plan, requests = case.plan, case.requests
    profit = math.fsum(
        earned(case.scenario, requests[given.id], given) for given in plan.assignments if given.id in requests
    )
    if not same(profit, plan.profit):
        yield f"the plan's profit is {profit}, reported as {plan.profit}"
    if plan.bound < profit and not same(plan.bound, profit):
        yield f"the bound {plan.bound} is below the profit {profit}"
    elif plan.optimal and plan.objective == "profit" and not same(plan.bound, plan.profit):
        yield f"the plan is called optimal, but its bound {plan.bound} is above its profit"
    if plan.slots_used is not None:
        ends = (block.first_slot + block.slots for given in plan.assignments for block in given.blocks)
        if (used := max(ends, default=0)) != plan.slots_used:
            yield f"the plan uses {used} slots, reported as {plan.slots_used}"
        if (plan.slots_bound or 0) > used:
            yield f"slots_bound {plan.slots_bound} is above the {used} slots used"
        if plan.optimal and plan.slots_bound != plan.slots_used:
            yield f"the plan is called optimal, but slots_bound is {plan.slots_bound}"
