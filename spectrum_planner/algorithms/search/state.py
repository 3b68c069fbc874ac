"""The state of the search. A guard is extra width: a block's `end` lies `guard` slots above its last.

Three links, a band of 8, no guard; request 0 crosses links 0 and 1, request 1 is split on link 2:

            busy (a bit a slot)     owner (−1 is free or reserved)
    link 0  1 1 1 0 0 0 0 0 | 1     0  0  0  .  .  .  .  .
    link 1  1 1 1 0 0 1 1 0 | 1     0  0  0  .  .  .  .  .      slots 5 and 6 are reserved
    link 2  1 1 0 0 0 0 1 1 | 1     1  1  .  .  .  .  1  1
                              ^ the band's edge is always busy

    plan        OPTION  COUNT  WIDTH  first end  first end
    request 0      0      1      3      0    3
    request 1      1      2      4      0    2     6    8
    request 2     −1      0      0                              unserved

Here each lightpath is a request of its own: `setup/split_problem` splits those that have several.
A live request is staying if it covers its lit blocks, and otherwise has moved.

A move changes only `busy` and `plan`, and saves each row of `plan` in the log before it first
changes. If the move is accepted, `owner` catches up from the log; if not, the log restores the rest.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.first_fit_search import RouteSearch
from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays
from spectrum_planner.algorithms.routing.route_prices import RoutePrices
from spectrum_planner.algorithms.search.tuning import Tuning

OPTION, COUNT, WIDTH, BLOCKS = 0, 1, 2, 3
# The lists of requests. Each iteration starts the first three afresh.
LOGGED = 0  # Changed by this move.
QUEUED = 1  # Waiting to be inserted.
NEARBY = 2  # Beside freed slots, and so perhaps able to grow.
STALE = 3  # Their rows of `best` are out of date.
MOVED = 4  # The live requests that have moved.
VISITED = 5  # Reached by the search for a cycle among those.
LISTS = 6
# The counts that follow the lengths of those lists.
ITERATION = 6
EDGES = 7  # The edges between busy and free slots that this move has added.
CLEARS_LIVE = 8  # 1 if this move may remove live channels.
VISIT = 9  # The number of the last search for a cycle.

CURRENT, BEST, MOVE_PRICE = 0, 1, 2  # The last is what the annealing charges for moving a live channel.
SPARES = 3  # For each request and worker: one for the best plan, one for the log, and one to write in.

OPTION_RECORD = np.dtype(
    [
        *((name, np.int64) for name in ("request", "first_link", "end_link", "least", "most", "step")),
        ("closed", np.int32),  # Its rows of the search data's `closed`.
        ("off_grid", np.int32),
        ("number", np.int32),
        ("route_set", np.int32),  # Its number in the compiled graph, or −1 if the route is fixed.
        ("next", np.int32),  # The option of its request's next lightpath, or −1.
        ("protecting", np.int32),  # How many of its last links are those of optical protection.
        ("secondary_cost", np.float64),  # Of its secondary lightpaths, for each slot of this one.
        ("rate", np.float64),  # The value of a slot.
        ("cap", np.float64),
        ("cost", np.float64),  # Of a slot on the route, at the LP's link prices.
        ("merit", np.float64),  # Value over cost.
        ("worthwhile", np.bool_),
        ("required", np.bool_),
        ("stays", np.bool_),  # It keeps a live request on its lit blocks.
        ("same_width", np.bool_),  # It protects the primary lightpath, and must be as wide.
    ],
    align=True,
)
# `elsewhere` has bit i set if the option also crosses the i-th of the link's `nearby_links`.
CROSSING_RECORD = np.dtype([("elsewhere", np.uint64), ("option", np.int32), ("request", np.int32)])


Routing = tuple[GraphArrays, RouteSearch, RoutePrices]


CONFLICT_RECORD = np.dtype([("request", np.int32), ("by_node", np.int32), ("common_ends", np.int32, 2)])


class Conflicts(NamedTuple):
    """Whose routes must be disjoint, and what that bars. Each list comes with where its groups begin."""

    first_conflict: np.ndarray
    disjoint_from: np.ndarray  # By request: those whose routes it must avoid.
    first_at_risk: np.ndarray
    at_risk: np.ndarray  # By link: itself, and those that share a risk with it.
    first_at_site: np.ndarray
    at_site: np.ndarray  # By site: its links.
    ends: np.ndarray  # [link]: its two sites.


class SearchData(NamedTuple):
    """What never changes, but for the spare options, in which the routes that the search finds are kept."""

    options: np.ndarray
    first_option: np.ndarray  # Request r has options[first_option[r]:first_option[r + 1]].
    links: np.ndarray  # The routes, end to end.
    closed: np.ndarray  # Rows of the slots that an option may not take, or may not start at.
    spare_links: np.ndarray  # [request]: how long a route its spare options can hold.
    crossing: np.ndarray  # The worthwhile options, link by link,
    first_crossing: np.ndarray  # and where each link's begin.
    nearby_links: np.ndarray  # [link]: up to 64 links that those options cross most, then −1.
    lit_plan: np.ndarray  # [request]: a live one's row of `plan` before any move. Others have no option.
    lit_owner: np.ndarray  # [link, slot]: like `owner`, for those rows. It is empty if none may move.
    price_sums: np.ndarray  # [link, slot]: the price of the slots below. Empty if slots have no prices.
    max_moves: int
    move_cost: float  # Too small for all moves of live channels together to outweigh one unit of value.
    split_cost: float  # Too small for all splits together to outweigh one such move.
    guard: int
    band: int
    max_blocks: int
    reroute_allowance: float  # What a found route may cost beyond its usual detour.
    is_line: bool
    tuning: Tuning
    primary: np.ndarray  # [request]: itself, or for a secondary lightpath, the request that it belongs to.
    conflicts: Conflicts
    # The kernel is compiled without the code of each feature that is None.
    free_routing: bool | None
    live: bool | None
    coupled: bool | None


FEATURES = ("free_routing", "live", "coupled")


class SearchState(NamedTuple):
    """One worker's plan, its best so far, and the scratch space of a move."""

    busy: np.ndarray
    owner: np.ndarray
    plan: np.ndarray
    log: np.ndarray  # The rows of `plan` before this move.
    best: np.ndarray
    score: np.ndarray  # [CURRENT], [BEST], [MOVE_PRICE]
    movable: np.ndarray  # The requests in this worker's part of the network.
    first_spare: int  # This worker's spare k of request r is the option first_spare + k × requests + r.
    seeds: np.ndarray  # The options around which it may ruin.
    random: np.ndarray
    lists: np.ndarray  # [list, position]: a request.
    counts: np.ndarray  # [list]: its length. Then `ITERATION` and the other counts.
    listed: np.ndarray  # [request, list]: the last move at which it joined that list.
    keys: np.ndarray  # The order of the queue.
    row: np.ndarray  # The busy slots of the route in hand.
    blocked: np.ndarray  # [link]: barred to the request in hand by the routes that it must avoid.
