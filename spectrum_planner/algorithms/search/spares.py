"""Spare options, which follow the listed ones in the catalog and hold the routes that the search finds.

Each request has some for each worker, and one each for the best plan and the current one. Workers write
only to their own, so a plan that must outlive an epoch has its routes copied out of those.
"""

import numpy as np

from spectrum_planner.algorithms.search.state import OPTION, SPARES, Catalog
from spectrum_planner.problem.arrays import offsets
from spectrum_planner.routing.route_set import Route

FOR_BEST, FOR_CURRENT = 2 * SPARES, 2 * SPARES + 1
_SHELVES = 2 * SPARES + 2


def with_spares(options: np.ndarray, links: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Add empty spares to a catalog's options and links. Those of request r can hold room[r] links."""
    spares = np.zeros(_SHELVES * len(room), dtype=options.dtype)
    first = len(links) + offsets(np.tile(room, _SHELVES))
    spares["first_link"] = spares["end_link"] = first[:-1]
    return np.concatenate((options, spares)), np.concatenate(
        (links, np.zeros(first[-1] - len(links), links.dtype))
    )


def first_of_shelf(catalog: Catalog, shelf: int) -> int:
    return int(catalog.first_option[-1]) + shelf * (len(catalog.first_option) - 1)


def stock(catalog: Catalog, option: int, route: Route, link_costs: np.ndarray) -> int:
    """Copy an option onto another route, in the best plan's spare, and return that."""
    options = catalog.options
    spare = first_of_shelf(catalog, FOR_BEST) + int(options["request"][option])
    first = options["first_link"][spare]
    options[spare], catalog.links[first : first + len(route)] = options[option], route
    options["first_link"][spare], options["end_link"][spare] = first, first + len(route)
    options["cost"][spare] = link_costs[list(route)].sum()
    return spare


def shelved(catalog: Catalog, held: np.ndarray, shelf: int) -> np.ndarray:
    """A copy of a plan, whose found routes now lie on this shelf."""
    held, options = held.copy(), catalog.options
    requests = np.flatnonzero(held[:, OPTION] >= catalog.first_option[-1])
    places, records = first_of_shelf(catalog, shelf) + requests, options[held[requests, OPTION]]
    hops, shift = (
        records["end_link"] - records["first_link"],
        options["first_link"][places] - records["first_link"],
    )
    sources = np.arange(hops.sum()) + np.repeat(records["first_link"] - offsets(hops)[:-1], hops)
    catalog.links[sources + np.repeat(shift, hops)] = catalog.links[sources]
    records["first_link"] += shift
    records["end_link"] += shift
    options[places], held[requests, OPTION] = records, places
    return held
