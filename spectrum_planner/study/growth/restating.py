"""Turn a plan that was made at other prices, or for other requests, into the plan of one period."""

from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import KEPT, MOVED, NEW
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import full_income, income, outlay
from spectrum_planner.scenario.carriers import as_carriers
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of, needed_by, places_of
from spectrum_planner.verify.earlier import Earlier

_Lit = TypeVar("_Lit", bound=Assignment)


def restated(scenario: Scenario, plan: Plan, earlier: Earlier | None) -> Plan:
    """The plan's places for this scenario's requests, at the true prices. It buys only what those places need.

    What was proved of the plan does not hold for this scenario, so it keeps only the bounds that always do.
    """
    by_id, moved = {each.id: each for each in plan.assignments}, {move.id for move in plan.moves}
    live = {*earlier.live, *earlier.clients} if earlier else set()

    def marked(given: _Lit) -> _Lit:
        change = MOVED if given.id in moved else KEPT if given.id in live else NEW
        return replace(given, change=change if given.is_served and plan.max_moves is not None else None)

    assignments = tuple(marked(_priced(scenario, each, by_id[each.id])) for each in scenario.requests)
    ridden = live.union(*(each.trunks for each in assignments))
    plan = replace(
        plan,
        assignments=assignments,
        trunks=tuple(marked(each) for each in plan.trunks if each.id in ridden),
        released=earlier.plan.released if earlier else (),
    )
    if scenario.upgrades:
        owned = earlier.plan.upgrades if earlier else ()
        bought = tuple(each for each in needed_by(scenario, places_of(plan)) if each not in owned)
        plan = replace(plan, upgrades=bought, earlier_upgrades=owned)
    return _totalled(scenario, plan)


def _priced(scenario: Scenario, request: Request, given: Assignment) -> Assignment:
    if request.max_gbps and given.blocks:
        modes = {mode.name: mode for mode in scenario.modes}
        carriers = ((path.slots, modes[path.transceiver_mode or ""]) for path in given.paths)
        rate = min(slots // mode.slots * as_fraction(mode.gbps) for slots, mode in carriers)
        given = replace(given, gbps=min(request.max_gbps, as_number(rate)))
    cost = outlay(scenario, request, given.paths) + _switching(scenario, given)
    return replace(given, profit=as_number(income(request, given.gbps or given.slots) - cost))


def _switching(scenario: Scenario, given: Assignment) -> Fraction:
    return as_fraction(scenario.switch_cost) * as_fraction(given.gbps or 0) * len(given.trunks[1:])


def _totalled(scenario: Scenario, plan: Plan) -> Plan:
    carriers, lit = as_carriers(scenario, plan) if plan.trunks else (scenario, plan)
    requests = {each.id: each for each in carriers.requests}
    cost = cost_of(scenario, plan.upgrades or ())
    cost += sum(outlay(scenario, requests[each.id], each.paths) for each in lit.assignments)
    cost += sum(_switching(scenario, each) for each in plan.assignments if each.trunks)
    earned = sum(
        income(each, given.gbps or given.slots) for each, given in zip(scenario.requests, plan.assignments)
    )
    most = sum((full_income(each) for each in scenario.requests), Fraction(0))
    serves_all = plan.served == len(scenario.requests)
    return replace(
        plan,
        objective="cost" if serves_all else "profit",
        profit=as_number(earned - cost),
        bound=as_number(most),
        cost=as_number(cost),
        cost_bound=0 if serves_all else None,
        optimal=serves_all and not cost,
        carries_most=None,
        guarantee=None,
        certified=None,
        notes=("This is one period of a growth study. It was chosen with the other periods in mind.",),
    )
