"""The fairest plan. Where all requests share a site, the routes of fair-hub compete with the usual ones."""

from contextlib import suppress
from dataclasses import replace

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.errors import InputError
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.objectives.fair.hub_routes import (
    HubRoutes,
    hub_routes,
    on_hub_routes,
    on_own_problem,
    with_bound_over_both,
)
from spectrum_planner.planning.objectives.fair.widths import fairest_on_routes, sorted_widths
from spectrum_planner.planning.task import Task
from spectrum_planner.routing.allowed import on_candidates


def fairest(task: Task) -> Outcome:
    if (hub := _hub_if_any(task)) is None:
        return fairest_on_routes(task.problem, task.budget)
    try:
        usual = fairest_on_routes(task.problem, task.budget.share(0.5))
    except NotFitted:
        if from_hub := _from_hub(task, hub):
            return _as_winner(task, hub, from_hub)
        raise
    from_hub = _from_hub(task, hub)
    return _as_winner(task, hub, from_hub) if from_hub and _widths(from_hub) > _widths(usual) else usual


def _hub_if_any(task: Task) -> HubRoutes | None:
    if task.options.algorithm == "auto" and task.scenario.network.has_loops:
        with suppress(InputError):
            return hub_routes(task.scenario)
    return None


def _from_hub(task: Task, hub: HubRoutes) -> Outcome | None:
    try:
        return fairest_on_routes(on_hub_routes(task, hub), task.budget)
    except NotFitted:
        return None


def _as_winner(task: Task, hub: HubRoutes, outcome: Outcome) -> Outcome:
    note = f"All requests share {hub.hub}, and fair-hub's routes beat the candidates."
    if not on_candidates(task.scenario):
        outcome = on_own_problem(task, outcome)
    return with_bound_over_both(task, replace(outcome, notes=(note, *outcome.notes), optimal=False))


def _widths(outcome: Outcome) -> list[int]:
    return sorted_widths(outcome.problem, outcome.allocation)
