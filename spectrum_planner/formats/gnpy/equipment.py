"""GNPy's transceivers as modes. It has no reach, so one is estimated from the OSNR that a mode needs."""

import math
from typing import NamedTuple

from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import WIDTH_STEP_GHZ
from spectrum_planner.tables import cells
from spectrum_planner.words import quoted, suggestion

POSITIVE = cells.decimal(0, above=True)
# A span of standard fibre at 0 dBm leaves about this much GSNR in 0.1 nm. Noise adds up span by span.
_SPAN_KM, _SPAN_GSNR_DB = 100, 30


class Signal(NamedTuple):
    """A transceiver's mode at one channel spacing."""

    trx_type: str
    trx_mode: str
    spacing: float  # Hz
    gbps: float
    reach_km: float

    @property
    def name(self) -> str:
        return " ".join(f"{self.trx_type} {self.trx_mode} at {self.spacing / 1e9:g} GHz".split())

    @property
    def slots(self) -> int:
        return math.ceil(round(self.spacing / 1e9 / WIDTH_STEP_GHZ, 6))

    def row(self) -> Document:
        return {"name": self.name, "gbps": self.gbps, "slots": self.slots, "reach_km": self.reach_km}


class Equipment:
    def __init__(self, library: Entry) -> None:
        design = next(iter(library.rows("SI")), Entry(library.where, {}))
        margin = design.number("sys_margins") if design.has("sys_margins") else 0
        self._types: dict[str, list[Signal]] = {}
        for transceiver in library.rows("Transceiver"):
            for name in _names(transceiver, "type_variety"):
                modes = transceiver.rows("mode")
                self._types[name] = [
                    _signal(name, each, mode, margin) for mode in modes for each in _names(mode, "format")
                ]

    def every_signal(self) -> list[Signal]:
        """Each mode at its narrowest spacing."""
        return [signal for signals in self._types.values() for signal in signals]

    def signals_for(self, asked: Entry) -> list[Signal]:
        """The modes that a service's `te-bandwidth` allows, at its spacing."""
        trx_type, spacing = asked.text("trx_type"), asked.number("spacing", POSITIVE)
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
        if fitting := [signal._replace(spacing=spacing) for signal in signals if signal.spacing <= spacing]:
            return fitting
        least = min((signal.spacing for signal in signals), default=math.inf) / 1e9
        raise asked.fault(
            "spacing", f"{spacing / 1e9:g} GHz is too narrow for the mode. Use {least:g} GHz or more."
        )


def _names(entry: Entry, key: str) -> list[str]:
    others = entry.number("other_name", cells.names) if entry.has("other_name") else ()
    return [entry.text(key), *others]


def _signal(trx_type: str, trx_mode: str, mode: Entry, margin_db: float) -> Signal:
    needed_db = mode.number("OSNR", cells.decimal(-50, 100)) + max(-50, min(margin_db, 50))
    reach_km = max(10, int(round(_SPAN_KM * 10 ** ((_SPAN_GSNR_DB - needed_db) / 10), -1)))
    return Signal(
        trx_type,
        trx_mode,
        mode.number("min_spacing", POSITIVE),
        mode.number("bit_rate", POSITIVE) / 1e9,
        reach_km,
    )
