"""A linear program to minimise, built a column and a row at a time, and solved by HiGHS."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget, loading
from spectrum_planner.algorithms.runtime.highs import run

Terms = list[tuple[int, float]]  # Columns, each at most once, with their coefficients.


class Solved(NamedTuple):
    least: float  # Proved. Infinite if there is no solution.
    values: np.ndarray | None = None


class Program:
    """Every column ranges from 0 to a finite limit."""

    def __init__(self) -> None:
        with loading():
            import highspy

        self._highs, self._infeasible = highspy.Highs(), highspy.HighsModelStatus.kInfeasible
        self._highs.setOptionValue("output_flag", False)
        self._costs, self._most, self._whole = list[float](), list[float](), list[int]()
        self._lower, self._upper, self._starts = list[float](), list[float](), [0]
        self._columns, self._values = list[int](), list[float]()
        self._has_empty_row = False  # One that cannot hold. HiGHS does not look at a model with no columns.
        self.iterations = 0

    def __len__(self) -> int:
        return len(self._costs)

    def column(self, cost: float, most: float, is_whole: bool = True) -> int:
        self._whole += [len(self._costs)] * is_whole
        self._costs.append(cost)
        self._most.append(most)
        return len(self._costs) - 1

    def row(
        self, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        for column, value in terms:
            self._columns.append(column)
            self._values.append(value)
        self._has_empty_row |= len(self._columns) == self._starts[-1] and not lower <= 0 <= upper
        self._starts.append(len(self._columns))
        self._lower.append(lower)
        self._upper.append(upper)

    def relaxed(self, budget: Budget, iterations: int) -> Solved:
        """Solve it in fractions. The limit is worked out from the duals, so it holds also if HiGHS stops early."""
        self._pass_on()
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        is_solved = run(self._highs, budget)
        if self._has_empty_row or self._highs.getModelStatus() == self._infeasible:
            return Solved(math.inf)
        self.iterations += max(0, self._highs.getInfo().simplex_iteration_count)
        solution = self._highs.getSolution()
        has_duals = len(solution.row_dual) == len(self._lower)
        least = self._lagrangian(np.nan_to_num(solution.row_dual)) if has_duals else 0.0
        return Solved(least, np.array(solution.col_value) if is_solved else None)

    def whole(self, budget: Budget, nodes: int, below: float) -> Solved:
        """Solve it in whole numbers. It looks only for solutions `below` a value, and so proves no more than that."""
        if budget.over or not self._whole:
            return Solved(0)
        highs, whole = self._highs, np.array(self._whole, np.int32)
        self._pass_on()
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        highs.clearSolver()
        options = {"mip_rel_gap": 0.0, "mip_max_nodes": nodes, "objective_bound": below}
        options |= {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
        for name, value in (options | {"simplex_iteration_limit": 2**31 - 1}).items():
            highs.setOptionValue(name, value)
        run(highs, budget)
        if highs.getModelStatus() == self._infeasible:
            return Solved(below)
        info, solution = highs.getInfo(), highs.getSolution()
        is_bounded = info.valid and info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound)
        is_found = (
            solution.value_valid
            and info.primal_solution_status == 2
            and info.objective_function_value < below
        )
        least = min(below, info.mip_dual_bound * (1 - 1e-9) - 1e-5) if is_bounded else 0.0
        return Solved(least, np.rint(solution.col_value) if is_found else None)

    def _pass_on(self) -> None:
        """Give HiGHS the columns and rows that it does not have yet."""
        highs, none = self._highs, np.zeros(0, np.int32)
        costs, most = (np.array(each[highs.getNumCol() :], float) for each in (self._costs, self._most))
        highs.addCols(len(costs), costs, np.zeros(len(costs)), most, 0, none, none, np.zeros(0))
        first, entry = highs.getNumRow(), self._starts[highs.getNumRow()]
        lower, upper = np.array(self._lower[first:], float), np.array(self._upper[first:], float)
        starts = np.array(self._starts[first:-1], np.int32) - entry
        columns = np.array(self._columns[entry:], np.int32)
        highs.addRows(
            len(lower), lower, upper, len(columns), starts, columns, np.array(self._values[entry:], float)
        )

    def _lagrangian(self, duals: np.ndarray) -> float:
        """The least cost if each row is priced instead of kept. Any prices of the right signs give a true limit."""
        sides = np.where(duals > 0, self._lower, self._upper)
        duals, sides = (np.where(np.isfinite(sides), each, 0) for each in (duals, sides))
        priced = np.repeat(duals, np.diff(self._starts)) * self._values
        reduced = np.array(self._costs) - np.bincount(np.array(self._columns, int), priced, len(self))
        gains, losses = duals * sides, np.minimum(reduced, 0) * self._most
        return float(gains.sum() + losses.sum() - 1e-11 * np.abs(gains).sum())
