"""The kernel's entry point: moves under simulated annealing."""

import math

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import fraction, happens
from spectrum_planner.algorithms.search.board import commit, flip_all, gain, members, paint, slots_cost, undo
from spectrum_planner.algorithms.search.moves.clear_live import uproot
from spectrum_planner.algorithms.search.moves.exchange import exchange
from spectrum_planner.algorithms.search.moves.live_channels import (
    added_moves,
    closes_a_cycle,
    note_who_is_away,
)
from spectrum_planner.algorithms.search.moves.recreate import recreate
from spectrum_planner.algorithms.search.moves.ruin import ruin
from spectrum_planner.algorithms.search.moves.slide import slide
from spectrum_planner.algorithms.search.state import (
    AWAY,
    BEST,
    BLOCKS,
    EDGES,
    FARE,
    LOGGED,
    MOVE,
    NEARBY,
    OPTION,
    QUEUED,
    UPROOTS,
    WIDTH,
    Board,
    Catalog,
    Routing,
)


@kernel
def anneal(
    fixed: Catalog, changing: Board, ways: Routing, moves: int, temperature: float, rent: float, goal: float
) -> None:
    """Make up to `moves` moves at one temperature, and stop early if the best plan reaches `goal`.

    A move is judged by its gain, less a `rent` on the slots that it takes and a cost for the ragged
    edges that it adds, and a fare for each live channel that it moves. A move that
    loses is kept by chance, more often at a high temperature.
    """
    catalog, board = by_reference(fixed), by_reference(changing)
    routing = by_reference(ways[0]), by_reference(ways[1]), by_reference(ways[2])
    slide_every = 1 + int(catalog.tuning.slide_interval * len(board.held))
    for _ in range(moves):
        if board.score[BEST] >= goal:
            return
        board.sizes[MOVE] += 1
        board.sizes[LOGGED] = board.sizes[QUEUED] = board.sizes[NEARBY] = board.sizes[EDGES] = 0
        seed, board.sizes[UPROOTS] = -1, 0
        if board.sizes[MOVE] % slide_every == 0:
            slide(catalog, board)
        elif catalog.tuning.uproot and happens(board.random, catalog.tuning.uproot):
            seed = uproot(catalog, board, routing)
        elif not happens(board.random, catalog.tuning.exchange):
            seed = ruin(catalog, board, routing)
        elif not exchange(catalog, board):
            continue
        recreate(catalog, board, routing, seed)
        leaving = added_moves(catalog, board)
        gained = gain(catalog, board) - catalog.move_cost * leaving
        appeal = (
            gained
            - board.score[FARE] * leaving
            - rent * added_cost(catalog, board)
            - (rent > 0) * catalog.tuning.edge_weight * board.sizes[EDGES]
        )
        if (appeal >= 0 or appeal > temperature * math.log(fraction(board.random))) and is_workable(
            catalog, board, leaving
        ):
            commit(catalog, board, gained)
        else:
            undo(catalog, board)


@inner
def is_workable(catalog: Catalog, board: Board, leaving: int) -> bool:
    """Whether the live channels could be moved as this plan has them. If so, it notes who is away."""
    if not catalog.max_moves:
        return leaving == 0
    if board.sizes[AWAY] + leaving > catalog.max_moves or closes_a_cycle(catalog, board):
        return False
    note_who_is_away(catalog, board)
    return True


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
    return slots_cost(
        catalog, holding[OPTION], holding[BLOCKS], holding[BLOCKS] + holding[WIDTH] + catalog.guard
    )


@kernel
def lay_out(fixed: Catalog, changing: Board) -> None:
    """Fill in `busy` and `owner` from `held`."""
    catalog, board = by_reference(fixed), by_reference(changing)
    for request in range(len(board.held)):
        flip_all(catalog, board, board.held[request])
        paint(catalog, board, board.held[request], request)
