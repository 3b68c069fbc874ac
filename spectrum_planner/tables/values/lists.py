"""Lists of known names, whatever separates them: "A|B", "A, B", "A/B", "A B" or "A - B"."""

import re
from collections.abc import Callable, Sequence
from functools import reduce

from spectrum_planner import limits
from spectrum_planner.tables.values import cells
from spectrum_planner.words import join_names, quoted, tidy

# The declared names that a piece of text stands for, or none.
Lookup = Callable[[str], Sequence[str]]

# Each is tried only if those before it give no reading, since names may hold spaces and dashes.
_CLEAR = r"[,;\n、，]|<?[-=]*>+|[→↔⇒]"
_SEPARATORS = [
    re.compile(f"((?:{each})+)")
    for each in (_CLEAR, rf"{_CLEAR}|[/+&]| and | [-–—] ", rf"{_CLEAR}|[/+&\s]", rf"{_CLEAR}|[/+&\s–—-]")
]
_MOST_PIECES_IN_A_NAME = 8


def names_among(cell: object, lookup: Lookup, dashes: bool = False) -> tuple[str, ...]:
    """The names in a cell, as declared. One that is unknown stays as typed, for the caller to report.

    With `dashes` a bare dash may separate two names, as it does in a route.
    """
    if type(cell) is not str or "|" in cell:
        return tuple(name for typed in cells.names(cell) for name in lookup(typed) or [typed])
    if whole := lookup(typed := tidy(cell)):
        return tuple(whole)
    for separator in _SEPARATORS if dashes else _SEPARATORS[:-1]:
        if len(parts := separator.split(typed)) > 2 * limits.LIST_NAMES:
            raise cells.PastLimit(f"lists over {limits.LIST_NAMES:,} names. List fewer.")
        one, *others = _readings(parts, lookup) or [()]
        if others:
            both = f"{quoted(join_names(one))} or {quoted(join_names(others[0]))}"
            raise cells.Ambiguous(f"{quoted(cell)} could be {both}. Write the one that you mean.")
        if one:
            return one
    # Cut it where that finds the most, so that only the unknown name is reported.
    cuts = (
        [tidy(piece) for piece in each.split(typed)[::2] if tidy(piece)] for each in _SEPARATORS[: 3 + dashes]
    )
    pieces = max([list(cells.names(cell)), *cuts], key=lambda cut: sum(bool(lookup(each)) for each in cut))
    return tuple(name for piece in pieces for name in lookup(piece) or [cells.text(piece)])


def _readings(parts: list[str], lookup: Lookup) -> list[tuple[str, ...]]:
    """Up to two ways to read pieces as known names. `parts` has a separator between each two pieces."""
    count = len(parts) // 2 + 1
    # Copying a reading to extend it would take quadratic time. So each has a number, with 0 for the empty one,
    # and is kept as a shorter reading and one more name.
    numbers: dict[tuple[int, str], int] = {}

    def extended(reading: int, name: str) -> int:
        return numbers.setdefault((reading, name), len(numbers) + 1)

    ways = {0: [0]}  # By the number of pieces read.
    for start in range(count):
        so_far = ways.pop(start, [])
        for end in range(start + 1, min(count, start + _MOST_PIECES_IN_A_NAME) + 1) if so_far else ():
            name = tidy("".join(parts[2 * start : 2 * end - 1]))
            if (found := lookup(name) if name else ()) or not name:
                longer = [*ways.get(end, ()), *(reduce(extended, found, way) for way in so_far)]
                ways[end] = list(dict.fromkeys(longer))[:2]
    steps = list(numbers)
    return [_spelt_out(way, steps) for way in ways.get(count, ())]


def _spelt_out(reading: int, steps: Sequence[tuple[int, str]]) -> tuple[str, ...]:
    names = []
    while reading:
        reading, name = steps[reading - 1]
        names.append(name)
    return tuple(reversed(names))
