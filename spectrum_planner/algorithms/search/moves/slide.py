"""Slide: push all blocks away from one slot, so that scattered holes merge there."""

from spectrum_planner.algorithms.runtime.bit_rows import next_set, run_start
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.random_numbers import below
from spectrum_planner.algorithms.search.bookkeeping import (
    add_to_list,
    flip,
    is_off_grid,
    is_staying,
    load_route,
    route,
    save_for_undo,
)
from spectrum_planner.algorithms.search.state import BLOCKS, COUNT, NEARBY, OPTION, SearchData, SearchState


@inner
def slide(data: SearchData, state: SearchState) -> None:
    parting = below(state.random, data.band + 1)
    for turn in range(data.band):
        downward = turn < parting
        slot = turn if downward else data.band - 1 - (turn - parting)
        for link in range(len(state.owner)):
            request = signed(state.owner[link, slot])
            if starts_at(data, state, request, link, slot):
                push(data, state, request, slot, downward)
    for request in range(len(state.plan)):
        if state.movable[request]:
            add_to_list(state, NEARBY, request)


@inner
def starts_at(data: SearchData, state: SearchState, request: int, link: int, slot: int) -> bool:
    """True once for each movable block: at its first link and first slot."""
    if request < 0 or (slot and state.owner[link, slot - 1] == request) or not state.movable[request]:
        return False
    placement = state.plan[request]
    return route(data, placement[OPTION])[0] == link and not is_staying(data, placement)


@inner
def push(data: SearchData, state: SearchState, request: int, first: int, downward: bool) -> None:
    placement = state.plan[request]
    for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
        if placement[at] == first:
            option, end = placement[OPTION], placement[at + 1]
            load_route(data, state, option)
            shift = run_start(state.row, first) - first if downward else next_set(state.row, end) - end
            if shift and not is_off_grid(data, option, first + shift):
                save_for_undo(state, request)
                flip(data, state, option, first, end)
                flip(data, state, option, first + shift, end + shift)
                placement[at], placement[at + 1] = first + shift, end + shift
            return
