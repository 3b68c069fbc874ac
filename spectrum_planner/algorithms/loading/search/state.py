"""The state of the search for trunks.

    virtual link ──first_trunk──▶ trunk ──next──▶ trunk       A trunk has the cheapest carrier that holds its load.
                                    │                         An empty one costs nothing, and is given back to
                               first_rider                    the unused trunks when the step is over.
                                    ▼
                                  rider ◀──▶ rider            Rider c × most_legs + i is leg i of client c.

A step keeps the old chains of the clients that it takes off, so that it can be undone.
"""

from typing import NamedTuple

import numpy as np

NONE = -1


def _record(whole: str, real: str = "") -> np.dtype:
    fields = [*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())]
    return np.dtype(fields)


# `worth` is lost for each that is left out. `ahead` is its row of `least_sums`, if it has limits.
# It tries the switching sites by which its way is at most `near`, or in some steps `far`.
KIND = _record(
    "source target rate most_legs has_barred ahead first_mate end_mate is_routable", "worth near far"
)
# Its carriers rise in capacity and in cost. `unit_cost` is the least that a unit of rate costs in a full trunk.
LINK = _record(
    "source target first_carrier end_carrier first_fibre end_fibre first_trunk is_single", "unit_cost"
)
CARRIER = _record("capacity slots", "cost")
TRUNK = _record("link load carrier next first_rider")
# The arcs of a site are sorted by `key`: the site that they lead to, after all the switching ones if it is not one.
ARC = _record("key site link")
LABEL = _record("link before legs is_open", "price")
STEP = _record(
    "unused top taken opened visits favoured banned salt looks_far",
    # `averaging` is how far a trunk is priced by the share that a client takes, and not by what it adds to the cost.
    "cost lost averaging noise daring",
)


class Network(NamedTuple):
    """What does not change."""

    kinds: np.ndarray
    kind_of: np.ndarray  # [client]
    barred: np.ndarray  # [kind, word]
    limits: np.ndarray  # [kind, sum]
    least_sums: np.ndarray  # [row, site, sum]
    mates: np.ndarray  # The clients that each kind is kept apart from,
    mate_traits: np.ndarray  # and what they may not share.
    clients_at: np.ndarray  # The clients that end at each site,
    first_client: np.ndarray  # and where each site's begin.
    carriers: np.ndarray
    traits: np.ndarray  # [link, word]
    sums: np.ndarray  # [link, sum]
    fibres: np.ndarray  # Those of each link.
    arcs: np.ndarray
    first_arc: np.ndarray
    switches: np.ndarray
    distances: np.ndarray  # [site, site]
    change_cost: float
    overflow_cost: float  # Of each slot that a fibre lacks. It is more than any trunk's clients earn.
    slot_penalty: float  # What the search pays for such a slot at present.
    dearest: float  # Of the carriers.


class State(NamedTuple):
    links: np.ndarray
    trunks: np.ndarray
    free_slots: np.ndarray  # [fibre]
    legs: np.ndarray  # [client]
    chains: np.ndarray  # [client, leg]: the trunk.
    next_rider: np.ndarray
    last_rider: np.ndarray
    taken: np.ndarray  # The clients that this step has taken off,
    is_taken: np.ndarray
    order: np.ndarray  # the keys by which they are sorted,
    old_legs: np.ndarray  # and where they were, by client.
    old_chains: np.ndarray
    opened: np.ndarray  # The trunks that this step has begun.
    labels: np.ndarray  # [site]
    label_sums: np.ndarray
    reached: np.ndarray  # The sites that have labels.
    barred_now: np.ndarray  # For the client that is being routed.
    route: np.ndarray  # The links that were found for it.
    steps: np.ndarray  # One STEP.
    random: np.ndarray
