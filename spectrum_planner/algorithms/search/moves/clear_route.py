"""Breach: find the route through a window of slots that displaces least, to ruin along it."""

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import extend_sums, is_barred
from spectrum_planner.algorithms.runtime.bit_rows import next_set
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, push
from spectrum_planner.algorithms.search.board import is_home
from spectrum_planner.algorithms.search.moves.live_channels import may_leave
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    FARE,
    OPTION,
    UPROOTS,
    WIDTH,
    Board,
    Catalog,
    Routing,
)


@inner
def least_breach(
    catalog: Catalog, board: Board, routing: Routing, route_set: int, first: int, end: int, dearest: float
) -> int:
    """A* for the route whose links, and the requests in its way, cost least. Returns its label, or 0."""
    graph, search, _ = routing
    ends, ahead, width = (
        graph.route_sets[route_set],
        search.ahead[graph.route_sets[route_set].row],
        end - first,
    )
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
            if (
                count == len(search.records)
                or search.last_kept[site] >= 0
                or cost + width * ahead[site] >= dearest
            ):
                continue
            cost += displaced(catalog, board, link, record.link, first, end)
            if (
                cost + width * ahead[site] < dearest
                and not is_barred(graph, route_set, link)
                and extend_sums(graph, route_set, ends.row, arc, search.sums[label], search.sums[count])
            ):
                new = search.records[count]
                new.cost, new.site, new.link, new.parent = cost, site, link, label
                size = push(search.heap, size, cost + width * ahead[site], count)
                count += 1
    return 0


@inner
def displaced(catalog: Catalog, board: Board, link: int, came_by: int, first: int, end: int) -> float:
    """What the requests in these slots of a link pay, but for those that were met on the link before."""
    total, slot = 0.0, next_set(board.busy[link], first)
    while slot < end:
        request = signed(board.owner[link, slot])
        if request < 0 or not board.movable[request]:
            return np.inf
        holding = board.held[request]
        if is_home(catalog, holding) and not (board.sizes[UPROOTS] and may_leave(catalog, request)):
            return np.inf
        if holding[OPTION] >= 0 and (came_by < 0 or board.owner[came_by, slot] != request):
            total += holding[WIDTH] * catalog.options[holding[OPTION]].cost
            total += board.score[FARE] * is_home(catalog, holding)
        slot = next_set(board.busy[link], holding[BLOCKS + 1] if holding[COUNT] == 1 else slot + 1)
    return total
