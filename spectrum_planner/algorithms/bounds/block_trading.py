"""The LP over blocks, solved by trading: an augmented Lagrangian with a row for each slot of each link.

A request holds shares of a few blocks. In its turn it finds the block that gains most at the prices
asked, and moves share to it from the worst that it holds, until the two gain alike. A slot's price
rises with its load, and the price of a move with the moves made.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.problem.arrays import OptionArrays

HELD = 64  # The most blocks of which one request holds a share.
BLOCK_RECORD = np.dtype([("option", np.int64), ("first", np.int64), ("end", np.int64), ("share", np.float64)])
ASKING, LOAD, STIFFNESS = range(3)
_SHIFTS = 3
Offer = tuple[int, int, int]  # An option, or −1 for staying unserved, and its first slot and its end.


class Stalls(NamedTuple):
    asking: np.ndarray  # [link, slot]: the price, or below 0, how far the slot is from having one.
    load: np.ndarray
    stiffness: float  # What a whole block adds to the price of each of its slots.
    moves: np.ndarray  # ASKING, LOAD and STIFFNESS of the row that counts moves.
    tolls: np.ndarray  # [row, slot]: on the slots that are closed to an option, or off its grid.
    toll_rows: np.ndarray  # [option]: its row of each kind.
    anchors: np.ndarray  # [option]: the first slot and the end of what it must cover. Else the end is 0.
    held: np.ndarray  # [request, place]
    along: np.ndarray  # Scratch space: the price of all slots below each, on the route in hand.
    guard: int


@kernel
def trade_blocks(options: OptionArrays, market: Stalls, order: np.ndarray) -> None:
    arrays, stalls = by_reference(options), by_reference(market)
    for request in order:
        gain, best = best_offer(arrays, stalls, request)
        for _ in range(_SHIFTS):
            if not shift_share(arrays, stalls, stalls.held[request], best, gain):
                break
            gain = gain_of(arrays, stalls, best)


@kernel
def total_gain(options: OptionArrays, market: Stalls, order: np.ndarray) -> float:
    arrays, stalls, total = by_reference(options), by_reference(market), 0.0
    for request in order:
        total += best_offer(arrays, stalls, request)[0]
    return total


@inner
def best_offer(arrays: OptionArrays, stalls: Stalls, request: int) -> tuple[float, Offer]:
    """A home is the last option and is looked at first, since no move can beat it if it is cheap."""
    best_gain, best = -np.inf if arrays.required[request] else 0.0, (-1, 0, 0)
    for option in range(arrays.first_option[request + 1] - 1, arrays.first_option[request] - 1, -1):
        fare = max(stalls.moves[ASKING], 0.0) * arrays.moves[option]
        if arrays.cap[option] - fare > best_gain:
            gain, first, end = best_block(arrays, stalls, option)
            if gain - fare > best_gain:
                best_gain, best = gain - fare, (option, first, end)
    return best_gain, best


@inner
def best_block(arrays: OptionArrays, stalls: Stalls, option: int) -> tuple[float, int, int]:
    """The block at which this option gains most over its slots' prices, as (gain, first slot, end)."""
    low, high, (anchor, anchor_end) = 0, stalls.asking.shape[1], stalls.anchors[option]
    if anchor_end:
        widest = arrays.most[option] + stalls.guard
        low, high = max(low, anchor_end - widest), min(high, anchor + widest)
    sum_along(arrays, stalls, option, low, high)
    along, off_grid = stalls.along, stalls.tolls[stalls.toll_rows[option, 1]]
    best_gain, best_first, best_end = -np.inf, 0, 0
    for width in range(arrays.least[option], arrays.most[option] + 1, arrays.step[option]):
        padded, cheapest, where = width + stalls.guard, np.inf, 0
        lowest, highest = (max(low, anchor_end - padded), anchor) if anchor_end else (low, high)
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
def sum_along(arrays: OptionArrays, stalls: Stalls, option: int, low: int, high: int) -> None:
    sums, closed = stalls.along[low + 1 : high + 1], stalls.tolls[stalls.toll_rows[option, 0], low:high]
    for slot in range(len(sums)):
        sums[slot] = closed[slot]
    for link in arrays.links[arrays.first_link[option] : arrays.first_link[option + 1]]:
        prices = stalls.asking[link, low:high]
        for slot in range(len(sums)):
            sums[slot] += max(prices[slot], 0.0)
    total = stalls.along[low] = 0.0
    for slot in range(len(sums)):
        total += sums[slot]
        sums[slot] = total


