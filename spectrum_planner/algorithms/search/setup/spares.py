"""Spare options, which follow the listed ones in the search data and hold the routes that the search finds.

A set of spares has one for each request. Each worker has some sets, and there is one each for the best plan and the
current one. Workers write only to their own, so a plan that must outlive an epoch has its routes copied out of those.
"""

import numpy as np

from spectrum_planner.algorithms.search.state import OPTION, SPARES, SearchData
from spectrum_planner.problem.arrays import offsets
from spectrum_planner.routing.route_set import Route

FOR_BEST, FOR_CURRENT = 2 * SPARES, 2 * SPARES + 1
_SPARE_SETS = 2 * SPARES + 2


def with_spares(
    options: np.ndarray, links: np.ndarray, capacity: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Add empty spares to the options and their links. Those of request r can hold capacity[r] links."""
    spares = np.zeros(_SPARE_SETS * len(capacity), dtype=options.dtype)
    first = len(links) + offsets(np.tile(capacity, _SPARE_SETS))
    spares["first_link"] = spares["end_link"] = first[:-1]
    empty = np.zeros(first[-1] - len(links), links.dtype)
    return np.concatenate((options, spares)), np.concatenate((links, empty))


def first_spare_of(data: SearchData, spare_set: int) -> int:
    return int(data.first_option[-1]) + spare_set * (len(data.first_option) - 1)


def store_route(data: SearchData, option: int, route: Route, link_costs: np.ndarray) -> int:
    """Copy an option onto another route, in the best plan's spare, and return that."""
    options = data.options
    spare = first_spare_of(data, FOR_BEST) + int(options["request"][option])
    first = options["first_link"][spare]
    options[spare], data.links[first : first + len(route)] = options[option], route
    options["first_link"][spare], options["end_link"][spare] = first, first + len(route)
    options["cost"][spare] = link_costs[list(route)].sum()
    return spare


def with_routes_in(data: SearchData, plan: np.ndarray, spare_set: int) -> np.ndarray:
    """A copy of a plan, whose found routes are now kept in this set of spares."""
    plan, options = plan.copy(), data.options
    requests = np.flatnonzero(plan[:, OPTION] >= data.first_option[-1])
    places, records = first_spare_of(data, spare_set) + requests, options[plan[requests, OPTION]]
    hops = records["end_link"] - records["first_link"]
    shift = options["first_link"][places] - records["first_link"]
    sources = np.arange(hops.sum()) + np.repeat(records["first_link"] - offsets(hops)[:-1], hops)
    data.links[sources + np.repeat(shift, hops)] = data.links[sources]
    records["first_link"] += shift
    records["end_link"] += shift
    options[places], plan[requests, OPTION] = records, places
    return plan
