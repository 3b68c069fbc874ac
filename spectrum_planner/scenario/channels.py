"""Channel names on the fixed ITU grid: C21 is 192.1 THz, and H21 lies 50 GHz above it."""

import re

from spectrum_planner.tables import cells
from spectrum_planner.words import quoted

# For each letter: the centre of channel 0 in THz, and the usual width in GHz.
_SERIES = {"C": (190.0, 100), "H": (190.05, 50), "L": (180.0, 100), "Q": (180.05, 50)}


def channel_name(cell: object, mark: str = ".") -> str:
    if found := re.fullmatch(r"([CHLQ])[ -]?(\d\d?)", cells.text(cell).upper()):
        return found[1] + str(int(found[2]))
    raise cells.CellError(
        f"{quoted(cell)} is not a channel's name. Write one such as C21 or H21, or give center_thz."
    )


def centre_and_width(name: str) -> tuple[float, float]:
    first_thz, width_ghz = _SERIES[name[0]]
    return round(first_thz + int(name[1:]) / 10, 6), width_ghz
