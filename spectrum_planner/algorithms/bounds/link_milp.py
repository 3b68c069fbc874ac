"""The link LP in whole carriers and minimum widths, on HiGHS.

Its bound holds for every plan. Where any widths can be placed, its solution is a plan too.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import whole_bound
from spectrum_planner.algorithms.bounds.link_rows import LinkRows, joined
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.highs import add_columns, run
from spectrum_planner.problem.arrays import option_arrays
from spectrum_planner.problem.line.intervals import Widths
from spectrum_planner.problem.problem import Problem

MOST_OPTIONS = 3_000
# Beyond this the solver's tolerances could hide a whole unit of value.
_MOST_VALUE = 10**9


class WholeWidths(NamedTuple):
    bound: int
    widths: Widths | None


def link_milp(problem: Problem, budget: Budget, nodes: int, bound_only: bool = False) -> WholeWidths:
    """Choose whole widths that fit every link and earn the most, within `nodes` of branch and bound.

    Returns a bound, and the best widths found, if any. `bound_only` skips the dearer heuristics that
    look for widths. Each option has three columns: its least width, its further full carriers, and a
    last, partly used one.
    """
    arrays = option_arrays(problem)
    count, requests = len(arrays.request), len(problem.options)
    if not 0 < count <= MOST_OPTIONS:
        return WholeWidths(problem.everything, None)
    options, ones = np.arange(count), np.ones(count)
    spare = (arrays.most - arrays.least) // arrays.step
    last_value = arrays.cap - arrays.value(arrays.most - arrays.step)
    partly = (spare > 0) & (last_value < arrays.unit)
    served = np.where(arrays.required & (np.diff(arrays.first_option) > 0), 1, -np.inf)
    lower, upper = np.concatenate((served, -np.inf * ones)), np.concatenate((np.ones(requests), 0 * ones))
    rows = LinkRows(problem, arrays, lower, upper, summed=True)
    own_row = rows.count + requests + options
    scale = max(1.0, problem.everything / _MOST_VALUE)
    chosen = joined((options, rows.count + arrays.request, ones), (options, own_row, -spare))
    for gains, most, widths, entries in (
        (arrays.value(arrays.least), ones, arrays.least + problem.guard, chosen),
        (arrays.unit, spare - partly, arrays.step, (options, own_row, ones)),
        (last_value, partly, arrays.step, (options, own_row, ones)),
    ):
        add_columns(rows.model, gains / scale, most, *joined(rows.entries(options, widths), entries))
    model = rows.model
    whole = np.arange(rows.count, rows.count + 3 * count, dtype=np.int32)
    model.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_max_nodes", nodes)
    if bound_only:
        for heuristic in ("rins", "rens", "root_reduced_cost"):
            model.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    run(model, budget)
    info, solution = model.getInfo(), model.getSolution()
    bound = problem.everything
    if info.valid and info.mip_node_count >= 0 and np.isfinite(info.mip_dual_bound):
        bound = min(bound, whole_bound((info.mip_dual_bound * (1 + 1e-10) + 1e-3) * scale))
    if not solution.value_valid or info.primal_solution_status != 2:
        return WholeWidths(bound, None)
    used, further, last = np.rint(solution.col_value[rows.count :]).astype(int).reshape(3, count)
    widths = used * arrays.least + (further + last) * arrays.step
    return WholeWidths(bound, dict(zip(arrays.request[used > 0].tolist(), widths[used > 0].tolist())))
