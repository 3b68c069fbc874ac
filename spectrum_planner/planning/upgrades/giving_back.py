"""Give back each upgrade that a plan can do without, the dearest first, and pay for the rest."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.exact.solver import solve_with_upgrades
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.options import SEARCHING
from spectrum_planner.planning.task import Task
from spectrum_planner.planning.upgrades.refitting import Search, refitted, still_lit
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, cost_of, needed_by, with_purchase

_TINY = 14  # Requests, for which CP-SAT finds the fewest upgrades.
_WORK_EACH, _MOST_WORK = 1e4, 8e6  # Of the eviction search, for each request and for one upgrade.
# Given a purchase and one of its upgrades: prices for a search without it, or None if none is worth making.
Guide = Callable[[Purchase, int], np.ndarray | None]


def unguided(purchase: Purchase, upgrade: int) -> np.ndarray | None:
    return None


def net_value(problem: Problem, allocation: Allocation) -> int:
    return problem.value(allocation) - cost_of(problem, needed_by(problem, allocation))


def without_needless(
    problem: Problem, allocation: Allocation, budget: Budget, guide: Guide = unguided
) -> Allocation:
    """A plan of no less net value. Requests are left out or narrowed only if they earn no more than an upgrade costs.

    With no `guide`, only first fit looks for other places for them.
    """
    tried, purchase = set[int](), needed_by(problem, allocation)
    while (upgrade := min(purchase - tried, default=None)) is not None and not budget.over:
        budget.report("Giving upgrades back", len(tried) / len(tried | purchase))
        tried.add(upgrade)
        prices, work = guide(purchase, upgrade), min(_WORK_EACH * len(allocation), _MOST_WORK)
        search = None if prices is None else Search(prices, work)
        found = refitted(problem, purchase - {upgrade}, allocation, budget, search)
        if len(found) < len(allocation) and problem.live.keys() <= found.keys():
            if problem.required == allocation.keys() and not problem.everything:
                continue
            bought = with_purchase(problem, purchase - {upgrade})
            fewer = (found, first_fit(bought, start=still_lit(problem, purchase - {upgrade}, allocation)))
            found = max((first_fit(bought, start=each) for each in fewer), key=problem.rank)
        if problem.required <= found.keys() and net_value(problem, found) >= net_value(problem, allocation):
            allocation, purchase = found, needed_by(problem, found)
    return allocation


def paid_for(outcome: Outcome) -> Outcome:
    """The outcome on the plain problem that its purchase leaves. Its bound must be net of the cost already."""
    problem, purchase = outcome.problem, needed_by(outcome.problem, outcome.allocation)
    bound = None if outcome.bound is None else outcome.bound + cost_of(problem, purchase)
    return replace(outcome, problem=with_purchase(problem, purchase), bound=bound)


def with_fewest_upgrades(outcome: Outcome, task: Task) -> Outcome:
    """For the least spectrum, which counts no cost, and so is planned as if every upgrade were free."""
    problem, allocation = outcome.problem, outcome.allocation
    if not problem.upgrades:
        return outcome
    if task.options.algorithm in (*SEARCHING, "exact"):
        everyone = replace(problem, required=frozenset(allocation))
        as_narrow = required_only(everyone).narrowed(max(problem.top(allocation), task.floor))
        if len(allocation) <= _TINY and task.options.algorithm != "search":
            allocation = (
                solve_with_upgrades(as_narrow, allocation, task.budget.at_least(0.2), 1).allocation
                or allocation
            )
        allocation = without_needless(
            as_narrow, allocation, task.budget.at_least(0.2), lambda *_: np.ones(problem.link_count)
        )
    return paid_for(replace(outcome, allocation=allocation))
