"""The link LP: requests take fractions of their options, and each link holds only its free slots.

The bound is not the solver's objective. It is worked out again from the prices: what all slots are
worth, plus each request's best gain at those prices. That holds for any prices of zero or more, so
neither the solver's tolerances nor stopping it early can make it wrong.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.link_rows import LinkRows, joined
from spectrum_planner.algorithms.budget import Budget
from spectrum_planner.algorithms.highs import add_columns, run
from spectrum_planner.problem.arrays import OptionArrays, option_arrays
from spectrum_planner.problem.problem import Problem

_INTERIOR_POINT_FROM = 5_000


class Relaxation(NamedTuple):
    bound: int
    prices: np.ndarray  # Of a slot on each link.
    costs: np.ndarray  # Of a slot on each option's route.
    usage: np.ndarray  # Each option's slots in the LP's solution, guard included.


def whole_bound(value: float) -> int:
    """Values are whole, so a bound rounds down, after a margin for floating-point error."""
    return math.floor(value + 1e-6 + abs(value) * 1e-12)


def link_lp(problem: Problem, budget: Budget) -> Relaxation:
    return LinkLp(problem).solve(budget)


class LinkLp:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.arrays = arrays = option_arrays(problem)
        self._options, widths, self._values = _corners(arrays)
        self._widths = widths + problem.guard
        self._scale = float(self._values.max(initial=0)) or 1.0
        self._cuts: list[tuple[np.ndarray, np.ndarray, int]] = []
        self._requests = arrays.request[self._options]
        served = arrays.required & (np.diff(arrays.first_option) > 0)
        shared = (np.bincount(self._requests, minlength=len(served)) > 1) | served
        self._rows = LinkRows(problem, arrays, np.where(served, 1, -np.inf)[shared], np.ones(shared.sum()))
        self._first_cut = self._rows.count + int(shared.sum())
        columns = np.flatnonzero(shared[self._requests])
        one_each = (
            columns,
            self._rows.count + np.cumsum(shared)[self._requests[columns]] - 1,
            np.ones(len(columns)),
        )
        entries = joined(self._rows.entries(self._options, self._widths), one_each)
        add_columns(self._rows.model, self._values / self._scale, np.ones(len(widths)), *entries)
        if len(widths) > _INTERIOR_POINT_FROM and not problem.is_line:
            self._rows.model.setOptionValue("solver", "ipm")

    def add_cuts(self, cuts: Sequence[tuple[np.ndarray, int]]) -> None:
        """Each cut gives a weight to every option, and the most weight that can share one slot."""
        for weights, most in cuts:
            columns = np.flatnonzero(weights[self._options])
            values = (weights[self._options] * self._widths)[columns].astype(float)
            room = most * self._problem.band
            self._rows.model.addRow(
                -np.inf, room, len(columns), (columns + self._rows.count).astype(np.int32), values
            )
            members = np.flatnonzero(weights)
            self._cuts.append((members, weights[members], room))

    def solve(self, budget: Budget) -> Relaxation:
        problem, count = self._problem, len(self.arrays.request)
        run(self._rows.model, budget)
        solution = self._rows.model.getSolution()
        if not count or not solution.dual_valid:
            return Relaxation(
                problem.everything, np.zeros(problem.link_count), np.zeros(count), np.zeros(count)
            )
        prices = np.maximum(self._rows.prices(), 0) * self._scale
        costs, total = self.arrays.along_routes(prices), float(prices @ problem.free_slots)
        for (members, weights, room), dual in zip(self._cuts, solution.row_dual[self._first_cut :]):
            costs[members] += max(dual, 0) * self._scale * weights
            total += max(dual, 0) * self._scale * room
        gains = np.where(self.arrays.required, -np.inf, 0.0)
        np.maximum.at(gains, self._requests, self._values - costs[self._options] * self._widths)
        bound = min(problem.everything, whole_bound(total + gains[np.isfinite(gains)].sum()))
        taken = np.array(solution.col_value[self._rows.count :]) * self._widths
        return Relaxation(bound, prices, costs, np.bincount(self._options, taken, minlength=count))


def _corners(arrays: OptionArrays) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The widths at which an option can gain most at some price: (option, width, value) for each."""
    full = arrays.most - arrays.step
    partly_used = (arrays.cap < arrays.most // arrays.step * arrays.unit) & (full >= arrays.least)
    at_least = arrays.required[arrays.request] & (arrays.least < arrays.most)
    kinds = ((arrays.most, arrays.most > 0), (full, partly_used), (arrays.least, at_least))
    return joined(
        *((np.flatnonzero(used), widths[used], arrays.value(widths)[used]) for widths, used in kinds)
    )
