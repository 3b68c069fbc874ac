"""What links and sites do to a signal, and what each mode can bear.

With n = 1 / GSNR for each link and b = baud / 12.5 GHz, a route leaves the noise (Π(1 + b·n) − 1) / b,
which is the plain sum of n where the baud rate is not known. The noise of the transmitter and of both
end sites comes on top. Dispersion adds up along a route; PMD and PDL add in squares, each site once.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

IMPAIRMENTS = ("chromatic_dispersion", "pmd", "pdl")
IMPAIRMENT_WORDS = (("dispersion", "ps/nm"), ("PMD", "ps"), ("PDL", "dB"))

# (impairment, penalty in dB), both rising, to be interpolated. Beyond its end a mode fails. Empty is no penalty.
PenaltyTable = tuple[tuple[float, float], ...]


class Signal(NamedTuple):
    """The light that one or more modes send."""

    baud_ghz: float  # 0 if it is not known.
    link_gsnr_db: tuple[float, ...]


class Reception(NamedTuple):
    """All that decides a mode's GSNR and its penalties, apart from the route."""

    signal: int
    tx_noise: float = 0
    site_noise: tuple[float, ...] | None = None  # Of adding or dropping at each site.
    penalties: tuple[PenaltyTable, ...] = ((), (), ())  # For each of the impairments.


class Optics(NamedTuple):
    signals: Sequence[Signal]
    modes: Mapping[str, Reception]  # Those that are judged by signal quality.
    links: Sequence[Sequence[float]]  # The three impairments of each link,
    sites: Sequence[Sequence[float]]  # and of each site.
