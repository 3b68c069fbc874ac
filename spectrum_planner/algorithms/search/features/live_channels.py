"""Live channels in the search: which may be removed, putting them back, and the limit and order of their moves.

A live request that is not on its lit blocks counts as moved, even while it is unserved.
"""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below
from spectrum_planner.algorithms.search.bookkeeping import (
    add_block,
    changed,
    is_staying,
    load_route,
    members,
    route,
)
from spectrum_planner.algorithms.search.features.coupling import bar_conflicting_links, is_blocked
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    CLEARS_LIVE,
    COUNT,
    LOGGED,
    MOVED,
    OPTION,
    QUEUED,
    VISIT,
    VISITED,
    WIDTH,
    SearchData,
    SearchState,
)


@only_with("live", False)
def is_live(data: SearchData, request: int) -> bool:
    return data.lit_plan[request, OPTION] >= 0


@inner
def may_move(data: SearchData, request: int) -> bool:
    return data.first_option[request + 1] - data.first_option[request] > 1


@inner
def is_removable(data: SearchData, state: SearchState, request: int) -> bool:
    """Whether a ruin removes this request. A staying one is removed to move, or to give back what it has grown."""
    placement = state.plan[request]
    if not is_staying(data, placement):
        return placement[OPTION] >= 0
    has_grown = placement[WIDTH] > data.lit_plan[request, WIDTH]
    return has_grown or (state.counts[CLEARS_LIVE] > 0 and may_move(data, request))


@only_with("live")
def restore_queued(data: SearchData, state: SearchState, turn: int, first: int) -> None:
    """Put the queued live requests back before others take their slots. Only a seed that clears them is sooner."""
    if turn == (1 if state.counts[CLEARS_LIVE] and first >= 0 else 0):
        for request in members(state, QUEUED):
            if is_live(data, request) and state.plan[request, OPTION] < 0:
                restore_lit(data, state, request)


@only_with("live", False)
def widens_in_place(data: SearchData, state: SearchState, request: int) -> bool:
    """Half of the time, put a live seed back on its lit blocks, to grow into the room that was made for it."""
    if not (is_live(data, request) and state.counts[CLEARS_LIVE] and state.lists[QUEUED, 0] == request):
        return False
    return not (may_move(data, request) and below(state.random, 2)) and restore_lit(data, state, request)


@inner
def restore_lit(data: SearchData, state: SearchState, request: int) -> bool:
    """Put a removed live request back on its lit blocks, if they are free."""
    bar_conflicting_links(data, state, request)
    lit = data.lit_plan[request]
    taken = signed(is_blocked(data, state, lit[OPTION]))
    load_route(data, state, lit[OPTION])
    for at in range(BLOCKS, BLOCKS + 2 * lit[COUNT], 2):
        taken += count_set(state.row, lit[at], lit[at + 1])
    if taken:
        return False
    for at in range(BLOCKS, BLOCKS + 2 * lit[COUNT], 2):
        add_block(data, state, lit[OPTION], lit[at], lit[at + 1] - lit[at] - data.guard)
    return True


@only_with("live", 0)
def added_moves(data: SearchData, state: SearchState) -> int:
    """How many more live requests have moved than before this iteration."""
    added = 0
    for request in members(state, LOGGED):
        added += signed(is_staying(data, state.log[request])) - signed(is_staying(data, state.plan[request]))
    return added


@only_with("live", True)
def moves_are_allowed(data: SearchData, state: SearchState, new_moves: int) -> bool:
    """Whether the moves of live channels keep to their limit, and have an order. If so, they are recorded."""
    if not data.max_moves:
        return new_moves == 0
    if state.counts[MOVED] + new_moves > data.max_moves or closes_a_cycle(data, state):
        return False
    record_moved(data, state)
    return True


@inner
def record_moved(data: SearchData, state: SearchState) -> None:
    kept = 0
    for request in members(state, MOVED):
        state.lists[MOVED, kept] = request
        kept += not is_staying(data, state.plan[request])
    for request in members(state, LOGGED):
        if is_staying(data, state.log[request]) and not is_staying(data, state.plan[request]):
            state.lists[MOVED, kept] = request
            kept += 1
    state.counts[MOVED] = kept


@inner
def closes_a_cycle(data: SearchData, state: SearchState) -> bool:
    """Whether this move leaves some channels each waiting for the next to go. One of them has just changed."""
    for request in members(state, LOGGED):
        if is_live(data, request) and changed(state, request):
            state.counts[VISIT] += 1
            state.lists[VISITED, 0], state.counts[VISITED], followed = request, 1, 0
            while followed < state.counts[VISITED]:
                if waits_for_first(data, state, state.lists[VISITED, followed]):
                    return True
                followed += 1
    return False


@inner
def waits_for_first(data: SearchData, state: SearchState, request: int) -> bool:
    """Visit the channels whose lit blocks this request takes. True if one is where the search began."""
    placement = state.plan[request]
    if is_staying(data, placement):
        return False
    for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
        for link in route(data, placement[OPTION]):
            for slot in range(placement[at], placement[at + 1]):
                other = signed(data.lit_owner[link, np.uint64(slot)])
                if other >= 0 and other != request and state.listed[other, VISITED] != state.counts[VISIT]:
                    if other == state.lists[VISITED, 0]:
                        return True
                    state.listed[other, VISITED] = state.counts[VISIT]
                    state.lists[VISITED, state.counts[VISITED]] = other
                    state.counts[VISITED] += 1
    return False
