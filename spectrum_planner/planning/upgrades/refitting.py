"""Move a plan onto the spectrum that a purchase lights, with no request worse off."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Purchase, held_by, with_purchase


class Search(NamedTuple):
    """What the eviction search is given."""

    prices: np.ndarray
    work: float
    start: Allocation | None = None  # Some of the plan's requests, where an earlier search left them.


def still_lit(problem: Problem, purchase: Purchase, allocation: Allocation) -> Allocation:
    """The part of a plan that needs no other upgrade."""
    dark = {each for at, offer in enumerate(problem.upgrades) if at not in purchase for each in offer.lights}
    return {
        request: given
        for request, given in allocation.items()
        if dark.isdisjoint(held_by(problem, request, given))
    }


def refitted(
    problem: Problem, purchase: Purchase, allocation: Allocation, budget: Budget, search: Search | None = None
) -> Allocation:
    """As many of a plan's requests as are found to fit. Live channels stay where the plan has them.

    First fit places those that lay on dark spectrum. If there is a `search`, it makes room for the rest.
    """
    kept = still_lit(problem, purchase, (search and search.start) or allocation)
    if not problem.live.keys() <= kept.keys():
        return kept
    live = {request: kept[request] for request in problem.live}
    new = {request: given for request, given in kept.items() if request not in live}
    rest = _no_worse_than(with_purchase(with_routes_of(problem, allocation), purchase), allocation)
    rest = frozen(rest, live) if live else rest
    placed = first_fit(rest, sorted(allocation.keys() - kept.keys()), new)
    if len(live) + len(placed) < len(allocation) and search and rest.active:
        with budget.clock.paused():  # Loading the compiler would use up a short budget.
            from spectrum_planner.algorithms.eviction.crowded import fit_crowded

        with suppress(NotCompiled):
            found = fit_crowded(rest, search.prices, new, search.work, budget)
            placed = max(found, placed, key=len)
    return live | placed


def _no_worse_than(problem: Problem, allocation: Allocation) -> Problem:
    """The problem of a plan's own requests. Each option has just the least width at which it is worth as much."""
    values = {request: problem.value({request: given}) for request, given in allocation.items()}

    def as_valuable(request: int, option: Option) -> Option | None:
        if request in problem.live:
            return option
        if request not in allocation or option.cap < values[request]:
            return None
        widths = range(option.least, option.most + 1, option.step)
        width = next(each for each in widths if option.value(each) >= values[request])
        width = allocation[request].width if option.number == allocation[request].option else width
        return option.resized(width, width)

    unlisted = {request: each for request, each in problem.unlisted.items() if request in allocation}
    return replace(problem.mapped(as_valuable), required=frozenset(allocation), unlisted=unlisted)
