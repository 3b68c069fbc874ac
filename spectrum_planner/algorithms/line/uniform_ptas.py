"""The approximation scheme for uniform lines: at least 1 − ε of the best contiguous plan.

Narrow requests use whole lanes and ignore the slots left over. Wide ones use whole strips, chosen
by a dynamic program. Katz, Schieber and Shachnai, arXiv 1605.04982, section 5.1. The cheap plans
are tried against the bound first, and CP-SAT takes the strips when there are too many states.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction

from spectrum_planner.algorithms.line.block_dp import best_blocks
from spectrum_planner.algorithms.line.max_small import max_small, whole_lanes
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.intervals import Blocks, Interval, as_allocation, intervals_of
from spectrum_planner.problem.problem import Problem


def uniform_ptas(problem: Problem, epsilon: Fraction, budget: Budget) -> Outcome:
    intervals, slots, ratio = intervals_of(problem), problem.slots, 1 - epsilon
    quick = max_small(problem)
    bound, plans = quick.bound or 0, {"MaxSmall": quick.allocation}
    if intervals and intervals[0].most < epsilon * slots:
        plans["whole lanes"] = as_allocation(problem, whole_lanes(intervals, slots))
    elif problem.value(quick.allocation) < ratio * bound:
        edges = strip_edges(slots, intervals[0].most, epsilon)
        if (blocks := best_in_strips(intervals, edges, budget)) is not None:
            plans["the dynamic program over strips"] = as_allocation(problem, blocks)
            strip_bound: int | None = problem.value(as_allocation(problem, blocks))
        else:
            from spectrum_planner.algorithms.exact import solve_exactly

            solved = solve_exactly(problem, budget, edges=edges, target=math.ceil(ratio * bound))
            plans["the exact solver over strips"], strip_bound = solved.allocation or {}, solved.bound
        if strip_bound is not None:
            # Strips lose at most ε of the optimum, and nothing when they are single slots.
            bound = min(bound, strip_bound if len(edges) > slots else math.floor(strip_bound / ratio))
    winner = max(plans, key=lambda name: problem.value(plans[name]))
    return Outcome(problem, "uniform-ptas", plans[winner], bound, (f"The winning step was {winner}.",), ratio)


def strip_edges(slots: int, most: int, epsilon: Fraction) -> list[int]:
    return [*range(0, slots, max(1, math.floor(epsilon * most / 4))), slots]


def best_in_strips(intervals: Sequence[Interval], edges: Sequence[int], budget: Budget) -> Blocks | None:
    def allowed(each: Interval) -> Iterator[tuple[int, int]]:
        for at, first in enumerate(edges):
            yield from (
                (first, end - first) for end in edges[at + 1 : bisect_right(edges, first + each.most)]
            )

    return best_blocks(intervals, allowed, budget)
