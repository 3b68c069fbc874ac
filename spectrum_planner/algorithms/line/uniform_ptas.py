"""The approximation scheme for uniform lines: a contiguous plan as close to the best as is asked.

Problem: all requests pay the same for a slot, all can use up to Max slots, and none is required. Give
each at most one block, so as to hand out the most slots.

Method: try MaxSmall first. If Max is under ε of the band, also try whole lanes, which ignore the slots
left over. Otherwise, if MaxSmall falls short, cut the band into strips and find the best plan in whole
strips by a dynamic program. CP-SAT takes the strips when there are too many states.

Guarantee: 1 − ε of the optimum, certified against a proved bound. If the budget ends first, the plan is
valid but not certified.

Cost: O(n log n) for n requests when a cheap plan is enough. The dynamic program is exponential in 1/ε,
so its work is capped.

Source: Katz, Schieber and Shachnai, arXiv 1605.04982, section 5.1.

Example: three requests want 2 slots each of a band of 5. MaxSmall fills it, so no strips are needed.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(name, "A", "B", max_slots=2) for name in "xyz"]
>>> problem = build_problem(Scenario(line=["A", "B"], slots=5, requests=requests))
>>> outcome = uniform_ptas(problem, epsilon=Fraction(1, 10), budget=Budget())
>>> outcome.value, outcome.bound, outcome.notes
(5, 5, ('The winning step was MaxSmall.',))
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction

from spectrum_planner.algorithms.line.block_dp import best_blocks
from spectrum_planner.algorithms.line.max_small import max_small, whole_lanes
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.line.intervals import Blocks, Interval, as_allocation, intervals_of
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
    """The slots at which strips begin and end. A strip is ε/4 of `most` wide, and at least one slot."""
    return [*range(0, slots, max(1, math.floor(epsilon * most / 4))), slots]


def best_in_strips(intervals: Sequence[Interval], edges: Sequence[int], budget: Budget) -> Blocks | None:
    """The best plan whose blocks start and end at `edges`. None if the work or the time runs out."""

    def allowed(each: Interval) -> Iterator[tuple[int, int]]:
        for at, first in enumerate(edges):
            yield from (
                (first, end - first) for end in edges[at + 1 : bisect_right(edges, first + each.most)]
            )

    return best_blocks(intervals, allowed, budget)
