"""The kernel of the eviction search: place a waiting request, evict whoever is in the way, narrow the band."""

import numpy as np

from spectrum_planner.algorithms.eviction.bidding import bid
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
    FREE,
    MOVES,
    TOP,
    WAITING,
    WORK,
    House,
    Terms,
)
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, signed
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import below

_HEAVIEST = 1e9  # Two requests that keep evicting each other would otherwise overflow.


@kernel
def rehouse(network: GraphArrays, fixed: Terms, changing: House, work: int, lowest_top: int) -> None:
    """Do about this much `work`, or stop once everyone has a place under `lowest_top`."""
    graph, terms, house = by_reference(network), by_reference(fixed), by_reference(changing)
    counts, pull_every = house.counts, 1 + int(terms.rules.pull_every * len(house.stays))
    counts[WORK] = 0
    while counts[WORK] < work and counts[BEST_TOP] > lowest_top:
        if not counts[WAITING]:
            keep_and_narrow(terms, house)
            continue
        counts[MOVES] += 1
        counts[WORK] += 1
        at = below(house.random, counts[WAITING])
        request = house.pool[at]
        paid = bid(graph, terms, house, request)
        if paid < np.inf:
            counts[WAITING] -= 1
            house.pool[at] = house.pool[counts[WAITING]]
            move_in(terms, house, request)
            raised = house.stays[request].weight + terms.rules.raise_share * (paid - terms.home[request])
            house.stays[request].weight = min(raised, _HEAVIEST)
            counts[FEWEST_WAITING] = min(counts[FEWEST_WAITING], counts[WAITING])
        if counts[MOVES] % pull_every == 0:
            for other in range(len(house.stays)):
                house.stays[other].weight += terms.rules.pull_home * (
                    terms.home[other] - house.stays[other].weight
                )


@inner
def move_in(terms: Terms, house: House, request: int) -> None:
    stay = house.stays[request]
    for slot in range(stay.first, stay.end):
        for link in house.routes[request, : stay.hops]:
            if house.owner[slot, link] >= 0:
                evict(terms, house, signed(house.owner[slot, link]))
            house.owner[slot, link] = request


@inner
def evict(terms: Terms, house: House, request: int) -> None:
    stay, counts = house.stays[request], house.counts
    for slot in range(stay.first, stay.end):
        for link in house.routes[request, : stay.hops]:
            house.owner[slot, link] = FREE
    house.pool[counts[WAITING]], stay.hops = request, 0
    counts[WAITING] += 1
    stay.barred_until = counts[MOVES] + int(terms.rules.tabu_each * counts[WAITING] + terms.rules.tabu_base)


@inner
def keep_and_narrow(terms: Terms, house: House) -> None:
    """Keep the plan, in which nobody waits, and evict the requests in its highest slot."""
    top = 0
    for request in range(len(house.stays)):
        house.best_stays[request] = house.stays[request]
        for at in range(house.stays[request].hops):
            house.best_routes[request, at] = house.routes[request, at]
            top = max(top, house.stays[request].end)
    house.counts[BEST_TOP], house.counts[TOP] = top, top - 1
    house.counts[WORK] += len(house.stays) // 4
    for request in range(len(house.stays)):
        if house.stays[request].hops and house.stays[request].end == top:
            evict(terms, house, request)
    house.counts[FEWEST_WAITING] = house.counts[WAITING]
