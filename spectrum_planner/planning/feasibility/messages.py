"""Say why the required requests are not all served, and whether that is proved."""

from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.model.plan import (
    AT_MINIMUM,
    NO_DISJOINT_ROUTE,
    NO_ROUTE,
    NO_SPECTRUM,
    ON_CANDIDATES,
    OUT_OF_REACH,
)
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.words import counted, listed, printable, quoted

_ALONE = {
    NO_ROUTE: "no route joins the ends of",
    OUT_OF_REACH: "no transceiver mode reaches over the routes of",
    NO_DISJOINT_ROUTE: "no two disjoint routes join the ends of",
    NO_SPECTRUM: "even with no other request, the band and its reserved ranges leave no room for",
}
_BESIDE_LIVE = "even with no other new request, the reserved ranges and the live channels leave no room for"


def required_not_served(task: Task, failure: NotFitted) -> RequiredNotServed:
    scenario, problem, conflict = task.scenario, failure.problem, failure.conflict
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
    links, cause = [scenario.links[problem.link_numbers[link]].id for link in conflict.links], ""
    if len(blamed) < len(conflict.requests):
        why = "the live channels leave no room for"
    elif conflict.need:
        guards = ", guards included," if problem.guard else ","
        why = f"link {quoted(links[0])} has {conflict.have} slots{guards} and {conflict.need} are needed by"
    elif links:
        why = f"the links {listed(links)} cannot together carry"
    elif len(names) == 1:
        reason = problem.why_unserved(blamed[0])
        why = _BESIDE_LIVE if reason == NO_SPECTRUM and task.max_moves is not None else _ALONE[reason]
        cause = printable(Obstacles(scenario).against(scenario.requests[blamed[0]], reason))
    else:
        why = f"no arrangement of {'disjoint routes and slots' if problem.disjoint_from else 'slots'} holds all of"
    may_have_more_routes = any(len(problem.routes[each]) >= scenario.k_routes for each in conflict.requests)
    scope = ON_CANDIDATES if may_have_more_routes and on_candidates(scenario) else ""
    requests = f"the required request{'s' if len(names) > 1 else ''} {listed(names, 30)}"
    upgraded = ", even with every upgrade" * bool(task.problem.upgrades)
    message = f"Proved impossible{scope}{task.within_moves}{upgraded}: {why} {requests}."
    if cause:
        message += f" {cause[0].upper()}{cause[1:]}."
    if task.options.objective in AT_MINIMUM:
        message += f" The objective {task.options.objective} makes every request required."
    has_other_cause = (
        links
        or cause
        or problem.disjoint_from
        or not all(problem.options[each] for each in conflict.requests)
    )
    if problem.max_blocks and not has_other_cause:
        message += f" This holds with at most {counted(problem.max_blocks, 'block')} a request; more may fit."
    return RequiredNotServed(message, True, names, links)
