"""Solve the LP over a pool of routes by an augmented Lagrangian, one request at a time.

A column is a route at one width. Each row (a link or a cut) has a multiplier, its price, which rises with its
overload. Each request in turn shifts a share of itself from the worst column that it uses to the best, until they
gain alike. Then the multipliers become the new starting point.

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


class Columns(NamedTuple):
    """Routes are numbered request by request."""

    first_route: np.ndarray
    required: np.ndarray
    first_entry: np.ndarray
    entries: np.ndarray  # The rows that each route loads, and how many times.
    widths: np.ndarray  # [route, size]: with the guard, or 0 if there is no such size.
    values: np.ndarray  # [route, size]
    shares: np.ndarray  # [route, size]: how much of its request holds it.


class Rows(NamedTuple):
    multipliers: np.ndarray  # The price, or below 0, how far the row is from having one.
    load: np.ndarray
    penalty: np.ndarray  # How much a slot of load adds to the price.
    floor: np.ndarray  # Added to the price, so that the shorter of two free routes wins.
    change: np.ndarray  # Scratch space, all zeros between uses.


@kernel
def shift_shares(all_columns: Columns, all_rows: Rows, order: np.ndarray) -> None:
    columns, rows = by_reference(all_columns), by_reference(all_rows)
    for request in order:
        # Being unserved is the column −1, which gains nothing.
        best, best_gain = -1, -np.inf if columns.required[request] else 0.0
        worst, worst_gain, unserved = -1, np.inf, 1.0
        for route in range(columns.first_route[request], columns.first_route[request + 1]):
            cost = 0.0
            for at in range(columns.first_entry[route], columns.first_entry[route + 1]):
                row = columns.entries[at].row
                cost += columns.entries[at].times * (max(rows.multipliers[row], 0.0) + rows.floor[row])
            for size in range(SIZES):
                gain = columns.values[route, size] - cost * columns.widths[route, size]
                if columns.widths[route, size] and gain > best_gain:
                    best, best_gain = SIZES * route + size, gain
                if columns.shares[route, size] > 0 and gain < worst_gain:
                    worst, worst_gain = SIZES * route + size, gain
                unserved -= columns.shares[route, size]
        if unserved > 1e-9 and (columns.required[request] or worst_gain > 0):
            worst, worst_gain = -1, -np.inf if columns.required[request] else 0.0
        if best_gain > worst_gain:
            held = columns.shares[worst // SIZES, worst % SIZES] if worst >= 0 else unserved
            shift(columns, rows, worst, best, held, best_gain - worst_gain)


@inner
def shift(columns: Columns, rows: Rows, worst: int, best: int, held: float, advantage: float) -> None:
    """Move as much of the share `held` as leaves the best column no worse than the worst."""
    for column, sign in ((worst, -1.0), (best, 1.0)):
        for at in range(*entries_of(columns, column)):
            width = columns.widths[column // SIZES, column % SIZES]
            rows.change[columns.entries[at].row] += sign * width * columns.entries[at].times
    # Some rows have a price now, and others get one only when more than the share `free` has moved.
    curvature, later, free = 1e-300, 0.0, held
    for column, sign in ((worst, -1.0), (best, 1.0)):
        for at in range(*entries_of(columns, column)):
            row = columns.entries[at].row
            change = rows.change[row]
            if change * sign > 0 and rows.multipliers[row] > 0:
                curvature += rows.penalty[row] * change * change
            elif change * sign > 0 and rows.multipliers[row] + rows.penalty[row] * change * held > 0:
                later += rows.penalty[row] * change * change
                free = min(free, -rows.multipliers[row] / (rows.penalty[row] * change))
    moved = min(held, advantage / curvature, (advantage + later * free) / (curvature + later))
    for column, sign in ((worst, -1.0), (best, 1.0)):
        if column >= 0:
            columns.shares[column // SIZES, column % SIZES] += sign * moved
        for at in range(*entries_of(columns, column)):
            row = columns.entries[at].row
            rows.load[row] += moved * rows.change[row]
            rows.multipliers[row] += moved * rows.change[row] * rows.penalty[row]
            rows.change[row] = 0


@inner
def entries_of(columns: Columns, column: int) -> tuple[int, int]:
    if column < 0:
        return 0, 0
    return columns.first_entry[column // SIZES], columns.first_entry[column // SIZES + 1]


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
