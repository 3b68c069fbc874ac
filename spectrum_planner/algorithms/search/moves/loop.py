"""The kernel's entry point: moves under simulated annealing."""

import math

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel, short_loops
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import fraction, happens
from spectrum_planner.algorithms.search.bookkeeping import (
    commit,
    flip_all,
    gain,
    members,
    set_owner,
    slots_cost,
    undo,
)
from spectrum_planner.algorithms.search.features.live_channels import added_moves, moves_are_allowed
from spectrum_planner.algorithms.search.moves.clear_live import clear_live
from spectrum_planner.algorithms.search.moves.exchange import exchange
from spectrum_planner.algorithms.search.moves.recreate import recreate
from spectrum_planner.algorithms.search.moves.ruin import ruin
from spectrum_planner.algorithms.search.moves.slide import slide
from spectrum_planner.algorithms.search.state import (
    BEST,
    BLOCKS,
    CLEARS_LIVE,
    EDGES,
    ITERATION,
    LOGGED,
    MOVE_PRICE,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    Routing,
    SearchData,
    SearchState,
)


@kernel
@short_loops
def anneal(
    fixed: SearchData,
    changing: SearchState,
    finding: Routing,
    moves: int,
    temperature: float,
    price_share: float,
    goal: float,
) -> None:
    """Make up to `moves` moves at one temperature, and stop early if the best plan reaches `goal`.

    A move is judged by its gain, less three charges: a share of the prices of the slots that it takes, a cost
    for the ragged edges that it adds, and the move price for each live channel that it moves. A move that
    loses is kept by chance, more often at a high temperature.
    """
    data, state = by_reference(fixed), by_reference(changing)
    routing = by_reference(finding[0]), by_reference(finding[1]), by_reference(finding[2])
    slide_every = 1 + int(data.tuning.slide_interval * len(state.plan))
    for _ in range(moves):
        if state.score[BEST] >= goal:
            return
        state.counts[ITERATION] += 1
        state.counts[LOGGED] = state.counts[QUEUED] = state.counts[NEARBY] = state.counts[EDGES] = 0
        seed, state.counts[CLEARS_LIVE] = -1, 0
        if state.counts[ITERATION] % slide_every == 0:
            slide(data, state)
        elif data.tuning.clear_live and happens(state.random, data.tuning.clear_live):
            seed = clear_live(data, state, routing)
        elif not happens(state.random, data.tuning.exchange):
            seed = ruin(data, state, routing)
        elif not exchange(data, state):
            continue
        if not recreate(data, state, routing, seed, temperature):
            undo(data, state)
            continue
        new_moves = added_moves(data, state)
        gained = gain(data, state) - data.move_cost * new_moves
        delta = gained - state.score[MOVE_PRICE] * new_moves - price_share * added_cost(data, state)
        if price_share > 0:
            delta -= data.tuning.edge_weight * state.counts[EDGES]
        is_accepted = delta >= 0 or delta > temperature * math.log(fraction(state.random))
        if is_accepted and moves_are_allowed(data, state, new_moves):
            commit(data, state, gained)
        else:
            undo(data, state)


@inner
def added_cost(data: SearchData, state: SearchState) -> float:
    total = 0.0
    for request in members(state, LOGGED):
        total += cost(data, state.plan[request]) - cost(data, state.log[request])
    return total


@inner
def cost(data: SearchData, placement: np.ndarray) -> float:
    if placement[OPTION] < 0:
        return 0.0
    first = placement[BLOCKS]
    return slots_cost(data, placement[OPTION], first, first + placement[WIDTH] + data.guard)


@kernel
def fill_occupancy(fixed: SearchData, changing: SearchState) -> None:
    """Fill in `busy` and `owner` from `plan`."""
    data, state = by_reference(fixed), by_reference(changing)
    for request in range(len(state.plan)):
        flip_all(data, state, state.plan[request])
        set_owner(data, state, state.plan[request], request)
