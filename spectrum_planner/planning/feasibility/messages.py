"""Say why the required requests are not all served, and whether that is proved."""

from collections import defaultdict
from dataclasses import replace

from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.model.plan import (
    NO_DISJOINT_ROUTE,
    NO_ROUTE,
    NO_SPECTRUM,
    ON_CANDIDATES,
    OUT_OF_REACH,
    Plan,
    within_moves,
)
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import counted, listed, printable, quoted

_MOST_CAUSES = 3
_ALONE = {
    NO_ROUTE: "no route joins the ends of",
    OUT_OF_REACH: "no transceiver mode reaches over the routes of",
    NO_DISJOINT_ROUTE: "no two disjoint routes join the ends of",
    NO_SPECTRUM: "even with no other request, the band and its reserved ranges leave no room for",
}


def ruled_out(scenario: Scenario, problem: Problem, allocation: Allocation) -> list[str]:
    """A few notes on the rules, the signal or the bands that leave some requests no chance."""
    obstacles, by_cause = Obstacles(scenario), defaultdict(list)
    for number, request in enumerate(scenario.requests):
        reason = None if number in allocation else problem.why_unserved(number)
        # A reach in km is plain to see, and one note for each length would bury the others.
        if (reason != OUT_OF_REACH or scenario.optics.modes) and (
            cause := obstacles.against(request, reason)
        ):
            by_cause[cause].append(request.id)
            if len(by_cause) > _MOST_CAUSES:
                break
    notes = [f"Cannot serve {listed(names, 5)}: {printable(cause)}." for cause, names in by_cause.items()]
    return [
        *notes[:_MOST_CAUSES],
        *["The report says why others cannot be served."] * (len(notes) > _MOST_CAUSES),
    ]


def with_diverse_reasons(scenario: Scenario, plan: Plan) -> Plan:
    """Blame the lack of a disjoint route where a request and a served one of its group need the same thing."""
    pairs = (
        list(zip(scenario.requests, plan.assignments))
        if any(each.diverse for each in scenario.requests)
        else []
    )
    if not any(request.diverse and given.reason == NO_SPECTRUM for request, given in pairs):
        return plan
    obstacles, served = (
        Obstacles(scenario),
        [request for request, given in pairs if request.diverse and given.blocks],
    )
    assignments = (
        replace(given, reason=NO_DISJOINT_ROUTE)
        if given.reason == NO_SPECTRUM and obstacles.in_group(request, served)
        else given
        for request, given in pairs
    )
    return replace(plan, assignments=tuple(assignments))


def explain(
    scenario: Scenario, failure: NotFitted, objective: str, max_moves: int | None
) -> RequiredNotServed:
    problem, conflict, routes = failure.problem, failure.conflict, failure.problem.routes
    blamed = [
        each for each in (conflict.requests if conflict else failure.left_out) if each not in problem.live
    ]
    names = [scenario.requests[each].id for each in blamed]
    if conflict is None:
        closest = f" The closest attempt left out {listed(names)}." if names else ""
        message = (
            f"Not found: no plan that serves all required requests turned up, though one may exist.{closest} "
            "Try the algorithm auto with a longer time limit."
        )
        return RequiredNotServed(message, False, names)
    links = [scenario.links[problem.link_numbers[link]].id for link in conflict.links]
    cause = ""
    if len(blamed) < len(conflict.requests):
        why = "the live channels leave no room for"
    elif conflict.need:
        guards = ", guards included," if problem.guard else ","
        why = f"link {quoted(links[0])} has {conflict.have} slots{guards} and {conflict.need} are needed by"
    elif links:
        why = f"the links {listed(links)} cannot together carry"
    elif len(names) == 1:
        reason = problem.why_unserved(conflict.requests[0])
        why = _ALONE[reason]
        cause = printable(Obstacles(scenario).against(scenario.requests[conflict.requests[0]], reason))
    else:
        why = f"no arrangement of {'disjoint routes and ' * bool(problem.disjoint_from)}slots holds all of"
    scope = (
        ON_CANDIDATES
        if any(len(routes[each]) >= scenario.k_routes for each in conflict.requests)
        and on_candidates(scenario)
        else ""
    )
    scope += within_moves(max_moves)
    message = (
        f"Proved impossible{scope}: {why} the required request{'s' * (len(names) > 1)} {listed(names, 30)}."
    )
    if cause:
        message += f" {cause[0].upper()}{cause[1:]}."
    if objective in ("spectrum", "cost"):
        message += f" The objective {objective} makes every request required."
    if (
        problem.max_blocks
        and not links
        and not cause
        and not problem.disjoint_from
        and all(problem.options[each] for each in conflict.requests)
    ):
        message += f" This holds with at most {counted(problem.max_blocks, 'block')} a request; more may fit."
    return RequiredNotServed(message, True, names, links)
