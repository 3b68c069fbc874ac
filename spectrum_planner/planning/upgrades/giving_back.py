"""Give back each upgrade that a plan can do without, and pay for the rest."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact.solver import solve_with_upgrades
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.options import SEARCHING
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import cost_of, held_by, needed_by, with_purchase

if TYPE_CHECKING:
    from spectrum_planner.planning.upgrades.choosing import PurchaseChoice

_TINY = 14  # Requests, for which CP-SAT finds the fewest upgrades.
_FEW = 12  # First fit does not find new places for more requests than this.
_WORK_EACH, _MOST_WORK = (
    6e4,
    4e7,
)  # Of the eviction search, with no time limit: for each request, and at most.


def net_value(problem: Problem, allocation: Allocation) -> int:
    return problem.value(allocation) - cost_of(problem, needed_by(problem, allocation))


def without_needless(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """A plan of no less net value, by first fit. What finds no other place is left out, if it earns too little."""
    held = {request: held_by(problem, request, given) for request, given in allocation.items()}
    purchase, net = needed_by(problem, allocation), net_value(problem, allocation)
    for upgrade in sorted(purchase):
        offer = problem.upgrades[upgrade]
        displaced = {
            request: allocation[request]
            for request in allocation
            if not held[request].isdisjoint(offer.lights)
        }
        may_all_go = problem.required.isdisjoint(displaced) and problem.value(displaced) <= 2 * offer.cost
        if (
            budget.over
            or not displaced
            or displaced.keys() & problem.live
            or not (may_all_go or len(displaced) <= _FEW)
        ):
            continue
        kept = {request: given for request, given in allocation.items() if request not in displaced}
        order = sorted(displaced, key=lambda each: each not in problem.required)
        found = first_fit(with_purchase(problem, purchase - {upgrade}), order, kept)
        if problem.required <= found.keys() and net_value(problem, found) >= net:
            allocation, purchase, net = found, needed_by(problem, found), net_value(problem, found)
            held |= {
                request: held_by(problem, request, found[request])
                for request in displaced.keys() & found.keys()
            }
    return allocation


def refitted_without_needless(
    problem: Problem, allocation: Allocation, budget: Budget, choice: "PurchaseChoice | None" = None
) -> Allocation:
    """A plan of no less value, by the eviction search. The LP of a `choice` tells it where to try hard."""
    if (
        budget.over
        or allocation.keys() <= problem.live.keys()
        or not (purchase := needed_by(problem, allocation))
    ):
        return allocation
    with budget.clock.paused():  # Loading the compiler would use up a short budget.
        from spectrum_planner.planning.upgrades.refitting import Refitting

    budget.report("Giving upgrades back")
    work = math.inf if budget.timed else min(_WORK_EACH * len(allocation), _MOST_WORK)
    with suppress(NotCompiled):
        refitting = Refitting(
            problem, allocation, choice.search.steering(purchase) if choice else None, budget
        )
        refitting.keep_to(purchase)
        refitting.fit(min(work, _MOST_WORK) / 10, budget)  # A request in several blocks must first find one.
        refitting.give_back(work, budget, choice.is_promising if choice else None)
        if (found := refitting.allocation) and needed_by(problem, found) < purchase:
            return found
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
        allocation = refitted_without_needless(as_narrow, allocation, task.budget.at_least(0.2))
        allocation = without_needless(as_narrow, allocation, task.budget.at_least(0.1))
    return paid_for(replace(outcome, allocation=allocation))
