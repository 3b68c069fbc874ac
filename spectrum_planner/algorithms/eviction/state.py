"""The state of the eviction search: a valid plan of some requests, and a pool of those that wait.

    owner       link 0  link 1  link 2
    slot 3        .       #       .          ← `top` is 3: nothing may lie here or above
    slot 2        4       #       .
    slot 1        4       7       7          # is reserved, and . is free
    slot 0        .       7       7

    pool   [2, 5]        request 4 has slots 1 and 2 on link 0; 2 and 5 have none

A block's width includes its guard. What is placed and evicted is a lightpath. Each request's first lightpath has the
request's number, and any further ones come after all of those. A request waits while any of its lightpaths does.
"""

from typing import NamedTuple

import numpy as np

FREE, RESERVED, SHARED = -1, -2, -3
WAITING, TOP, MOVES, BEST_TOP, FEWEST_WAITING, SEARCH, WORK, BAND = range(8)

OPTION_RECORD = np.dtype(
    [
        *((name, np.int64) for name in ("lightpath", "width", "route_set", "closed", "off_grid")),
        *((name, np.int64) for name in ("first_link", "end_link")),
        ("protecting", np.int64),  # Its last so many links are those of optical protection.
        ("next", np.int64),  # The option of the request's next lightpath, or −1.
        ("shared_protection", np.int64),  # That lightpath, if it is shared. Otherwise −1.
    ],
    align=True,
)
PLACEMENT_RECORD = np.dtype(
    [
        ("weight", np.float64),  # What it costs to evict this lightpath.
        ("paid", np.float64),  # What its place cost when it was found.
        *((name, np.int32) for name in ("option", "first", "end", "hops")),  # `hops` is 0 while it waits.
        ("barred", np.int64),  # The first slot from which it was last evicted,
        ("barred_until", np.int64),  # and the move before which it may not return there.
    ],
    align=True,
)
VISIT_RECORD = np.dtype(
    [("cost", np.float64), ("search", np.int64), *((name, np.int32) for name in ("parent", "link", "done"))],
    align=True,
)
TIE_RECORD = np.dtype([("lightpath", np.int32), ("counted", np.int32)])


class Tuning(NamedTuple):
    """Settings, fitted on generated meshes."""

    price_floor: float = 0.2  # Added to every link's price, whose mean is 1.
    raise_share: float = 0.1  # Of what a request paid over its cheapest route, added to its weight.
    decay: float = 0.1  # How far weights go back to their first values,
    decay_every: float = 1.0  # after this many moves for each request.
    tabu_each: float = 2.0  # An evicted request avoids its first slot for so many moves a waiting request,
    tabu_base: float = 10.0  # and so many more.
    looseness: float = 1.0  # What a loose side of a wide block costs, in slots of its link.
    off_edge: float = 0.02  # The chance to try a first slot that is loose on both sides at the source.
    most_starts: float = 2048.0
    afresh: float = 0.03  # The chance to try new places for a request's other lightpaths too.
    leaving_room: float = 0.5  # The chance that its working route then avoids a listed protection route.
    shared_price: float = 0.5  # The part of a slot's price that is paid for sharing one already held.
    shared_weight: float = 0.5  # The first weight of a shared lightpath, against a dedicated one's.


# Long protection routes load every link, so short routes matter more and the LP's few dear links less.
FOR_PROTECTION = Tuning(price_floor=0.6, raise_share=0.2, looseness=1.5)
# Where most links are nearly full and many requests wait, a detour costs more than it gains.
FOR_FULL_BANDS = Tuning(price_floor=2.0, raise_share=0.03, tabu_each=0.3, tabu_base=3.0, off_edge=1.0)


class Coupling(NamedTuple):
    """What ties lightpaths together. A set of failures is a row of bits, as in `SharedRisks`."""

    draws: np.ndarray  # [request]: how many of its options to try afresh, or 0 if each is one lightpath.
    first_tie: np.ndarray  # [lightpath]
    ties: np.ndarray  # The lightpaths that each must be disjoint from, each with its row of `counted`.
    counted: np.ndarray  # Rows of the failures that two routes may not have in common.
    failures_of: np.ndarray  # [link, word]


class Sharing(NamedTuple):
    """Reserved shared protection is among the lightpaths here: the last of them, which never move."""

    is_shared: np.ndarray  # [lightpath]
    lightpaths: np.ndarray  # The numbers of those that are.
    counted: np.ndarray  # [lightpath, word], as in `Exposure`.
    ends: np.ndarray


class EvictionData(NamedTuple):
    """What never changes."""

    options: np.ndarray  # [option]
    first_option: np.ndarray  # [lightpath]
    requests: np.ndarray  # [lightpath]
    links: np.ndarray  # The options' own routes, end to end.
    closed: np.ndarray  # Rows of the slots that an option may not take, or may not start at.
    band_of: np.ndarray  # [slot]. It is 0 throughout if all bands have the same prices.
    costs: np.ndarray  # [band, link]: of a slot.
    ahead: np.ndarray  # [band, row, site]: the least cost to a target.
    least_cost: np.ndarray  # [lightpath]: its cheapest route's cost.
    first_weights: np.ndarray  # [lightpath]
    tuning: Tuning
    coupling: Coupling
    sharing: Sharing
    coupled: bool | None  # If None, the code for those two is not compiled.


class EvictionState(NamedTuple):
    """One worker's plan, its narrowest full plan so far, and the scratch space of a move."""

    owner: np.ndarray  # [slot, link]
    # [link, slot]: how many lightpaths hold a slot whose owner is SHARED, and then which.
    sharers: np.ndarray
    placements: np.ndarray  # [lightpath]
    routes: np.ndarray  # [lightpath, hop]
    exposure: np.ndarray  # [lightpath, word]: the failures that hit its route.
    called_by: np.ndarray  # [lightpath, word]: if it is shared, those that hit its working route.
    end_option: np.ndarray  # [request]: it may take its options before this one.
    pool: np.ndarray
    waits: np.ndarray  # [request]: whether it is in the pool.
    counts: np.ndarray  # [WAITING], [TOP] and so on.
    best_placements: np.ndarray
    best_routes: np.ndarray
    random: np.ndarray
    chosen_placements: np.ndarray  # The best of a move's attempts so far.
    chosen_routes: np.ndarray
    # [link]: the weight of the lightpaths that a route there would not be disjoint from.
    surcharges: np.ndarray
    costs: np.ndarray  # [link]: of a slot, in the band that is being searched.
    overlap_costs: np.ndarray  # [lightpath]: of overlapping a shared one.
    slot_prices: np.ndarray  # [link]: the least that a slot costs, which is less for a shared lightpath.
    link_costs: np.ndarray  # [link]: of a slot, with its part of the surcharge.
    ahead: np.ndarray  # [site]: the least cost of a slot from there to the target.
    visits: np.ndarray  # [site]
    sums: np.ndarray  # [site, kind], and one row to spare.
    heap: np.ndarray


PLAN_ARRAYS = (
    "owner",
    "sharers",
    "called_by",
    "end_option",
    "placements",
    "routes",
    "exposure",
    "pool",
    "waits",
    "best_placements",
    "best_routes",
)
