"""Find the first slot and the route at which a lightpath costs least: its links' prices, and whom it evicts."""

import numpy as np

from spectrum_planner.algorithms.eviction.coupling import (
    look_ahead_with_surcharges,
    rebate,
    set_costs,
    surcharge,
)
from spectrum_planner.algorithms.eviction.occupancy import take_own_route
from spectrum_planner.algorithms.eviction.sharing import cost_of_sharing, is_shared_edge
from spectrum_planner.algorithms.eviction.state import (
    BAND,
    FREE,
    MOVES,
    RESERVED,
    SEARCH,
    SHARED,
    TOP,
    WORK,
    EvictionData,
    EvictionState,
)
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays, extend_sums, is_barred
from spectrum_planner.algorithms.runtime.bit_rows import bit, count_set
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, push
from spectrum_planner.algorithms.runtime.random_numbers import below, happens


@inner
def best_insertion(
    graph: GraphArrays, data: EvictionData, state: EvictionState, first_option: int, end_option: int
) -> float:
    """Write the best place on these options of a lightpath into its placement and route, and return its cost.

    That is ∞ if there is none.
    """
    lightpath = data.options[first_option].lightpath
    placement, best = state.placements[lightpath], np.inf
    barred = placement.barred if placement.barred_until > state.counts[MOVES] else -1
    # Limits can hide a route from the search, so if it finds none, the option's own has a turn.
    for on_own_route in range(2):
        for option in range(first_option, end_option):
            record = data.options[option]
            look_ahead(graph, data, state, option)
            starts = state.counts[TOP] - record.width + 1
            first = below(state.random, max(starts, 1))
            for _ in range(min(starts, int(data.tuning.most_starts))):
                first = first + 1 if first + 1 < starts else 0
                if first == barred and not on_own_route:
                    continue
                if record.off_grid and bit(data.closed[record.off_grid], first):
                    continue
                if record.closed and count_set(data.closed[record.closed], first, first + record.width):
                    continue
                if data.band_of[first] != state.counts[BAND]:
                    enter_band(graph, data, state, option, signed(data.band_of[first]))
                if on_own_route or record.route_set < 0:
                    cost = along_own_route(data, state, lightpath, option, first, best)
                else:
                    cost = along_best_route(graph, data, state, lightpath, option, first, best)
                if cost < best:
                    best = cost
                    placement.option = option
                    placement.first = first
                    placement.end = first + record.width
                    if cost <= data.least_cost[lightpath] * (1 + 1e-9):
                        return best
        if best < np.inf:
            break
    return best


@inner
def enter_band(graph: GraphArrays, data: EvictionData, state: EvictionState, option: int, band: int) -> None:
    state.counts[BAND] = band
    for link in range(len(state.costs)):
        state.costs[link] = data.costs[band, link]
    set_costs(data, state, option)
    look_ahead(graph, data, state, option)


@inner
def look_ahead(graph: GraphArrays, data: EvictionData, state: EvictionState, option: int) -> None:
    """Fill in the distances that steer the search for an option's route."""
    route_set = data.options[option].route_set
    if route_set >= 0 and not look_ahead_with_surcharges(data, state, graph, option):
        for site in range(len(state.ahead)):
            state.ahead[site] = data.ahead[state.counts[BAND], graph.route_sets[route_set].row, site]


@inner
def eviction_cost(
    data: EvictionData, state: EvictionState, link: int, came_by: int, first: int, end: int
) -> float:
    """The weight of the lightpaths in these slots of a link, but for those that were met on the link before.

    For a shared lightpath, the rebate on the slots that are shared already is taken off.
    """
    total, slot = 0.0, first
    while slot < end:
        owner = state.owner[slot, link]
        if owner == FREE:
            slot += 1
        elif owner == RESERVED:
            return np.inf
        elif owner == SHARED:
            total += cost_of_sharing(data, state, link, came_by, slot, first)
            slot += 1
        else:
            if came_by < 0 or state.owner[slot, came_by] != owner:
                total += state.placements[owner].weight
            slot = state.placements[owner].end
    return total


@inner
def loose_sides(data: EvictionData, state: EvictionState, link: int, first: int, end: int) -> int:
    """On how many of its two sides a block would leave a gap, or cut into another block."""
    owner = state.owner
    below = first > 0 and (owner[first - 1, link] == FREE or owner[first - 1, link] == owner[first, link])
    above = end < state.counts[TOP] and (owner[end, link] == FREE or owner[end, link] == owner[end - 1, link])
    below = below and not (owner[first - 1, link] == SHARED and is_shared_edge(data, state, link, first))
    above = above and not (owner[end, link] == SHARED and is_shared_edge(data, state, link, end))
    return below + above


