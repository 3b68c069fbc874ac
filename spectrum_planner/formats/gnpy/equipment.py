"""GNPy's transceivers as modes, and what can be estimated from its equipment without running it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from spectrum_planner.formats.gnpy.bands import Ranges
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.model.grid import WIDTH_STEP_GHZ
from spectrum_planner.model.optics import IMPAIRMENTS
from spectrum_planner.tables.values import cells
from spectrum_planner.words import quoted, suggestion

_POSITIVE = cells.decimal(0, above=True)
# A span of standard fibre at 0 dBm leaves about this much GSNR in 0.1 nm. Noise adds up span by span.
_SPAN_KM, _SPAN_GSNR_DB = 100, 30
_USUAL_RANGE = (191.275e12, 196.125e12)  # Of an amplifier that states none.
_USUAL_DISPERSION = 17.0  # In ps/nm for each km.


Table = tuple[tuple[float, float], ...]  # (impairment, penalty), by rising impairment.


class Signal(NamedTuple):
    """A transceiver's mode at one channel spacing."""

    trx_type: str
    trx_mode: str
    spacing: float  # Hz
    gbps: float
    reach_km: float  # An estimate.
    centres: tuple[float, float] | None  # The range to which its transceiver tunes, in Hz.
    penalties: tuple[tuple[str, Table], ...]

    @property
    def name(self) -> str:
        return " ".join(f"{self.trx_type} {self.trx_mode} at {self.spacing / 1e9:g} GHz".split())

    @property
    def slots(self) -> int:
        return math.ceil(round(self.spacing / 1e9 / WIDTH_STEP_GHZ, 6))

    def service(self) -> dict[str, str | float]:
        """How a service asks for it."""
        return {"trx_type": self.trx_type, "trx_mode": self.trx_mode, "spacing": self.spacing}


class Equipment:
    def __init__(self, libraries: Sequence[Entry]) -> None:
        """As in GNPy, the first library that has an item decides it."""
        self._design = next((row for each in libraries for row in each.rows("SI")), Entry("", {}))
        margin = self._design.number("sys_margins") if self._design.has("sys_margins") else 0
        fibres = [row for each in libraries for row in each.rows("Fiber") if row.has("dispersion")]
        dispersion = (
            max((abs(row.number("dispersion")) * 1e6 for row in fibres), default=0) or _USUAL_DISPERSION
        )
        self._types: dict[str, list[Signal]] = {}
        self._amplifiers: dict[str, Entry] = {}
        for library in libraries:
            for transceiver in library.rows("Transceiver"):
                modes = [(each, mode) for mode in transceiver.rows("mode") for each in _names(mode, "format")]
                for name in _names(transceiver, "type_variety"):
                    signals = [_signal(name, transceiver, *mode, margin, dispersion) for mode in modes]
                    self._types.setdefault(name, signals)
            for amplifier in library.rows("Edfa"):
                for name in _names(amplifier, "type_variety"):
                    self._amplifiers.setdefault(name, amplifier)

    def passbands(self, varieties: Sequence[str]) -> list[Ranges]:
        """The ranges in Hz of each amplifier that a link names. With none, those of any that a design may choose."""
        named = [self._ranges(self._amplifiers[name]) for name in varieties if name in self._amplifiers]
        if not named and self._design.has("f_min") and self._design.has("f_max"):
            low, high = self._design.number("f_min"), self._design.number("f_max")
            choices = (
                self._ranges(each)
                for each in self._amplifiers.values()
                if each.fields.get("allowed_for_design")
            )
            named = [each for each in choices if len(each) == 1 and each[0][0] <= low and high <= each[0][1]]
        return named or [[_USUAL_RANGE]]

    def _ranges(self, amplifier: Entry) -> Ranges:
        parts = amplifier.names("amplifiers") if amplifier.has("amplifiers") else ()
        each_band = [self._amplifiers[name] for name in parts if name in self._amplifiers] or [amplifier]
        return sorted(
            tuple(
                each.number(key, _POSITIVE) if each.has(key) else usual
                for key, usual in zip(("f_min", "f_max"), _USUAL_RANGE)
            )
            for each in each_band
        )

    def every_signal(self) -> list[Signal]:
        """Each mode at its narrowest spacing."""
        return [signal for signals in self._types.values() for signal in signals]

    def signals_for(self, asked: Entry) -> list[Signal]:
        """The modes that a service's `te-bandwidth` allows, each at its narrowest spacing."""
        trx_type = asked.text("trx_type")
        if trx_type not in self._types:
            raise asked.fault(
                "trx_type", f"the equipment has no {quoted(trx_type)}. {suggestion(trx_type, self._types)}"
            )
        signals = self._types[trx_type]
        if asked.has("trx_mode"):
            mode, known = asked.text("trx_mode"), [signal.trx_mode for signal in signals]
            if mode not in known:
                raise asked.fault(
                    "trx_mode", f"{quoted(trx_type)} has no {quoted(mode)}. {suggestion(mode, known)}"
                )
            signals = [signals[known.index(mode)]]
        if not signals:
            raise asked.fault("trx_type", f"{quoted(trx_type)} has no modes. Add one to the equipment.")
        return signals


def _names(entry: Entry, key: str) -> list[str]:
    others = entry.names("other_name") if entry.has("other_name") else ()
    return [entry.text(key), *others]


def _signal(
    trx_type: str, transceiver: Entry, trx_mode: str, mode: Entry, margin_db: float, dispersion: float
) -> Signal:
    stated_db = (
        mode.number("OSNR", cells.decimal(-50, 100))
        if mode.has("OSNR") or not mode.has("detailed_rx")
        else 20
    )
    needed_db, tuning = stated_db + max(-50, min(margin_db, 50)), transceiver.part("frequency")
    reach_km = max(10, int(round(_SPAN_KM * 10 ** ((_SPAN_GSNR_DB - needed_db) / 10), -1)))
    penalties = {name: table for name in IMPAIRMENTS if (table := _penalties(mode, name))}
    if "chromatic_dispersion" in penalties:
        reach_km = max(1, min(reach_km, int(penalties["chromatic_dispersion"][-1][0] / dispersion)))
    return Signal(
        trx_type,
        trx_mode,
        mode.number("min_spacing", _POSITIVE),
        mode.number("bit_rate", _POSITIVE) / 1e9,
        reach_km,
        (tuning.number("min", _POSITIVE), tuning.number("max", _POSITIVE)) if tuning.fields else None,
        tuple(penalties.items()),
    )


def _penalties(mode: Entry, name: str) -> Table:
    points = sorted(
        (row.number(name), row.number("penalty_value")) for row in mode.rows("penalties") if row.has(name)
    )
    return tuple([(0, 0), *points] if points and points[0][0] > 0 else points)


def rising_penalties(table: Table, either_sign: bool) -> list[list[float]]:
    """A table from 0 up that never falls, and never gives less than this one.

    The route finders need more of an impairment to be no better. With `either_sign` the table also
    stands for the negative of each figure, as far as this one reaches there.
    """
    import numpy as np

    figures, penalties = zip(*table)
    signs = (1, -1) if either_sign and figures[0] < 0 else (1,)
    end = max(0, min(figures[-1], -figures[0]) if -1 in signs else figures[-1])
    points = sorted({0, end, *(each * sign for each in figures for sign in signs if 0 < each * sign < end)})
    worst = np.max([np.interp(np.multiply(points, sign), figures, penalties) for sign in signs], axis=0)
    return [[point, max(0.0, float(penalty))] for point, penalty in zip(points, np.maximum.accumulate(worst))]
