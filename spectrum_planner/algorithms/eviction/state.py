"""The state of the eviction search: a valid plan of some requests, and a pool of those that wait.

    owner       link 0  link 1  link 2
    slot 3        .       #       .          ← `top` is 3: nothing may lie here or above
    slot 2        4       #       .
    slot 1        4       7       7          # is reserved, and . is free
    slot 0        .       7       7

    pool   [2, 5]        request 4 has slots 1 and 2 on link 0; 2 and 5 have none

A block's width includes its guard.
"""

from typing import NamedTuple

import numpy as np

FREE, RESERVED = -1, -2
WAITING, TOP, MOVES, BEST_TOP, FEWEST_WAITING, SEARCH, WORK = range(7)

OPTION_RECORD = np.dtype(
    [(name, np.int64) for name in ("width", "route_set", "closed", "off_grid", "first_link", "end_link")],
    align=True,
)
PLACEMENT_RECORD = np.dtype(
    [
        ("weight", np.float64),  # What it costs to evict this request.
        *((name, np.int32) for name in ("option", "first", "end", "hops")),  # `hops` is 0 while it waits.
        ("barred_until", np.int64),  # The move before which it may not return to `first`.
    ],
    align=True,
)
VISIT_RECORD = np.dtype(
    [("cost", np.float64), ("search", np.int64), *((name, np.int32) for name in ("parent", "link", "done"))],
    align=True,
)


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


class EvictionData(NamedTuple):
    """What never changes."""

    options: np.ndarray  # [option]
    first_option: np.ndarray  # [request]
    links: np.ndarray  # The options' own routes, end to end.
    closed: np.ndarray  # Rows of the slots that an option may not take, or may not start at.
    costs: np.ndarray  # [link]: of a slot.
    ahead: np.ndarray  # [row, site]: the least cost to a target.
    least_cost: np.ndarray  # [request]: its cheapest route's cost, which is also its first weight.
    tuning: Tuning


class EvictionState(NamedTuple):
    """One worker's plan, its narrowest full plan so far, and the scratch space of a move."""

    owner: np.ndarray  # [slot, link]
    placements: np.ndarray  # [request]
    routes: np.ndarray  # [request, hop]
    pool: np.ndarray
    counts: np.ndarray  # [WAITING], [TOP] and so on.
    best_placements: np.ndarray
    best_routes: np.ndarray
    random: np.ndarray
    visits: np.ndarray  # [site]
    sums: np.ndarray  # [site, kind], and one row to spare.
    heap: np.ndarray


SHARED = ("owner", "placements", "routes", "pool", "best_placements", "best_routes")
