"""MaxSmall: a quick contiguous plan on a uniform line.

Problem: all requests pay the same for a slot, all can use up to Max slots, and none is required. Give
each at most one block, so as to hand out the most slots.

Method: let k be the band over Max, rounded up. Requests to which Paging_fba gives Max slots fill k − 1
lanes of that width. As many others as do not overlap take the slots that are left over.

Guarantee: 1 − 1/2k of the optimum. The plan is optimal when Max divides the band, and for k = 2.

Cost: O(n log n) for n requests.

Source: Katz, Schieber and Shachnai, arXiv 1605.04982, section 5 and appendix D.

Example: three requests want 2 slots each of a band of 5, so k is 3.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(name, "A", "B", max_slots=2) for name in "xyz"]
>>> outcome = max_small(build_problem(Scenario(line=["A", "B"], slots=5, requests=requests)))
>>> outcome.notes
('2 lanes of 2 slots, and one of the 1 left over.',)
>>> outcome.value, outcome.bound, outcome.ratio
(5, 5, Fraction(5, 6))
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush

from spectrum_planner.algorithms.line.paging_fba import paging_fba
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.problem.line.intervals import Blocks, Interval, as_allocation, intervals_of
from spectrum_planner.problem.problem import Problem


def max_small(problem: Problem) -> Outcome:
    intervals, slots = intervals_of(problem), problem.slots
    if not intervals:
        return Outcome(problem, "max-small", {}, 0, ratio=Fraction(1))
    most = intervals[0].most
    k, widths = -(-slots // most), paging_fba(intervals, slots)
    served = [each for each in intervals if each.request in widths]
    if slots % most == 0:
        blocks = whole_lanes(intervals, slots)
        note = "The band is a multiple of max_slots, so whole lanes are exact."
    elif k == 2:
        # The paper's method can lose a slot here; one lane at each edge of the band loses none.
        lanes = _colour(served)
        blocks = {request: (lanes[request] * (slots - width), width) for request, width in widths.items()}
        note = "Two lanes, one at each edge of the band, are exact."
    else:
        blocks = _in_lanes([each for each in served if widths[each.request] == most])
        rest = _independent([each for each in intervals if each.request not in blocks])
        blocks |= {each.request: ((k - 1) * most, slots % most) for each in rest}
        note = f"{k - 1} lanes of {most} slots, and one of the {slots % most} left over."
    bound = intervals[0].profit * sum(widths.values())
    return Outcome(
        problem, "max-small", as_allocation(problem, blocks), bound, (note,), Fraction(2 * k - 1, 2 * k)
    )


def whole_lanes(intervals: Sequence[Interval], slots: int) -> Blocks:
    """A largest set of requests that fits in whole lanes of Max slots."""
    chosen = paging_fba([each._replace(most=1) for each in intervals], slots // intervals[0].most)
    return _in_lanes([each for each in intervals if each.request in chosen])


def _in_lanes(intervals: Sequence[Interval]) -> Blocks:
    lanes = _colour(intervals)
    return {each.request: (lanes[each.request] * each.most, each.most) for each in intervals}


def _colour(intervals: Sequence[Interval]) -> dict[int, int]:
    """Give each request a lane, numbered from 0, using no more lanes than the busiest link has requests."""
    lanes = {}
    busy_until: list[tuple[int, int]] = []
    for each in sorted(intervals, key=lambda each: each.start):
        reusable = busy_until and busy_until[0][0] <= each.start
        lanes[each.request] = heappop(busy_until)[1] if reusable else len(busy_until)
        heappush(busy_until, (each.end, lanes[each.request]))
    return lanes


def _independent(intervals: Sequence[Interval]) -> list[Interval]:
    """A largest set of requests of which no two share a link."""
    chosen: list[Interval] = []
    for each in sorted(intervals, key=lambda each: each.end):
        if not chosen or chosen[-1].end <= each.start:
            chosen.append(each)
    return chosen
