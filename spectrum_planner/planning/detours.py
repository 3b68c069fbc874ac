"""The last step of a plan on any route: a request takes a longer route only for gain."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from spectrum_planner.algorithms.fair.shares import fair_shares
from spectrum_planner.algorithms.greedy.shortening import shortened
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import NotCompiled
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.planning.fair_filling import sorted_widths
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.live import around_live
from spectrum_planner.problem.problem import Option, Problem
from spectrum_planner.problem.trips import Roads

_OWN_ROUTES = ("first-fit", "fair-hub")  # Their routes are part of what they are.
_GRACE_SECONDS = 60


def without_detours(outcome: Outcome, task: Task) -> Outcome:
    scenario, options = task.scenario, task.options
    if scenario.routing != ANY_ROUTE or not scenario.network.has_loops or options.algorithm in _OWN_ROUTES:
        return outcome
    problem, allocation = outcome.problem, outcome.allocation
    if options.objective == "spectrum":
        problem = _at_least_widths(problem.narrowed(problem.top(allocation)))
    # The pass runs even when the time is up, but it does not wait for the compiler after Ctrl-C.
    budget = replace(task.budget, deadline=task.budget.clock.now() + _GRACE_SECONDS)
    with suppress(NotCompiled):
        shorten = partial(shortened, roads=Roads(scenario.network, scenario.optics), budget=budget)
        allocation = around_live(problem, allocation, shorten)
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


def _at_least_widths(problem: Problem) -> Problem:
    def held(_: int, option: Option) -> Option:
        return option._replace(most=option.least, unit=0, cap=0)

    return problem.mapped(held)
