"""Uproot: the ruins of a live network, which clear live channels out of a window or bring one home."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.board import enlist, is_home, is_off_grid, route, slots_cost, worth
from spectrum_planner.algorithms.search.moves.live_channels import may_leave
from spectrum_planner.algorithms.search.moves.ruin import (
    breach,
    clear_window,
    invite,
    make_way_for_team,
    pick_seed,
    take_off,
)
from spectrum_planner.algorithms.search.state import (
    AWAY,
    BLOCKS,
    COUNT,
    FARE,
    LOGGED,
    OPTION,
    QUEUED,
    UPROOTS,
    WIDTH,
    Board,
    Catalog,
    Routing,
)


@only_with("live", -1)
def uproot(catalog: Catalog, board: Board, routing: Routing) -> int:
    """Make room for a request, and perhaps first free a move to pay for it. Returns the seed, or −1."""
    tuning, seed = catalog.tuning, -1
    away = board.sizes[AWAY]
    is_spent = away >= catalog.max_moves
    if away and happens(board.random, tuning.homecoming_when_spent if is_spent else tuning.homecoming):
        clear_home(catalog, board, board.lists[AWAY, below(board.random, away)])
    if not board.sizes[LOGGED] or happens(board.random, tuning.room_after_homecoming):
        board.sizes[UPROOTS] = 1
        option = pick_seed(catalog, board)
        seed = make_room(catalog, board, routing, option)
        make_way_for_team(catalog, board, option)
    if board.sizes[LOGGED]:
        invite(catalog, board)
    return seed


@inner
def clear_home(catalog: Catalog, board: Board, request: int) -> None:
    home = catalog.homes[request]
    if board.held[request, OPTION] >= 0:
        take_off(catalog, board, request)
    enlist(board, QUEUED, request)
    for at in range(BLOCKS, BLOCKS + 2 * home[COUNT], 2):
        clear_window(catalog, board, route(catalog, home[OPTION]), home[at], home[at + 1] - home[at])


@inner
def make_room(catalog: Catalog, board: Board, routing: Routing, option: int) -> int:
    """Clear the cheapest of some windows for this option. A home's window lies around its anchor."""
    sizes, tuning = catalog.options[option], catalog.tuning
    if board.held[sizes.request, OPTION] >= 0:
        take_off(catalog, board, sizes.request)
    enlist(board, QUEUED, sizes.request)
    if (
        sizes.route_set >= 0
        and happens(board.random, tuning.room_by_breach)
        and breach(catalog, board, routing, option)
    ):
        return sizes.request
    carriers = below(board.random, (sizes.most - sizes.least) // sizes.step + 1)
    width = catalog.guard + (sizes.most if below(board.random, 2) else sizes.least + carriers * sizes.step)
    links, home, best, lowest = route(catalog, option), catalog.homes[sizes.request], -1, np.inf
    for _ in range(1 + int(tuning.room_draws * 2 * fraction(board.random))):
        first = draw_start(catalog, board, links[below(board.random, len(links))], width)
        if sizes.anchored:
            first = home[BLOCKS] - sizes.step * below(board.random, (width - home[WIDTH]) // sizes.step + 1)
        first = max(0, min(first, catalog.band - width))
        if not count_set(catalog.closed[sizes.closed], first, first + width):
            cost = tuning.room_price * slots_cost(catalog, option, first, first + width)
            cost += clearing_cost(catalog, board, links, first, first + width, lowest - cost)
            if cost < lowest and not is_off_grid(catalog, option, first):
                best, lowest = first, cost
    if best >= 0:
        clear_window(catalog, board, links, best, width)
    return sizes.request


@inner
def draw_start(catalog: Catalog, board: Board, link: int, width: int) -> int:
    """A window that begins or ends where some block or hole does."""
    edge, way = below(board.random, catalog.band), 2 * below(board.random, 2) - 1
    while 0 <= edge + way < catalog.band and board.owner[link, edge + way] == board.owner[link, edge]:
        edge += way
    return edge if way < 0 else edge + 1 - width


@inner
def clearing_cost(
    catalog: Catalog, board: Board, links: np.ndarray, first: int, end: int, enough: float
) -> float:
    """A fare for each live channel in the window, and a part of what the others earn. It stops at `enough`."""
    total, before = 0.0, -1
    for link in links:
        slot = next_set(board.busy[link], first)
        while slot < end and total < enough:
            request = signed(board.owner[link, slot])
            if request < 0:
                return np.inf
            holding = board.held[request]
            if is_home(catalog, holding) and not may_leave(catalog, request):
                return np.inf
            if before < 0 or board.owner[before, slot] != request:
                fares = 1.0 if is_home(catalog, holding) else 0.1
                total += fares * board.score[FARE] + catalog.tuning.room_loss * worth(catalog, holding)
            slot = next_set(board.busy[link], holding[BLOCKS + 1] if holding[COUNT] == 1 else slot + 1)
        before = signed(link)
    return total
