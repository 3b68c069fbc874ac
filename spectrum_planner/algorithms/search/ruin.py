"""Ruin: clear windows of slots along a route, and list the requests that could use the space."""

import numpy as np

from spectrum_planner.algorithms.chance import below, fraction
from spectrum_planner.algorithms.compiled import inner
from spectrum_planner.algorithms.search.bits import next_clear, ones, span_mask
from spectrum_planner.algorithms.search.board import members, enlist, lift, route, route_word
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    LOGGED,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    Board,
    Catalog,
)


@inner
def ruin(catalog: Catalog, board: Board) -> int:
    P = catalog.P
    option = board.seeds[below(board.random, len(board.seeds))]
    for _ in range(int(P[23] + fraction(board.random))):
        if board.held[catalog.options[option].request, WIDTH] < catalog.options[option].most and catalog.options[option].merit > P[24]:
            break
        option = board.seeds[below(board.random, len(board.seeds))]
    request = catalog.options[option].request
    links = route(catalog, option)
    width = 1 + below(board.random, catalog.options[option].most + catalog.guard)
    if fraction(board.random) < P[0]:
        width = catalog.options[option].most + catalog.guard
    width = min(catalog.band, max(1, int(width * P[1])))
    if fraction(board.random) < P[22]:
        start = below(board.random, len(links))
        links = links[start : start + 1 + below(board.random, 3)]
    served = board.held[request, OPTION] >= 0
    beside = served and fraction(board.random) < P[2]
    if served and not beside and fraction(board.random) < P[3]:
        take_off(catalog, board, request)
    while True:
        if beside:
            first = board.held[request, BLOCKS + below(board.random, 2)] - below(board.random, width + 1)
        else:
            first = pick_window(catalog, board, links, width)
        clear_window(catalog, board, links, first, width)
        beside = False
        if fraction(board.random) > P[4]:
            break
    if board.held[request, OPTION] < 0:
        enlist(board, QUEUED, request)
    if board.sizes[LOGGED]:
        invite(catalog, board)
    return request


@inner
def pick_window(catalog: Catalog, board: Board, links: np.ndarray, width: int) -> int:
    """The emptiest of a few windows, since holes are where there is something to gain."""
    best, fewest = 0, 1 << 60
    for _ in range(1 + int(catalog.P[21] * 2 * fraction(board.random))):
        first = max(0, min(draw_window(catalog, board, links, width), catalog.band - width))
        taken = 0
        for word in range(first >> 6, ((first + width - 1) >> 6) + 1):
            mask = span_mask(word, first, first + width)
            for link in links:
                taken += ones(board.busy[link, word] & mask)
        if taken < fewest:
            best, fewest = first, taken
    return best


@inner
def draw_window(catalog: Catalog, board: Board, links: np.ndarray, width: int) -> int:
    slot = below(board.random, catalog.band)
    if fraction(board.random) < catalog.P[5]:
        hole = next_clear(board.busy[links[below(board.random, len(links))]], slot)
        if hole >= 0:
            return hole - below(board.random, width + 1)
    return slot - below(board.random, width)


@inner
def clear_window(catalog: Catalog, board: Board, links: np.ndarray, first: int, width: int) -> None:
    first = max(0, min(first, catalog.band - width))
    for link in links:
        last = -1
        for slot in range(first, first + width):
            request = np.int64(board.owner[link, np.uint64(slot)])
            if request != last:
                last = request
                if request >= 0 and board.movable[request] and board.held[request, OPTION] >= 0:
                    take_off(catalog, board, request)


@inner
def take_off(catalog: Catalog, board: Board, request: int) -> None:
    holding = board.held[request]
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        for link in route(catalog, holding[OPTION]):
            if holding[at] > 0:
                note_neighbour(catalog, board, board.owner[link, holding[at] - 1])
            if holding[at + 1] < catalog.band:
                note_neighbour(catalog, board, board.owner[link, holding[at + 1]])
    lift(catalog, board, request)
    enlist(board, QUEUED, request)


@inner
def note_neighbour(catalog: Catalog, board: Board, request: int) -> None:
    if request >= 0 and board.movable[request]:
        option = board.held[request, OPTION]
        if option >= 0 and board.held[request, WIDTH] < catalog.options[option].most:
            enlist(board, NEARBY, request)


@inner
def invite(catalog: Catalog, board: Board) -> None:
    """Queue unserved requests that could use a slot which a lifted block has left."""
    lifted = board.sizes[LOGGED]
    for _ in range(int(catalog.P[6] + fraction(board.random))):
        gone = board.log[board.lists[LOGGED, below(board.random, lifted)]]
        links = route(catalog, gone[OPTION])
        at = BLOCKS + 2 * below(board.random, gone[COUNT])
        invite_at(catalog, board, links[below(board.random, len(links))], (gone[at] + gone[at + 1]) >> 1)


@inner
def invite_at(catalog: Catalog, board: Board, link: int, slot: int) -> None:
    blocked = np.uint64(0)
    for bit in range(64):
        companion = catalog.companions[link, bit]
        if companion < 0:
            break
        blocked |= (board.busy[companion, slot >> 6] >> np.uint64(slot & 63) & np.uint64(1)) << np.uint64(bit)
    first, end = catalog.first_crossing[link], catalog.first_crossing[link + 1]
    at, room = first + below(board.random, end - first), int(catalog.P[20] + fraction(board.random))
    for _ in range(min(end - first, 200)):
        at = at + 1 if at + 1 < end else first
        entry = catalog.crossing[at]
        if not entry.elsewhere & blocked and board.held[entry.request, OPTION] < 0 and board.movable[entry.request]:
            room -= enlist(board, QUEUED, np.int64(entry.request))
            if room <= 0:
                return
