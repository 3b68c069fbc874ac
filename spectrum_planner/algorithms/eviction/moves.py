"""The kernel of the eviction search: place a waiting request, evict whoever is in the way, narrow the band."""

from spectrum_planner.algorithms.eviction.attempts import find_places
from spectrum_planner.algorithms.eviction.coupling import evict_undisjoint
from spectrum_planner.algorithms.eviction.occupancy import copy_place, evict, occupy
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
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
    """Do about this much `work`, or stop once everyone has a place under `lowest_top`. If that is 0, at any top."""
    graph, data, state = by_reference(network), by_reference(fixed), by_reference(changing)
    counts, decay_every = state.counts, 1 + int(data.tuning.decay_every * len(data.requests))
    counts[WORK] = 0
    while counts[WORK] < work and counts[BEST_TOP] > lowest_top:
        if not counts[WAITING] and not lowest_top:
            break
        if not counts[WAITING]:
            keep_and_narrow(data, state)
            continue
        counts[MOVES] += 1
        counts[WORK] += 1
        at = below(state.random, counts[WAITING])
        request = state.pool[at]
        if find_places(graph, data, state, request):
            counts[WAITING] -= 1
            state.pool[at], state.waits[request] = state.pool[counts[WAITING]], False
            settle(data, state, request)
            counts[FEWEST_WAITING] = min(counts[FEWEST_WAITING], counts[WAITING])
        if counts[MOVES] % decay_every == 0:
            for other in range(len(data.requests)):
                placement = state.placements[other]
                placement.weight += data.tuning.decay * (data.first_weights[other] - placement.weight)


@kernel
def ask_again(fixed: EvictionData, changing: EvictionState, request: int, option: int) -> None:
    """Take a request's lightpaths away, and let it wait with this option to try first. With −1, it gives up."""
    data, state = by_reference(fixed), by_reference(changing)
    held = signed(state.placements[request].option)
    while held >= 0:
        evict(data, state, signed(data.options[held].lightpath))
        state.placements[data.options[held].lightpath].barred_until, held = 0, data.options[held].next
    if option >= 0:
        state.placements[request].option = option
        return
    state.counts[WAITING] -= 1
    for at in range(state.counts[WAITING]):
        if state.pool[at] == request:
            state.pool[at] = state.pool[state.counts[WAITING]]
    state.waits[request] = False


@inner
def settle(data: EvictionData, state: EvictionState, request: int) -> None:
    """Put each lightpath of a request on the place that was found for it. One that paid much grows heavier."""
    option = signed(state.placements[request].option)
    while option >= 0:
        lightpath = data.options[option].lightpath
        placement = state.placements[lightpath]
        occupy(data, state, lightpath)
        evict_undisjoint(data, state, lightpath)
        raised = placement.weight + data.tuning.raise_share * max(
            0.0, placement.paid - data.first_weights[lightpath]
        )
        placement.weight, option = min(raised, _HEAVIEST), data.options[option].next


@inner
def keep_and_narrow(data: EvictionData, state: EvictionState) -> None:
    """Keep the plan, in which nobody waits, and evict the lightpaths in its highest slot."""
    top = 0
    for lightpath in range(len(data.requests)):
        copy_place(state.placements, state.routes, state.best_placements, state.best_routes, lightpath)
        if state.placements[lightpath].hops:
            top = max(top, state.placements[lightpath].end)
    state.counts[BEST_TOP], state.counts[TOP] = top, top - 1
    state.counts[WORK] += len(data.requests) // 4
    for lightpath in range(len(data.requests)):
        if state.placements[lightpath].hops and state.placements[lightpath].end == top:
            evict(data, state, lightpath)
    state.counts[FEWEST_WAITING] = state.counts[WAITING]