@inner
def gain_of(arrays: OptionArrays, stalls: Stalls, offer: Offer) -> float:
    option, first, end = offer
    if option < 0:
        return 0.0
    gain = min((end - first - stalls.guard) // arrays.step[option] * arrays.unit[option], arrays.cap[option])
    for link in arrays.links[arrays.first_link[option] : arrays.first_link[option + 1]]:
        for price in stalls.asking[link, first:end]:
            gain -= max(price, 0.0)
    return gain - max(stalls.moves[ASKING], 0.0) * arrays.moves[option]


@inner
def shift_share(arrays: OptionArrays, stalls: Stalls, held: np.ndarray, best: Offer, gain: float) -> bool:
    """Move share from the worst block held to the best on sale. True if it took all of that share."""
    worst, worst_gain, place, empty = 0, np.inf, -1, -1
    for at in range(len(held)):
        offer = (held[at].option, held[at].first, held[at].end)
        if held[at].share <= 0:
            empty = at
            continue
        place = at if offer == best else place
        # A required request starts out unserved too, and leaves that as soon as it can.
        own = (
            -np.inf
            if offer[0] < 0 <= best[0] and arrays.required[arrays.request[best[0]]]
            else gain_of(arrays, stalls, offer)
        )
        if own < worst_gain:
            worst, worst_gain = at, own
    if not gain - worst_gain > 1e-9 * stalls.stiffness:
        return False
    given_up, share = (held[worst].option, held[worst].first, held[worst].end), held[worst].share
    resistance = (
        priced_slots(arrays, stalls, given_up, 0.0) + priced_slots(arrays, stalls, best, share) + 1e-9
    )
    resistance *= stalls.stiffness
    if is_move(arrays, given_up[0]) != is_move(arrays, best[0]):
        resistance += stalls.moves[STIFFNESS]
    place = place if place >= 0 else empty
    moved = min(share, (gain - worst_gain) / resistance) if place >= 0 else share
    place = place if place >= 0 else worst
    add_load(arrays, stalls, given_up, -moved)
    add_load(arrays, stalls, best, moved)
    held[worst].share -= moved
    held[place].option, held[place].first, held[place].end = best
    held[place].share += moved
    return moved == share


@inner
def is_move(arrays: OptionArrays, option: int) -> bool:
    return option >= 0 and arrays.moves[option]


@inner
def priced_slots(arrays: OptionArrays, stalls: Stalls, offer: Offer, added: float) -> int:
    """How many of a block's slots have a price once this share is added to them."""
    option, first, end = offer
    count = 0
    for link in arrays.links[arrays.first_link[max(option, 0)] : arrays.first_link[option + 1]]:
        for price in stalls.asking[link, first:end]:
            count += price + added * stalls.stiffness > 0
    return count


@inner
def add_load(arrays: OptionArrays, stalls: Stalls, offer: Offer, share: float) -> None:
    option, first, end = offer
    for link in arrays.links[arrays.first_link[max(option, 0)] : arrays.first_link[option + 1]]:
        for slot in range(first, end):
            stalls.asking[link, np.uint64(slot)] += share * stalls.stiffness
            stalls.load[link, np.uint64(slot)] += share
    if is_move(arrays, option):
        stalls.moves[ASKING] += share * stalls.moves[STIFFNESS]
        stalls.moves[LOAD] += share
