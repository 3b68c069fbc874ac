"""A thin way to hand sparse models to HiGHS and keep it to the budget."""

from typing import TYPE_CHECKING

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget

if TYPE_CHECKING:
    from highspy import Highs
    from highspy.highs import HighsCallbackEvent


def maximiser(row_lower: np.ndarray, row_upper: np.ndarray) -> "Highs":
    """A model with these rows and no columns yet."""
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    none = np.zeros(0, dtype=np.int32)
    model.addRows(
        len(row_lower), row_lower.astype(float), row_upper.astype(float), 0, none, none, np.zeros(0)
    )
    return model


def add_columns(
    model: "Highs",
    gains: np.ndarray,
    upper: np.ndarray,
    columns: np.ndarray,
    rows: np.ndarray,
    values: np.ndarray,
) -> None:
    """Add variables that range from 0 to `upper`, and earn `gains` for each unit.

    Entry i of the matrix is values[i], in row rows[i] and in columns[i], counted among the new columns.
    """
    order, count = np.argsort(columns, kind="stable"), len(gains)
    starts = np.searchsorted(columns[order], np.arange(count)).astype(np.int32)
    entries = (len(order), starts, rows[order].astype(np.int32), values[order].astype(float))
    model.addCols(count, gains.astype(float), np.zeros(count), upper.astype(float), *entries)


def run(model: "Highs", budget: Budget) -> bool:
    """Solve the model until it is done or the budget ends. True if it reached the optimum."""
    import highspy

    def stop_on_request(event: "HighsCallbackEvent") -> None:
        if budget.over:
            event.interrupt()

    if budget.over:
        return False
    model.setOptionValue("time_limit", model.getRunTime() + budget.left)
    callbacks = (model.cbSimplexInterrupt, model.cbIpmInterrupt, model.cbMipInterrupt)
    for callback in callbacks:
        callback.subscribe(stop_on_request)
    model.run()
    for callback in callbacks:
        callback.clear()
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal
