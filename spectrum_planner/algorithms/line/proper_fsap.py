"""Proper_fsap: a contiguous plan on a proper line, within a ratio of 5/4 + ε of the optimum.

Problem: no route lies strictly inside another, and no request is required. Give each request at most
one block, up to its most slots, so as to earn the most.

Method: try steps from cheap to dear, and keep the best plan. They are the plain circular cut, the LP
branch, the wide branch, and CP-SAT. The last two run only while the ratio is not yet reached.

Guarantee: 1 / (5/4 + ε) of the optimum. The paper's proof needs a very wide band and an exponential
dynamic program, so each run certifies the ratio against a proved bound instead. If the budget ends
first, the plan is valid but not certified.

Cost: one flow, and up to 12 LPs with a flow each. The wide branch is exponential in 1/ε, so its work
is capped.

Source: Katz, Schieber and Shachnai, arXiv 1605.04982, section 4.

Example: two requests share the link from B to C, and the dearer one gets all that it asks for.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request("cheap", "A", "C", max_slots=3), Request("dear", "B", "D", max_slots=3, profit=2)]
>>> problem = build_problem(Scenario(line=["A", "B", "C", "D"], slots=4, requests=requests))
>>> outcome = proper_fsap(problem, epsilon=Fraction(1, 4), budget=Budget())
>>> outcome.value, outcome.bound, outcome.ratio
(7, 7, Fraction(2, 3))
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from spectrum_planner.algorithms.line.block_dp import best_blocks
from spectrum_planner.algorithms.line.circular_cut import best_cut, circular_cut, colour_circle, open_circle
from spectrum_planner.algorithms.line.flow_fba import flow_fba
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.line.intervals import (
    Blocks,
    Interval,
    Widths,
    as_allocation,
    intervals_of,
    loads,
    on_cliques,
    profit_of,
)
from spectrum_planner.problem.problem import Problem

BETA = 4 / 5
_MOST_GUESSES = 4
_LP_REQUESTS = 5_000  # Above this the LP branch runs only if the plain cut leaves the ratio uncertified.


def proper_fsap(problem: Problem, epsilon: Fraction, budget: Budget) -> Outcome:
    intervals, slots = on_cliques(intervals_of(problem)), problem.slots
    ratio = 1 / (Fraction(5, 4) + epsilon)
    widths = flow_fba(intervals, slots)
    bound = sum(each.profit * widths.get(each.request, 0) for each in intervals)
    plans = {"the plain circular cut": circular_cut(intervals, widths, slots)}

    def best() -> int:
        return max(profit_of(intervals, blocks) for blocks in plans.values())

    for threshold in _thresholds(slots, float(epsilon)):
        for guess in _guesses(bound, float(epsilon)):
            if best() < (bound if len(intervals) <= _LP_REQUESTS else ratio * bound) and not budget.over:
                name = f"the LP branch with a threshold of {threshold} and a guess of {guess / bound:.1%} of the bound"
                plans[name] = lp_branch(intervals, slots, threshold, guess)
    for threshold in _thresholds(slots, float(epsilon)):
        if best() < ratio * bound and (wide := wide_branch(intervals, slots, threshold, budget)):
            plans[f"the wide branch with a threshold of {threshold}"] = wide
    winner = max(plans, key=lambda name: profit_of(intervals, plans[name]))
    allocation = as_allocation(problem, plans[winner])
    if best() < ratio * bound:
        from spectrum_planner.algorithms.exact import solve_exactly

        closed = solve_exactly(problem, budget, start=allocation, good_enough=ratio)
        bound = min(bound, bound if closed.bound is None else closed.bound)
        if closed.allocation and problem.value(closed.allocation) > best():
            winner, allocation = "the exact solver", closed.allocation
    return Outcome(problem, "proper-fsap", allocation, bound, (f"The winning step was {winner}.",), ratio)


def _thresholds(slots: int, epsilon: float) -> list[int]:
    """The widths from which a request counts as wide, largest first.

    They are the one that the paper's analysis wants, and coarser ones that suit real bands.
    """
    wanted = {max(1, math.floor(delta * slots)) for delta in (epsilon / 8, 1 / 16, 1 / 4)}
    return sorted((threshold for threshold in wanted if threshold < slots), reverse=True)


def _guesses(bound: int, epsilon: float) -> Iterator[float]:
    """Guesses at the optimum, on a geometric grid from the bound down to 3/4 of it, where it must lie."""
    count = min(_MOST_GUESSES, 1 + math.ceil(min(_MOST_GUESSES, math.log(4 / 3) / math.log1p(epsilon))))
    return (bound * 0.75 ** (step / (count - 1)) for step in range(count))


def wide_branch(intervals: Sequence[Interval], slots: int, threshold: int, budget: Budget) -> Blocks | None:
    """The best plan in which every block has at least `threshold` slots. None if the work or time runs out."""

    def allowed(each: Interval) -> Iterator[tuple[int, int]]:
        return (
            (first, width) for width in range(threshold, each.most + 1) for first in range(slots - width + 1)
        )

    return best_blocks([each for each in intervals if each.most >= threshold], allowed, budget)


def lp_branch(intervals: Sequence[Interval], slots: int, threshold: int, guess: float) -> Blocks:
    """A plan for the case where narrow requests earn much of the optimum, which is taken to be `guess`.

    Widths from an LP are laid around a circle that leaves `threshold` slots of the band spare. The
    circle is cut where the wide requests lose least, and the narrow ones across the cut move whole into
    the spare slots.
    """
    circle = slots - threshold
    extra_profit = BETA * (1 - threshold / slots) * guess
    widths = round_widths(intervals, lp_fba(intervals, circle, threshold, extra_profit), circle, threshold)
    arcs = colour_circle(intervals, widths, circle)
    cut = best_cut([each for each in intervals if widths.get(each.request, 0) > threshold], arcs, circle)
    blocks = open_circle(arcs, cut, circle)
    for request, (_, width) in arcs.items():
        if blocks[request][1] < width <= threshold:
            blocks[request] = (circle, width)
    return blocks


def lp_fba(intervals: Sequence[Interval], circle: int, threshold: int, extra_profit: float) -> list[float]:
    """The best fractional widths whose slots beyond `threshold` earn at most `extra_profit`."""
    import pulp

    lp = pulp.LpProblem("LP_fba", pulp.LpMaximize)
    scale = max(each.profit for each in intervals) or 1
    base = [lp.add_variable(f"x{at}", 0, min(threshold, each.most)) for at, each in enumerate(intervals)]
    extra = [lp.add_variable(f"y{at}", 0, max(0, each.most - threshold)) for at, each in enumerate(intervals)]
    lp += pulp.lpSum(each.profit / scale * (x + y) for each, x, y in zip(intervals, base, extra))
    lp += pulp.lpSum(each.profit / scale * y for each, y in zip(intervals, extra)) <= extra_profit / scale
    # Each link's load is the last one's plus what starts and ends between, which keeps the LP sparse.
    changes: list[list[object]] = [[] for _ in range(max(each.end for each in intervals) + 1)]
    for each, x, y in zip(intervals, base, extra):
        changes[each.start].append(x + y)
        changes[each.end].append(-x - y)
    previous = 0
    for link, change in enumerate(changes[:-1]):
        load = lp.add_variable(f"load{link}", 0, circle)
        lp += load == previous + pulp.lpSum(change)
        previous = load
    lp.solve(pulp.HiGHS(msg=False))
    return [(x.value() or 0) + (y.value() or 0) for x, y in zip(base, extra)]


def round_widths(
    intervals: Sequence[Interval], widths: Sequence[float], circle: int, threshold: int
) -> Widths:
    """Make the LP's widths whole.

    The slots beyond `threshold` are rounded down. The rest is solved again as a flow, whose answer is
    whole.
    """
    extras = [max(0, math.floor(width + 1e-6) - threshold) for width in widths]
    narrowed = [each._replace(most=min(threshold, each.most)) for each in intervals]
    bases = flow_fba(narrowed, circle, taken=loads(intervals, extras))
    return {each.request: bases.get(each.request, 0) + extra for each, extra in zip(intervals, extras)}
