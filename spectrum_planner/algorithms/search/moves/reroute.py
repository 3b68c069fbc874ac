"""Roam: ask the scout for a route on which a request gets more than on its listed ones."""

import numpy as np

from spectrum_planner.algorithms.routing.first_fit_search import first_fit_route
from spectrum_planner.algorithms.routing.labels import write_route
from spectrum_planner.algorithms.routing.route_prices import price_along
from spectrum_planner.algorithms.runtime.compiling import inner, only_with
from spectrum_planner.algorithms.runtime.random_numbers import below, happens
from spectrum_planner.algorithms.search.board import route
from spectrum_planner.algorithms.search.moves.ties import must_be_disjoint
from spectrum_planner.algorithms.search.state import OPTION, Board, Catalog, Routing


@only_with("free_routing", -1)
def reroute(catalog: Catalog, board: Board, routing: Routing, option: int, earned: float, wanted: int) -> int:
    """Look for a route on which this option earns more than `earned` in one block of up to `wanted` slots.

    Returns a spare option on that route, or −1.
    """
    (graph, search, route_prices), sizes, tuning = routing, catalog.options[option], catalog.tuning
    least = sizes.least if catalog.max_blocks == 1 else sizes.step
    if sizes.route_set < 0 or (earned >= 0 and not sizes.rate):
        return -1
    if earned >= 0:
        least = max(least, (int(earned / sizes.rate + 1e-9) // sizes.step + 1) * sizes.step)
    if least > wanted:
        return -1
    if happens(board.random, tuning.reroute_wider):
        least += sizes.step * below(board.random, (wanted - least) // sizes.step + 1)
    if sizes.mirrors and catalog.max_blocks == 1 and below(board.random, 3):
        least = wanted
    ends, is_tied = graph.route_sets[sizes.route_set], must_be_disjoint(catalog, sizes.request)
    dearest = search.ahead[ends.row, ends.source] * tuning.reroute_detour + catalog.reroute_allowance
    if sizes.mirrors or sizes.next >= 0:
        # Two disjoint routes may both be far from the cheapest, so each is measured against its listed one.
        dearest = 2 * catalog.reroute_allowance
        for link in route(catalog, option):
            dearest += search.costs[link] * tuning.reroute_detour
    if earned < 0 and (
        catalog.options[catalog.first_option[catalog.lead[sizes.request]]].required
        or (is_tied and not sizes.mirrors)
    ):
        dearest = np.inf
    for link in range(len(board.blocked) * is_tied):
        search.blocked[link] = board.blocked[link]
    label = first_fit_route(
        graph,
        search,
        board.busy,
        (catalog.closed[sizes.closed], catalog.closed[sizes.off_grid]),
        sizes.route_set,
        (sizes.step, catalog.guard, least, 1),
        dearest,
    )
    if is_tied:
        search.blocked[:] = False
    if label <= 0:
        return -1
    spare = free_spare(board, sizes.request)
    first = catalog.options[spare].first_link
    hops = write_route(
        search.records, label, catalog.links[first : first + catalog.spare_links[sizes.request]]
    )
    if not hops:
        return -1
    catalog.options[spare] = sizes
    found = catalog.options[spare]
    found.first_link, found.end_link = first, first + hops
    found.cost = price_along(route_prices, route(catalog, spare))
    if found.cost:
        found.merit = sizes.cap / (found.cost * (sizes.most + catalog.guard))
    return spare


@inner
def free_spare(board: Board, request: int) -> int:
    """A spare of an unserved request that neither the best plan nor the log refers to."""
    spare = board.first_spare + request
    while spare == board.best[request, OPTION] or spare == board.log[request, OPTION]:
        spare += len(board.held)
    return spare
