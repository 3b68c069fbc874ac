"""The kernel's entry point: moves under simulated annealing."""

import math

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.random_numbers import fraction, happens
from spectrum_planner.algorithms.runtime.tuple_pointer import by_reference
from spectrum_planner.algorithms.search.board import commit, flip_all, gain, members, paint, undo
from spectrum_planner.algorithms.search.moves.exchange import exchange
from spectrum_planner.algorithms.search.moves.recreate import recreate
from spectrum_planner.algorithms.search.moves.ruin import ruin
from spectrum_planner.algorithms.search.moves.slide import slide
from spectrum_planner.algorithms.search.state import (
    BEST,
    EDGES,
    LOGGED,
    MOVE,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    Board,
    Catalog,
    Roaming,
)


@kernel
def anneal(
    fixed: Catalog, changing: Board, ways: Roaming, moves: int, temperature: float, rent: float, goal: float
) -> None:
    """Make up to `moves` moves at one temperature, and stop early if the best plan reaches `goal`.

    A move is judged by its gain, less a `rent` on the slots that it takes and a cost for the ragged
    edges that it adds. A move that loses is kept by chance, more often at a high temperature.
    """
    catalog, board = by_reference(fixed), by_reference(changing)
    roaming = by_reference(ways[0]), by_reference(ways[1]), by_reference(ways[2])
    slide_every = 1 + int(catalog.tuning.slide_interval * len(board.held))
    for _ in range(moves):
        if board.score[BEST] >= goal:
            return
        board.sizes[MOVE] += 1
        board.sizes[LOGGED] = board.sizes[QUEUED] = board.sizes[NEARBY] = board.sizes[EDGES] = 0
        seed = -1
        if board.sizes[MOVE] % slide_every == 0:
            slide(catalog, board)
        elif not happens(board.random, catalog.tuning.exchange):
            seed = ruin(catalog, board, roaming)
        elif not exchange(catalog, board):
            continue
        recreate(catalog, board, roaming, seed)
        gained = gain(catalog, board)
        appeal = (
            gained
            - rent * added_cost(catalog, board)
            - (rent > 0) * catalog.tuning.edge_weight * board.sizes[EDGES]
        )
        if appeal >= 0 or appeal > temperature * math.log(fraction(board.random)):
            commit(catalog, board, gained)
        else:
            undo(catalog, board)


@inner
def added_cost(catalog: Catalog, board: Board) -> float:
    total = 0.0
    for request in members(board, LOGGED):
        total += cost(catalog, board.held[request]) - cost(catalog, board.log[request])
    return total


@inner
def cost(catalog: Catalog, holding: np.ndarray) -> float:
    if holding[OPTION] < 0:
        return 0.0
    return catalog.options[holding[OPTION]].cost * (holding[WIDTH] + catalog.guard)


@kernel
def lay_out(fixed: Catalog, changing: Board) -> None:
    """Fill in `busy` and `owner` from `held`."""
    catalog, board = by_reference(fixed), by_reference(changing)
    for request in range(len(board.held)):
        flip_all(catalog, board, board.held[request])
        paint(catalog, board, board.held[request], request)
