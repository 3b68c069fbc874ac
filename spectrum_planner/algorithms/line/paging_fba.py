"""Paging_fba: the best non-contiguous widths on a line with equal profits, in O(n log n).

Belady's paging rule applied to slots: when the band overflows, take from the request that ends
last. Katz, Schieber and Shachnai, arXiv 1605.04982, section 3.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from operator import attrgetter

from spectrum_planner.problem.intervals import Interval, Widths


def paging_fba(intervals: Sequence[Interval], slots: int) -> Widths:
    """The floors must fit every link."""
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
