"""Find sets of links whose continuity cut a fractional plan breaks.

In any one slot, a set with an odd number of links has an idle link, or a route that crosses an odd
number of them. So over the whole band, the set's idle slots and the slots of those routes add up to
at least the band. A tabu search looks for sets whose sum is less. It adds or drops one link, or all
the links of one site, since the routes that only pass through a site keep their parity.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, new_state
from spectrum_planner.problem.arrays import offsets

_STEPS = 24
_MOST_STARTS = 400
_LEAST_VIOLATION = 0.02  # Of the band.


class TabuSearch(NamedTuple):
    """A move is a link or, numbered after the links, a site. Idle slots count as a route over their link."""

    first_link: np.ndarray
    links: np.ndarray  # What each move adds to the set or drops from it.
    first_route: np.ndarray
    routes: np.ndarray  # The routes whose parity each move changes.
    first_move: np.ndarray
    moves: np.ndarray  # The same, route by route.
    slots: np.ndarray  # [route]: what a change of its parity adds to the sum.
    costs: np.ndarray  # [move]: what it adds to the sum.
    tabu: np.ndarray  # [move]: the step until which it may not be made.
    inside: np.ndarray  # [link]
    random: np.ndarray
    first_allowed: int  # No earlier move may be made.


def broken_sets(
    ends: np.ndarray,
    hops: np.ndarray,
    links: np.ndarray,
    slots: np.ndarray,
    band: float,
    seed: int,
    budget: Budget,
    borders: bool = False,
) -> np.ndarray:
    """[set, link], the most violated first. `ends` has each link's sites, and route r holds slots[r].

    With `borders`, each set is all the links that leave some group of sites. A route's ends then settle
    whether it crosses an odd number of them, so that what it pays for the cut is a plain sum.
    """
    count, sites = len(ends), int(ends.max()) + 1
    route_of = np.repeat(np.arange(len(hops)), hops)
    idle = np.maximum(band - np.bincount(links, slots[route_of], minlength=count), 0)
    slots = np.concatenate((slots, idle))
    route_of = np.concatenate((route_of, len(hops) + np.arange(count)))
    links = np.concatenate((links, np.arange(count)))
    visits, times = np.unique(route_of[:, None] * sites + ends[links], return_counts=True)
    stops = visits[times % 2 == 1]
    routes, moves = np.concatenate((route_of, stops // sites)), np.concatenate((links, count + stops % sites))
    flipping = np.concatenate((np.arange(count), count + ends.ravel()))
    first_allowed = count if borders else 0
    search = TabuSearch(
        *_grouped(flipping, np.concatenate((np.arange(count), np.arange(count).repeat(2))), count + sites),
        *_grouped(moves, routes, count + sites),
        *_grouped(routes, moves, len(slots)),
        slots.copy(),
        np.zeros(count + sites),
        np.zeros(count + sites, dtype=np.int64),
        np.zeros(count, dtype=np.bool_),
        new_state(seed),
        first_allowed,
    )
    starts = np.random.default_rng(seed).permutation(np.arange(first_allowed, count + sites))[:_MOST_STARTS]
    sets, sums = np.zeros((len(starts), count), dtype=np.bool_), np.full(len(starts), float(band))
    arguments = (
        search,
        slots,
        np.bincount(moves, slots[routes], minlength=count + sites),
        starts,
        sets,
        sums,
    )
    call(search_sets, arguments, budget)
    order = np.argsort(sums, kind="stable")
    distinct = {sets[at].tobytes(): at for at in order[sums[order] < band * (1 - _LEAST_VIOLATION)]}
    return sets[list(distinct.values())]


def _grouped(keys: np.ndarray, values: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(keys, kind="stable")
    return offsets(np.bincount(keys, minlength=size)), values[order].astype(np.int64)


@kernel
def search_sets(
    state: TabuSearch,
    slots: np.ndarray,
    costs: np.ndarray,
    starts: np.ndarray,
    sets: np.ndarray,
    sums: np.ndarray,
) -> None:
    """From each starting move, keep the odd set with the lowest sum, if that is under the one in `sums`."""
    search = by_reference(state)
    for run in range(len(starts)):
        copy(slots, search.slots)
        copy(costs, search.costs)
        search.tabu[:] = 0
        search.inside[:] = False
        move, total, size, band = starts[run], 0.0, 0, sums[run]
        for step in range(_STEPS):
            total += search.costs[move]
            size += make(search, move)
            search.tabu[move] = step + 3 + below(search.random, 6) if step else _STEPS
            # Of two sets with one sum, the smaller makes the cheaper cut to price.
            if size % 2 and size > 1 and total + 0.002 * band * size < sums[run]:
                sums[run] = total + 0.002 * band * size
                copy(search.inside, sets[run])
            move = next_move(search, step, size, band)


@inner
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inner
def make(search: TabuSearch, move: int) -> int:
    """Returns how many links the set has gained."""
    for route in search.routes[search.first_route[move] : search.first_route[move + 1]]:
        for other in search.moves[search.first_move[route] : search.first_move[route + 1]]:
            search.costs[other] -= 2 * search.slots[route]
        search.slots[route] = -search.slots[route]
    gained = 0
    for link in search.links[search.first_link[move] : search.first_link[move + 1]]:
        search.inside[link] = not search.inside[link]
        gained += 1 if search.inside[link] else -1
    return gained


@inner
def next_move(search: TabuSearch, step: int, size: int, band: float) -> int:
    """The cheapest that is not tabu, with a little noise and a leaning towards odd sets."""
    best, lowest = search.first_allowed, np.inf
    for move in range(search.first_allowed, len(search.costs)):
        if search.tabu[move] <= step and search.costs[move] < lowest:
            even = (size + search.first_link[move + 1] - search.first_link[move]) % 2 == 0
            cost = search.costs[move] + band * (0.3 * even + 0.1 * fraction(search.random))
            if cost < lowest:
                best, lowest = move, cost
    return best
