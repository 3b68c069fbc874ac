"""The spectrum as one search sees it: what is closed to the request, and who could make way at what cost."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from spectrum_planner.routing.shared_risks import Exposure
from spectrum_planner.study.explain.search.demand import Size

Blockers = frozenset[int]
NOBODY: Blockers = frozenset()


class Held(NamedTuple):
    who: int
    slots: int
    called_by: Exposure | None  # If it is shared protection.

    def may_be_shared(self, called_by: Exposure | None) -> bool:
        """By shared protection with this working route. With none, by any."""
        return bool(self.called_by and not (called_by and called_by.meets(self.called_by)))


class Holders:
    """For each link, the number and the slots of each channel that could make way. Slots include their guard."""

    def __init__(self, on_link: Sequence[Sequence[Held]]) -> None:
        self._on_link = on_link
        self._hits: dict[tuple[int, int], list[tuple[int, int]]] = {}
        self._runs: dict[tuple[int, int, int], tuple[Blockers, int]] = {}

    def in_the_way_of(self, called_by: Exposure | None) -> "Holders":
        return Holders([[each for each in on if not each.may_be_shared(called_by)] for on in self._on_link])

    def split(self, link: int, width: int, starts: int) -> Iterator[tuple[Blockers, int]]:
        """Group the first slots of blocks this wide by the holders that they would meet on a link."""
        while starts:
            key = link, width, (starts & -starts).bit_length() - 1
            if key not in self._runs:
                self._runs[key] = self._run_from(*key)
            blockers, alike = self._runs[key]
            yield blockers, starts & alike
            starts &= ~alike

    def _run_from(self, link: int, width: int, start: int) -> tuple[Blockers, int]:
        if (link, width) not in self._hits:
            self._hits[link, width] = [
                (who, starts_meeting(held, width)) for who, held, _ in self._on_link[link]
            ]
        blockers, alike, others = [], -1, 0
        for who, hit in self._hits[link, width]:
            if hit >> start & 1:
                blockers.append(who)
                alike &= hit
            else:
                others |= hit
        return frozenset(blockers), alike & ~others


@dataclass(frozen=True, eq=False)
class Room:
    slots: int
    guard: int
    closed: Sequence[int]  # For each link, with the guards.
    holders: Holders | None = None  # None if nobody may make way.
    gone: Blockers = NOBODY  # These holders make way anyhow, and so are no blockers.
    costs: Mapping[int, float] = field(default_factory=dict)  # Of each blocker. The default is 1.
    # The other requests of a diverse group bar links to the working route. Some of them could make way.
    barred: frozenset[int] = frozenset()
    barred_by: Mapping[int, Blockers] = field(default_factory=dict)
    # By link: the shared part of `closed`.
    shared: Mapping[int, Sequence[Held]] = field(default_factory=dict)

    def for_sharing(self, called_by: Exposure | None) -> "Room":
        """The room of shared protection with this working route. With none, the most that any could have."""
        closed = list(self.closed)
        for link, on in self.shared.items():
            closed[link] &= ~reduce(or_, (each.slots for each in on), 0)
            closed[link] |= reduce(or_, (each.slots for each in on if not each.may_be_shared(called_by)), 0)
        return replace(
            self, closed=closed, holders=self.holders and self.holders.in_the_way_of(called_by), shared={}
        )

    def cost(self, blockers: Blockers) -> float:
        return math.fsum(self.costs.get(who, 1) for who in blockers) if self.costs else len(blockers)

    def starts(self, link: int, size: Size, width: int) -> int:
        """The slots at which a block of this width could start on a link, if its holders made way."""
        closed = starts_meeting(self.closed[link] | size.closed, width + self.guard) | size.off_grid
        return ((1 << max(0, self.slots - width + 1)) - 1) & ~closed

    def split(self, link: int, width: int, starts: int) -> Iterator[tuple[Blockers, int]]:
        if self.holders is None:
            yield NOBODY, starts
        else:
            for blockers, alike in self.holders.split(link, width + self.guard, starts):
                yield blockers - self.gone, alike

    def split_along(self, links: Sequence[int], width: int, starts: int) -> dict[Blockers, int]:
        """Like `split`, for the holders of several links together."""
        groups = {NOBODY: starts}
        for link in links:
            before, groups = groups, {}
            for earlier, its in before.items():
                for blockers, alike in self.split(link, width, its):
                    groups[earlier | blockers] = groups.get(earlier | blockers, 0) | alike
        return groups


def starts_meeting(slots: int, width: int) -> int:
    """The first slots of the blocks of this width that have one of these slots.

    >>> bin(starts_meeting(0b10000, 3))
    '0b11100'
    """
    covered = 1
    while covered < width:
        shift = min(covered, width - covered)
        slots, covered = slots | slots >> shift, covered + shift
    return slots


def bits(row: int) -> Iterator[int]:
    """The places of a row's ones, the lowest first."""
    while row:
        yield (row & -row).bit_length() - 1
        row &= row - 1
