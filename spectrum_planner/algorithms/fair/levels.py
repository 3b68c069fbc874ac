"""Whole slots, a level at a time: as many requests as possible reach each width before any goes beyond it."""

from dataclasses import replace
from itertools import pairwise

from spectrum_planner.algorithms.exact.solver import build, less_split, run
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem

_MOVES_A_LEVEL = 40_000
_MOST_SEARCHES = 40
_WEIGHT = 1_000
_TEMPERATURE_SCALE = 0.03  # Low, so that a request is seldom given up without another in its place.


def _search(problem: Problem, start: Allocation, budget: Budget, moves: int) -> Allocation:
    from spectrum_planner.algorithms.search.improve import serve_most

    return serve_most(problem, start, budget, moves, _TEMPERATURE_SCALE)


def serve_all_possible(problem: Problem, start: Allocation, budget: Budget) -> Allocation:
    """Search for a plan that serves as many requests as possible, each at its least width."""

    def counted(_: int, option: Option) -> Option:
        return option.resized(option.least, option.least).worth(_WEIGHT)

    return _search(problem.mapped(counted), start, budget, 10 * _MOVES_A_LEVEL)


def raise_by_levels(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """Widen a plan fairly, by offering the narrowest requests one more carrier again and again.

    A request that cannot get its carrier keeps its width for good. No request ever loses width.
    """
    rising, searches = set(allocation), _MOST_SEARCHES
    while rising := {
        each for each in rising if allocation[each].width < problem.option(each, allocation[each]).most
    }:
        level = min(allocation[each].width for each in rising)
        # Once the time is up, everyone is offered everything in one last pass.
        offered = {each for each in rising if allocation[each].width == level or budget.over}
        if budget.over:
            return first_fit(problem, sorted(offered, key=lambda each: allocation[each].width), allocation)
        step = _next_level(problem, allocation, offered)
        raised = first_fit(step, sorted(offered), allocation)
        if searches and step.value(raised) < step.everything:
            searches -= 1
            raised = _search(step, raised, budget.share(0.2), _MOVES_A_LEVEL)
        rising -= {each for each in offered if raised[each].width == level}
        allocation = raised
    return allocation


def _next_level(problem: Problem, allocation: Allocation, offered: set[int]) -> Problem:
    """Everyone served keeps their width, on any route; those `offered` may take one more carrier."""

    def held(request: int, option: Option) -> Option | None:
        given = allocation.get(request)
        if (
            not given
            or option.step != problem.option(request, given).step
            or not option.least <= given.width <= option.most
        ):
            return None
        most = min(option.most, given.width + option.step * (request in offered))
        return option._replace(least=given.width, most=most, unit=_WEIGHT, cap=most // option.step * _WEIGHT)

    return replace(problem.mapped(held), required=frozenset(allocation))


def fairest_by_cp_sat(problem: Problem, budget: Budget) -> Allocation | None:
    """The proved fairest plan of a small problem, or None.

    For k = 1, 2, … it maximises the sum of the k smallest widths, which is the largest value of
    k·t − Σ max(0, t − w) over all t, and then holds that sum. Profit breaks the ties that are left.
    """
    if (exact := build(problem, budget)) is None:
        return None
    model, widths, allocation = exact.model, list(exact.widths().values()), {}
    levels = [model.new_int_var(0, problem.slots, "") for _ in widths]
    for lower, higher in pairwise(levels):
        model.add(lower <= higher)
    for k, level in enumerate(levels, start=1):
        shortfalls = [model.new_int_var(0, problem.slots, "") for _ in widths]
        for shortfall, width in zip(shortfalls, widths):
            model.add(shortfall >= level - width)
        smallest = k * level - sum(shortfalls)
        model.maximize(smallest)
        solver, status = run(exact, budget, effort=0.5)
        if status != "OPTIMAL":
            return None
        model.add(smallest >= solver.value(smallest))
        allocation = exact.allocation(solver)
    model.maximize(value := exact.value(1 + problem.everything // 2**48))
    solver, status = run(exact, budget, effort=0.5)
    if status in ("OPTIMAL", "FEASIBLE"):
        model.add(value >= solver.value(value))
        allocation = exact.allocation(solver)
    return less_split(exact, allocation, budget)
