"""Slide: push all blocks away from one slot, so that scattered holes merge there."""

from spectrum_planner.algorithms.runtime.bit_rows import next_set, run_start
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.random_numbers import below
from spectrum_planner.algorithms.search.board import (
    enlist,
    flip,
    is_home,
    is_off_grid,
    load_route,
    remember,
    route,
)
from spectrum_planner.algorithms.search.state import BLOCKS, COUNT, NEARBY, OPTION, Board, Catalog


@inner
def slide(catalog: Catalog, board: Board) -> None:
    parting = below(board.random, catalog.band + 1)
    for turn in range(catalog.band):
        downward = turn < parting
        slot = turn if downward else catalog.band - 1 - (turn - parting)
        for link in range(len(board.owner)):
            request = signed(board.owner[link, slot])
            if starts_at(catalog, board, request, link, slot):
                push(catalog, board, request, slot, downward)
    for request in range(len(board.held)):
        if board.movable[request]:
            enlist(board, NEARBY, request)


@inner
def starts_at(catalog: Catalog, board: Board, request: int, link: int, slot: int) -> bool:
    """True once for each movable block: at its first link and first slot."""
    if request < 0 or (slot and board.owner[link, slot - 1] == request) or not board.movable[request]:
        return False
    return route(catalog, board.held[request, OPTION])[0] == link and not is_home(
        catalog, board.held[request]
    )


@inner
def push(catalog: Catalog, board: Board, request: int, first: int, downward: bool) -> None:
    holding = board.held[request]
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        if holding[at] == first:
            option, end = holding[OPTION], holding[at + 1]
            load_route(catalog, board, option)
            shift = run_start(board.row, first) - first if downward else next_set(board.row, end) - end
            if shift and not is_off_grid(catalog, option, first + shift):
                remember(board, request)
                flip(catalog, board, option, first, end)
                flip(catalog, board, option, first + shift, end + shift)
                holding[at], holding[at + 1] = first + shift, end + shift
            return
