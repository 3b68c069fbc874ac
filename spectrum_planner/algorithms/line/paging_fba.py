"""Paging_fba: the best non-contiguous widths on a line with equal profits.

Problem: each request crosses a run of links and takes from its floor to its most slots. Hand out as
many slots as possible without overloading a link. `placement` then chooses which slots they are.

Method: sweep along the line, and give each request all that it asks for. When the band overflows, take
slots back from the request that ends last. This is Belady's paging rule, applied to slots.

Guarantee: optimal.

Cost: O(n log n) for n requests, and one pass over the links. The width of the band does not matter.

Source: Katz, Schieber and Shachnai, arXiv 1605.04982, section 3.

Example: on a band of 4 slots, the long request keeps only what the two short ones leave.

>>> long = Interval(request=0, start=0, end=2, most=4)
>>> left, right = Interval(1, start=0, end=1, most=3), Interval(2, start=1, end=2, most=3)
>>> sorted(paging_fba([long, left, right], slots=4).items())
[(0, 1), (1, 3), (2, 3)]
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from operator import attrgetter

from spectrum_planner.problem.line.intervals import Interval, Widths


def paging_fba(intervals: Sequence[Interval], slots: int) -> Widths:
    """The width of each request, for the most slots in all. Those that get nothing are left out.

    The floors must fit every link.
    """
    ordered = sorted(intervals, key=attrgetter("start", "end"))
    widths = [each.most for each in ordered]
    leaving = [0] * (max((each.end for each in ordered), default=0) + 1)
    donors: list[tuple[int, int]] = []
    load = swept = 0
    for arrival, (_, start, end, most, _, _) in enumerate(ordered):
        while swept <= start:
            load -= leaving[swept]
            swept += 1
        load += most
        leaving[end] += most
        # Last to end first, and among those the later starter. Any that has ended sinks below the rest.
        heappush(donors, (-end, -arrival))
        while load > slots:
            donor = -donors[0][1]
            spare = widths[donor] - ordered[donor].floor
            taken = min(spare, load - slots)
            widths[donor] -= taken
            leaving[ordered[donor].end] -= taken
            load -= taken
            if taken == spare:
                heappop(donors)
    return {each.request: width for each, width in zip(ordered, widths) if width}
