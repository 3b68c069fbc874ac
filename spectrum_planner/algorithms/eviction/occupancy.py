"""Put lightpaths on their slots, and take them off."""

import numpy as np

from spectrum_planner.algorithms.eviction.sharing import clash, is_shared, join, leave
from spectrum_planner.algorithms.eviction.state import (
    FREE,
    MOVES,
    SHARED,
    WAITING,
    EvictionData,
    EvictionState,
)
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed


@inner
def occupy(data: EvictionData, state: EvictionState, lightpath: int) -> None:
    placement = state.placements[lightpath]
    for slot in range(placement.first, placement.end):
        for link in state.routes[lightpath, : placement.hops]:
            if state.owner[slot, link] >= 0:
                evict(data, state, signed(state.owner[slot, link]))
            if not share(data, state, lightpath, signed(link), slot):
                state.owner[slot, link] = lightpath


@only_with("coupled", False)
def share(data: EvictionData, state: EvictionState, lightpath: int, link: int, slot: int) -> bool:
    """Evict the sharers of a slot that clash with this lightpath, and join the others if it is shared itself."""
    for at in range(state.sharers[link, slot, 0] if state.owner[slot, link] == SHARED else 0, 0, -1):
        other = signed(state.sharers[link, slot, at])
        if clash(data, state, lightpath, other):
            evict(data, state, other)
    if is_shared(data, lightpath):
        join(state, lightpath, link, slot)
    return is_shared(data, lightpath)


@inner
def vacate(data: EvictionData, state: EvictionState, lightpath: int) -> None:
    """Free a lightpath's slots. Its place stays written down."""
    placement = state.placements[lightpath]
    for slot in range(placement.first, placement.end):
        for link in state.routes[lightpath, : placement.hops]:
            if is_shared(data, lightpath):
                leave(state, lightpath, signed(link), slot)
            else:
                state.owner[slot, link] = FREE


@inner
def evict(data: EvictionData, state: EvictionState, lightpath: int) -> None:
    placement, counts, request = state.placements[lightpath], state.counts, data.requests[lightpath]
    vacate(data, state, lightpath)
    if not state.waits[request]:
        state.pool[counts[WAITING]], state.waits[request] = request, True
        counts[WAITING] += 1
    placement.hops, placement.barred = 0, placement.first
    placement.barred_until = counts[MOVES] + int(
        data.tuning.tabu_each * counts[WAITING] + data.tuning.tabu_base
    )


@inner
def take_own_route(data: EvictionData, state: EvictionState, option: int) -> None:
    """Write an option's listed route down as that of its lightpath."""
    record = data.options[option]
    state.placements[record.lightpath].hops = record.end_link - record.first_link
    for at in range(record.end_link - record.first_link):
        state.routes[record.lightpath, at] = data.links[record.first_link + at]


@inner
def copy_place(
    placements: np.ndarray,
    routes: np.ndarray,
    to_placements: np.ndarray,
    to_routes: np.ndarray,
    lightpath: int,
) -> None:
    to_placements[lightpath] = placements[lightpath]
    for at in range(placements[lightpath].hops):
        to_routes[lightpath, at] = routes[lightpath, at]
