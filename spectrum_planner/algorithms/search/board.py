"""Bookkeeping: put blocks on the board, take them off, and commit or undo a move."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit, edges_in, span_mask
from spectrum_planner.algorithms.runtime.compiling import inner, view
from spectrum_planner.algorithms.search.state import (
    BEST,
    BLOCKS,
    COUNT,
    CURRENT,
    EDGES,
    LOGGED,
    MOVE,
    OPTION,
    STALE,
    WIDTH,
    Board,
    Catalog,
)


@view
def route(catalog: Catalog, option: int) -> np.ndarray:
    return catalog.links[catalog.options[option].first_link : catalog.options[option].end_link]


@view
def members(board: Board, kind: int) -> np.ndarray:
    """The requests now on one of the board's lists, such as LOGGED or QUEUED."""
    return board.lists[kind, : board.sizes[kind]]


@inner
def value(catalog: Catalog, option: int, width: int) -> float:
    return min(width * catalog.options[option].rate, catalog.options[option].cap)


@inner
def worth(catalog: Catalog, holding: np.ndarray) -> float:
    """The value of a row of `held`, less a tiny cost for each split."""
    if holding[OPTION] < 0:
        return 0.0
    return value(catalog, holding[OPTION], holding[WIDTH]) - catalog.split_cost * (holding[COUNT] - 1)


@inner
def slots_cost(catalog: Catalog, option: int, first: int, end: int) -> float:
    """What a block costs, by the price of each slot if there is one, and otherwise by those of its links."""
    if not len(catalog.totals):
        return catalog.options[option].cost * (end - first)
    total = 0.0
    for link in route(catalog, option):
        total += catalog.totals[link, end] - catalog.totals[link, first]
    return total


@inner
def is_home(catalog: Catalog, holding: np.ndarray) -> bool:
    return holding[OPTION] >= 0 and catalog.options[holding[OPTION]].anchored


@inner
def flip(catalog: Catalog, board: Board, option: int, first: int, end: int) -> None:
    """Make free slots busy on a route, or busy ones free."""
    edges = 0
    for word in range(first >> 6, ((end - 1) >> 6) + 1):
        mask = span_mask(word, first, end)
        for link in route(catalog, option):
            before = board.busy[link, np.uint64(word)]
            board.busy[link, np.uint64(word)] = before ^ mask
            edges += edges_in(before ^ mask) - edges_in(before)
    board.sizes[EDGES] += edges


@inner
def flip_all(catalog: Catalog, board: Board, holding: np.ndarray) -> None:
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        flip(catalog, board, holding[OPTION], holding[at], holding[at + 1])


@inner
def load_route(catalog: Catalog, board: Board, option: int) -> None:
    """Set `board.row` to the slots that are closed to the option, or busy on any link of its route."""
    closed = catalog.closed[catalog.options[option].closed]
    # Four words at a time, which the compiler keeps in one vector register.
    for word in range(0, len(board.row), 4):
        a, b, c, d = closed[word], closed[word + 1], closed[word + 2], closed[word + 3]
        for link in route(catalog, option):
            row, at = board.busy[link], np.uint64(word)
            a |= row[at]
            b |= row[at + np.uint64(1)]
            c |= row[at + np.uint64(2)]
            d |= row[at + np.uint64(3)]
        board.row[word], board.row[word + 1], board.row[word + 2], board.row[word + 3] = a, b, c, d


@inner
def enlist(board: Board, kind: int, request: int) -> bool:
    """Add the request to one of this move's lists. False if it is there already."""
    if board.listed[request, kind] == board.sizes[MOVE]:
        return False
    board.listed[request, kind] = board.sizes[MOVE]
    board.lists[kind, board.sizes[kind]] = request
    board.sizes[kind] += 1
    return True


@inner
def copy_holding(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(BLOCKS + 2 * source[COUNT]):
        target[at] = source[at]


@inner
def remember(board: Board, request: int) -> None:
    """Log a request's blocks before this move first changes them, so that the move can be undone."""
    if enlist(board, LOGGED, request):
        copy_holding(board.held[request], board.log[request])


@inner
def lift(catalog: Catalog, board: Board, request: int) -> None:
    """Take all of a request's blocks off the board."""
    remember(board, request)
    holding = board.held[request]
    flip_all(catalog, board, holding)
    holding[OPTION], holding[COUNT], holding[WIDTH] = -1, 0, 0


@inner
def add_block(catalog: Catalog, board: Board, option: int, first: int, width: int) -> None:
    remember(board, catalog.options[option].request)
    holding = board.held[catalog.options[option].request]
    at, end = BLOCKS + 2 * holding[COUNT], first + width + catalog.guard
    holding[OPTION], holding[at], holding[at + 1] = option, first, end
    holding[COUNT] += 1
    holding[WIDTH] += width
    flip(catalog, board, option, first, end)


@inner
def paint(catalog: Catalog, board: Board, holding: np.ndarray, owner: int) -> None:
    """Write `owner` into every slot that this holding covers. −1 marks them as nobody's."""
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        for link in route(catalog, holding[OPTION]):
            board.owner[link, holding[at] : holding[at + 1]] = owner


@inner
def changed(board: Board, request: int) -> bool:
    at, end = 0, BLOCKS + 2 * board.held[request, COUNT]
    while at < end and board.held[request, at] == board.log[request, at]:
        at += 1
    return at < end


@inner
def gain(catalog: Catalog, board: Board) -> float:
    """The value that this move has added so far, or −∞ if it has left a required request unserved."""
    total = 0.0
    for request in members(board, LOGGED):
        if catalog.options[catalog.first_option[request]].required and board.held[request, OPTION] < 0:
            return -np.inf
        total += worth(catalog, board.held[request]) - worth(catalog, board.log[request])
    return total


@inner
def undo(catalog: Catalog, board: Board) -> None:
    for request in members(board, LOGGED):
        # Flipping commutes, so the old blocks can go back before all the new ones are off.
        if changed(board, request):
            flip_all(catalog, board, board.held[request])
            flip_all(catalog, board, board.log[request])
            copy_holding(board.log[request], board.held[request])


@inner
def commit(catalog: Catalog, board: Board, gained: float) -> None:
    """Accept the move: bring `owner` and the score up to date, and keep the plan if it is the best yet."""
    for request in members(board, LOGGED):
        if changed(board, request):
            paint(catalog, board, board.log[request], -1)
    for request in members(board, LOGGED):
        if changed(board, request):
            paint(catalog, board, board.held[request], request)
            if not board.listed[request, STALE]:
                board.listed[request, STALE] = 1
                board.lists[STALE, board.sizes[STALE]] = request
                board.sizes[STALE] += 1
    board.score[CURRENT] += gained
    if board.score[CURRENT] > board.score[BEST]:
        keep_as_best(board)


@inner
def keep_as_best(board: Board) -> None:
    for request in members(board, STALE):
        copy_holding(board.held[request], board.best[request])
        board.listed[request, STALE] = 0
    board.sizes[STALE] = 0
    board.score[BEST] = board.score[CURRENT]


@inner
def is_off_grid(catalog: Catalog, option: int, first: int) -> bool:
    return bit(catalog.closed[catalog.options[option].off_grid], first) != 0
