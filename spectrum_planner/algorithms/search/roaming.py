"""Set up what each worker needs to find routes: the atlas, a scout of its own, and the tolls."""

import numpy as np

from spectrum_planner.algorithms.routing.atlas import Charted, empty_atlas, relative_lengths
from spectrum_planner.algorithms.routing.scout import new_scout
from spectrum_planner.algorithms.routing.tolls import Tolls, link_shares, tolls_of
from spectrum_planner.algorithms.search.state import Roaming
from spectrum_planner.algorithms.search.tuning import Tuning


def equip(
    charted: Charted | None, tolls: Tolls | None, link_price: float, tuning: Tuning, words: int
) -> list[Roaming]:
    """One for each of the two workers. With no `link_price`, routes are judged by their hops."""
    atlas = charted.atlas if charted else empty_atlas()
    links = len(atlas.sums)
    if tolls is None or not link_price:
        tolls = tolls_of(np.zeros(links), np.zeros((0, links), dtype=np.bool_), np.zeros(0))
    tolls = tolls._replace(links=tolls.links + tuning.price_floor * link_price)
    costs, ahead = np.zeros(0), np.zeros((0, 0))
    if charted:
        costs = (link_shares(tolls) if link_price else 1) + 1e-3 * (link_price or 1) * relative_lengths(
            charted.graph
        )
        ahead = charted.distances(costs)
    return [(atlas, new_scout(atlas, costs, ahead, words, int(tuning.roam_labels)), tolls) for _ in range(2)]
