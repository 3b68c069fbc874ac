"""The MILP whose only whole numbers say which upgrades are bought. All else is known to it by inequalities."""

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import whole_bound
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.highs import add_columns, maximiser, run
from spectrum_planner.algorithms.upgrades.resources import Resources

_TINY = 1e-7  # Of an inequality's scale. HiGHS would drop a term that is much smaller.


class PurchaseMilp:
    """It makes the value, less the cost, as large as it can. `bound` is the lowest limit on that so far.

    Its columns are the upgrades, then each resource that needs several, and last the value that is forgone.
    """

    def __init__(self, resources: Resources, most_value: int) -> None:
        self.bound, self._most_value, self._resources = most_value, most_value, resources
        self._upgrades, self._scale, self._is_whole = len(resources.costs), resources.typical_cost, False
        several = np.flatnonzero(np.bincount(resources.needing) > 1)
        self._column_of, self._last = (
            np.zeros(len(resources.capacity), dtype=np.int64),
            self._upgrades + len(several),
        )
        self._column_of[resources.needing] = resources.needed
        self._column_of[several] = np.arange(self._upgrades, self._last)
        self._model, none = maximiser(np.zeros(0), np.zeros(0)), np.zeros(0, dtype=np.int64)
        gains = np.concatenate((-resources.costs / self._scale, np.zeros(len(several)), [-1]))
        add_columns(self._model, gains, np.append(np.ones(self._last), np.inf), none, none, none)
        for column, upgrade in zip(self._column_of[resources.needing], resources.needed):
            if column != upgrade:
                self._model.addRow(
                    0, np.inf, 2, np.array([upgrade, column], dtype=np.int32), np.array([1.0, -1.0])
                )

    def require(self, weights: np.ndarray, least: float) -> None:
        """The weights of the lit resources add up to at least this."""
        if (least := least - weights @ ~self._resources.is_for_sale) > 0:
            self._add_row(np.minimum(self._terms(weights) / least, 1), 1)

    def limit_value(self, weights: np.ndarray, constant: float) -> None:
        """The value is at most this constant, plus the weights of the lit resources."""
        if (least := self._most_value - constant - weights @ ~self._resources.is_for_sale) > 0:
            terms = np.minimum(self._terms(weights), least) / self._scale
            self._add_row(np.append(terms, 1), least / self._scale)

    def solve(self, budget: Budget, nodes: int | None = None) -> list[np.ndarray]:
        """Lower the bound, and return the good purchases that were met, the best last.

        Until it is first given a limit on the `nodes`, upgrades may be bought in fractions.
        """
        model, count = self._model, self._upgrades
        if nodes and not self._is_whole:
            model.changeColsIntegrality(
                count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8)
            )
            model.setOptionValue("mip_improving_solution_save", True)
            model.setOptionValue("mip_rel_gap", 0.0)
            self._is_whole = True
        model.setOptionValue("mip_max_nodes", nodes or 1)
        if budget.over or not (run(model, budget) or self._is_whole):
            return []
        info = model.getInfo()
        if info.valid and np.isfinite(
            limit := info.mip_dual_bound if self._is_whole else info.objective_function_value
        ):
            # The margin is for the solver's tolerances.
            self.bound = min(
                self.bound, self._most_value + whole_bound((limit * (1 - 1e-6) + 1e-5) * self._scale)
            )
        if not self._is_whole:
            return [np.clip(model.getSolution().col_value[:count], 0, 1)]
        return [np.rint(each.col_value[:count]) for each in model.getSavedMipSolutions()]

    def _terms(self, weights: np.ndarray) -> np.ndarray:
        return np.bincount(self._column_of, weights * self._resources.is_for_sale, self._last)

    def _add_row(self, terms: np.ndarray, least: float) -> None:
        """A tiny term is taken to be there in full, which keeps the inequality true."""
        columns = np.flatnonzero(terms > _TINY).astype(np.int32)
        self._model.addRow(least - terms[terms <= _TINY].sum(), np.inf, len(columns), columns, terms[columns])
