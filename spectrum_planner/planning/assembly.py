"""From an allocation to a plan in the engineer's words, and from a conflict to a message."""

import math
from collections.abc import Sequence
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, OUT_OF_REACH, Assignment, Block, Plan
from spectrum_planner.planning.carrying import NotCarried
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build import why_unserved
from spectrum_planner.problem.problem import Problem, Route, slots_used
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import counted, listed, quoted

Routes = Sequence[Sequence[Route]]
_ALONE = {
    NO_ROUTE: "no route joins the ends of",
    OUT_OF_REACH: "no transceiver mode reaches over the routes of",
    NO_SPECTRUM: "even with no other request, the band and its reserved ranges leave no room for",
}


def assemble(
    scenario: Scenario, problem: Problem, routes: Routes, outcome: Outcome, options: Options, seconds: float
) -> Plan:
    value = problem.value(outcome.allocation)
    bound = problem.everything if outcome.bound is None else outcome.bound
    by_profit = options.objective == "profit"
    return Plan(
        scenario=scenario.name,
        mode=options.mode,
        objective=options.objective,
        algorithm=outcome.algorithm,
        profit=as_number(value * problem.worth),
        bound=as_number(bound * problem.worth),
        optimal=value >= bound if by_profit else outcome.optimal,
        seconds=round(seconds, 3),
        assignments=tuple(
            _assignment(scenario, problem, routes, outcome, each) for each in range(len(routes))
        ),
        slots_used=slots_used(outcome.allocation) if options.objective == "spectrum" else None,
        slots_bound=outcome.slots_bound,
        guarantee=None if outcome.ratio is None else _guarantee(outcome.ratio),
        certified=None if outcome.ratio is None else value >= outcome.ratio * bound,
        notes=tuple(outcome.notes),
    )


def _guarantee(ratio: Fraction) -> str:
    return "the optimum" if ratio == 1 else f"at least {math.floor(ratio * 1000) / 10:g}% of the optimum"


def _assignment(
    scenario: Scenario, problem: Problem, routes: Routes, outcome: Outcome, number: int
) -> Assignment:
    request, given = scenario.requests[number], outcome.allocation.get(number)
    share = held_by = None
    if outcome.fair_shares is not None:
        fraction, link = outcome.fair_shares.get(number, (Fraction(0), None))
        share, held_by = (
            as_number(fraction),
            None if link is None else scenario.links[problem.link_numbers[link]].id,
        )
    if given is None:
        reason = why_unserved(scenario, request, routes[number])
        gbps = None if request.max_gbps is None else 0
        return Assignment(id=request.id, reason=reason, gbps=gbps, fair_share=share, held_by=held_by)
    option, grid = problem.option(number, given), scenario.grid
    (lightpath,) = option.lightpaths
    mode = None if lightpath.mode is None else scenario.modes[lightpath.mode]
    return Assignment(
        id=request.id,
        route=scenario.network.sites_along(request.source, lightpath.route),
        links=tuple(scenario.links[link].id for link in lightpath.route),
        slots=given.width,
        profit=as_number(option.value(given.width) * problem.worth),
        blocks=tuple(_block(grid, *block) for block in given.blocks),
        gbps=as_number(min(as_fraction(request.max_gbps), given.width // mode.slots * as_fraction(mode.gbps)))
        if mode
        else None,
        transceiver_mode=mode.name if mode else None,
        fair_share=share,
        held_by=held_by,
    )


def _block(grid: Grid, first_slot: int, slots: int) -> Block:
    n, m = grid.itu(first_slot, slots)
    return Block(first_slot, slots, n, m, grid.thz(first_slot + slots / 2))


def explain(scenario: Scenario, routes: Routes, failure: NotCarried, objective: str) -> RequiredNotServed:
    problem, conflict = failure.problem, failure.conflict
    names = [scenario.requests[each].id for each in (conflict.requests if conflict else failure.left_out)]
    if conflict is None:
        closest = f" The closest attempt left out {listed(names)}." if names else ""
        message = (
            f"Not found: no plan that serves all required requests turned up, though one may exist.{closest} "
            "Try the algorithm auto with a longer time limit."
        )
        return RequiredNotServed(message, False, names)
    links = [scenario.links[problem.link_numbers[link]].id for link in conflict.links]
    if conflict.need:
        guards = ", guards included," if problem.guard else ","
        why = f"link {quoted(links[0])} has {conflict.have} slots{guards} and {conflict.need} are needed by"
    elif links:
        why = f"the links {listed(links)} cannot together carry"
    elif len(names) == 1:
        why = _ALONE[
            why_unserved(scenario, scenario.requests[conflict.requests[0]], routes[conflict.requests[0]])
        ]
    else:
        why = "no arrangement of slots holds all of"
    scope = (
        " on the candidate routes"
        if any(len(routes[each]) >= scenario.k_routes for each in conflict.requests)
        and scenario.network.has_loops
        else ""
    )
    message = (
        f"Proved impossible{scope}: {why} the required request{'s' * (len(names) > 1)} {listed(names, 30)}."
    )
    if objective == "spectrum":
        message += " The objective spectrum makes every request required."
    if problem.max_blocks and not links and all(problem.options[each] for each in conflict.requests):
        message += f" This holds with at most {counted(problem.max_blocks, 'block')} a request; more may fit."
    return RequiredNotServed(message, True, names, links)
