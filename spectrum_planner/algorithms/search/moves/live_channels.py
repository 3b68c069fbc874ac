"""Live channels in the search: going home, counting who is away, and keeping the moves free of cycles.

A live request that is not at home counts as a move, even while it is unserved.
"""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import count_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.search.board import add_block, changed, is_home, load_route, members, route
from spectrum_planner.algorithms.search.moves.ties import bar_links_of_peers, is_blocked
from spectrum_planner.algorithms.search.state import (
    AWAY,
    BLOCKS,
    COUNT,
    LOGGED,
    OPTION,
    TRAIL,
    TRAILS,
    Board,
    Catalog,
)


@inner
def is_live(catalog: Catalog, request: int) -> bool:
    return catalog.homes[request, OPTION] >= 0


@inner
def may_leave(catalog: Catalog, request: int) -> bool:
    return catalog.first_option[request + 1] - catalog.first_option[request] > 1


@only_with("live", False)
def go_home(catalog: Catalog, board: Board, request: int) -> bool:
    """Put a lifted live request on its anchor, if that is free."""
    bar_links_of_peers(catalog, board, request)
    home = catalog.homes[request]
    taken = signed(is_blocked(catalog, board, home[OPTION]))
    load_route(catalog, board, home[OPTION])
    for at in range(BLOCKS, BLOCKS + 2 * home[COUNT], 2):
        taken += count_set(board.row, home[at], home[at + 1])
    for at in range(BLOCKS, BLOCKS + 2 * home[COUNT] * (taken == 0), 2):
        add_block(catalog, board, home[OPTION], home[at], home[at + 1] - home[at] - catalog.guard)
    return taken == 0


@only_with("live", 0)
def added_moves(catalog: Catalog, board: Board) -> int:
    """How many more live requests are away than before this move."""
    added = 0
    for request in members(board, LOGGED):
        added += signed(is_home(catalog, board.log[request])) - signed(is_home(catalog, board.held[request]))
    return added


@only_with("live")
def note_who_is_away(catalog: Catalog, board: Board) -> None:
    kept = 0
    for request in members(board, AWAY):
        board.lists[AWAY, kept] = request
        kept += not is_home(catalog, board.held[request])
    for request in members(board, LOGGED):
        if is_home(catalog, board.log[request]) and not is_home(catalog, board.held[request]):
            board.lists[AWAY, kept] = request
            kept += 1
    board.sizes[AWAY] = kept


@only_with("live", False)
def closes_a_cycle(catalog: Catalog, board: Board) -> bool:
    """Whether this move leaves some channels each waiting for the next to go. One of them has just changed."""
    for request in members(board, LOGGED):
        if is_live(catalog, request) and changed(board, request):
            board.sizes[TRAILS] += 1
            board.lists[TRAIL, 0], board.sizes[TRAIL], followed = request, 1, 0
            while followed < board.sizes[TRAIL]:
                if waits_for_first(catalog, board, board.lists[TRAIL, followed]):
                    return True
                followed += 1
    return False


@inner
def waits_for_first(catalog: Catalog, board: Board, request: int) -> bool:
    """Add those whose homes this request takes to the trail. True if one is where the trail began."""
    holding = board.held[request]
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT] * (not is_home(catalog, holding)), 2):
        for link in route(catalog, holding[OPTION]):
            for slot in range(holding[at], holding[at + 1]):
                other = signed(catalog.home_owner[link, np.uint64(slot)])
                if other >= 0 and other != request and board.listed[other, TRAIL] != board.sizes[TRAILS]:
                    if other == board.lists[TRAIL, 0]:
                        return True
                    board.listed[other, TRAIL], board.lists[TRAIL, board.sizes[TRAIL]] = (
                        board.sizes[TRAILS],
                        other,
                    )
                    board.sizes[TRAIL] += 1
    return False
