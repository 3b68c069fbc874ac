"""Solve the LP over a pool of routes by trading: an augmented Lagrangian, one request at a time.

Each row (a link or a cut) has a price, which rises with its overload. Each request in turn moves a
share of itself from the worst offer that it holds to the best on sale, until they gain alike. Then
the prices become the new starting point.

A simplex solver gives prices at a corner, where most links are free of charge, so routes found at
those prices are wild and it takes many rounds. These prices change smoothly and cost time in step
with the pool. They need not be exact, since every bound is worked out again from them.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference

SIZES = 3  # An option can gain most at no more than three widths.
ENTRY_RECORD = np.dtype([("row", np.int32), ("times", np.float32)])


class Offers(NamedTuple):
    """Routes are numbered request by request."""

    first_route: np.ndarray
    required: np.ndarray
    first_entry: np.ndarray
    entries: np.ndarray  # The rows that each route loads, and how many times.
    widths: np.ndarray  # [route, size]: with the guard, or 0 if there is no such size.
    values: np.ndarray  # [route, size]
    shares: np.ndarray  # [route, size]: how much of its request holds it.


class Rows(NamedTuple):
    asking: np.ndarray  # The price, or below 0, how far the row is from having one.
    load: np.ndarray
    stiffness: np.ndarray  # How much a slot of load adds to the price.
    floor: np.ndarray  # Added to the price, so that the shorter of two free routes wins.
    change: np.ndarray  # Scratch space, all zeros between uses.


@kernel
def trade(on_sale: Offers, market: Rows, order: np.ndarray) -> None:
    offers, rows = by_reference(on_sale), by_reference(market)
    for request in order:
        # Being unserved is the offer −1, which gains nothing.
        best, best_gain = -1, -np.inf if offers.required[request] else 0.0
        worst, worst_gain, unserved = -1, np.inf, 1.0
        for route in range(offers.first_route[request], offers.first_route[request + 1]):
            cost = 0.0
            for at in range(offers.first_entry[route], offers.first_entry[route + 1]):
                row = offers.entries[at].row
                cost += offers.entries[at].times * (max(rows.asking[row], 0.0) + rows.floor[row])
            for size in range(SIZES):
                gain = offers.values[route, size] - cost * offers.widths[route, size]
                if offers.widths[route, size] and gain > best_gain:
                    best, best_gain = SIZES * route + size, gain
                if offers.shares[route, size] > 0 and gain < worst_gain:
                    worst, worst_gain = SIZES * route + size, gain
                unserved -= offers.shares[route, size]
        if unserved > 1e-9 and (offers.required[request] or worst_gain > 0):
            worst, worst_gain = -1, -np.inf if offers.required[request] else 0.0
        if best_gain > worst_gain:
            held = offers.shares[worst // SIZES, worst % SIZES] if worst >= 0 else unserved
            shift(offers, rows, worst, best, held, best_gain - worst_gain)


@inner
def shift(offers: Offers, rows: Rows, worst: int, best: int, held: float, advantage: float) -> None:
    """Move as much of the share `held` as leaves the best offer no worse than the worst."""
    for offer, sign in ((worst, -1.0), (best, 1.0)):
        for at in range(*entries_of(offers, offer)):
            width = offers.widths[offer // SIZES, offer % SIZES]
            rows.change[offers.entries[at].row] += sign * width * offers.entries[at].times
    resistance = 1e-300
    for offer, sign in ((worst, -1.0), (best, 1.0)):
        for at in range(*entries_of(offers, offer)):
            row = offers.entries[at].row
            change = rows.change[row]
            if change * sign > 0 and rows.asking[row] + rows.stiffness[row] * max(change * held, 0.0) > 0:
                resistance += rows.stiffness[row] * change * change
    moved = min(held, advantage / resistance)
    for offer, sign in ((worst, -1.0), (best, 1.0)):
        if offer >= 0:
            offers.shares[offer // SIZES, offer % SIZES] += sign * moved
        for at in range(*entries_of(offers, offer)):
            row = offers.entries[at].row
            rows.load[row] += moved * rows.change[row]
            rows.asking[row] += moved * rows.change[row] * rows.stiffness[row]
            rows.change[row] = 0


@inner
def entries_of(offers: Offers, offer: int) -> tuple[int, int]:
    return (
        (offers.first_entry[offer // SIZES], offers.first_entry[offer // SIZES + 1]) if offer >= 0 else (0, 0)
    )


@kernel
def list_entries(
    first_link: np.ndarray,
    links: np.ndarray,
    first_cut: np.ndarray,
    cuts: np.ndarray,
    counts: np.ndarray,
    first_entry: np.ndarray,
    entries: np.ndarray,
) -> None:
    """A route loads each of its links once, and a cut once for every two links that they share."""
    written = 0
    for route in range(len(first_link) - 1):
        for link in links[first_link[route] : first_link[route + 1]]:
            entries[written].row, entries[written].times = link, 1
            written += 1
            for cut in cuts[first_cut[link] : first_cut[link + 1]]:
                counts[cut] += 1
        for link in links[first_link[route] : first_link[route + 1]]:
            for cut in cuts[first_cut[link] : first_cut[link + 1]]:
                if counts[cut] > 1:
                    entries[written].row, entries[written].times = cut, counts[cut] // 2
                    written += 1
                counts[cut] = 0
        first_entry[route + 1] = written
