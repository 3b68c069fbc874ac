"""Bookkeeping: add and remove blocks, and commit or undo a move."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit, edges_in, span_mask
from spectrum_planner.algorithms.runtime.compiling import inner, only_with
from spectrum_planner.algorithms.search.state import (
    BEST,
    BLOCKS,
    COUNT,
    CURRENT,
    EDGES,
    ITERATION,
    LOGGED,
    OPTION,
    STALE,
    WIDTH,
    SearchData,
    SearchState,
)


@inner
def route(data: SearchData, option: int) -> np.ndarray:
    return data.links[data.options[option].first_link : data.options[option].end_link]


@inner
def members(state: SearchState, kind: int) -> np.ndarray:
    """The requests now on one of the lists, such as LOGGED or QUEUED."""
    return state.lists[kind, : state.counts[kind]]


@inner
def value(data: SearchData, option: int, width: int) -> float:
    return min(width * data.options[option].rate, data.options[option].cap)


@inner
def net_value(data: SearchData, placement: np.ndarray) -> float:
    """The value of a row of `plan`, less a tiny cost for each split."""
    if placement[OPTION] < 0:
        return 0.0
    return value(data, placement[OPTION], placement[WIDTH]) - data.split_cost * (placement[COUNT] - 1)


@inner
def surplus(data: SearchData, option: int, width: int) -> float:
    """What an option earns at this width, over the prices of its links. The option −1 earns nothing."""
    if option < 0:
        return 0.0
    cost = data.options[option].cost + data.options[option].secondary_cost
    return value(data, option, width) - cost * (width + data.guard)


@inner
def missed_surplus(data: SearchData, state: SearchState, option: int) -> float:
    """How much more surplus a request would have if it got all of this option."""
    placement = state.plan[data.options[option].request]
    best = surplus(data, option, data.options[option].most)
    return best - surplus(data, placement[OPTION], placement[WIDTH])


@inner
def slots_cost(data: SearchData, option: int, first: int, end: int) -> float:
    """What a block costs, by the price of each slot if there is one, and otherwise by those of its links."""
    if not len(data.price_sums):
        return data.options[option].cost * (end - first)
    total = 0.0
    for link in route(data, option):
        total += data.price_sums[link, end] - data.price_sums[link, first]
    return total


@inner
def is_staying(data: SearchData, placement: np.ndarray) -> bool:
    return placement[OPTION] >= 0 and data.options[placement[OPTION]].stays


@inner
def flip(data: SearchData, state: SearchState, option: int, first: int, end: int) -> None:
    """Make free slots busy on a route, or busy ones free."""
    edges = 0
    for word in range(first >> 6, ((end - 1) >> 6) + 1):
        mask = span_mask(word, first, end)
        for link in route(data, option):
            before = state.busy[link, np.uint64(word)]
            state.busy[link, np.uint64(word)] = before ^ mask
            edges += edges_in(before ^ mask) - edges_in(before)
    state.counts[EDGES] += edges


@inner
def flip_all(data: SearchData, state: SearchState, placement: np.ndarray) -> None:
    for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
        flip(data, state, placement[OPTION], placement[at], placement[at + 1])


@inner
def load_route(data: SearchData, state: SearchState, option: int) -> None:
    """Set `state.row` to the slots that are closed to the option, or busy on any link of its route."""
    closed = data.closed[data.options[option].closed]
    # Four words at a time, which the compiler keeps in one vector register.
    for word in range(0, len(state.row), 4):
        a, b, c, d = closed[word], closed[word + 1], closed[word + 2], closed[word + 3]
        for link in route(data, option):
            row, at = state.busy[link], np.uint64(word)
            a |= row[at]
            b |= row[at + np.uint64(1)]
            c |= row[at + np.uint64(2)]
            d |= row[at + np.uint64(3)]
        state.row[word], state.row[word + 1], state.row[word + 2], state.row[word + 3] = a, b, c, d


@inner
def is_listed(state: SearchState, kind: int, request: int) -> bool:
    return state.listed[request, kind] == state.counts[ITERATION]


@inner
def add_to_list(state: SearchState, kind: int, request: int) -> bool:
    """Add the request to one of this move's lists. False if it is there already."""
    if is_listed(state, kind, request):
        return False
    state.listed[request, kind] = state.counts[ITERATION]
    state.lists[kind, state.counts[kind]] = request
    state.counts[kind] += 1
    return True


