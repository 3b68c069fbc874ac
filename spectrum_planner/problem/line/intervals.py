"""A line as the theory sees it, and the tests for the classes that have guarantees."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from spectrum_planner.problem.option import Allocation, Placement
from spectrum_planner.problem.problem import Problem


class Interval(NamedTuple):
    """A request on a line. It crosses links `start` to `end` − 1, and earns `profit` for each slot."""

    request: int
    start: int
    end: int
    most: int
    profit: int = 1
    floor: int = 0  # The slots that it must get.


Blocks = dict[int, tuple[int, int]]  # request → (first slot, slots)
Widths = dict[int, int]  # request → slots


def intervals_of(problem: Problem) -> list[Interval]:
    """The requests as intervals. The problem must be a line, with one option a request and no carriers."""
    return [
        Interval(
            request,
            option.links[0],
            option.links[-1] + 1,
            option.most,
            option.unit,
            option.least if request in problem.required else 0,
        )
        for request, option in problem.every_option()
    ]


def as_allocation(problem: Problem, blocks: Blocks) -> Allocation:
    return {
        request: Placement(problem.options[request][0].number, (block,))
        for request, block in blocks.items()
        if block[1]
    }


def profit_of(intervals: Sequence[Interval], blocks: Blocks) -> int:
    return sum(each.profit * blocks[each.request][1] for each in intervals if each.request in blocks)


def loads(intervals: Sequence[Interval], widths: Sequence[int]) -> list[int]:
    """The slots in use on each link, if each interval takes its width."""
    change = [0] * (max((each.end for each in intervals), default=0) + 1)
    for each, width in zip(intervals, widths):
        change[each.start] += width
        change[each.end] -= width
    return list(accumulate(change))[:-1]


def on_cliques(intervals: Sequence[Interval]) -> list[Interval]:
    """Shrink the line to one link for each maximal set of requests that all overlap.

    The same pairs overlap as before, so the same plans are valid, on fewer links.
    """
    starts, ends = {each.start for each in intervals}, {each.end for each in intervals}
    cliques, last_start = [], None
    for point in sorted(starts | ends):
        if point in ends and last_start is not None:
            cliques.append(last_start)
            last_start = None
        if point in starts:
            last_start = point
    return [
        each._replace(start=bisect_left(cliques, each.start), end=bisect_left(cliques, each.end))
        for each in intervals
    ]


def nested_pair(intervals: Sequence[Interval]) -> tuple[int, int] | None:
    """An outer request and one strictly inside it, or None if there is none and the line is proper.

    Nesting is judged by which requests overlap, so a link that tells no two requests apart does not
    count.
    """
    outer = None
    for each in sorted(on_cliques(intervals), key=lambda each: (each.start, each.end)):
        if outer and each.end < outer.end:
            return outer.request, each.request
        outer = each
    return None
