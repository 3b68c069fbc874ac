"""Free routing in the search: look for a route on which a request gets more than on its listed ones."""

import numpy as np

from spectrum_planner.algorithms.routing.first_fit_search import first_fit_route
from spectrum_planner.algorithms.routing.labels import write_route
from spectrum_planner.algorithms.routing.route_prices import price_along
from spectrum_planner.algorithms.runtime.compiling import inner, only_with
from spectrum_planner.algorithms.runtime.random_numbers import below, happens
from spectrum_planner.algorithms.search.bookkeeping import route
from spectrum_planner.algorithms.search.features.coupling import is_paired, must_be_disjoint
from spectrum_planner.algorithms.search.state import OPTION, Routing, SearchData, SearchState


@only_with("free_routing", False)
def tries_rerouting(data: SearchData, state: SearchState, option: int, is_bystander: bool) -> bool:
    chance = data.tuning.reroute * (data.tuning.reroute_bystander if is_bystander else 1.0)
    return data.options[option].route_set >= 0 and happens(state.random, chance)


@only_with("free_routing", -1)
def reroute(
    data: SearchData, state: SearchState, routing: Routing, option: int, earned: float, wanted: int
) -> int:
    """Look for a route on which this option earns more than `earned` in one block of up to `wanted` slots.

    Returns a spare option on that route, or −1.
    """
    (graph, search, route_prices), record, tuning = routing, data.options[option], data.tuning
    least = record.least if data.max_blocks == 1 else record.step
    if record.route_set < 0 or (earned >= 0 and not record.rate):
        return -1
    if earned >= 0:
        least = max(least, (int(earned / record.rate + 1e-9) // record.step + 1) * record.step)
    if least > wanted:
        return -1
    if happens(state.random, tuning.reroute_wider):
        least += record.step * below(state.random, (wanted - least) // record.step + 1)
    if record.same_width and data.max_blocks == 1 and below(state.random, 3):
        least = wanted
    ends, has_conflicts = graph.route_sets[record.route_set], must_be_disjoint(data, record.request)
    cost_limit = search.ahead[ends.row, ends.source] * tuning.reroute_detour + data.reroute_allowance
    if is_paired(data, option):
        # Two disjoint routes may both be far from the cheapest, so each is measured against its listed one.
        cost_limit = 2 * data.reroute_allowance
        for link in route(data, option):
            cost_limit += search.costs[link] * tuning.reroute_detour
    is_required = data.options[data.first_option[data.primary[record.request]]].required
    if earned < 0 and (is_required or (has_conflicts and not record.same_width)):
        cost_limit = np.inf
    if has_conflicts:
        for link in range(len(state.blocked)):
            search.blocked[link] = state.blocked[link]
    closed = data.closed[record.closed], data.closed[record.off_grid]
    need = record.step, data.guard, least, 1
    label = first_fit_route(graph, search, state.busy, closed, record.route_set, need, cost_limit)
    if has_conflicts:
        search.blocked[:] = False
    if label <= 0:
        return -1
    spare = free_spare(state, record.request)
    first = data.options[spare].first_link
    links = data.links[first : first + data.spare_links[record.request]]
    hops = write_route(search.records, label, links)
    if not hops:
        return -1
    data.options[spare] = record
    found = data.options[spare]
    found.first_link, found.end_link = first, first + hops
    found.cost = price_along(route_prices, route(data, spare))
    if found.cost:
        found.merit = record.cap / (found.cost * (record.most + data.guard))
    return spare


@inner
def free_spare(state: SearchState, request: int) -> int:
    """A spare of an unserved request that neither the best plan nor the log refers to."""
    spare = state.first_spare + request
    while spare == state.best[request, OPTION] or spare == state.log[request, OPTION]:
        spare += len(state.plan)
    return spare
