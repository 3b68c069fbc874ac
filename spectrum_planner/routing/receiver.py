"""Signal quality in terms of sums along a route, which is how every route finder sees it.

A link adds ln(1 + b·n) / b to the noise of a signal, its dispersion, and the squares of its PMD and PDL
with half of those of its two sites. `model.optics` has the formulas that these follow from.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from spectrum_planner.model.optics import Optics, PenaltyTable, Reception

FIRST_IMPAIRMENT, FIRST_NOISE = 3, 6  # Among the kinds of sum. Each signal has a noise of its own.
POWERS = (1, 2, 2)  # Of each impairment, in its sum.
TOLERANCE_DB = 1e-9


def link_sums(optics: Optics, link: int, ends: tuple[int, int]) -> tuple[float, ...]:
    impairments = zip(POWERS, optics.links[link], _halves(optics, *ends))
    noises = ((signal.baud_ghz / 12.5, 10 ** (-signal.link_gsnr_db[link] / 10)) for signal in optics.signals)
    return (
        *(own**power + sites for power, own, sites in impairments),
        *(math.log1p(width * noise) / width if width else noise for width, noise in noises),
    )


def _halves(optics: Optics, one: int, other: int) -> tuple[float, ...]:
    return tuple(
        (a**power + b**power) / 2 for power, a, b in zip(POWERS, optics.sites[one], optics.sites[other])
    )


class Receiver(NamedTuple):
    """Judges the sums of a route between two given sites, for one mode."""

    noise_kind: int
    width: float  # The baud rate over 12.5 GHz, or 0.
    end_noise: float
    end_impairments: tuple[float, ...]  # The halves of the two end sites that no link has.
    need_db: float
    penalties: tuple[PenaltyTable, ...]

    def gsnr_db(self, sums: Sequence[float]) -> float:
        total = sums[self.noise_kind]
        noise = math.expm1(min(200, self.width * total)) / self.width if self.width else total
        return -10 * math.log10(max(noise + self.end_noise, 1e-100))

    def impairments(self, sums: Sequence[float]) -> list[float]:
        totals = zip(POWERS, sums[FIRST_IMPAIRMENT:], self.end_impairments)
        return [(total + ends) ** (1 / power) for power, total, ends in totals]

    def margin_db(self, sums: Sequence[float]) -> float:
        """How far the signal is above its need. Whether an impairment is beyond its table is for `limits` to say."""
        tables = zip(self.impairments(sums), self.penalties)
        penalty = sum(_interpolated(table, total) for total, table in tables if table)
        return self.gsnr_db(sums) - penalty - self.need_db

    def accepts(self, sums: Sequence[float]) -> bool:
        return self.margin_db(sums) >= -TOLERANCE_DB

    def limits(self) -> dict[int, float]:
        """The most of each sum that could pass, if all the others were nothing."""
        least_penalty = sum(table[0][1] for table in self.penalties if table)
        noise = 10 ** (-(self.need_db + least_penalty - TOLERANCE_DB) / 10) - self.end_noise
        limits = {
            self.noise_kind: math.log1p(self.width * noise) / self.width
            if self.width and noise > 0
            else noise
        }
        for at, (power, table, ends) in enumerate(zip(POWERS, self.penalties, self.end_impairments)):
            if table:
                limits[FIRST_IMPAIRMENT + at] = table[-1][0] ** power - ends
        return limits

    @property
    def ties_sums(self) -> bool:
        """Whether some penalty rises, so that a route within all the limits may still fail."""
        return any(table and table[-1][1] > table[0][1] for table in self.penalties)


def _interpolated(table: PenaltyTable, total: float) -> float:
    at = bisect_left(table, total, key=lambda point: point[0])
    if at in (0, len(table)):
        return table[-1 if at else 0][1]
    (low, below), (high, above) = table[at - 1 : at + 1]
    return below + (above - below) * (total - low) / (high - low)


def receiver_of(optics: Optics, reception: Reception, need_db: float, ends: tuple[int, int]) -> Receiver:
    signal = reception.signal % len(optics.signals)
    at_sites = sum(reception.site_noise[site] for site in ends) if reception.site_noise else 0
    return Receiver(
        FIRST_NOISE + signal,
        optics.signals[signal].baud_ghz / 12.5,
        reception.tx_noise + at_sites,
        _halves(optics, *ends),
        need_db,
        reception.penalties,
    )
