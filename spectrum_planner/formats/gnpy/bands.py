"""From what each link's amplifiers pass to a scenario's bands."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from spectrum_planner.errors import InputError, warn
from spectrum_planner.model.grid import ANCHOR_GHZ, WIDTH_STEP_GHZ, Grid
from spectrum_planner.model.rows import Band, Reserved
from spectrum_planner.words import listed

_EDGE_HZ = 25e9  # GNPy keeps this much free at each edge of an amplifier's range.
# The letter of each band, after the THz at which it ends.
_LETTERS = (
    (184.5, "U"),
    (191.0, "L"),
    (196.5, "C"),
    (205.4, "S"),
    (220.5, "E"),
    (math.inf, "O"),
)

Ranges = Sequence[Sequence[float]]  # Each is (low, high).


class BandPlan(NamedTuple):
    grid: Grid
    bands: list[Band]  # The rows of the table, if there are several.
    of_link: dict[str, tuple[str, ...]]  # For the links that lack some band.
    unusable: list[Reserved]  # The parts of its bands that a link does not pass.

    def overlapping(self, low_thz: float, high_thz: float) -> tuple[str, ...] | None:
        """The bands that reach into this range, or None if all or none do."""
        names = tuple(band.name for band in self.bands if band.low_thz < high_thz and low_thz < band.high_thz)
        return names if 0 < len(names) < len(self.bands) else None


def common(one: Ranges, other: Ranges) -> Ranges:
    pairs = ((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)
    return sorted(pair for pair in pairs if pair[0] < pair[1])


def band_plan(passbands: Mapping[str, Sequence[Ranges]]) -> BandPlan:
    """`passbands` has, for each link, several lists of ranges in Hz, all of which must pass a channel."""
    steps = {link: _in_steps(reduce(common, each)) for link, each in passbands.items()}
    if not (bands := _joined(span for spans in steps.values() for span in spans)):
        raise InputError("the amplifiers of no link have a band in common. Check their f_min and f_max.")
    if dark := [link for link, spans in steps.items() if not spans]:
        warn(f"the amplifiers of these links have no band in common, so they carry nothing: {listed(dark)}.")
    first, names = bands[0][0], _names(bands)
    of_link, unusable = {}, []
    for link, spans in steps.items():
        own = [at for at, band in enumerate(bands) if common([band], spans) or not spans]
        if len(own) < len(bands):
            of_link[link] = tuple(names[at] for at in own)
        edges = [-math.inf, *(edge for span in spans for edge in span), math.inf]
        unusable += [
            Reserved(
                id="outside the amplifiers' range",
                link=link,
                first_slot=int(low - first),
                slots=int(high - low),
            )
            for low, high in common([bands[at] for at in own], list(zip(edges[::2], edges[1::2])))
        ]
    rows = [Band(name, _thz(low), _thz(high)) for name, (low, high) in zip(names, bands)]
    return BandPlan(
        Grid(bands[-1][1] - first, WIDTH_STEP_GHZ, _thz(first)), rows * (len(rows) > 1), of_link, unusable
    )


def _in_steps(ranges: Ranges) -> list[tuple[int, int]]:
    """What is usable of these ranges, in whole slots from the ITU grid's anchor."""
    edges = (
        ((low + _EDGE_HZ) / 1e9 - ANCHOR_GHZ, (high - _EDGE_HZ) / 1e9 - ANCHOR_GHZ) for low, high in ranges
    )
    spans = (
        (math.ceil(low / WIDTH_STEP_GHZ - 1e-6), math.floor(high / WIDTH_STEP_GHZ + 1e-6))
        for low, high in edges
    )
    return [span for span in spans if span[0] < span[1]]


def _joined(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for low, high in sorted(spans):
        if joined and low < joined[-1][1]:
            low, high = joined[-1][0], max(high, joined.pop()[1])
        joined.append((low, high))
    return joined


def _names(bands: Sequence[tuple[int, int]]) -> list[str]:
    letters = [
        next(name for up_to, name in _LETTERS if _thz((low + high) / 2) < up_to) for low, high in bands
    ]
    return [
        f"{each}{letters[: at + 1].count(each)}" if letters.count(each) > 1 else each
        for at, each in enumerate(letters)
    ]


def _thz(step: float) -> float:
    return round((ANCHOR_GHZ + step * WIDTH_STEP_GHZ) / 1000, 6)
