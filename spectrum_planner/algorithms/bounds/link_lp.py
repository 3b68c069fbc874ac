"""The link LP: requests take fractions of their options, and each link holds only its free slots.

The bound is not the solver's objective. It is worked out again from the prices: what all slots are
worth, plus each request's best gain at those prices. That holds for any prices of zero or more, so
neither the solver's tolerances nor stopping it early can make it wrong.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.diversity import diversity_discount
from spectrum_planner.algorithms.bounds.link_rows import LinkRows, joined
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.highs import add_columns, run
from spectrum_planner.problem.arrays import OptionArrays, option_arrays
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from spectrum_planner.algorithms.routing.route_prices import RoutePrices

_INTERIOR_POINT_FROM = 5_000
_ROUGH_STEPS, _ROUGH_SECONDS = 100, 0.15


class Relaxation(NamedTuple):
    """What the link LP says: a bound on the value of any plan, and the prices that prove it."""

    bound: int
    prices: np.ndarray  # Of a slot on each link.
    costs: np.ndarray  # Of a slot on each option's route.
    usage: np.ndarray  # Each option's slots in the LP's solution, guard included.
    route_prices: "RoutePrices | None" = None  # What any other route would cost, under free routing.
    slot_prices: np.ndarray | None = None  # [link, slot], if each was priced by itself.


class Priced(NamedTuple):
    problem: Problem  # With the routes that the prices asked for among its options, under free routing.
    relaxed: Relaxation


def unpriced(problem: Problem) -> Relaxation:
    """The bound that needs no prices."""
    nothing = np.zeros(sum(map(len, problem.options)))
    return Relaxation(problem.everything, np.zeros(problem.link_count), nothing, nothing)


def whole_bound(value: float) -> int:
    """Values are whole, so a bound rounds down, after a margin for floating-point error."""
    return math.floor(value + 1e-6 + abs(value) * 1e-12)


class Columns:
    """The LP's columns, each an option at one width, and which of them the requests would choose at given costs."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.arrays = problem, option_arrays(problem)
        self.options, widths, self.values = corners(self.arrays)
        self.widths, self.requests = widths + problem.guard, self.arrays.request[self.options]

    def gains(self, costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each column gains at these costs of a slot on each option, and the most that each request can."""
        gains, of_options = self.values - costs[self.options] * self.widths, np.full(len(costs), -np.inf)
        np.maximum.at(of_options, self.options, gains)
        return gains, self.arrays.best_gains(of_options, self._problem.max_moves)

    def bound(self, best_gains: np.ndarray, worth_of_slots: float) -> int:
        return min(
            self._problem.everything, whole_bound(worth_of_slots + best_gains[np.isfinite(best_gains)].sum())
        )

    def usage(self, taken: np.ndarray) -> np.ndarray:
        return np.bincount(self.options, taken * self.widths, minlength=len(self.arrays.request))


class LinkLp:
    """The link LP of one problem, kept so that it can be solved again after cuts are added."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._columns = problem, Columns(problem)
        self.arrays = arrays = self._columns.arrays
        self._options = self._columns.options
        self._widths = self._columns.widths
        values = self._columns.values
        self._scale, requests = float(values.max(initial=0)) or 1.0, self._columns.requests
        self._cuts: list[tuple[np.ndarray, np.ndarray, int]] = []
        served = arrays.required & (np.diff(arrays.first_option) > 0)
        shared = (np.bincount(requests, minlength=len(served)) > 1) | served
        self._rows = LinkRows(problem, arrays, np.where(served, 1, -np.inf)[shared], np.ones(shared.sum()))
        self._first_cut = self._rows.count + int(shared.sum())
        columns = np.flatnonzero(shared[requests])
        own_rows = self._rows.count + np.cumsum(shared)[requests[columns]] - 1
        one_each = columns, own_rows, np.ones(len(columns))
        entries = joined(self._rows.entries(self._options, self._widths), one_each)
        add_columns(self._rows.model, values / self._scale, np.ones(len(values)), *entries)
        if len(moving := np.flatnonzero(arrays.moves[self._options])):
            places = (moving + self._rows.count).astype(np.int32)
            self._rows.model.addRow(-np.inf, problem.max_moves, len(moving), places, np.ones(len(moving)))
            self._first_cut += 1
        if len(values) > _INTERIOR_POINT_FROM and not problem.is_line:
            self._rows.model.setOptionValue("solver", "ipm")

    def add_cuts(self, cuts: Sequence[tuple[np.ndarray, int]]) -> None:
        """Add limits on which options can share a slot.

        A cut is a weight for every option, and the most total weight that one slot can hold.
        """
        for weights, most in cuts:
            columns = np.flatnonzero(weights[self._options])
            values = (weights[self._options] * self._widths)[columns].astype(float)
            capacity = most * self._problem.band
            self._rows.model.addRow(
                -np.inf, capacity, len(columns), (columns + self._rows.count).astype(np.int32), values
            )
            members = np.flatnonzero(weights)
            self._cuts.append((members, weights[members], capacity))

    def solve(self, budget: Budget) -> Relaxation:
        """Return a bound and its prices. If the time runs out they are rougher, but the bound still holds."""
        solved = run(self._rows.model, budget)
        solution = self._rows.model.getSolution()
        if not solved or not len(self._options):
            return rough_prices(self._problem, budget)
        prices = np.maximum(self._rows.prices(), 0) * self._scale
        costs, total = self.arrays.along_routes(prices), float(prices @ self._problem.free_slots)
        for (members, weights, capacity), dual in zip(self._cuts, solution.row_dual[self._first_cut :]):
            costs[members] += max(dual, 0) * self._scale * weights
            total += max(dual, 0) * self._scale * capacity
        gains = self._columns.gains(costs)[1]
        total -= diversity_discount(self._problem, prices, gains, budget)
        usage = self._columns.usage(np.array(solution.col_value[self._rows.count :]))
        return Relaxation(self._columns.bound(gains, total), prices, costs, usage)


def rough_prices(problem: Problem, budget: Budget) -> Relaxation:
    """For when there is no time to solve the LP: raise the price of each overfull link, and lower the rest.

    The bound covers only the listed routes.
    """
    columns, free, best = Columns(problem), np.array(problem.free_slots, dtype=float), unpriced(problem)
    if not len(columns.options):
        return best
    arrays, budget = columns.arrays, budget.with_grace(_ROUGH_SECONDS)
    prices = first_prices(problem, arrays)
    for step in range(_ROUGH_STEPS):
        costs = arrays.along_routes(prices)
        gains, best_gains = columns.gains(costs)
        chosen, bound = gains >= best_gains[columns.requests], columns.bound(best_gains, float(prices @ free))
        best = Relaxation(bound, prices, costs, best.usage) if bound < best.bound else best
        places, links, weights = arrays.loaded_by(columns.options[chosen])
        load = np.bincount(links, columns.widths[chosen][places] * weights, minlength=len(free))
        prices = prices * np.exp(np.clip(load / (free + 1) - 1, -1, 1) * 1.5 / (step + 4))
        if budget.over:
            break
    return best


def first_prices(problem: Problem, arrays: OptionArrays) -> np.ndarray:
    """One price for all links, at which about as much is asked for as they hold together."""
    asked = float(arrays.most @ arrays.hops) * len(problem.active) / len(arrays.hops)
    rates = arrays.cap / (arrays.most + problem.guard) / arrays.hops
    return np.full(problem.link_count, np.quantile(rates, 1 - min(0.9, sum(problem.free_slots) / asked)))


def corners(arrays: OptionArrays) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """List the LP's columns, as arrays of their options, widths and values.

    Whatever the prices, an option gains most at one of three widths: its largest, the largest without a
    partly used carrier, or its least if the request is required. No other width needs a column.
    """
    full = arrays.most - arrays.step
    partly_used = (arrays.cap < arrays.most // arrays.step * arrays.unit) & (full >= arrays.least)
    at_least = arrays.required[arrays.request] & (arrays.least < arrays.most)
    kinds = ((arrays.most, arrays.most > 0), (full, partly_used), (arrays.least, at_least))
    return joined(
        *((np.flatnonzero(used), widths[used], arrays.value(widths)[used]) for widths, used in kinds)
    )
