"""The column at which a request gains most over the prices of its slots, among its candidates' routes."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit, next_clear, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.slot_lp.state import MULTIPLIER, Column, SlotLp


@inner
def route(lp: SlotLp, candidate: int) -> np.ndarray:
    return lp.links[lp.candidates[candidate].first_link : lp.candidates[candidate].end_link]


@inner
def net_value(lp: SlotLp, candidate: int, width: int) -> float:
    """What a candidate earns at this width, less the price of a move if it is one."""
    record = lp.candidates[candidate]
    return (
        min(width // record.step * record.unit, record.cap) - max(lp.moves[MULTIPLIER], 0.0) * record.is_move
    )


@inner
def best_column(lp: SlotLp, request: int) -> tuple[float, Column]:
    """The candidate that stays is the last, and is looked at first, since no move can beat it if it is cheap."""
    best_gain, best = -np.inf if lp.required[request] else 0.0, (-1, 0, 0, 0)
    for candidate in range(lp.first_candidate[request + 1] - 1, lp.first_candidate[request] - 1, -1):
        record = lp.candidates[candidate]
        if record.end_link == record.first_link or net_value(lp, candidate, record.most) <= best_gain:
            continue
        for part in range(2 if record.second >= 0 else 1):
            find_cheapest_blocks(lp, record.second if part else candidate, candidate, signed(part))
        for width in range(record.least, record.most + 1, record.step):
            cost, second = lp.cheapest[0, width], 0
            if record.second >= 0:
                its_width = lp.candidates[record.second].least or width
                cost, second = cost + lp.cheapest[1, its_width], lp.where[1, its_width]
            gain, first = net_value(lp, candidate, width) - record.copies * cost, lp.where[0, width]
            if gain > best_gain:
                best_gain, best = gain, (candidate, first, first + width + lp.guard, second)
    return best_gain, best


@inner
def find_cheapest_blocks(lp: SlotLp, candidate: int, primary: int, part: int) -> None:
    """Fill in `cheapest` and `where` for each width. Only the holes in the reserved spectrum are looked at."""
    record = lp.candidates[candidate]
    sizes = record if record.least else lp.candidates[primary]
    for width in range(sizes.least, sizes.most + 1):
        lp.cheapest[part, width] = np.inf
    for word in range(len(lp.row)):
        lp.row[word] = lp.closed[record.closed, word]
        for link in route(lp, candidate):
            lp.row[word] |= lp.reserved[link, word]
    low = next_clear(lp.row, 0)
    lp.work[0] += 100
    while low >= 0:
        high = next_set(lp.row, low)
        onward = next_clear(lp.row, high)
        if record.lit_end:
            low, high = (
                max(low, record.lit_end - sizes.most - lp.guard),
                min(high, record.lit_first + sizes.most + lp.guard),
            )
        if high - low >= sizes.least + lp.guard:
            sum_along(lp, candidate, low, high)
            lp.work[0] += (high - low) * (
                3 + (sizes.most - sizes.least) // sizes.step + len(route(lp, candidate)) // 3
            )
            for width in range(sizes.least, min(sizes.most, high - low - lp.guard) + 1, sizes.step):
                scan_hole(lp, candidate, part, width, low, high)
        low = onward


@inner
def sum_along(lp: SlotLp, candidate: int, low: int, high: int) -> None:
    sums = lp.along[low + 1 : high + 1]
    for slot in range(len(sums)):
        sums[slot] = 0.0
    for link in route(lp, candidate):
        prices = lp.multipliers[link, low:high]
        for slot in range(len(sums)):
            sums[slot] += max(prices[slot], 0.0)
    total = lp.along[low] = 0.0
    for slot in range(len(sums)):
        total += sums[slot]
        sums[slot] = total


@inner
def scan_hole(lp: SlotLp, candidate: int, part: int, width: int, low: int, high: int) -> None:
    record, padded, cheapest = lp.candidates[candidate], width + lp.guard, lp.cheapest[part, width]
    lowest, highest = (max(low, record.lit_end - padded), record.lit_first) if record.lit_end else (low, high)
    stride = record.step if record.lit_end else 1  # Lit carriers stay where they are.
    for first in range(
        lowest + (record.lit_first - lowest) % stride, min(highest, high - padded) + 1, stride
    ):
        cost = lp.along[np.uint64(first + padded)] - lp.along[np.uint64(first)]
        if cost < cheapest and not bit(lp.closed[record.off_grid], first):
            cheapest = lp.cheapest[part, width] = cost
            lp.where[part, width] = first
