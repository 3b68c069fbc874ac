"""Keep routes disjoint: the two of a protected request, and the working routes of a diverse group.

A route may never meet the other route of its own request. It may meet one of its diverse group, by evicting it.
"""

import numpy as np

from spectrum_planner.algorithms.eviction.occupancy import evict
from spectrum_planner.algorithms.eviction.sharing import charge_for_sharers, is_shared, price_sharing
from spectrum_planner.algorithms.eviction.state import WORK, EvictionData, EvictionState
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays, distances_to, is_barred
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed


@only_with("coupled")
def expose(data: EvictionData, state: EvictionState, option: int) -> None:
    """Work out the failures that hit the route which is written down for this option's lightpath."""
    lightpath = data.options[option].lightpath
    state.exposure[lightpath, :] = 0
    for at in range(state.placements[lightpath].hops - data.options[option].protecting):
        for word in range(state.exposure.shape[1]):
            state.exposure[lightpath, word] |= data.coupling.failures_of[state.routes[lightpath, at], word]
    protection = data.options[option].shared_protection
    if protection >= 0:
        for word in range(state.exposure.shape[1]):
            state.called_by[protection, word] = state.exposure[lightpath, word]


@inner
def have_in_common(one: np.ndarray, other: np.ndarray, counted: np.ndarray) -> bool:
    common = np.uint64(0)
    for word in range(len(one)):
        common |= one[word] & other[word] & counted[word]
    return common != 0


@only_with("coupled")
def set_costs(data: EvictionData, state: EvictionState, option: int) -> None:
    """Work out what this option's lightpath pays on each link, given the lightpaths that it is tied to."""
    coupling, lightpath, protection = (
        data.coupling,
        data.options[option].lightpath,
        data.options[option].shared_protection,
    )
    state.surcharges[:] = 0
    if protection >= 0:
        charge_for_sharers(data, state, signed(protection))
    price_sharing(data, state, signed(lightpath))
    for at in range(coupling.first_tie[lightpath], coupling.first_tie[lightpath + 1]):
        other, counted = coupling.ties[at].lightpath, coupling.counted[coupling.ties[at].counted]
        if state.placements[other].hops:
            is_own = data.requests[other] == data.requests[lightpath]
            weight = np.inf if is_own else state.placements[other].weight
            for link in range(len(state.surcharges)):
                if have_in_common(coupling.failures_of[link], state.exposure[other], counted):
                    state.surcharges[link] += weight
            state.counts[WORK] += len(state.surcharges) // 16


@only_with("coupled", 0.0)
def surcharge(data: EvictionData, state: EvictionState, link: int) -> float:
    return state.surcharges[link]


@only_with("coupled", 0.0)
def rebate(data: EvictionData, state: EvictionState, link: int) -> float:
    """What the lightpath would save on a slot of this link that is shared already."""
    return state.costs[link] - state.slot_prices[link]


@only_with("coupled", False)
def look_ahead_with_surcharges(
    data: EvictionData, state: EvictionState, graph: GraphArrays, option: int
) -> bool:
    """Distances that know of the detours which a lightpath's ties force. False if it has no ties."""
    record = data.options[option]
    has_ties = data.coupling.first_tie[record.lightpath] < data.coupling.first_tie[record.lightpath + 1]
    if not has_ties and not is_shared(data, signed(record.lightpath)):
        return False
    for link in range(len(state.link_costs)):
        cost = state.slot_prices[link] + state.surcharges[link] / record.width
        state.link_costs[link] = np.inf if is_barred(graph, record.route_set, link) else cost
    target = signed(graph.route_sets[record.route_set].target)
    distances_to(graph.first_back, graph.back_arcs, state.link_costs, target, state.heap, state.ahead)
    state.counts[WORK] += len(state.ahead) // 2
    return True


@only_with("coupled")
def evict_undisjoint(data: EvictionData, state: EvictionState, lightpath: int) -> None:
    """Evict the lightpaths of its diverse groups that a newly placed one is not disjoint from."""
    coupling = data.coupling
    for at in range(coupling.first_tie[lightpath], coupling.first_tie[lightpath + 1]):
        other, counted = signed(coupling.ties[at].lightpath), coupling.counted[coupling.ties[at].counted]
        is_in_place = data.requests[other] != data.requests[lightpath] and state.placements[other].hops
        if is_in_place and have_in_common(state.exposure[lightpath], state.exposure[other], counted):
            evict(data, state, other)
