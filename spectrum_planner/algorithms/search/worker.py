"""One worker's board: set it up from a plan, and read a plan back."""

import numpy as np

from spectrum_planner.algorithms.runtime.random_numbers import new_state
from spectrum_planner.algorithms.search.catalog import holding_row
from spectrum_planner.algorithms.search.moves.loop import lay_out
from spectrum_planner.algorithms.search.spares import stock
from spectrum_planner.algorithms.search.state import (
    AWAY,
    BEST,
    BLOCKS,
    COUNT,
    CURRENT,
    LISTS,
    OPTION,
    WIDTH,
    Board,
    Catalog,
)
from spectrum_planner.problem.option import Allocation, Placement
from spectrum_planner.problem.problem import Problem

_CACHE_LINE = 16


def holdings(
    problem: Problem, catalog: Catalog, allocation: Allocation, link_costs: np.ndarray
) -> np.ndarray:
    """A plan as the rows of `held`. A route that is not listed goes into a spare, at these costs."""
    most_blocks = max(
        [
            catalog.max_blocks,
            catalog.homes[:, COUNT].max(),
            *(len(given.blocks) for given in allocation.values()),
        ]
    )
    held = np.zeros((len(problem.options), BLOCKS + 2 * most_blocks), dtype=np.int64)
    held[:, OPTION] = -1
    for request, given in allocation.items():
        options = problem.options[request]
        place = max(
            range(len(options)), key=lambda at: (options[at].holds(given), options[at].number == given.option)
        )
        option = catalog.first_option[request] + place
        if not options[place].holds(given):
            option = stock(catalog, option, given.route or (), link_costs)
        row = holding_row(option, given.blocks, problem.guard)
        held[request, : len(row)] = row
    return held


def allocation_of(problem: Problem, catalog: Catalog, held: np.ndarray) -> Allocation:
    allocation = {}
    for request in np.flatnonzero(held[:, OPTION] >= 0).tolist():
        row = held[request].tolist()
        edges = row[BLOCKS : BLOCKS + 2 * row[COUNT]]
        blocks: list[tuple[int, int]] = []
        for first, end in sorted(zip(edges[::2], edges[1::2])):
            if blocks and sum(blocks[-1]) == first:
                first = blocks.pop()[0]
            blocks.append((first, end - first - problem.guard))
        place = row[OPTION] - catalog.first_option[request]
        if place < len(problem.options[request]):
            allocation[request] = problem.options[request][place].placed(tuple(blocks))
        else:
            option = catalog.options[row[OPTION]]
            route = tuple(catalog.links[option["first_link"] : option["end_link"]].tolist())
            allocation[request] = Placement(int(option["number"]), tuple(blocks), route)
    return allocation


def score_of(catalog: Catalog, held: np.ndarray) -> float:
    served = held[held[:, OPTION] >= 0]
    options = catalog.options[served[:, OPTION]]
    values = np.minimum(served[:, WIDTH] * options["rate"], options["cap"])
    splits, moves = (served[:, COUNT] - 1).sum(), len(away_in(catalog, held))
    return float(values.sum() - catalog.split_cost * splits - catalog.move_cost * moves)


def away_in(catalog: Catalog, held: np.ndarray) -> np.ndarray:
    return np.flatnonzero((catalog.homes[:, OPTION] >= 0) & (held[:, OPTION] != catalog.homes[:, OPTION]))


def new_board(reserved: np.ndarray, band: int, held: np.ndarray, first_spare: int, *seeds: int) -> Board:
    """Allocate one worker's arrays. `reset` must be called on them before a run.

    The small arrays have room to spare, so that two workers never write to one cache line.
    """
    requests, words = len(held), reserved.shape[1]
    return Board(
        busy=reserved.copy(),
        owner=np.empty((len(reserved), band), dtype=np.int32),
        held=held.copy(),
        log=held.copy(),
        best=held.copy(),
        score=np.zeros(_CACHE_LINE),
        movable=np.ones(requests, dtype=np.bool_),
        first_spare=first_spare,
        seeds=np.zeros(0, dtype=np.int64),
        random=new_state(*seeds),
        lists=np.zeros((LISTS, requests), dtype=np.int64),
        sizes=np.zeros(_CACHE_LINE, dtype=np.int64),
        listed=np.zeros((requests, LISTS), dtype=np.int64),
        keys=np.zeros(requests),
        row=np.zeros(words + _CACHE_LINE, dtype=np.uint64)[:words],
        blocked=np.zeros(len(reserved) + 4 * _CACHE_LINE, dtype=np.bool_)[: len(reserved)],
    )


def reset(
    catalog: Catalog, board: Board, reserved: np.ndarray, held: np.ndarray, movable: np.ndarray
) -> Board:
    """Load the plan `held` onto a board, on which only the `movable` requests may then change."""
    board.busy[:], board.owner[:] = reserved, -1
    board.held[:] = board.best[:] = held
    board.score[[CURRENT, BEST]] = score_of(catalog, held)
    board.movable[:] = movable
    listed = catalog.options[: catalog.first_option[-1]]
    away, requests = away_in(catalog, held), listed["request"]
    board.lists[AWAY, : len(away)], board.sizes[AWAY] = away, len(away)
    # A live channel that is at home and cannot widen has nothing to ask for.
    content = (catalog.homes[requests, WIDTH] >= listed["most"]) & ~np.isin(requests, away)
    leads = catalog.lead[requests] == requests
    board = board._replace(seeds=np.flatnonzero(listed["worthwhile"] & movable[requests] & ~content & leads))
    lay_out(without_features(catalog), board)
    return board


def without_features(catalog: Catalog) -> Catalog:
    """For a kernel that uses none, and so need be compiled only once."""
    return catalog._replace(free_routing=None, live=None, coupled=None)
