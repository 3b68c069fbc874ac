"""The ruin for free routing: find the route through a window of slots that displaces least, and clear it."""

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import extend_sums, is_barred
from spectrum_planner.algorithms.routing.labels import write_route
from spectrum_planner.algorithms.runtime.bit_rows import next_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, push
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.bookkeeping import edge_of_run, is_staying, route
from spectrum_planner.algorithms.search.features.free_routing import free_spare
from spectrum_planner.algorithms.search.features.live_channels import may_move
from spectrum_planner.algorithms.search.moves.windows import clear_window, remove_and_queue
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    CLEARS_LIVE,
    COUNT,
    MOVE_PRICE,
    OPTION,
    WIDTH,
    Routing,
    SearchData,
    SearchState,
)


@only_with("free_routing", False)
def clear_route(data: SearchData, state: SearchState, routing: Routing, option: int, chance: float) -> bool:
    """With this chance, clear the window and route that displace least for an option. True if it did."""
    if data.options[option].route_set < 0 or not happens(state.random, chance):
        return False
    record, records, best, best_first, hops = data.options[option], routing[1].records, np.inf, 0, 0
    is_full = happens(state.random, data.tuning.route_full_width)
    width = data.guard + (record.most if is_full else record.least)
    if state.plan[record.request, OPTION] >= 0:
        remove_and_queue(data, state, record.request)
    spare = data.options[free_spare(state, record.request)].first_link
    links, own = data.links[spare : spare + data.spare_links[record.request]], route(data, option)
    for _ in range(1 + int(data.tuning.route_draws * 2 * fraction(state.random))):
        link, first = own[below(state.random, len(own))], below(state.random, data.band)
        first = min(edge_of_run(data, state, link, first, -1), data.band - width)
        label = least_displacing_route(data, state, routing, record.route_set, first, first + width, best)
        if label:
            best, best_first, hops = records[label].cost, first, write_route(records, label, links)
    clear_window(data, state, links[:hops], best_first, width)
    return hops > 0


@inner
def least_displacing_route(
    data: SearchData,
    state: SearchState,
    routing: Routing,
    route_set: int,
    first: int,
    end: int,
    cost_limit: float,
) -> int:
    """A* for the route whose links, and the requests in its way, cost least. Returns its label, or 0."""
    graph, search, _ = routing
    ends = graph.route_sets[route_set]
    ahead = search.ahead[ends.row]
    width = end - first
    search.last_kept[:] = -1
    search.records[0].site, search.records[0].link = ends.source, -1
    count, size = 1, push(search.heap, 0, 0.0, 0)
    while size:
        label = search.heap[0].item
        record, size = search.records[label], drop_first(search.heap, size)
        if record.site == ends.target:
            return label
        if search.last_kept[record.site] >= 0:
            continue
        search.last_kept[record.site] = label
        for arc in range(graph.first_arc[record.site], graph.first_arc[record.site + 1]):
            link, site = graph.arcs[arc].link, graph.arcs[arc].site
            cost = record.cost + width * search.costs[link]
            if count == len(search.records) or search.last_kept[site] >= 0:
                continue
            if cost + width * ahead[site] >= cost_limit:
                continue
            cost += displaced(data, state, link, record.link, first, end)
            if (
                cost + width * ahead[site] < cost_limit
                and not is_barred(graph, route_set, link)
                and extend_sums(graph, route_set, ends.row, arc, search.sums[label], search.sums[count])
            ):
                new = search.records[count]
                new.cost, new.site, new.link, new.parent = cost, site, link, label
                size = push(search.heap, size, cost + width * ahead[site], count)
                count += 1
    return 0


@inner
def displaced(data: SearchData, state: SearchState, link: int, came_by: int, first: int, end: int) -> float:
    """What the requests in these slots of a link pay, but for those that were met on the link before."""
    total, slot = 0.0, next_set(state.busy[link], first)
    while slot < end:
        request = signed(state.owner[link, slot])
        if request < 0 or not state.movable[request]:
            return np.inf
        placement = state.plan[request]
        if is_staying(data, placement) and not (state.counts[CLEARS_LIVE] and may_move(data, request)):
            return np.inf
        if placement[OPTION] >= 0 and (came_by < 0 or state.owner[came_by, slot] != request):
            total += placement[WIDTH] * data.options[placement[OPTION]].cost
            total += state.score[MOVE_PRICE] * is_staying(data, placement)
        slot = next_set(state.busy[link], placement[BLOCKS + 1] if placement[COUNT] == 1 else slot + 1)
    return total
