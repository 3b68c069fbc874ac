"""Hold a plan to every rule."""

from collections.abc import Callable, Iterable

from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.earlier import Earlier, earlier_of
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.rules.claims import claim_faults
from spectrum_planner.verify.rules.clashes import clash_faults
from spectrum_planner.verify.rules.disjoint import diversity_faults
from spectrum_planner.verify.rules.listing import listing_faults
from spectrum_planner.verify.rules.live import live_faults
from spectrum_planner.verify.rules.moves import move_faults
from spectrum_planner.verify.rules.upgrades import upgrade_faults
from spectrum_planner.words import quoted

PlanRule = Callable[[Case], Iterable[str]]


def _request_faults(case: Case) -> Iterable[str]:
    for given in case.plan.assignments:
        if request := case.requests.get(given.id):
            for fault in faults_of(Served(case, request, given)):
                yield f"request {quoted(given.id)}: {fault}"


_FOR_THE_PLAN: tuple[PlanRule, ...] = (
    move_faults,
    listing_faults,
    _request_faults,
    clash_faults,
    diversity_faults,
    upgrade_faults,
    claim_faults,
)


def check(
    scenario: Scenario, plan: Plan, start: Plan | None = None, max_moves: int | None = None
) -> list[str]:
    """Every fault of the plan, in words. An empty list means that it is valid.

    With `start`, the earlier plan, every live request must be where it was unless the plan moves it.
    `max_moves` limits the moves, as the plan's own limit does.
    """
    if not isinstance(scenario, Scenario) or not isinstance(plan, Plan):
        raise InputError("Give a Scenario and then a Plan. Read them from files with load and load_plan.")
    faults = faults_after(scenario, plan, None if start is None else earlier_of(scenario, start))
    if max_moves is not None and len(plan.moves) > max_moves:
        faults.append(f"the plan has {len(plan.moves):,} moves, over the limit of {max_moves:,}")
    return faults


def faults_after(scenario: Scenario, plan: Plan, earlier: Earlier | None) -> list[str]:
    case = Case(scenario, plan)
    faults = [fault for rule in _FOR_THE_PLAN for fault in rule(case)]
    return [*faults, *(live_faults(case, earlier) if earlier else ())]


def require_valid(scenario: Scenario, plan: Plan, start: Plan | None = None) -> None:
    """Raise InputError if the plan has faults. It guards whatever shows or exports a plan from elsewhere."""
    if faults := check(scenario, plan, start):
        raise InputError(
            "The plan does not fit the scenario. Plan again, or mend what `check` names:", *faults[:5]
        )