@inner
def copy_placement(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(BLOCKS + 2 * source[COUNT]):
        target[at] = source[at]


@inner
def save_for_undo(state: SearchState, request: int) -> None:
    """Log a request's blocks before this move first changes them, so that the move can be undone."""
    if add_to_list(state, LOGGED, request):
        copy_placement(state.plan[request], state.log[request])


@only_with("free_routing", -1)
def former_route(data: SearchData, state: SearchState, request: int, secondary: int) -> int:
    """The spare option that a lightpath has left in this move, or −1.

    A `secondary` one gets it only if it is a copy of that option, and so goes with the primary one as it is now.
    """
    former = state.log[request, OPTION]
    if former < data.first_option[-1] or not is_listed(state, LOGGED, request):
        return -1
    return former if secondary < 0 or data.options[former].number == data.options[secondary].number else -1


@inner
def remove(data: SearchData, state: SearchState, request: int) -> None:
    """Free all of a request's blocks."""
    save_for_undo(state, request)
    placement = state.plan[request]
    flip_all(data, state, placement)
    placement[OPTION], placement[COUNT], placement[WIDTH] = -1, 0, 0


@inner
def add_block(data: SearchData, state: SearchState, option: int, first: int, width: int) -> None:
    save_for_undo(state, data.options[option].request)
    placement = state.plan[data.options[option].request]
    at, end = BLOCKS + 2 * placement[COUNT], first + width + data.guard
    placement[OPTION], placement[at], placement[at + 1] = option, first, end
    placement[COUNT] += 1
    placement[WIDTH] += width
    flip(data, state, option, first, end)


@inner
def set_owner(data: SearchData, state: SearchState, placement: np.ndarray, owner: int) -> None:
    """Write `owner` into every slot that this placement covers. −1 marks them as nobody's."""
    for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
        for link in route(data, placement[OPTION]):
            state.owner[link, placement[at] : placement[at + 1]] = owner


@inner
def changed(state: SearchState, request: int) -> bool:
    at, end = 0, BLOCKS + 2 * state.plan[request, COUNT]
    while at < end and state.plan[request, at] == state.log[request, at]:
        at += 1
    return at < end


@inner
def gain(data: SearchData, state: SearchState) -> float:
    """The value that this move has added so far, or −∞ if it has left a required request unserved."""
    total = 0.0
    for request in members(state, LOGGED):
        if data.options[data.first_option[request]].required and state.plan[request, OPTION] < 0:
            return -np.inf
        total += net_value(data, state.plan[request]) - net_value(data, state.log[request])
    return total


@inner
def undo(data: SearchData, state: SearchState) -> None:
    for request in members(state, LOGGED):
        # Flipping commutes, so the old blocks can go back before all the new ones are off.
        if changed(state, request):
            flip_all(data, state, state.plan[request])
            flip_all(data, state, state.log[request])
            copy_placement(state.log[request], state.plan[request])


@inner
def commit(data: SearchData, state: SearchState, gained: float) -> None:
    """Accept the move: bring `owner` and the score up to date, and keep the plan if it is the best yet."""
    for request in members(state, LOGGED):
        if changed(state, request):
            set_owner(data, state, state.log[request], -1)
    for request in members(state, LOGGED):
        if changed(state, request):
            set_owner(data, state, state.plan[request], request)
            if not state.listed[request, STALE]:
                state.listed[request, STALE] = 1
                state.lists[STALE, state.counts[STALE]] = request
                state.counts[STALE] += 1
    state.score[CURRENT] += gained
    if state.score[CURRENT] > state.score[BEST]:
        keep_as_best(state)


@inner
def keep_as_best(state: SearchState) -> None:
    for request in members(state, STALE):
        copy_placement(state.plan[request], state.best[request])
        state.listed[request, STALE] = 0
    state.counts[STALE] = 0
    state.score[BEST] = state.score[CURRENT]


@inner
def is_off_grid(data: SearchData, option: int, first: int) -> bool:
    return bit(data.closed[data.options[option].off_grid], first) != 0


@inner
def edge_of_run(data: SearchData, state: SearchState, link: int, slot: int, direction: int) -> int:
    """The last slot, in this direction, of the block or hole in which `slot` lies."""
    while (
        0 <= slot + direction < data.band and state.owner[link, slot + direction] == state.owner[link, slot]
    ):
        slot += direction
    return slot
