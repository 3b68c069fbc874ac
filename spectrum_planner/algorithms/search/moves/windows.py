"""What all ruins share: choose a window of slots on some links, and remove the requests that lie in it."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import next_clear, span_mask
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.numba_internals import ones
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.bookkeeping import add_to_list, remove, route
from spectrum_planner.algorithms.search.features.coupling import is_removed_alone
from spectrum_planner.algorithms.search.features.live_channels import is_removable
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    SearchData,
    SearchState,
)


@inner
def pick_window(data: SearchData, state: SearchState, links: np.ndarray, width: int) -> int:
    """The first slot of the emptiest of a few random windows, since holes are where there is most to gain."""
    best, fewest = 0, 1 << 60
    for _ in range(1 + int(data.tuning.window_draws * 2 * fraction(state.random))):
        first = max(0, min(draw_window(data, state, links, width), data.band - width))
        taken = 0
        for word in range(first >> 6, ((first + width - 1) >> 6) + 1):
            mask = span_mask(word, first, first + width)
            for link in links:
                taken += ones(state.busy[link, word] & mask)
        if taken < fewest:
            best, fewest = first, taken
    return best


@inner
def draw_window(data: SearchData, state: SearchState, links: np.ndarray, width: int) -> int:
    slot = below(state.random, data.band)
    if happens(state.random, data.tuning.window_at_hole):
        hole = next_clear(state.busy[links[below(state.random, len(links))]], slot)
        if hole >= 0:
            return hole - below(state.random, width + 1)
    return slot - below(state.random, width)


@inner
def clear_window(data: SearchData, state: SearchState, links: np.ndarray, first: int, width: int) -> None:
    first = max(0, min(first, data.band - width))
    for link in links:
        last = -1
        for slot in range(first, first + width):
            request = signed(state.owner[link, np.uint64(slot)])
            if request != last:
                last = request
                if request >= 0 and state.movable[request] and is_removable(data, state, request):
                    remove_and_queue(data, state, request)


@inner
def remove_and_queue(data: SearchData, state: SearchState, request: int) -> None:
    """Remove all lightpaths of a request, and queue it. Its neighbours are listed, as they may now grow."""
    row = data.primary[request]
    add_to_list(state, QUEUED, row)
    if is_removed_alone(data, state, request):
        row = request
    while state.plan[row, OPTION] >= 0:
        placement = state.plan[row]
        secondary = data.options[placement[OPTION]].next
        for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
            for link in route(data, placement[OPTION]):
                if placement[at] > 0:
                    note_neighbour(data, state, state.owner[link, placement[at] - 1])
                if placement[at + 1] < data.band:
                    note_neighbour(data, state, state.owner[link, placement[at + 1]])
        remove(data, state, row)
        if secondary < 0:
            return
        row = data.options[secondary].request


@inner
def note_neighbour(data: SearchData, state: SearchState, request: int) -> None:
    if request >= 0 and state.movable[request]:
        option = state.plan[request, OPTION]
        if option >= 0 and state.plan[request, WIDTH] < data.options[option].most:
            add_to_list(state, NEARBY, request)
