"""Solve the slot LP over the candidates' routes by an augmented Lagrangian, one request at a time.

In its turn a request finds the column that gains most at the present multipliers. It shifts share to that from the
worst that it holds, until the two gain alike. A slot's price rises with its load, and a move's with their count.
"""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set
from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.slot_lp.blocks import best_column, net_value, route
from spectrum_planner.algorithms.slot_lp.state import LOAD, MULTIPLIER, PENALTY, Column, SlotLp

_SHIFTS = 3


@kernel
def shift_shares(slot_lp: SlotLp, order: np.ndarray, gains: np.ndarray, shifts: bool) -> None:
    """Note the most that each request can gain. Unless it `shifts` too, nothing else changes."""
    lp = by_reference(slot_lp)
    for request in order:
        gain, best = best_column(lp, request)
        gains[request] = gain
        for _ in range(_SHIFTS * shifts):
            if not shift_share(lp, request, best, gain):
                break
            gain = gain_of(lp, best)


@inner
def lightpath_of(lp: SlotLp, column: Column, part: int) -> tuple[int, int, int]:
    """The candidate, the first slot and the end of a column's first or second lightpath."""
    candidate, first, end, second = column
    if not part:
        return candidate, first, end
    width = lp.candidates[lp.candidates[candidate].second].least
    return lp.candidates[candidate].second, second, second + (width + lp.guard if width else end - first)


@inner
def lightpaths_in(lp: SlotLp, column: Column) -> int:
    return 0 if column[0] < 0 else 2 if lp.candidates[column[0]].second >= 0 else 1


@inner
def gain_of(lp: SlotLp, column: Column) -> float:
    if column[0] < 0:
        return 0.0
    cost = 0.0
    for part in range(lightpaths_in(lp, column)):
        candidate, first, end = lightpath_of(lp, column, part)
        for link in route(lp, candidate):
            if count_set(lp.reserved[link], first, end):
                return -np.inf  # A dive has given these slots away.
            for price in lp.multipliers[link, first:end]:
                cost += max(price, 0.0)
    return net_value(lp, column[0], column[2] - column[1] - lp.guard) - lp.candidates[column[0]].copies * cost


@inner
def shift_share(lp: SlotLp, request: int, best: Column, gain: float) -> bool:
    """Move share from the worst column held to the best of all. True if it took all of that share."""
    held, worst, worst_gain, place, empty = lp.held[request], 0, np.inf, -1, -1
    for at in range(len(held)):
        if held[at].share <= 0:
            empty = at
            continue
        column = (held[at].candidate, held[at].first, held[at].end, held[at].second)
        place = at if column == best else place
        # A required request starts out unserved too, and leaves that as soon as it can.
        own = -np.inf if column[0] < 0 <= best[0] and lp.required[request] else gain_of(lp, column)
        if own < worst_gain:
            worst, worst_gain = at, own
    if not gain - worst_gain > 1e-9 * lp.penalty:
        return False
    given_up, share = (
        (held[worst].candidate, held[worst].first, held[worst].end, held[worst].second),
        held[worst].share,
    )
    curvature = (steepness(lp, given_up, 0.0) + steepness(lp, best, share) + 1e-9) * lp.penalty
    if is_move(lp, given_up) != is_move(lp, best):
        curvature += lp.moves[PENALTY]
    place = place if place >= 0 else empty
    moved = min(share, (gain - worst_gain) / curvature) if place >= 0 else share
    place = place if place >= 0 else worst
    add_load(lp, given_up, -moved)
    add_load(lp, best, moved)
    held[worst].share -= moved
    held[place].candidate, held[place].first, held[place].end, held[place].second = best
    held[place].share += moved
    return moved == share


@inner
def is_move(lp: SlotLp, column: Column) -> bool:
    return column[0] >= 0 and lp.candidates[column[0]].is_move != 0


@inner
def steepness(lp: SlotLp, column: Column, added: float) -> float:
    """How fast a column's cost rises with its share, in penalties: that is its slots that have a price by then."""
    count, copies = 0, lp.candidates[max(column[0], 0)].copies
    for part in range(lightpaths_in(lp, column)):
        candidate, first, end = lightpath_of(lp, column, part)
        for link in route(lp, candidate):
            for price in lp.multipliers[link, first:end]:
                count += price + added * copies * lp.penalty > 0
    return count * copies * copies


@inner
def add_load(lp: SlotLp, column: Column, share: float) -> None:
    load = share * lp.candidates[max(column[0], 0)].copies
    for part in range(lightpaths_in(lp, column)):
        candidate, first, end = lightpath_of(lp, column, part)
        for link in route(lp, candidate):
            for slot in range(first, end):
                lp.multipliers[link, np.uint64(slot)] += load * lp.penalty
                lp.load[link, np.uint64(slot)] += load
    if is_move(lp, column):
        lp.moves[MULTIPLIER] += share * lp.moves[PENALTY]
        lp.moves[LOAD] += share
