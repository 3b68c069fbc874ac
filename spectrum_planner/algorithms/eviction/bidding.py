"""Find the first slot and the route at which a request does least harm: its links' prices, and whom it evicts."""

import numpy as np

from spectrum_planner.algorithms.eviction.state import FREE, MOVES, RESERVED, SEARCH, TOP, WORK, House, Terms
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays, extend_sums, is_barred
from spectrum_planner.algorithms.runtime.bit_rows import bit, count_set
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, push
from spectrum_planner.algorithms.runtime.random_numbers import below, happens


@inner
def bid(graph: GraphArrays, terms: Terms, house: House, request: int) -> float:
    """Write the best place into the request's stay and route, and return its cost. It is ∞ if there is none."""
    stay, best = house.stays[request], np.inf
    barred = stay.first if stay.barred_until > house.counts[MOVES] else -1
    # Limits can hide a route from the search, so if it finds none, the option's own has a turn.
    for on_own_route in range(2):
        for option in range(terms.first_offer[request], terms.first_offer[request + 1]):
            offer = terms.offers[option]
            starts = house.counts[TOP] - offer.width + 1
            first = below(house.random, max(starts, 1))
            for _ in range(min(starts, int(terms.rules.most_starts))):
                first = first + 1 if first + 1 < starts else 0
                if first == barred and not on_own_route:
                    continue
                if offer.off_grid and bit(terms.closed[offer.off_grid], first):
                    continue
                if offer.closed and count_set(terms.closed[offer.closed], first, first + offer.width):
                    continue
                if on_own_route or offer.route_set < 0:
                    cost = along_own_route(terms, house, request, option, first, best)
                else:
                    cost = along_best_route(graph, terms, house, request, option, first, best)
                if cost < best:
                    best, stay.option, stay.first, stay.end = cost, option, first, first + offer.width
                    if cost <= terms.home[request] * (1 + 1e-9):
                        return best
        if best < np.inf:
            break
    return best


@inner
def harm(house: House, link: int, came_by: int, first: int, end: int) -> float:
    """The weight of the requests in these slots of a link, but for those that were met on the link before."""
    total, slot = 0.0, first
    while slot < end:
        owner = house.owner[slot, link]
        if owner == FREE:
            slot += 1
        elif owner == RESERVED:
            return np.inf
        else:
            if came_by < 0 or house.owner[slot, came_by] != owner:
                total += house.stays[owner].weight
            slot = house.stays[owner].end
    return total


@inner
def loose_sides(house: House, link: int, first: int, end: int) -> int:
    """On how many of its two sides a block would leave a gap, or cut into another block."""
    owner = house.owner
    below = first > 0 and (owner[first - 1, link] == FREE or owner[first - 1, link] == owner[first, link])
    above = end < house.counts[TOP] and (owner[end, link] == FREE or owner[end, link] == owner[end - 1, link])
    return below + above


@inner
def is_snug(graph: GraphArrays, house: House, site: int, first: int, end: int) -> bool:
    """Whether a block here would lie against another, or take its place, on some link out of the site."""
    for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
        if loose_sides(house, graph.arcs[arc].link, first, end) < 2:
            return True
    return False


@inner
def along_own_route(
    terms: Terms, house: House, request: int, option: int, first: int, dearest: float
) -> float:
    offer, cost, came_by = terms.offers[option], 0.0, -1
    for at in range(offer.first_link, offer.end_link):
        link = signed(terms.links[at])
        cost += terms.costs[link] * offer.width + harm(house, link, came_by, first, first + offer.width)
        came_by = link
        house.counts[WORK] += 1
        if cost >= dearest:
            return np.inf
    house.stays[request].hops = offer.end_link - offer.first_link
    for at in range(offer.end_link - offer.first_link):
        house.routes[request, at] = terms.links[offer.first_link + at]
    return cost


@inner
def along_best_route(
    graph: GraphArrays, terms: Terms, house: House, request: int, option: int, first: int, dearest: float
) -> float:
    """A* at one first slot. If a route costs under `dearest`, it is written down, and its cost returned."""
    width, route_set, visits = terms.offers[option].width, terms.offers[option].route_set, house.visits
    ends, ahead = graph.route_sets[route_set], terms.ahead[graph.route_sets[route_set].row]
    house.counts[WORK] += 1
    if not can_arrive(graph, house, ends.target, first, first + width, dearest - width * ahead[ends.source]):
        return np.inf
    is_loose = width > 1 and not is_snug(graph, house, ends.source, first, first + width)
    if is_loose and not happens(house.random, terms.rules.off_edge):
        return np.inf
    house.counts[SEARCH] += 1
    search, start, spare = house.counts[SEARCH], visits[ends.source], house.sums[len(visits)]
    start.cost, start.search, start.link, start.done = 0, search, -1, False
    house.sums[ends.source, :] = 0
    size = push(house.heap, 0, 0.0, signed(ends.source))
    while size:
        site = house.heap[0].item
        here, size = visits[site], drop_first(house.heap, size)
        if site == ends.target:
            return here.cost if write_down(house, request, site) else np.inf
        if here.done:
            continue
        here.done = True
        house.counts[WORK] += 1
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            link, onward = graph.arcs[arc].link, graph.arcs[arc].site
            there, cost, left = visits[onward], here.cost + width * terms.costs[link], width * ahead[onward]
            limit = dearest - left if there.search != search else there.cost
            if cost >= limit or (there.search == search and there.done):
                continue
            cost += harm(house, link, here.link, first, first + width)
            if width > 1:
                cost += (
                    terms.rules.looseness * terms.costs[link] * loose_sides(house, link, first, first + width)
                )
            if cost >= limit or is_barred(graph, route_set, link):
                continue
            if ends.limited:
                if not extend_sums(graph, route_set, ends.row, arc, house.sums[site], spare):
                    continue
                for kind in range(len(spare)):
                    house.sums[onward, kind] = spare[kind]
            there.cost, there.search, there.parent, there.link, there.done = cost, search, site, link, False
            size = push(house.heap, size, cost + left, signed(onward))
    return np.inf


@inner
def can_arrive(graph: GraphArrays, house: House, target: int, first: int, end: int, allowance: float) -> bool:
    """Whether some link into the target does less harm than this. If none does, no search is needed."""
    for arc in range(graph.first_back[target], graph.first_back[target + 1]):
        if harm(house, graph.back_arcs[arc].link, -1, first, end) < allowance:
            return True
    return False


@inner
def write_down(house: House, request: int, target: int) -> bool:
    """Copy the route that the search found. False if it is too long to hold."""
    hops, site = 0, target
    while house.visits[site].link >= 0:
        hops, site = hops + 1, signed(house.visits[site].parent)
    if hops > house.routes.shape[1]:
        return False
    house.stays[request].hops, site = hops, target
    for at in range(hops - 1, -1, -1):
        house.routes[request, at], site = house.visits[site].link, signed(house.visits[site].parent)
    return True
