"""Exchange: mirror a window of slots, or swap two, along a chain of blocks (a Kempe chain).

A block moves to its image, so whatever lies there moves to its own image too, and so on. That loses
nothing, and rearranges a tight packing in ways that ruin and recreate cannot. The move is given up
if the chain meets a block that the window cuts, or one that may not move.

    slot 5 | c c d d d         a a a b b
         4 | c c d d d    →    a a a b b       the window is slots 2 to 5, mirrored
         2 | a a a b b         c c d d d
"""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, happens
from spectrum_planner.algorithms.search.bookkeeping import (
    add_block,
    add_to_list,
    edge_of_run,
    is_off_grid,
    is_staying,
    members,
    remove,
    route,
)
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    NEARBY,
    OPTION,
    WIDTH,
    SearchData,
    SearchState,
)

# The window runs from `low` to `high`. It is swapped with the one `shift` above it, or mirrored if that is 0.
Window = tuple[int, int, int]


@inner
def exchange(data: SearchData, state: SearchState) -> bool:
    """Try one exchange around a random request. False if it was given up, with nothing changed."""
    seed = data.options[state.seeds[below(state.random, len(state.seeds))]].request
    if state.plan[seed, COUNT] != 1:
        return False
    window, followed = pick_windows(data, state, seed), 0
    add_to_list(state, NEARBY, seed)
    while followed < state.counts[NEARBY]:
        if not extend_chain(data, state, state.plan[state.lists[NEARBY, followed]], window):
            return False
        followed += 1
    for request in members(state, NEARBY):
        remove(data, state, request)
    for request in members(state, NEARBY):
        before = state.log[request]
        add_block(data, state, before[OPTION], image(window, before), before[WIDTH])
    return True


@inner
def pick_windows(data: SearchData, state: SearchState, seed: int) -> Window:
    """Draw a window of whole blocks and holes around the seed's block, to mirror or to swap with another."""
    links = route(data, state.plan[seed, OPTION])
    link = links[below(state.random, len(links))]
    low = state.plan[seed, BLOCKS]
    high = state.plan[seed, BLOCKS + 1]
    mirrored = happens(state.random, data.tuning.mirror)
    for _ in range(below(state.random, int(data.tuning.window_blocks)) + mirrored):
        if below(state.random, 2):
            high = edge_beyond(data, state, link, high - 1, 1) + 1
        else:
            low = edge_beyond(data, state, link, low, -1)
    if mirrored:
        return low, high, 0
    other = edge_beyond(data, state, link, below(state.random, data.band), -1)
    if below(state.random, 2):
        other -= high - low
    if other < 0 or other + high - low > data.band or abs(other - low) < high - low:
        return low, high, 0
    return min(low, other), min(low, other) + high - low, abs(other - low)


@inner
def edge_beyond(data: SearchData, state: SearchState, link: int, slot: int, direction: int) -> int:
    """The far slot of the block or hole that comes next in this direction."""
    return edge_of_run(data, state, link, max(0, min(slot + direction, data.band - 1)), direction)


@inner
def image(window: Window, placement: np.ndarray) -> int:
    """The slot at which a block starts after the exchange, or −1 if it is split or not within a window."""
    (low, high, shift), first, end = window, placement[BLOCKS], placement[BLOCKS + 1]
    if placement[COUNT] == 1 and low <= first and end <= high:
        return first + shift if shift else low + high - end
    if placement[COUNT] == 1 and low + shift <= first and end <= high + shift:
        return first - shift
    return -1


@inner
def extend_chain(data: SearchData, state: SearchState, placement: np.ndarray, window: Window) -> bool:
    """List the requests that lie on this block's image. False if one of them cannot make way."""
    first, closed = image(window, placement), data.options[placement[OPTION]].closed
    if is_staying(data, placement) or is_off_grid(data, placement[OPTION], first):
        return False
    if closed and count_set(data.closed[closed], first, first + placement[WIDTH] + data.guard):
        return False
    for link in route(data, placement[OPTION]):
        slot = next_set(state.busy[link], first)
        while slot < first + placement[WIDTH] + data.guard:
            request = signed(state.owner[link, slot])
            if request < 0 or not state.movable[request] or image(window, state.plan[request]) < 0:
                return False
            add_to_list(state, NEARBY, request)
            slot = next_set(state.busy[link], state.plan[request, BLOCKS + 1])
    return state.counts[NEARBY] <= data.tuning.longest_chain
