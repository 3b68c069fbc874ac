"""Shared protection in the eviction search. A slot that only such lightpaths hold keeps a list of them.

A shared lightpath evicts just those on the list whose working routes its own is not disjoint from. It pays little for
a slot that has a list already. So it finds the cheapest protection route, as in Ou and others (2004).
"""

import numpy as np

from spectrum_planner.algorithms.eviction.state import FREE, SHARED, WORK, EvictionData, EvictionState
from spectrum_planner.algorithms.runtime.bit_rows import bit
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed


@only_with("coupled", False)
def is_shared(data: EvictionData, lightpath: int) -> bool:
    return data.sharing.is_shared[lightpath]


@inner
def meets(data: EvictionData, state: EvictionState, failures: np.ndarray, shared: int, other: int) -> bool:
    """Whether a working route that these failures hit would keep two shared lightpaths apart. See `Exposure`."""
    counted, ends, common = data.sharing.counted, data.sharing.ends, np.uint64(0)
    for word in range(len(failures)):
        parting = (counted[shared, word] | counted[other, word]) & ~(ends[shared, word] & ends[other, word])
        common |= failures[word] & state.called_by[other, word] & parting
    return common != 0


@only_with("coupled", True)
def clash(data: EvictionData, state: EvictionState, lightpath: int, shared: int) -> bool:
    """Whether any lightpath and a shared one may not overlap."""
    return not is_shared(data, lightpath) or meets(data, state, state.called_by[lightpath], lightpath, shared)


@inner
def price_sharing(data: EvictionData, state: EvictionState, lightpath: int) -> None:
    """Set what this lightpath pays for a slot of each link, and for overlapping each shared lightpath."""
    for other in data.sharing.lightpaths:
        state.overlap_costs[other] = (
            state.placements[other].weight if clash(data, state, lightpath, signed(other)) else 0.0
        )
    part = data.tuning.shared_price if is_shared(data, lightpath) else 1.0
    for link in range(len(state.costs)):
        state.slot_prices[link] = part * state.costs[link]
    state.counts[WORK] += len(data.sharing.lightpaths) // 16


@inner
def charge_for_sharers(data: EvictionData, state: EvictionState, protection: int) -> None:
    """A new working route for protection that stays must be disjoint from those of its sharers, or evict them."""
    placement, is_charged = state.placements[protection], state.overlap_costs
    is_charged[:] = 0
    for link in state.routes[protection, : placement.hops if placement.option >= 0 else 0]:
        for slot in range(placement.first, placement.end):
            for at in range(1, 1 + state.sharers[link, slot, 0]):
                other = signed(state.sharers[link, slot, at])
                for taken in range(0 if is_charged[other] else len(state.surcharges)):
                    if meets(data, state, data.coupling.failures_of[taken], protection, other):
                        state.surcharges[taken] += state.placements[other].weight
                state.counts[WORK] += 0 if is_charged[other] else len(state.surcharges) // 16
                is_charged[other] = 1


@only_with("coupled", 0.0)
def cost_of_sharing(
    data: EvictionData, state: EvictionState, link: int, came_by: int, slot: int, first: int
) -> float:
    """For one shared slot of a block from `first` on. Each sharer counts at the lowest slot where it is met."""
    total, count = state.slot_prices[link] - state.costs[link], state.sharers[link, slot, 0]
    for at in range(1, 1 + count):
        other = state.sharers[link, slot, at]
        cost = state.overlap_costs[other]
        is_first = cost > 0 and (slot == first or state.placements[other].first == slot)
        if is_first and (came_by < 0 or not bit(state.exposure[other], came_by)):
            total += cost
    return (
        total
        if count + 1 < state.sharers.shape[2] or state.slot_prices[link] == state.costs[link]
        else np.inf
    )


@only_with("coupled", False)
def is_shared_edge(data: EvictionData, state: EvictionState, link: int, slot: int) -> bool:
    """Whether some shared block starts at this slot, or ends just below it."""
    for at in range(1, 1 + state.sharers[link, slot, 0]):
        if state.placements[state.sharers[link, slot, at]].first == slot:
            return True
    for at in range(1, 1 + state.sharers[link, slot - 1, 0]):
        if state.placements[state.sharers[link, slot - 1, at]].end == slot:
            return True
    return False


@inner
def join(state: EvictionState, lightpath: int, link: int, slot: int) -> None:
    state.sharers[link, slot, 0] += 1
    state.sharers[link, slot, state.sharers[link, slot, 0]], state.owner[slot, link] = lightpath, SHARED


@inner
def leave(state: EvictionState, lightpath: int, link: int, slot: int) -> None:
    sharers = state.sharers[link, slot]
    for at in range(1, sharers[0]):
        if sharers[at] == lightpath:
            sharers[at] = sharers[sharers[0]]
    sharers[0] -= 1
    state.owner[slot, link] = SHARED if sharers[0] else FREE