@inner
def touches_a_block(
    graph: GraphArrays, data: EvictionData, state: EvictionState, site: int, first: int, end: int
) -> bool:
    """Whether a block here would lie against another, or take its place, on some link out of the site."""
    for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
        if loose_sides(data, state, graph.arcs[arc].link, first, end) < 2:
            return True
    return False


@inner
def along_own_route(
    data: EvictionData, state: EvictionState, lightpath: int, option: int, first: int, cost_limit: float
) -> float:
    record, cost, came_by = data.options[option], 0.0, -1
    for at in range(record.first_link, record.end_link):
        link = signed(data.links[at])
        cost += state.costs[link] * record.width + eviction_cost(
            data, state, link, came_by, first, first + record.width
        )
        if at < record.end_link - record.protecting:
            cost += surcharge(data, state, link)
        came_by = link
        state.counts[WORK] += 1
        if cost >= cost_limit:
            return np.inf
    take_own_route(data, state, option)
    return cost


@inner
def along_best_route(
    graph: GraphArrays,
    data: EvictionData,
    state: EvictionState,
    lightpath: int,
    option: int,
    first: int,
    cost_limit: float,
) -> float:
    """A* at one first slot. If a route costs under `cost_limit`, it is written down, and its cost returned."""
    width, route_set, visits = data.options[option].width, data.options[option].route_set, state.visits
    ends, ahead = graph.route_sets[route_set], state.ahead
    state.counts[WORK] += 1
    if not can_arrive(
        graph, data, state, ends.target, first, first + width, cost_limit - width * ahead[ends.source]
    ):
        return np.inf
    is_loose = width > 1 and not touches_a_block(graph, data, state, ends.source, first, first + width)
    if is_loose and not happens(state.random, data.tuning.off_edge):
        return np.inf
    state.counts[SEARCH] += 1
    search, start, spare = state.counts[SEARCH], visits[ends.source], state.sums[len(visits)]
    start.cost, start.search, start.link, start.done = 0, search, -1, False
    state.sums[ends.source, :] = 0
    size = push(state.heap, 0, 0.0, signed(ends.source))
    while size:
        site = state.heap[0].item
        here, size = visits[site], drop_first(state.heap, size)
        if site == ends.target:
            return here.cost if write_route(state, lightpath, site) else np.inf
        if here.done:
            continue
        here.done = True
        state.counts[WORK] += 1
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            link, onward = graph.arcs[arc].link, graph.arcs[arc].site
            there, cost, left = visits[onward], here.cost + width * state.costs[link], width * ahead[onward]
            cost += surcharge(data, state, link)
            limit = cost_limit - left if there.search != search else there.cost
            if cost - width * rebate(data, state, link) >= limit or (there.search == search and there.done):
                continue
            cost += eviction_cost(data, state, link, here.link, first, first + width)
            if width > 1:
                loose = loose_sides(data, state, link, first, first + width)
                cost += data.tuning.looseness * state.costs[link] * loose
            if cost >= limit or is_barred(graph, route_set, link):
                continue
            if ends.limited:
                if not extend_sums(graph, route_set, ends.row, arc, state.sums[site], spare):
                    continue
                for kind in range(len(spare)):
                    state.sums[onward, kind] = spare[kind]
            there.cost, there.search, there.parent, there.link, there.done = cost, search, site, link, False
            size = push(state.heap, size, cost + left, signed(onward))
    return np.inf


@inner
def can_arrive(
    graph: GraphArrays,
    data: EvictionData,
    state: EvictionState,
    target: int,
    first: int,
    end: int,
    allowance: float,
) -> bool:
    """Whether some link into the target has an eviction cost under this. If none does, no search is needed."""
    for arc in range(graph.first_back[target], graph.first_back[target + 1]):
        link = graph.back_arcs[arc].link
        if (
            eviction_cost(data, state, link, -1, first, end) + (end - first) * rebate(data, state, link)
            < allowance
        ):
            return True
    return False


@inner
def write_route(state: EvictionState, lightpath: int, target: int) -> bool:
    """Copy the route that the search found. False if it is too long to hold."""
    hops, site = 0, target
    while state.visits[site].link >= 0:
        hops, site = hops + 1, signed(state.visits[site].parent)
    if hops > state.routes.shape[1]:
        return False
    state.placements[lightpath].hops, site = hops, target
    for at in range(hops - 1, -1, -1):
        state.routes[lightpath, at], site = state.visits[site].link, signed(state.visits[site].parent)
    return True
