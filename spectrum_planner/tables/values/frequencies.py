"""A frequency in any spelling: THz, GHz, MHz, Hz, nm, or a channel's label such as C21 or L186.50."""

import re
from contextlib import suppress

from spectrum_planner.tables.values import cells
from spectrum_planner.words import quoted, tidy

_LIGHT_NM_THZ = 299_792.458
_SNAP_THZ = 0.00625
# For each letter: the centre of channel 0 in THz, and the usual width in GHz. C21 is 192.1 THz.
_SERIES = {"C": (190.0, 100), "H": (190.05, 50), "L": (180.0, 100), "Q": (180.05, 50)}
_NUMBERED = re.compile(r"(?i)(?:itu[ -]?(?:ch(?:annel)?)?|(?:itu[ -]?)?([CHLQ]))[ -]?(\d\d?(?:[.,]\d{1,4})?)")
_BAND_AND_THZ = re.compile(r"(?i)[CLS][ -]?([12]\d\d[.,]\d+)")


class FromWavelength(float):
    """A frequency that was typed in nm, in which a range runs the other way."""


class FromLabel(float):
    """A frequency that was typed as a label such as L1, which may instead be the user's own numbering."""


def frequency(cell: object, mark: str = ".") -> float:
    """A frequency in THz. Light in a fibre lies near 200 THz or 1,550 nm, so a number's size shows its unit."""
    typed = cell
    if type(cell) is str:
        if label := _NUMBERED.fullmatch(tidy(cell)):
            return FromLabel(centre_and_width(_channel(label))[0])
        found = _BAND_AND_THZ.fullmatch(tidy(cell))
        typed = found[1] if found else re.sub(r"(?i)\s*([tgm]?hz|nm)$", "", tidy(cell))
    # Of the two readings of 193.100 or 1,550, at most one is light, or both are the same.
    for value in (cells.number(typed, each) for each in ".,"):
        for scale in (1, 1e3, 1e6, 1e12):
            if 100 <= value / scale <= 500:
                return round(value / scale, 9)
        if 1200 <= value <= 1700:
            return FromWavelength(round(round(_LIGHT_NM_THZ / value / _SNAP_THZ) * _SNAP_THZ, 9))
    raise cells.CellError(
        f"{quoted(cell)} is not a frequency of light in a fibre. Give it in THz, such as 193.1."
    )


def frequency_range(cell: object, mark: str = ".") -> tuple[float, float]:
    """The lower and the upper edge in THz, from a cell such as "191.3 - 191.4"."""
    edges = re.split(r"(?i) ?(?:[-–—~]|\.\.+| to ) ?", cells.text(cell))
    if len(edges) != 2:
        raise cells.CellError(f"{quoted(cell)} is not a range. Write its two edges, such as 191.3-191.4.")
    low, high = sorted(float(frequency(edge, mark)) for edge in edges)
    return low, high


def grid_frequency(cell: object, mark: str = ".") -> float:
    """Like `frequency`, but a grid need not lie where light does, so a smaller number stands as it is."""
    with suppress(cells.CellError):
        if 0 < (value := cells.number(cell, mark or ",")) < 1200:
            return value
    return float(frequency(cell, mark))


def channel_name(cell: object, mark: str = ".") -> str:
    """A channel's label in normal form. One that is given by its frequency is that, such as "186.5 THz"."""
    if label := _NUMBERED.fullmatch(typed := cells.text(cell)):
        return _channel(label)
    with suppress(cells.CellError):
        if 175 < (thz := frequency(cell, mark)) < 240:  # Any other number is rather a vendor's index.
            return f"{thz} THz"
    raise cells.CellError(
        f"{quoted(typed)} is not a channel's name, and vendors number channels in different ways. "
        "Write one such as C21 or H21, or its frequency."
    )


def itu_channel(cell: object, mark: str = ".") -> str:
    """Under a heading that says ITU, a bare 21 is C21."""
    typed = cells.text(cell)
    return channel_name(re.sub(r"(?i)^(?:ch\.? ?)?(?=\d\d?([.,]\d+)?$)", "C", typed), mark)


def centre_and_width(name: str) -> tuple[float, float | None]:
    """A channel's centre in THz, and its usual width in GHz if its name implies one."""
    if name.endswith(" THz"):
        return float(name.removesuffix(" THz")), None
    (first_thz, width_ghz), number = _SERIES[name[0]], float(name[1:])
    return round(first_thz + number / 10, 6), {0: width_ghz, 0.5: 50}.get(number % 1)


def _channel(label: re.Match[str]) -> str:
    return f"{(label[1] or 'C').upper()}{float(label[2].replace(',', '.')):g}"
