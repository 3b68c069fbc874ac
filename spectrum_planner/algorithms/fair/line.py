"""The fairest whole widths on a line.

Problem: on a plain line, choose whole widths that fit every link, so that the sorted widths are as
large as possible, from the smallest up. It does not choose their slots.

Method: maximise Σ min(w, 1), then Σ min(w, 2), and so on. Each level is a flow, so its LP has whole
solutions and whole prices. The prices say exactly which solutions are optimal (a range for each width,
and the links that must stay full), and the next level chooses among those.

Guarantee: no whole widths that fit the links are fairer. If the time runs out, it gives none.

Cost: an LP for each level at which some request is held back. Levels that everyone can reach are
skipped by doubling, at O(log slots) LPs for each stretch of them.

Source: this project's own, for the order of fairness of Kleinberg, Rabani and Tardos (FOCS 1999).

Example: the first link has 6 slots for three requests. On the second, the last request takes the rest.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(str(at), *ends, max_slots=6) for at, ends in enumerate(["AB", "AB", "AC", "BC"])]
>>> problem = build_problem(Scenario(line=["A", "B", "C"], slots=6, requests=requests))
>>> fairest_widths(problem, Budget())
{0: 2, 1: 2, 2: 2, 3: 4}
"""

import numpy as np

from spectrum_planner.algorithms.bounds.link_rows import LinkRows
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.highs import add_columns, run
from spectrum_planner.problem.arrays import option_arrays
from spectrum_planner.problem.line.intervals import Widths
from spectrum_planner.problem.problem import Problem


def fairest_widths(problem: Problem, budget: Budget) -> Widths | None:
    """For a problem in the class of the flow. None if the time runs out."""
    arrays = option_arrays(problem)
    count = len(arrays.request)
    rows = LinkRows(problem, arrays, np.zeros(0), np.zeros(0))
    # A width is the sum of two columns: its part up to the level, which counts, and the rest.
    for gain in (1, 0):
        add_columns(
            rows.model, np.full(count, gain), np.zeros(count), *rows.entries(np.arange(count), np.ones(count))
        )
    columns = np.arange(rows.count, rows.count + 2 * count, dtype=np.int32)
    low, high = (arrays.least * arrays.required[arrays.request]).astype(float), arrays.most.astype(float)
    widths, level, stride = low, 0, 1
    while (high > np.maximum(low, level)).any():
        aim = np.clip(level + stride, low, high)
        rows.model.changeColsBounds(2 * count, columns, np.append(low, 0 * low), np.append(aim, high - aim))
        if not run(rows.model, budget):
            return None
        widths = np.rint(rows.model.getSolution().col_value[rows.count :]).reshape(2, count).sum(axis=0)
        if (widths >= aim).all():
            low, level, stride = aim, level + stride, 2 * stride
        elif stride > 1:
            stride //= 2
        else:
            prices = np.rint(rows.prices())
            cost = arrays.along_routes(prices)
            new_low = np.select([cost < 0, cost == 0], [high, aim], low)
            low, high = new_low, np.select([cost <= 0, cost == 1], [high, aim], low)
            full = np.flatnonzero(prices).astype(np.int32)
            rows.model.changeColsBounds(len(full), full, np.zeros(len(full)), np.zeros(len(full)))
            level += 1
    return {request: int(width) for request, width in zip(arrays.request.tolist(), widths) if width}
