"""The band of slots, and where a block of them lies on the ITU-T G.694.1 flexible grid."""

import math
from dataclasses import dataclass

ANCHOR_GHZ = 193_100
CENTRE_STEP_GHZ = 6.25
WIDTH_STEP_GHZ = 12.5
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Grid:
    slots: int
    slot_ghz: float
    start_thz: float

    def thz(self, slot: float) -> float:
        """The frequency of a slot's lower edge."""
        return round(self.start_thz + slot * self.slot_ghz / 1000, 9)

    def itu(self, first_slot: int, slots: int) -> tuple[int, int] | tuple[None, None]:
        """N and M of a block, or None twice if it is off the ITU grid."""
        centre_ghz = self.start_thz * 1000 + (first_slot + slots / 2) * self.slot_ghz
        n, m = (centre_ghz - ANCHOR_GHZ) / CENTRE_STEP_GHZ, slots * self.slot_ghz / WIDTH_STEP_GHZ
        if abs(n - round(n)) > _ROUNDING or abs(m - round(m)) > _ROUNDING:
            return None, None
        return round(n), round(m)

    def within(self, low_thz: float, high_thz: float) -> range:
        """The slots that lie wholly between two frequencies."""
        low, high = ((thz - self.start_thz) * 1000 / self.slot_ghz for thz in (low_thz, high_thz))
        return range(max(0, math.ceil(low - _ROUNDING)), min(self.slots, math.floor(high + _ROUNDING)))

    def touching(self, low_thz: float, high_thz: float) -> tuple[int, int]:
        """The first slot and the number of slots that a range of frequencies touches."""
        low, high = ((thz - self.start_thz) * 1000 / self.slot_ghz for thz in (low_thz, high_thz))
        return math.floor(low + _ROUNDING), math.ceil(high - _ROUNDING) - math.floor(low + _ROUNDING)

    def slots_for(self, ghz: float) -> int:
        return max(1, math.ceil(ghz / self.slot_ghz - _ROUNDING))

    def tunable_starts(self, slots: int, grid_ghz: float, offset_ghz: float = 0) -> list[int]:
        """The first slots at which a carrier this wide is centred on a laser's grid.

        The grid has a channel at 193.1 THz plus `offset_ghz`.
        """
        offset = self.start_thz * 1000 - ANCHOR_GHZ - offset_ghz + slots / 2 * self.slot_ghz
        return [
            first for first in range(self.slots) if _is_whole((offset + first * self.slot_ghz) / grid_ghz)
        ]

    def tiles(self, slots: int, grid_ghz: float) -> bool:
        """Whether carriers this wide stay on a laser's grid when they lie side by side."""
        return _is_whole(slots * self.slot_ghz / grid_ghz)

    def covering(self, n: int, m: int) -> tuple[int, int]:
        """The first slot and the number of slots that an ITU channel touches."""
        low_ghz = ANCHOR_GHZ + (n - m) * CENTRE_STEP_GHZ - self.start_thz * 1000
        first = math.floor(low_ghz / self.slot_ghz + _ROUNDING)
        return first, math.ceil((low_ghz + m * WIDTH_STEP_GHZ) / self.slot_ghz - _ROUNDING) - first


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < _ROUNDING
