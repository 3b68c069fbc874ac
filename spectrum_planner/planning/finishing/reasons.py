"""Say why requests were left out, where there is more to say than that the spectrum ran out."""

from collections import defaultdict
from dataclasses import replace

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_SPECTRUM, OUT_OF_REACH, Plan
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, printable

_MOST_CAUSES = 3


def with_obstacles(outcome: Outcome, task: Task) -> Outcome:
    """Add a few notes on the rules, the signal or the bands that leave some requests no chance."""
    scenario, by_cause = task.scenario, defaultdict(list)
    obstacles = Obstacles(scenario)
    for number, request in enumerate(scenario.requests):
        if number in outcome.allocation or number in outcome.problem.added_protection:
            continue
        reason = outcome.problem.why_unserved(number)
        # One note for each length would bury the others.
        if reason == OUT_OF_REACH and not scenario.optics.modes:
            by_cause["no way was found that is within the reach of a mode"].append(request.id)
        elif cause := obstacles.against(request, reason):
            by_cause[cause].append(request.id)
        if len(by_cause) > _MOST_CAUSES:
            break
    notes = [f"Cannot serve {listed(names, 5)}: {printable(cause)}." for cause, names in by_cause.items()]
    if len(notes) > _MOST_CAUSES:
        notes[_MOST_CAUSES:] = ["The report says why others cannot be served."]
    return outcome.noting(*notes)


def with_diverse_reasons(scenario: Scenario, plan: Plan) -> Plan:
    """Blame the lack of a disjoint route where a request and a served one of its group need the same thing."""
    diverse = [pair for pair in zip(scenario.requests, plan.assignments) if pair[0].diverse]
    if not (left_out := [request for request, given in diverse if given.reason == NO_SPECTRUM]):
        return plan
    obstacles, served = Obstacles(scenario), [request for request, given in diverse if given.blocks]
    blamed = {request.id for request in left_out if obstacles.in_group(request, served)}
    marked = (
        replace(each, reason=NO_DISJOINT_ROUTE) if each.id in blamed else each for each in plan.assignments
    )
    return replace(plan, assignments=tuple(marked))
