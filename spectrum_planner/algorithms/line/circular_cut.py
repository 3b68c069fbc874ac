"""Circular colouring of a proper line, and the best cut that opens the circle into a band.

The cut keeps 3/4 of the non-contiguous optimum, and 4/5 if no block is wider than 4/5 of the band.
O(n log n + slots). Katz, Schieber and Shachnai, arXiv 1605.04982, section 4.
"""

from collections.abc import Sequence
from itertools import accumulate

from spectrum_planner.problem.intervals import Blocks, Interval, Widths, on_cliques


def colour_circle(intervals: Sequence[Interval], widths: Widths, circle: int) -> Blocks:
    """Lay the widths one after another. On a proper line, requests that overlap never collide."""
    arcs, at = {}, 0
    for each in sorted(on_cliques(intervals), key=lambda each: (each.start, each.end)):
        if width := widths.get(each.request):
            arcs[each.request] = (at, width)
            at = (at + width) % circle
    return arcs


def best_cut(intervals: Sequence[Interval], arcs: Blocks, circle: int) -> int:
    """The boundary at which these requests lose least, if each that straddles it keeps its longer part."""
    bends = [0] * (2 * circle + 1)
    for each in intervals:
        if each.request in arcs:
            first, width = arcs[each.request]
            # The loss is a triangle over the arc, so its slope changes at only four places.
            for offset, sign in ((0, 1), (width // 2, -1), ((width + 1) // 2, -1), (width, 1)):
                bends[first + offset] += sign * each.profit
    losses = [0, *accumulate(accumulate(bends))]
    return min(range(circle), key=lambda cut: losses[cut] + losses[cut + circle])


def open_circle(arcs: Blocks, cut: int, circle: int) -> Blocks:
    blocks = {}
    for request, (first, width) in arcs.items():
        first = (first - cut) % circle
        before = min(width, circle - first)
        blocks[request] = (first, before) if before >= width - before else (0, width - before)
    return blocks


def circular_cut(intervals: Sequence[Interval], widths: Widths, slots: int) -> Blocks:
    arcs = colour_circle(intervals, widths, slots)
    return open_circle(arcs, best_cut(intervals, arcs, slots), slots)
