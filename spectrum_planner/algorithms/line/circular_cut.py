"""Circular colouring of a proper line, and the best cut that opens the circle into a band.

Problem: on a proper line, where no route lies strictly inside another, turn widths that fit every link
into one block for each request, and lose little profit.

Method: bend the band into a circle and lay the widths around it, one after another. Then cut the circle
where that costs least. A block that straddles the cut keeps its longer part.

Guarantee: it keeps 3/4 of the widths' profit, and 4/5 if no width is above 4/5 of the band. From the
best non-contiguous widths, that is at least the same share of the contiguous optimum.

Cost: O(n log n + slots) for n requests.

Source: Katz, Schieber and Shachnai, arXiv 1605.04982, section 4.

Example: three requests in a chain each want 2 of 5 slots. The third wraps around the circle, but a cut
at slot 2 splits none. A block is (first slot, slots).

>>> chain = [Interval(request=at, start=at, end=at + 2, most=2) for at in range(3)]
>>> widths = {0: 2, 1: 2, 2: 2}
>>> colour_circle(chain, widths, circle=5)
{0: (0, 2), 1: (2, 2), 2: (4, 2)}
>>> circular_cut(chain, widths, slots=5)
{0: (3, 2), 1: (0, 2), 2: (2, 2)}
"""

from collections.abc import Sequence
from itertools import accumulate

from spectrum_planner.problem.line.intervals import Blocks, Interval, Widths, on_cliques


def colour_circle(intervals: Sequence[Interval], widths: Widths, circle: int) -> Blocks:
    """Lay the widths one after another around a circle of `circle` slots, and return each request's arc.

    On a proper line, requests that share a link never collide.
    """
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
    """Turn arcs into blocks on a band that starts at `cut`. An arc across the cut keeps its longer part."""
    blocks = {}
    for request, (first, width) in arcs.items():
        first = (first - cut) % circle
        before = min(width, circle - first)
        blocks[request] = (first, before) if before >= width - before else (0, width - before)
    return blocks


def circular_cut(intervals: Sequence[Interval], widths: Widths, slots: int) -> Blocks:
    """One block for each request that has a width. The line must be proper, and the widths must fit it."""
    arcs = colour_circle(intervals, widths, slots)
    return open_circle(arcs, best_cut(intervals, arcs, slots), slots)
