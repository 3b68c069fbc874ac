"""The kernel's entry point: moves under simulated annealing."""

import math

import numpy as np

from spectrum_planner.algorithms.chance import fraction
from spectrum_planner.algorithms.compiled import inner, kernel
from spectrum_planner.algorithms.search.board import members, commit, flip_all, gain, paint, undo
from spectrum_planner.algorithms.search.recreate import recreate
from spectrum_planner.algorithms.search.ruin import ruin
from spectrum_planner.algorithms.search.slide import slide
from spectrum_planner.algorithms.search.state import *


@kernel
def anneal(catalog: Catalog, board: Board, moves: int, temperature: float, goal: float, alpha: float) -> None:
    for _ in range(moves):
        if board.score[BEST] >= goal:
            return
        board.sizes[MOVE] += 1
        board.sizes[LOGGED] = board.sizes[QUEUED] = board.sizes[NEARBY] = board.sizes[EDGES] = 0
        favourite = -1
        if board.sizes[MOVE] % (1 + int(catalog.P[19] * len(board.held))) == 0:
            slide(catalog, board)
        else:
            favourite = ruin(catalog, board)
        recreate(catalog, board, favourite)
        gained = gain(catalog, board)
        spent = 0.0
        if alpha:
            for r in members(board, LOGGED):
                if board.held[r, OPTION] >= 0:
                    spent += catalog.options[board.held[r, OPTION]].cost * (board.held[r, WIDTH] + catalog.guard)
                if board.log[r, OPTION] >= 0:
                    spent -= catalog.options[board.log[r, OPTION]].cost * (board.log[r, WIDTH] + catalog.guard)
        e = gained - alpha * spent - catalog.P[26] * board.sizes[EDGES]
        if e >= 0 or e > temperature * math.log(fraction(board.random)):
            commit(catalog, board, gained)
        else:
            undo(catalog, board)


@kernel
def lay_out(catalog: Catalog, board: Board) -> None:
    for request in range(len(board.held)):
        flip_all(catalog, board, board.held[request])
        paint(catalog, board, board.held[request], request)
