"""Hold a plan to every rule."""

from collections.abc import Callable, Iterable

from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.rules.bands import band_faults
from spectrum_planner.verify.rules.claims import claim_faults
from spectrum_planner.verify.rules.clashes import clash_faults
from spectrum_planner.verify.rules.contiguity import contiguity_faults
from spectrum_planner.verify.rules.detour import detour_faults
from spectrum_planner.verify.rules.grid import grid_faults
from spectrum_planner.verify.rules.laser import laser_faults
from spectrum_planner.verify.rules.listing import listing_faults
from spectrum_planner.verify.rules.profit import profit_faults
from spectrum_planner.verify.rules.required import required_faults
from spectrum_planner.verify.rules.route import route_faults
from spectrum_planner.verify.rules.route_limits import route_limit_faults
from spectrum_planner.verify.rules.signal import signal_faults
from spectrum_planner.verify.rules.transceiver import transceiver_faults
from spectrum_planner.verify.rules.width import width_faults
from spectrum_planner.words import quoted

RequestRule = Callable[[Served], Iterable[str]]
PlanRule = Callable[[Case], Iterable[str]]

_FOR_EVERY_REQUEST: tuple[RequestRule, ...] = (profit_faults, required_faults)
_FOR_THOSE_WITH_BLOCKS: tuple[RequestRule, ...] = (
    *_FOR_EVERY_REQUEST,
    contiguity_faults,
    route_faults,
    route_limit_faults,
    detour_faults,
    transceiver_faults,
    width_faults,
    grid_faults,
    band_faults,
    laser_faults,
    signal_faults,
)


def _request_faults(case: Case) -> Iterable[str]:
    for given in case.plan.assignments:
        if request := case.requests.get(given.id):
            served = Served(case, request, given)
            for rule in _FOR_THOSE_WITH_BLOCKS if given.blocks else _FOR_EVERY_REQUEST:
                for fault in rule(served):
                    yield f"request {quoted(given.id)}: {fault}"


_FOR_THE_PLAN: tuple[PlanRule, ...] = (listing_faults, _request_faults, clash_faults, claim_faults)


def check(scenario: Scenario, plan: Plan) -> list[str]:
    """Every fault of the plan, in words. An empty list means that it is valid."""
    if not isinstance(scenario, Scenario) or not isinstance(plan, Plan):
        raise InputError("Give a Scenario and then a Plan. Read them from files with load and load_plan.")
    case = Case(scenario, plan)
    return [fault for rule in _FOR_THE_PLAN for fault in rule(case)]


def require_valid(scenario: Scenario, plan: Plan) -> None:
    """Raise InputError if the plan has faults. It guards whatever shows or exports a plan from elsewhere."""
    if faults := check(scenario, plan):
        raise InputError(
            "The plan does not fit the scenario. Plan again, or mend what `check` names:", *faults[:5]
        )
