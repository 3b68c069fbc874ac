"""Find places for all the lightpaths of a waiting request.

The first attempt keeps those that were not evicted. Further attempts place them all afresh, on an option drawn at
random, and the cheapest attempt wins. The cheapest working route may leave no good protection route, or none at all.
So some attempts keep the working route clear of the option's listed protection route, which is then sure to be left.
"""

import numpy as np

from spectrum_planner.algorithms.eviction.coupling import expose, set_costs
from spectrum_planner.algorithms.eviction.insertion import best_insertion
from spectrum_planner.algorithms.eviction.occupancy import copy_place, take_own_route, vacate
from spectrum_planner.algorithms.eviction.sharing import is_shared
from spectrum_planner.algorithms.eviction.state import EvictionData, EvictionState
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, happens

_SPARE_ATTEMPTS = 2  # Made only while all before have failed.


@inner
def find_places(graph: GraphArrays, data: EvictionData, state: EvictionState, request: int) -> bool:
    """Write the places down, and take none of them yet. False if some lightpath has none."""
    best, has_several = np.inf, draws(data, request) > 0
    attempts = open_request(data, state, request) if has_several else 1
    for attempt in range(attempts + _SPARE_ATTEMPTS * has_several):
        if attempt >= attempts and best < np.inf:
            break
        first, end = data.first_option[request], state.end_option[request]
        if has_several:
            first = begin_attempt(data, state, request, attempt, attempt >= attempts)
            end = first + 1
        cost = complete(graph, data, state, first, end)
        if cost < best:
            best = cost
            choose(data, state, request)
    return_to_chosen(data, state, request, best < np.inf)
    return best < np.inf


@inner
def complete(graph: GraphArrays, data: EvictionData, state: EvictionState, first: int, end: int) -> float:
    """Find a place for each lightpath that has none, from these options of the first on. Returns the cost of all."""
    total = 0.0
    while first >= 0 and total < np.inf:
        lightpath = data.options[first].lightpath
        placement = state.placements[lightpath]
        if placement.hops and placement.option >= 0:
            placement.paid = data.first_weights[lightpath]  # It stays, and grows no heavier.
            part = data.tuning.shared_weight if is_shared(data, signed(lightpath)) else 1.0
            for link in state.routes[lightpath, : placement.hops]:
                total += (
                    part * data.costs[data.band_of[placement.first], link] * (placement.end - placement.first)
                )
        else:
            set_costs(data, state, first)
            placement.option, placement.hops = first, 0
            placement.paid = best_insertion(graph, data, state, first, end)
            expose(data, state, signed(placement.option))
            total += placement.paid
        first = data.options[placement.option].next
        end = first + 1
    return total


@only_with("coupled", 0)
def draws(data: EvictionData, request: int) -> int:
    return data.coupling.draws[request]


@only_with("coupled", 1)
def open_request(data: EvictionData, state: EvictionState, request: int) -> int:
    """Free the slots of the lightpaths that a request still has, and return how many attempts to make."""
    option, has_any = signed(state.placements[request].option), False
    while option >= 0:
        has_any |= state.placements[data.options[option].lightpath].hops > 0
        vacate(data, state, data.options[option].lightpath)
        option = data.options[option].next
    return 1 + data.coupling.draws[request] * (not has_any or happens(state.random, data.tuning.afresh))


@only_with("coupled", 0)
def begin_attempt(
    data: EvictionData, state: EvictionState, request: int, attempt: int, is_spare: bool
) -> int:
    """The option to try."""
    if not attempt:
        return signed(state.placements[request].option)
    forget_places(data, state, request)
    first = data.first_option[request]
    option = first + below(state.random, state.end_option[request] - first)
    protection = data.options[option].next
    is_pair = protection >= 0 and data.options[protection].route_set >= 0
    if is_pair and (is_spare or happens(state.random, data.tuning.leaving_room)):
        # With a route but no option, it bars the working route and is then placed like any other.
        take_own_route(data, state, protection)
        expose(data, state, protection)
        state.placements[data.options[protection].lightpath].option = -1
    return option


@inner
def forget_places(data: EvictionData, state: EvictionState, request: int) -> None:
    option = signed(state.placements[request].option)
    while option >= 0:
        state.placements[data.options[option].lightpath].hops = 0
        option = data.options[option].next


@only_with("coupled")
def choose(data: EvictionData, state: EvictionState, request: int) -> None:
    option = signed(state.placements[request].option)
    while option >= 0:
        lightpath = data.options[option].lightpath
        copy_place(state.placements, state.routes, state.chosen_placements, state.chosen_routes, lightpath)
        option = data.options[option].next


@only_with("coupled")
def return_to_chosen(data: EvictionData, state: EvictionState, request: int, has_chosen: bool) -> None:
    forget_places(data, state, request)
    option = signed(state.chosen_placements[request].option) if has_chosen else -1
    while option >= 0:
        lightpath = data.options[option].lightpath
        copy_place(state.chosen_placements, state.chosen_routes, state.placements, state.routes, lightpath)
        expose(data, state, option)
        option = data.options[option].next
