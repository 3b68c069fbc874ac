"""The ruin for a live network: clear live channels out of a window, or put a moved one back."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.bookkeeping import (
    add_to_list,
    edge_of_run,
    is_off_grid,
    is_staying,
    net_value,
    route,
    slots_cost,
)
from spectrum_planner.algorithms.search.features.live_channels import may_move
from spectrum_planner.algorithms.search.moves.clear_coupled import clear_coupled
from spectrum_planner.algorithms.search.moves.clear_route import clear_route
from spectrum_planner.algorithms.search.moves.recreate import random_width
from spectrum_planner.algorithms.search.moves.ruin import pick_seed, queue_unserved
from spectrum_planner.algorithms.search.moves.windows import clear_window, remove_and_queue
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    CLEARS_LIVE,
    COUNT,
    LOGGED,
    MOVE_PRICE,
    MOVED,
    OPTION,
    QUEUED,
    WIDTH,
    Routing,
    SearchData,
    SearchState,
)


@only_with("live", -1)
def clear_live(data: SearchData, state: SearchState, routing: Routing) -> int:
    """Make room for a request, and perhaps first undo a move to allow for it. Returns the seed, or −1."""
    tuning, seed = data.tuning, -1
    moved = state.counts[MOVED]
    is_spent = moved >= data.max_moves
    if moved and happens(state.random, tuning.move_back_when_spent if is_spent else tuning.move_back):
        clear_lit_blocks(data, state, state.lists[MOVED, below(state.random, moved)])
    if not state.counts[LOGGED] or happens(state.random, tuning.clear_after_move_back):
        state.counts[CLEARS_LIVE] = 1
        option = pick_seed(data, state)
        seed = make_room(data, state, routing, option)
        clear_coupled(data, state, option)
    if state.counts[LOGGED]:
        queue_unserved(data, state)
    return seed


@inner
def clear_lit_blocks(data: SearchData, state: SearchState, request: int) -> None:
    """Remove and queue a moved request, and whatever now lies on its lit blocks."""
    lit = data.lit_plan[request]
    if state.plan[request, OPTION] >= 0:
        remove_and_queue(data, state, request)
    add_to_list(state, QUEUED, request)
    for at in range(BLOCKS, BLOCKS + 2 * lit[COUNT], 2):
        clear_window(data, state, route(data, lit[OPTION]), lit[at], lit[at + 1] - lit[at])


@inner
def make_room(data: SearchData, state: SearchState, routing: Routing, option: int) -> int:
    """Clear the cheapest of some windows for this option. For one that stays, they lie around its lit block."""
    record, tuning = data.options[option], data.tuning
    if state.plan[record.request, OPTION] >= 0:
        remove_and_queue(data, state, record.request)
    add_to_list(state, QUEUED, record.request)
    if clear_route(data, state, routing, option, tuning.live_by_route):
        return record.request
    drawn = random_width(data, state, option)
    width = data.guard + (record.most if below(state.random, 2) else drawn)
    links, lit, best, lowest = route(data, option), data.lit_plan[record.request], -1, np.inf
    for _ in range(1 + int(tuning.live_draws * 2 * fraction(state.random))):
        first = draw_start(data, state, links[below(state.random, len(links))], width)
        if record.stays:
            first = lit[BLOCKS] - record.step * below(state.random, (width - lit[WIDTH]) // record.step + 1)
        first = max(0, min(first, data.band - width))
        if not count_set(data.closed[record.closed], first, first + width):
            cost = tuning.live_price * slots_cost(data, option, first, first + width)
            cost += clearing_cost(data, state, links, first, first + width, lowest - cost)
            if cost < lowest and not is_off_grid(data, option, first):
                best, lowest = first, cost
    if best >= 0:
        clear_window(data, state, links, best, width)
    return record.request


@inner
def draw_start(data: SearchData, state: SearchState, link: int, width: int) -> int:
    """A window that begins or ends where some block or hole does."""
    slot, direction = below(state.random, data.band), 2 * below(state.random, 2) - 1
    edge = edge_of_run(data, state, link, slot, direction)
    return edge if direction < 0 else edge + 1 - width


@inner
def clearing_cost(
    data: SearchData, state: SearchState, links: np.ndarray, first: int, end: int, enough: float
) -> float:
    """The move price for each live channel in the window, and a part of every value. It stops at `enough`."""
    total, before = 0.0, -1
    for link in links:
        slot = next_set(state.busy[link], first)
        while slot < end and total < enough:
            request = signed(state.owner[link, slot])
            if request < 0:
                return np.inf
            placement = state.plan[request]
            if is_staying(data, placement) and not may_move(data, request):
                return np.inf
            if before < 0 or state.owner[before, slot] != request:
                share = 1.0 if is_staying(data, placement) else 0.1
                total += share * state.score[MOVE_PRICE] + data.tuning.live_loss * net_value(data, placement)
            slot = next_set(state.busy[link], placement[BLOCKS + 1] if placement[COUNT] == 1 else slot + 1)
        before = signed(link)
    return total
