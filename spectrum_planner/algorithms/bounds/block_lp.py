"""The LP over blocks, solved by an augmented Lagrangian with a row for each slot of each link.

A column is one block of one option, and a request holds shares of a few. In its turn it finds the column that gains
most at the present multipliers, and shifts share to it from the worst that it holds, until the two gain alike.
A slot's price rises with its load, and the price of a move with the moves made.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.problem.arrays import OptionArrays

HELD = 64  # The most blocks of which one request holds a share.
BLOCK_RECORD = np.dtype([("option", np.int64), ("first", np.int64), ("end", np.int64), ("share", np.float64)])
MULTIPLIER, LOAD, PENALTY = range(3)
_SHIFTS = 3
Column = tuple[int, int, int]  # An option, or −1 for staying unserved, and its first slot and its end.


class BlockLp(NamedTuple):
    multipliers: np.ndarray  # [link, slot]: the price, or below 0, how far the slot is from having one.
    load: np.ndarray
    penalty: float  # What a whole block adds to the price of each of its slots.
    moves: np.ndarray  # The `MULTIPLIER`, `LOAD` and `PENALTY` of the row that counts moves.
    barriers: (
        np.ndarray
    )  # [row, slot]: a prohibitive price on the slots that are closed to an option, or off its grid.
    barrier_rows: np.ndarray  # [option]: its row of each kind.
    lit: (
        np.ndarray
    )  # [option]: the first slot and the end of the lit block that it covers. Else the end is 0.
    held: np.ndarray  # [request, place]
    along: np.ndarray  # Scratch space: the price of all slots below each, on the route in hand.
    guard: int


@kernel
def shift_shares(options: OptionArrays, block_lp: BlockLp, order: np.ndarray) -> None:
    arrays, lp = by_reference(options), by_reference(block_lp)
    for request in order:
        gain, best = best_column(arrays, lp, request)
        for _ in range(_SHIFTS):
            if not shift_share(arrays, lp, lp.held[request], best, gain):
                break
            gain = gain_of(arrays, lp, best)


@kernel
def total_gain(options: OptionArrays, block_lp: BlockLp, order: np.ndarray) -> float:
    arrays, lp, total = by_reference(options), by_reference(block_lp), 0.0
    for request in order:
        total += best_column(arrays, lp, request)[0]
    return total


@inner
def best_column(arrays: OptionArrays, lp: BlockLp, request: int) -> tuple[float, Column]:
    """The option that stays is the last, and is looked at first, since no move can beat it if it is cheap."""
    best_gain, best = -np.inf if arrays.required[request] else 0.0, (-1, 0, 0)
    for option in range(arrays.first_option[request + 1] - 1, arrays.first_option[request] - 1, -1):
        move_price = max(lp.moves[MULTIPLIER], 0.0) * arrays.moves[option]
        if arrays.cap[option] - move_price > best_gain:
            gain, first, end = best_block(arrays, lp, option)
            if gain - move_price > best_gain:
                best_gain, best = gain - move_price, (option, first, end)
    return best_gain, best


@inner
def best_block(arrays: OptionArrays, lp: BlockLp, option: int) -> tuple[float, int, int]:
    """The block at which this option gains most over its slots' prices, as (gain, first slot, end)."""
    low, high, (lit_first, lit_end) = 0, lp.multipliers.shape[1], lp.lit[option]
    if lit_end:
        widest = arrays.most[option] + lp.guard
        low, high = max(low, lit_end - widest), min(high, lit_first + widest)
    sum_along(arrays, lp, option, low, high)
    along, off_grid = lp.along, lp.barriers[lp.barrier_rows[option, 1]]
    best_gain, best_first, best_end = -np.inf, 0, 0
    for width in range(arrays.least[option], arrays.most[option] + 1, arrays.step[option]):
        padded, cheapest, where = width + lp.guard, np.inf, 0
        lowest, highest = (max(low, lit_end - padded), lit_first) if lit_end else (low, high)
        for first in range(lowest, min(highest, high - padded) + 1):
            at = np.uint64(first)
            cost = along[at + np.uint64(padded)] - along[at] + off_grid[at]
            if cost < cheapest:
                cheapest, where = cost, first
        gain = min(width // arrays.step[option] * arrays.unit[option], arrays.cap[option]) - cheapest
        if gain > best_gain:
            best_gain, best_first, best_end = gain, where, where + padded
    return best_gain, best_first, best_end


@inner
def sum_along(arrays: OptionArrays, lp: BlockLp, option: int, low: int, high: int) -> None:
    sums, closed = lp.along[low + 1 : high + 1], lp.barriers[lp.barrier_rows[option, 0], low:high]
    for slot in range(len(sums)):
        sums[slot] = closed[slot]
    for link in arrays.links[arrays.first_link[option] : arrays.first_link[option + 1]]:
        prices = lp.multipliers[link, low:high]
        for slot in range(len(sums)):
            sums[slot] += max(prices[slot], 0.0)
    total = lp.along[low] = 0.0
    for slot in range(len(sums)):
        total += sums[slot]
        sums[slot] = total


@inner
def gain_of(arrays: OptionArrays, lp: BlockLp, column: Column) -> float:
    option, first, end = column
    if option < 0:
        return 0.0
    gain = min((end - first - lp.guard) // arrays.step[option] * arrays.unit[option], arrays.cap[option])
    for link in arrays.links[arrays.first_link[option] : arrays.first_link[option + 1]]:
        for price in lp.multipliers[link, first:end]:
            gain -= max(price, 0.0)
    return gain - max(lp.moves[MULTIPLIER], 0.0) * arrays.moves[option]


@inner
def shift_share(arrays: OptionArrays, lp: BlockLp, held: np.ndarray, best: Column, gain: float) -> bool:
    """Move share from the worst block held to the best of all. True if it took all of that share."""
    worst, worst_gain, place, empty = 0, np.inf, -1, -1
    for at in range(len(held)):
        column = (held[at].option, held[at].first, held[at].end)
        if held[at].share <= 0:
            empty = at
            continue
        place = at if column == best else place
        # A required request starts out unserved too, and leaves that as soon as it can.
        must_leave = column[0] < 0 <= best[0] and arrays.required[arrays.request[best[0]]]
        own = -np.inf if must_leave else gain_of(arrays, lp, column)
        if own < worst_gain:
            worst, worst_gain = at, own
    if not gain - worst_gain > 1e-9 * lp.penalty:
        return False
    given_up, share = (held[worst].option, held[worst].first, held[worst].end), held[worst].share
    priced = priced_slots(arrays, lp, given_up, 0.0) + priced_slots(arrays, lp, best, share)
    curvature = (priced + 1e-9) * lp.penalty
    if is_move(arrays, given_up[0]) != is_move(arrays, best[0]):
        curvature += lp.moves[PENALTY]
    place = place if place >= 0 else empty
    moved = min(share, (gain - worst_gain) / curvature) if place >= 0 else share
    place = place if place >= 0 else worst
    add_load(arrays, lp, given_up, -moved)
    add_load(arrays, lp, best, moved)
    held[worst].share -= moved
    held[place].option, held[place].first, held[place].end = best
    held[place].share += moved
    return moved == share


@inner
def is_move(arrays: OptionArrays, option: int) -> bool:
    return option >= 0 and arrays.moves[option]


@inner
def priced_slots(arrays: OptionArrays, lp: BlockLp, column: Column, added: float) -> int:
    """How many of a block's slots have a price once this share is added to them."""
    option, first, end = column
    count = 0
    for link in arrays.links[arrays.first_link[max(option, 0)] : arrays.first_link[option + 1]]:
        for price in lp.multipliers[link, first:end]:
            count += price + added * lp.penalty > 0
    return count


@inner
def add_load(arrays: OptionArrays, lp: BlockLp, column: Column, share: float) -> None:
    option, first, end = column
    for link in arrays.links[arrays.first_link[max(option, 0)] : arrays.first_link[option + 1]]:
        for slot in range(first, end):
            lp.multipliers[link, np.uint64(slot)] += share * lp.penalty
            lp.load[link, np.uint64(slot)] += share
    if is_move(arrays, option):
        lp.moves[MULTIPLIER] += share * lp.moves[PENALTY]
        lp.moves[LOAD] += share
