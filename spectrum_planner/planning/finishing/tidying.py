"""The last step of a plan: a request takes a longer route, or a regenerator, only for gain."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from spectrum_planner.algorithms.fair.shares import fair_shares
from spectrum_planner.algorithms.greedy.shortening import shortened
from spectrum_planner.algorithms.greedy.simplifying import simplified
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import NotCompiled
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.planning.objectives.fair.widths import sorted_widths
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.live import around_live
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.graph import RoutingGraph

_OWN_ROUTES = ("first-fit", "fair-hub")  # Their routes are part of what they are.
_GRACE_SECONDS = 60


def without_detours(outcome: Outcome, task: Task) -> Outcome:
    scenario, options = task.scenario, task.options
    has_detours = (
        scenario.routing == ANY_ROUTE and scenario.network.has_loops and options.algorithm not in _OWN_ROUTES
    )
    if not has_detours and not outcome.problem.is_coupled:
        return outcome
    problem, allocation = outcome.problem, outcome.allocation
    if task.budget.over and not problem.is_coupled and _all_shortest(problem, allocation):
        return outcome
    if options.objective == "spectrum":
        problem = _at_least_widths(problem.narrowed(problem.top(allocation)))
    # The pass runs even when the time is up, but it does not wait for the compiler after Ctrl-C.
    budget = replace(task.budget, deadline=task.budget.clock.now() + _GRACE_SECONDS)
    graph = RoutingGraph(scenario.network, scenario.optics)
    with suppress(NotCompiled):
        if has_detours:
            allocation = around_live(problem, allocation, partial(shortened, graph=graph, budget=budget))
    if problem.is_coupled:
        problem, allocation = simplified(problem, allocation, graph, budget)
        return replace(outcome, problem=problem, allocation=allocation)
    if allocation == outcome.allocation:
        return outcome
    if outcome.fair_shares is None:
        return replace(outcome, allocation=allocation)
    chosen = {request: problem.option(request, given) for request, given in allocation.items()}
    # A more efficient mode takes fewer slots, and a proof about the old widths then says nothing.
    optimal = outcome.optimal and sorted_widths(problem, allocation) == sorted_widths(
        problem, outcome.allocation
    )
    notes = tuple(note for note in outcome.notes if optimal or not isinstance(note, Claim))
    shares = {**outcome.fair_shares, **fair_shares(problem, chosen)}
    return replace(outcome, allocation=allocation, fair_shares=shares, optimal=optimal, notes=notes)


def _all_shortest(problem: Problem, allocation: Allocation) -> bool:
    return all(
        problem.option(request, given).route == problem.routes[request][0]
        for request, given in allocation.items()
    )


def _at_least_widths(problem: Problem) -> Problem:
    unlisted = {request: unlisted.at_minimum() for request, unlisted in problem.unlisted.items()}
    return replace(problem.mapped(lambda _, option: option.at_minimum()), unlisted=unlisted)
