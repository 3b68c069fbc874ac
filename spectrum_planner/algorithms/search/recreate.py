"""Recreate: insert the queued requests in a noisy order, then let blocks grow into what is left."""

import numpy as np

from spectrum_planner.algorithms.chance import below, fraction
from spectrum_planner.algorithms.compiled import inner
from spectrum_planner.algorithms.search.bits import next_clear, next_set, ones, run_start, span_mask
from spectrum_planner.algorithms.search.board import members, enlist, add_block, flip, lift, load_route, remember, route, value
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    Board,
    Catalog,
)


@inner
def recreate(catalog: Catalog, board: Board, favourite: int) -> None:
    sort_queue(catalog, board, favourite)
    modest = fraction(board.random) < catalog.P[7]
    for request in members(board, QUEUED):
        insert(catalog, board, request, modest)
        enlist(board, NEARBY, request)
    for request in members(board, NEARBY):
        grow(catalog, board, request)


@inner
def sort_queue(catalog: Catalog, board: Board, favourite: int) -> None:
    P = catalog.P
    draw = fraction(board.random)
    forced = fraction(board.random) < P[8]
    for at in range(board.sizes[QUEUED]):
        request = board.lists[QUEUED, at]
        option = catalog.first_option[request]
        if draw < P[9]:
            key = catalog.options[option].merit + P[12] * fraction(board.random)
        elif draw < P[9] + P[10]:
            key = len(route(catalog, option)) * (1 + P[13] * fraction(board.random))
        elif draw < P[9] + P[10] + P[11]:
            key = catalog.options[option].cap * (1 + P[13] * fraction(board.random))
        else:
            key = catalog.options[option].rate * (1 + P[13] * fraction(board.random))
        if catalog.options[option].required:
            key = (key + 1) * 1e40
        if forced and request == favourite:
            key = np.inf
        while at and board.keys[at - 1] < key:
            board.keys[at], board.lists[QUEUED, at] = board.keys[at - 1], board.lists[QUEUED, at - 1]
            at -= 1
        board.keys[at], board.lists[QUEUED, at] = key, request


@inner
def insert(catalog: Catalog, board: Board, request: int, modest: bool) -> None:
    best_score, best, best_first, best_width = -np.inf, -1, 0, 0
    thrift = fraction(board.random) * catalog.P[14]
    for option in range(catalog.first_option[request], catalog.first_option[request + 1]):
        if not catalog.options[option].worthwhile:
            continue
        wanted = catalog.options[option].most
        if modest and catalog.options[option].merit < catalog.P[27] and catalog.options[option].least < wanted and fraction(board.random) < catalog.P[15]:
            step = catalog.options[option].step
            wanted = catalog.options[option].least
            if fraction(board.random) < catalog.P[16]:
                wanted += step * below(board.random, (catalog.options[option].most - wanted) // step + 1)
        smallest = catalog.options[option].least if catalog.max_blocks == 1 else catalog.options[option].step
        first, width = best_spot(catalog, board, option, smallest, wanted)
        if width:
            score = value(catalog, option, width) - thrift * catalog.options[option].cost * (width + catalog.guard)
            if score > best_score:
                best_score, best, best_first, best_width = score, option, first, width
    if best >= 0:
        add_block(catalog, board, best, best_first, best_width)
        if catalog.max_blocks > 1:
            add_more_blocks(catalog, board, best)


@inner
def add_more_blocks(catalog: Catalog, board: Board, option: int) -> None:
    request = catalog.options[option].request
    holding = board.held[request]
    while holding[COUNT] < catalog.max_blocks and holding[WIDTH] < catalog.options[option].most:
        first, width = best_spot(catalog, board, option, catalog.options[option].step, catalog.options[option].most - holding[WIDTH])
        if not width:
            break
        add_block(catalog, board, option, first, width)
    if holding[WIDTH] < catalog.options[option].least:
        lift(catalog, board, request)


@inner
def best_spot(catalog: Catalog, board: Board, option: int, smallest: int, wanted: int) -> tuple[int, int]:
    """The widest block up to `wanted`, against whichever end of a free run fits most snugly."""
    load_route(catalog, board, option)
    best_score, best_first, best_width = -np.inf, 0, 0
    first = next_clear(board.row, 0)
    while first >= 0:
        end = next_set(board.row, first)
        width = min(end - first - catalog.guard, wanted)
        if width >= smallest and width >= best_width:
            width -= width % catalog.options[option].step
            padded = width + catalog.guard
            for start in (first, end - padded):
                score = 1e6 * width + snugness(catalog, board, option, start, start + padded)
                if score > best_score:
                    best_score, best_first, best_width = score, start, width
                if padded == end - first:
                    break
        first = next_clear(board.row, end)
    return best_first, best_width


@inner
def snugness(catalog: Catalog, board: Board, option: int, first: int, end: int) -> float:
    """How much of a block's outline would touch other blocks or the band's edges."""
    links, touching = route(catalog, option), 0
    for link in links:
        row = board.busy[link]
        touching += np.int64(row[end >> 6] >> np.uint64(end & 63) & np.uint64(1))
        touching += 1 if first == 0 else np.int64(row[(first - 1) >> 6] >> np.uint64((first - 1) & 63) & np.uint64(1))
    sides = 0
    if catalog.is_line:
        for link in (links[0] - 1, links[-1] + 1):
            if 0 <= link < len(board.busy):
                for word in range(first >> 6, ((end - 1) >> 6) + 1):
                    sides += ones(board.busy[link, word] & span_mask(word, first, end))
            else:
                sides += end - first
    return catalog.P[25] * (first % catalog.options[option].step == 0) + touching / len(links) + catalog.P[17] * sides / (end - first) + catalog.P[18] * fraction(board.random)


@inner
def grow(catalog: Catalog, board: Board, request: int) -> None:
    holding = board.held[request]
    option = holding[OPTION]
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        if holding[WIDTH] == catalog.options[option].most:
            return
        load_route(catalog, board, option)
        first, end = holding[at], holding[at + 1]
        under, over = first - run_start(board.row, first), next_set(board.row, end) - end
        extra = min(under + over, catalog.options[option].most - holding[WIDTH])
        if extra >= catalog.options[option].step:
            extra -= extra % catalog.options[option].step
            down = min(under, extra) if below(board.random, 2) else extra - min(over, extra)
            remember(board, request)
            flip(catalog, board, option, first, end)
            holding[at], holding[at + 1] = first - down, end + extra - down
            holding[WIDTH] += extra
            flip(catalog, board, option, holding[at], holding[at + 1])
