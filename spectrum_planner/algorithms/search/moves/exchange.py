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
from spectrum_planner.algorithms.search.board import (
    add_block,
    enlist,
    is_home,
    is_off_grid,
    lift,
    members,
    route,
)
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    NEARBY,
    OPTION,
    WIDTH,
    Board,
    Catalog,
)

# The window runs from `low` to `high`. It is swapped with the one `shift` above it, or mirrored if that is 0.
Window = tuple[int, int, int]


@inner
def exchange(catalog: Catalog, board: Board) -> bool:
    """Try one exchange around a random request. False if it was given up, with nothing changed."""
    seed = catalog.options[board.seeds[below(board.random, len(board.seeds))]].request
    if board.held[seed, COUNT] != 1:
        return False
    window, followed = pick_windows(catalog, board, seed), 0
    enlist(board, NEARBY, seed)
    while followed < board.sizes[NEARBY]:
        if not extend_chain(catalog, board, board.held[board.lists[NEARBY, followed]], window):
            return False
        followed += 1
    for request in members(board, NEARBY):
        lift(catalog, board, request)
    for request in members(board, NEARBY):
        before = board.log[request]
        add_block(catalog, board, before[OPTION], image(window, before), before[WIDTH])
    return True


@inner
def pick_windows(catalog: Catalog, board: Board, seed: int) -> Window:
    """Draw a window of whole blocks and holes around the seed's block, to mirror or to swap with another."""
    links = route(catalog, board.held[seed, OPTION])
    link, low, high = (
        links[below(board.random, len(links))],
        board.held[seed, BLOCKS],
        board.held[seed, BLOCKS + 1],
    )
    mirrored = happens(board.random, catalog.tuning.mirror)
    for _ in range(below(board.random, int(catalog.tuning.window_blocks)) + mirrored):
        if below(board.random, 2):
            high = edge_beyond(catalog, board, link, high - 1, 1) + 1
        else:
            low = edge_beyond(catalog, board, link, low, -1)
    if mirrored:
        return low, high, 0
    other = edge_beyond(catalog, board, link, below(board.random, catalog.band), -1)
    if below(board.random, 2):
        other -= high - low
    if other < 0 or other + high - low > catalog.band or abs(other - low) < high - low:
        return low, high, 0
    return min(low, other), min(low, other) + high - low, abs(other - low)


@inner
def edge_beyond(catalog: Catalog, board: Board, link: int, slot: int, way: int) -> int:
    """The far slot of the block or hole that comes next in this direction."""
    slot = max(0, min(slot + way, catalog.band - 1))
    while 0 <= slot + way < catalog.band and board.owner[link, slot + way] == board.owner[link, slot]:
        slot += way
    return slot


@inner
def image(window: Window, holding: np.ndarray) -> int:
    """The slot at which a block starts after the exchange, or −1 if it is split or not within a window."""
    (low, high, shift), first, end = window, holding[BLOCKS], holding[BLOCKS + 1]
    if holding[COUNT] == 1 and low <= first and end <= high:
        return first + shift if shift else low + high - end
    if holding[COUNT] == 1 and low + shift <= first and end <= high + shift:
        return first - shift
    return -1


@inner
def extend_chain(catalog: Catalog, board: Board, holding: np.ndarray, window: Window) -> bool:
    """List the requests that lie on this block's image. False if one of them cannot make way."""
    first, closed = image(window, holding), catalog.options[holding[OPTION]].closed
    if is_home(catalog, holding) or is_off_grid(catalog, holding[OPTION], first):
        return False
    if closed and count_set(catalog.closed[closed], first, first + holding[WIDTH] + catalog.guard):
        return False
    for link in route(catalog, holding[OPTION]):
        slot = next_set(board.busy[link], first)
        while slot < first + holding[WIDTH] + catalog.guard:
            request = signed(board.owner[link, slot])
            if request < 0 or not board.movable[request] or image(window, board.held[request]) < 0:
                return False
            enlist(board, NEARBY, request)
            slot = next_set(board.busy[link], board.held[request, BLOCKS + 1])
    return board.sizes[NEARBY] <= catalog.tuning.longest_chain
