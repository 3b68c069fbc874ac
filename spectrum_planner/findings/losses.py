"""Who got less than they asked for, and what stood in their way."""

from collections.abc import Sequence
from typing import NamedTuple

from spectrum_planner.findings.link_use import LinkUse
from spectrum_planner.findings.lit_routes import LitRoutes
from spectrum_planner.findings.service import asked, is_partial
from spectrum_planner.model.plan import NO_ROUTE, OUT_OF_REACH, Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import counted


class Loss(NamedTuple):
    row: int  # The request's place in the scenario.
    request: Request
    given: Assignment
    profit: float


def losses(scenario: Scenario, pairs: Sequence[tuple[Request, Assignment]]) -> list[Loss]:
    """The requests that got less than they asked for, with the income that each missed, the largest first."""
    found = [
        Loss(row, request, given, request.profit * (asked(scenario, request) - (given.gbps or given.slots)))
        for row, (request, given) in enumerate(pairs)
        if not given.is_served or is_partial(scenario, request, given)
    ]
    return sorted(found, key=lambda loss: -loss.profit)


def why_lost(
    loss: Loss,
    scenario: Scenario,
    problem: Problem,
    uses: Sequence[LinkUse],
    prices: Sequence[float],
    lit_routes: LitRoutes,
) -> str:
    """A short reason why a request got less than it asked for.

    If spectrum ran out, it names the tightest link of the request's route, or of its shortest lit one if
    it is unserved.
    """
    if loss.given.reason in (NO_ROUTE, OUT_OF_REACH):
        return "No route" if loss.given.reason == NO_ROUTE else "Out of reach of every mode"
    options = problem.options[loss.row]
    if not options:
        is_client = scenario.is_client(scenario.requests[loss.row])
        return "No chain of trunks with room was found" if is_client else "Wider than the band"
    costs = {mode.name: mode for mode in scenario.modes if mode.cost and scenario.states_profit}
    mode = costs.get(loss.given.transceiver_mode or "")
    if mode and min(loss.profit, loss.request.profit * mode.gbps) <= 2 * mode.cost * len(loss.given.paths):
        return "A further carrier would cost more than it earns"
    route = [scenario.network.link_number[name] for place in loss.given.places for name in place.links]
    option = options[0] if route else lit_routes.first_lit(loss.request, options)
    if option is None:
        return f"No lit route was found. Dark: {uses[lit_routes.dark_on(options[0])[0]].name}"
    route = route or [link for lightpath in option.every_lightpath() for link in lightpath.route]
    link = min(route, key=lambda link: (uses[link].widest_hole, -prices[link]))
    use, needed = uses[link], option.step if loss.given.blocks else option.least
    where = use.name + f", with {counted(use.dark, 'slot')} dark" * bool(use.dark)
    if not use.free:
        return f"Full: {where}"
    if use.widest_hole < needed:
        return f"At most {counted(use.widest_hole, 'slot')} free together: {where}"
    or_group = ", or its diverse group is in the way" * bool(loss.request.diverse)
    return f"Holes do not line up{or_group}; tightest: {where}"
