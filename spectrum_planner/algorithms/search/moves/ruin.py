"""Ruin: clear windows of slots along a route, and list the requests that could use the space."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.random_numbers import about, below, happens
from spectrum_planner.algorithms.search.bookkeeping import add_to_list, missed_surplus, route
from spectrum_planner.algorithms.search.moves.clear_coupled import clear_coupled
from spectrum_planner.algorithms.search.moves.clear_route import clear_route
from spectrum_planner.algorithms.search.moves.windows import clear_window, pick_window, remove_and_queue
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    LOGGED,
    OPTION,
    QUEUED,
    WIDTH,
    Routing,
    SearchData,
    SearchState,
)


@inner
def ruin(data: SearchData, state: SearchState, routing: Routing) -> int:
    """Remove the blocks in one or more windows, and queue requests to fill the space.

    Returns the seed: the request along whose route the windows lie.
    """
    tuning, option = data.tuning, pick_seed(data, state)
    seed = data.options[option].request
    links, width = route(data, option), window_width(data, state, option)
    if happens(state.random, tuning.part_of_route):
        start = below(state.random, len(links))
        links = links[start : start + 1 + below(state.random, 3)]
    served = state.plan[seed, OPTION] >= 0
    beside = served and happens(state.random, tuning.window_beside)
    if served and not beside and happens(state.random, tuning.remove_seed):
        remove_and_queue(data, state, seed)
    cleared = clear_route(data, state, routing, option, tuning.clear_route)
    while not cleared:
        if beside:
            first = state.plan[seed, BLOCKS + below(state.random, 2)] - below(state.random, width + 1)
        else:
            first = pick_window(data, state, links, width)
        clear_window(data, state, links, first, width)
        beside = False
        if not happens(state.random, tuning.another_window):
            break
    clear_coupled(data, state, option)
    if state.plan[seed, OPTION] < 0:
        add_to_list(state, QUEUED, seed)
    if state.counts[LOGGED]:
        queue_unserved(data, state)
    return seed


@inner
def pick_seed(data: SearchData, state: SearchState) -> int:
    """Draw the option to ruin around, by preference a good one whose request has less than it could use."""
    option = -1
    for _ in range(1 + about(state.random, data.tuning.seed_draws)):
        option = state.seeds[below(state.random, len(state.seeds))]
        drawn = data.options[option]
        if state.plan[drawn.request, WIDTH] < drawn.most and drawn.merit > data.tuning.seed_merit:
            break
    for _ in range(about(state.random, data.tuning.seed_rivals) if data.tuning.seed_rivals else 0):
        rival = state.seeds[below(state.random, len(state.seeds))]
        if missed_surplus(data, state, rival) > missed_surplus(data, state, option):
            option = rival
    return option


@inner
def window_width(data: SearchData, state: SearchState, option: int) -> int:
    width = data.options[option].most + data.guard
    if not happens(state.random, data.tuning.full_window):
        width = 1 + below(state.random, width)
    return min(data.band, max(1, int(width * data.tuning.window_scale)))


@inner
def queue_unserved(data: SearchData, state: SearchState) -> None:
    """Queue unserved requests that could use a slot which a removed block has left."""
    removed = state.counts[LOGGED]
    for _ in range(about(state.random, data.tuning.refill_slots)):
        gone = state.log[state.lists[LOGGED, below(state.random, removed)]]
        links = route(data, gone[OPTION])
        at = BLOCKS + 2 * below(state.random, gone[COUNT])
        queue_unserved_at(data, state, links[below(state.random, len(links))], (gone[at] + gone[at + 1]) >> 1)


@inner
def queue_unserved_at(data: SearchData, state: SearchState, link: int, slot: int) -> None:
    """Queue a few unserved requests that cross this link and might find this slot free on their route.

    One AND tells whether an option crosses a nearby link on which the slot is busy.
    """
    blocked = np.uint64(0)
    for place in range(64):
        nearby = data.nearby_links[link, place]
        if nearby < 0:
            break
        blocked |= np.uint64(bit(state.busy[nearby], slot)) << np.uint64(place)
    first, end = data.first_crossing[link], data.first_crossing[link + 1]
    at, wanted = first + below(state.random, end - first), about(state.random, data.tuning.refill_requests)
    for _ in range(min(end - first, 200)):
        at = at + 1 if at + 1 < end else first
        entry = data.crossing[at]
        if (
            not entry.elsewhere & blocked
            and state.plan[entry.request, OPTION] < 0
            and state.movable[entry.request]
        ):
            wanted -= add_to_list(state, QUEUED, signed(entry.request))
            if wanted <= 0:
                return
