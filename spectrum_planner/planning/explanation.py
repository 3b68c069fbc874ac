"""Say why the required requests are not all served, and whether that is proved."""

from collections import defaultdict

from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, ON_CANDIDATES, OUT_OF_REACH
from spectrum_planner.planning.conflicts import NotCarried
from spectrum_planner.problem.allowed import AllowedRoutes
from spectrum_planner.problem.build import on_candidates, why_unserved
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import counted, listed, printable, quoted

_MOST_RULES = 4
_ALONE = {
    NO_ROUTE: "no route joins the ends of",
    OUT_OF_REACH: "no transceiver mode reaches over the routes of",
    NO_SPECTRUM: "even with no other request, the band and its reserved ranges leave no room for",
}


def ruled_out(scenario: Scenario, problem: Problem) -> list[str]:
    """A note for each rule that leaves some requests with no route."""
    routeless = [request for request, routes in zip(scenario.requests, problem.routes) if not routes]
    allowed, by_rule = AllowedRoutes(scenario), defaultdict(list)
    for request in routeless:
        by_rule[allowed.why_none(request)].append(request.id)
    notes = [
        f"With {printable(rule)}, no route is left for {listed(names, 5)}."
        for rule, names in by_rule.items()
        if rule
    ]
    more = len(notes) - _MOST_RULES
    return [
        *notes[:_MOST_RULES],
        *[f"The report names {counted(more, 'more rule')} with that effect."] * (more > 0),
    ]


def explain(scenario: Scenario, failure: NotCarried, objective: str) -> RequiredNotServed:
    problem, conflict, routes = failure.problem, failure.conflict, failure.problem.routes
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
    elif len(names) == 1 and (
        rule := AllowedRoutes(scenario).why_none(scenario.requests[conflict.requests[0]])
    ):
        why = f"with {printable(rule)}, no route is left for"
    elif len(names) == 1:
        why = _ALONE[
            why_unserved(scenario, scenario.requests[conflict.requests[0]], routes[conflict.requests[0]])
        ]
    else:
        why = "no arrangement of slots holds all of"
    scope = (
        ON_CANDIDATES
        if any(len(routes[each]) >= scenario.k_routes for each in conflict.requests)
        and on_candidates(scenario)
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
