"""Hold a plan to every rule."""

from collections.abc import Iterable
from dataclasses import replace

from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import TrunkRequest
from spectrum_planner.scenario.carriers import as_carriers
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.earlier import Earlier, earlier_of
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.rules.claims import claim_faults
from spectrum_planner.verify.rules.clashes import clash_faults
from spectrum_planner.verify.rules.disjoint import diversity_faults
from spectrum_planner.verify.rules.listing import listing_faults
from spectrum_planner.verify.rules.live import live_faults
from spectrum_planner.verify.rules.live_trunks import live_trunk_faults
from spectrum_planner.verify.rules.moves import move_faults
from spectrum_planner.verify.rules.profit import earned
from spectrum_planner.verify.rules.trunks import trunk_faults
from spectrum_planner.verify.rules.upgrades import upgrade_faults


def _request_faults(case: Case) -> Iterable[str]:
    for given in case.plan.assignments:
        if request := case.requests.get(given.id):
            yield from (
                f"{case.named(given.id)}: {fault}" for fault in faults_of(Served(case, request, given))
            )


def _lightpath_faults(case: Case) -> Iterable[str]:
    """The rules of any request, for each trunk. Its profit is not the plan's to state."""
    for given in case.plan.assignments:
        if isinstance(request := case.requests.get(given.id), TrunkRequest) and given.blocks:
            priced = replace(given, profit=earned(case.scenario, request, given), reason=None)
            yield from (
                f"{case.named(given.id)}: {fault}" for fault in faults_of(Served(case, request, priced))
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
    # The rules on spectrum see each trunk as a request.
    carriers = Case(*as_carriers(scenario, plan)) if plan.trunks else case
    return [
        *move_faults(carriers),
        *listing_faults(case),
        *_request_faults(case),
        *trunk_faults(case),
        *(_lightpath_faults(carriers) if plan.trunks else ()),
        *clash_faults(carriers),
        *diversity_faults(case),
        *upgrade_faults(carriers),
        *claim_faults(case),
        *((*live_faults(carriers, earlier), *live_trunk_faults(case, earlier)) if earlier else ()),
    ]


def require_valid(scenario: Scenario, plan: Plan, start: Plan | None = None) -> None:
    """Raise InputError if the plan has faults. It guards whatever shows or exports a plan from elsewhere."""
    if faults := check(scenario, plan, start):
        raise InputError(
            "The plan does not fit the scenario. Plan again, or mend what `check` names:", *faults[:5]
        )
