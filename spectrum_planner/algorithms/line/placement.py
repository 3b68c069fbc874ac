"""From widths to slots on a line. Widths that fit every link can always be placed; few should be split."""

from collections import defaultdict
from collections.abc import Sequence

from spectrum_planner.algorithms.greedy.occupancy import Run, runs
from spectrum_planner.problem.line.intervals import Interval, Widths
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

_RESTARTS = 40
_RESTART_WORK = 20_000


def place_widths(problem: Problem, widths: Widths) -> Allocation:
    """Choose slots for widths that fit every link of a line, splitting as few requests as it can.

    It sweeps from either end, in a few orders among requests that start together, and keeps the plan
    with the fewest blocks.
    """
    forward = [
        Interval(request, route[0], route[-1] + 1, width)
        for request, width in sorted(widths.items())
        if width and (route := problem.options[request][0].links)
    ]
    backward = [Interval(each.request, -each.end, -each.start, each.most) for each in forward]
    tries = max(1, min(_RESTARTS, _RESTART_WORK // (len(forward) + 1)))
    sweeps = (_sweep(way, problem.slots, salt) for salt in range(tries) for way in (forward, backward))
    best = min(sweeps, key=lambda blocks: sum(map(len, blocks.values())))
    return {request: problem.options[request][0].placed(blocks) for request, blocks in best.items()}


def _sweep(intervals: Sequence[Interval], slots: int, salt: int) -> dict[int, tuple[Run, ...]]:
    def order(each: Interval) -> tuple[int, float]:
        return each.start, -each.most * (1 + hash((each.request, salt)) % 100 / 50 * bool(salt))

    free, placed = (1 << slots) - 1, {}
    freed_at: dict[int, int] = defaultdict(int)
    ends_beside: dict[int, int] = {}  # When the block that last had an edge at this boundary ends.
    ends = sorted({each.end for each in intervals}, reverse=True)
    for each in sorted(intervals, key=order):
        while ends[-1] <= each.start:
            free |= freed_at.pop(ends.pop())
        placed[each.request] = blocks = _carve(list(runs(free)), each, ends_beside)
        for first, size in blocks:
            mask = ((1 << size) - 1) << first
            free ^= mask
            freed_at[each.end] |= mask
            ends_beside[2 * first + 1] = ends_beside[2 * (first + size)] = each.end
    return placed


def _carve(holes: list[Run], interval: Interval, ends_beside: dict[int, int]) -> tuple[Run, ...]:
    """Cut a request's width out of the free holes, in as few blocks as possible.

    It takes whole holes from the widest down, and then the tightest hole that holds the rest.
    """
    blocks, wanted = [], interval.most
    holes.sort(key=lambda hole: hole[1])
    while holes[-1][1] < wanted:
        blocks.append(holes.pop())
        wanted -= blocks[-1][1]
    first, size = next(hole for hole in holes if hole[1] >= wanted)
    # Lean on the neighbour that leaves at about the same time, so that their slots come free together.
    below, above = (
        abs(ends_beside.get(edge, interval.end) - interval.end)
        for edge in (2 * first, 2 * (first + size) + 1)
    )
    blocks.append((first if below <= above else first + size - wanted, wanted))
    return tuple(sorted(blocks))
