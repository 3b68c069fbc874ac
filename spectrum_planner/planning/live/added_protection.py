"""A live request that gains protection keeps its working lightpaths. The protection is planned as a request of its own.

That goes before every optional request. Where it finds no room, the live request stays unprotected.
"""

from contextlib import suppress
from dataclasses import fields, replace
from functools import partial

from spectrum_planner.algorithms.greedy.shortening import shortened
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import PROTECTION
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment
from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.live.staying import LiveRequest
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.planning.objectives.most_profit import most_profit
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import AddedProtection, AllowedRoutes, as_protection
from spectrum_planner.scenario.scenario import Scenario

_SHARE = 0.25  # Of a time limit.


def protection_request(scenario: Scenario, allowed: AllowedRoutes, live: LiveRequest) -> AddedProtection:
    """It earns nothing, and carries what the working route does. Beside one lightpath it has that one's mode."""
    assert live.gained
    request, given, (lightpath, blocks) = as_protection(live.request), live.given, live.lightpaths[0]
    if lightpath.mode is None:
        request = replace(request, min_slots=given.slots, max_slots=given.slots)
    elif given.lightpaths:
        request = replace(request, min_gbps=given.gbps, max_gbps=given.gbps)
    else:
        mode = scenario.modes[lightpath.mode]
        gbps = as_number(given.slots // mode.slots * as_fraction(mode.gbps))
        request = replace(request, min_gbps=gbps, max_gbps=gbps, modes=(mode.name,))
    request = replace(request, profit=0, required=True, diverse=None)
    barred = allowed.finder.shared_risks.barred_by(live.working_route, allowed.disjointness(request, request))
    is_optical, is_shared = (live.gained.protection == kind for kind in (OPTICAL, SHARED))
    # Those two take no regenerator. Nor can closed slots pin several blocks that have guards between them.
    if ((is_optical or is_shared) and given.lightpaths) or (
        is_optical and len(blocks) > 1 and scenario.guard_slots
    ):
        barred = frozenset(range(len(scenario.links)))
    columns = {each.name: getattr(request, each.name) for each in fields(Request)}
    backs_up = tuple(live.working_route) if is_shared else ()
    return AddedProtection(**columns, barred=barred, blocks=blocks if is_optical else (), backs_up=backs_up)


def with_protection(working: Assignment, added: Assignment) -> Assignment:
    """One assignment from those of a live request and of its added protection."""
    if not added.blocks:
        return replace(working, reason=LEFT_UNPROTECTED)
    protection = (replace(path, role=PROTECTION) for path in added.paths)
    profit = as_number(as_fraction(working.profit) + as_fraction(added.profit))
    return replace(working, lightpaths=(*working.paths, *protection), profit=profit)


def with_protection_that_fits(task: Task) -> Task:
    """The task with only as much of the added protection as a first, short plan finds room for."""
    if not (added := task.problem.added_protection):
        return task
    fitting = _most_protected(task)
    if not (left_out := added.keys() - fitting.keys()):
        return task
    without = partial(_without, left_out=frozenset(left_out))
    return replace(
        task, problem=without(task.problem), candidates=lambda: without(task.candidates()), fitting=fitting
    )


def _most_protected(task: Task) -> Allocation:
    """A plan of the required requests and of as much added protection as is found. Empty if those do not fit."""
    problem = task.candidates() if task.options.algorithm == "first-fit" else task.problem
    added = problem.added_protection
    least = all_at_minimum(problem) if task.options.objective == "spectrum" else required_only(problem)
    counted = least.mapped(lambda request, option: option.worth(1) if request in added else option)
    counted = replace(counted, required=least.required - added.keys())
    budget = replace(task.budget.share(_SHARE), progress=None)
    try:
        outcome = most_profit(
            replace(task, problem=counted, candidates=lambda: counted, budget=budget, contiguous=None)
        )
    except NotFitted:
        return {}
    # Prices may have added options, which the task's own problem lacks.
    return {
        request: given
        for request, given in _with_long_routes(outcome.problem, outcome.allocation, task.budget).items()
        if given.option < len(problem.options[request])
    }


def _with_long_routes(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """The search passes over very long detours, but protection is wanted on any route with room."""
    if problem.free_routing and not problem.added_protection.keys() <= allocation.keys():
        new = {request: given for request, given in allocation.items() if request not in problem.live}
        around_live = frozen(problem, allocation) if problem.live else problem
        with suppress(NotCompiled):
            return allocation | shortened(around_live, new, problem.finder.graph, budget)
    return allocation


def _without(problem: Problem, left_out: frozenset[int]) -> Problem:
    return replace(
        problem.mapped(lambda request, option: None if request in left_out else option),
        required=problem.required - left_out,
        unlisted={request: each for request, each in problem.unlisted.items() if request not in left_out},
        base=problem.base + problem.worth * sum(problem.added_protection[each] for each in left_out),
    )
