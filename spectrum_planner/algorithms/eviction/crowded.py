"""Fit every request into bands that are nearly full on most links.

There, the gaps between blocks of unlike widths decide what fits. So the search first lets a block start only at a
multiple of its width, which leaves few gaps and few first slots to try. It then goes on with no such rule.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from spectrum_planner.algorithms.eviction.evictor import Evictor
from spectrum_planner.algorithms.eviction.state import FOR_FULL_BANDS
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import band_slots

_ALIGNED = 0.75  # Of the work and the time.


def fit_crowded(
    problem: Problem, prices: np.ndarray, start: Allocation, work: float, budget: Budget
) -> Allocation:
    """As many requests as are found to fit, each at its least width. The arguments are those of `Evictor`."""
    closest, budget = start, replace(budget, progress=None)
    for view, share in ((_aligned(problem), _ALIGNED), (problem, 1 - _ALIGNED)):
        if len(closest) < len(problem.active) and not budget.over:
            whole = {request: given for request, given in closest.items() if not given.splits}
            evictor = Evictor(view, prices, whole, budget, FOR_FULL_BANDS)
            found = evictor.run(
                problem.slots, share * work, budget if view is problem else budget.share(share)
            )
            closest = max(found or evictor.closest(), closest, key=len)
    return closest


def _aligned(problem: Problem) -> Problem:
    bands = [
        range((slots & -slots).bit_length() - 1, slots.bit_length()) for slots in band_slots(problem) if slots
    ]

    @cache
    def off_multiples(width: int) -> int:
        return (1 << problem.band) - 1 - sum(1 << first for band in bands for first in band[::width])

    def aligned(option: Option) -> Option:
        secondaries = tuple(
            own._replace(off_grid=sized.off_grid or off_multiples(sized.least + problem.guard))
            for own, sized in zip(option.secondaries, option.sized_secondaries())
        )
        off_grid = option.off_grid or off_multiples(option.least + problem.guard)
        return option._replace(off_grid=off_grid, secondaries=secondaries)

    return problem.mapped(lambda _, option: aligned(option))
