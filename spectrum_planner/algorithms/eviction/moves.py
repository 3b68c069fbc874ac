"""The kernel of the eviction search: place a waiting request, evict whoever is in the way, narrow the band."""

import numpy as np

from spectrum_planner.algorithms.eviction.insertion import best_insertion
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
    FREE,
    MOVES,
    TOP,
    WAITING,
    WORK,
    EvictionData,
    EvictionState,
)
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, signed
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import below

_HEAVIEST = 1e9  # Two requests that keep evicting each other would otherwise overflow.


@kernel
def insert_and_evict(
    network: GraphArrays, fixed: EvictionData, changing: EvictionState, work: int, lowest_top: int
) -> None:
    """Do about this much `work`, or stop once everyone has a place under `lowest_top`."""
    graph, data, state = by_reference(network), by_reference(fixed), by_reference(changing)
    counts, decay_every = state.counts, 1 + int(data.tuning.decay_every * len(state.placements))
    counts[WORK] = 0
    while counts[WORK] < work and counts[BEST_TOP] > lowest_top:
        if not counts[WAITING]:
            keep_and_narrow(data, state)
            continue
        counts[MOVES] += 1
        counts[WORK] += 1
        at = below(state.random, counts[WAITING])
        request = state.pool[at]
        paid = best_insertion(graph, data, state, request)
        if paid < np.inf:
            counts[WAITING] -= 1
            state.pool[at] = state.pool[counts[WAITING]]
            occupy(data, state, request)
            raised = state.placements[request].weight + data.tuning.raise_share * (
                paid - data.least_cost[request]
            )
            state.placements[request].weight = min(raised, _HEAVIEST)
            counts[FEWEST_WAITING] = min(counts[FEWEST_WAITING], counts[WAITING])
        if counts[MOVES] % decay_every == 0:
            for other in range(len(state.placements)):
                placement = state.placements[other]
                placement.weight += data.tuning.decay * (data.least_cost[other] - placement.weight)


@inner
def occupy(data: EvictionData, state: EvictionState, request: int) -> None:
    placement = state.placements[request]
    for slot in range(placement.first, placement.end):
        for link in state.routes[request, : placement.hops]:
            if state.owner[slot, link] >= 0:
                evict(data, state, signed(state.owner[slot, link]))
            state.owner[slot, link] = request


@inner
def evict(data: EvictionData, state: EvictionState, request: int) -> None:
    placement, counts = state.placements[request], state.counts
    for slot in range(placement.first, placement.end):
        for link in state.routes[request, : placement.hops]:
            state.owner[slot, link] = FREE
    state.pool[counts[WAITING]], placement.hops = request, 0
    counts[WAITING] += 1
    placement.barred_until = counts[MOVES] + int(
        data.tuning.tabu_each * counts[WAITING] + data.tuning.tabu_base
    )


@inner
def keep_and_narrow(data: EvictionData, state: EvictionState) -> None:
    """Keep the plan, in which nobody waits, and evict the requests in its highest slot."""
    top = 0
    for request in range(len(state.placements)):
        state.best_placements[request] = state.placements[request]
        for at in range(state.placements[request].hops):
            state.best_routes[request, at] = state.routes[request, at]
            top = max(top, state.placements[request].end)
    state.counts[BEST_TOP], state.counts[TOP] = top, top - 1
    state.counts[WORK] += len(state.placements) // 4
    for request in range(len(state.placements)):
        if state.placements[request].hops and state.placements[request].end == top:
            evict(data, state, request)
    state.counts[FEWEST_WAITING] = state.counts[WAITING]
