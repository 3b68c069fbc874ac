"""Home each leaf on one hub, so that the hubs' slots are shared fairly."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from spectrum_planner.algorithms.fair.homing_capped import (
    fairest_fractional,
    move_to_idle_hubs,
    round_to_hubs,
    water_level,
)
from spectrum_planner.algorithms.fair.homing_equal import home_equal
from spectrum_planner.model.decimals import as_number
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.leaves import Leaf


class Homed(NamedTuple):
    id: str
    hub: str
    share: Fraction
    first_slot: int | None
    slots: int
    fractional_share: Fraction  # The ideal, if a leaf could be split among hubs.


@dataclass(frozen=True)
class Homing:
    capacity: int
    optimal: bool
    assignments: list[Homed]

    @property
    def guarantee(self) -> str:
        if self.optimal:
            return "No homing is fairer."
        return "For every k, the k smallest shares total at least half of the fractional ideal's."

    def rows(self) -> list[list[object]]:
        return [
            [as_number(cell) if isinstance(cell, Fraction) else cell for cell in each]
            for each in self.assignments
        ]

    def to_dict(self) -> Document:
        return {
            "format": 1,
            "capacity": self.capacity,
            "optimal": self.optimal,
            "guarantee": self.guarantee,
            "assignments": [dict(zip(Homed._fields, row)) for row in self.rows()],
        }


def home(leaves: Sequence[Leaf], capacity: int) -> Homing:
    """Choose a hub and slots for each leaf, when every hub has `capacity` slots, and verify the result.

    It is the fairest possible if all caps are equal. Otherwise it is rounded from the fractional ideal.
    """
    hubs = list(dict.fromkeys(hub for leaf in leaves for hub in leaf.hubs))
    numbers = {hub: number for number, hub in enumerate(hubs)}
    reach = [[numbers[hub] for hub in leaf.hubs] for leaf in leaves]
    caps = [min(leaf.max_slots or capacity, capacity) for leaf in leaves]
    splits = fairest_fractional(reach, caps, capacity)
    ideal = [sum(split.values(), Fraction(0)) for split in splits]
    # One cap for all only cuts the sorted shares off at the top, so the fairest homing stays so.
    exact = len(set(caps)) <= 1
    members: dict[int, list[int]] = defaultdict(list)
    hub_of = (
        home_equal(reach, len(hubs))
        if exact
        else move_to_idle_hubs(round_to_hubs(splits), reach, caps, capacity)
    )
    for leaf, hub in enumerate(hub_of):
        members[hub].append(leaf)
    homed = {}
    for hub, group in members.items():
        level = water_level([caps[leaf] for leaf in group], capacity)
        widths = _whole_slots([caps[leaf] for leaf in group], level, capacity)
        for leaf, slots, first in zip(group, widths, accumulate(widths, initial=0)):
            share = min(level, Fraction(caps[leaf]))
            homed[leaf] = Homed(
                leaves[leaf].id, hubs[hub], share, first if slots else None, slots, ideal[leaf]
            )
    assignments = [homed[leaf] for leaf in range(len(leaves))]
    if faults := list(_faults(leaves, capacity, assignments)):
        raise RuntimeError(f"Spectrum Planner made an invalid homing. Please report this. {faults[:5]}")
    return Homing(
        capacity, exact or all(each.share == each.fractional_share for each in assignments), assignments
    )


def _whole_slots(caps: Sequence[int], level: Fraction, capacity: int) -> list[int]:
    """Round every share down, and give the slots left over to the first leaves that can use one."""
    widths = [min(cap, int(level)) for cap in caps]
    for at in [at for at, cap in enumerate(caps) if cap > widths[at]][: capacity - sum(widths)]:
        widths[at] += 1
    return widths


def _faults(leaves: Sequence[Leaf], capacity: int, assignments: Sequence[Homed]) -> Iterator[str]:
    """A plain check that uses nothing from the algorithms."""
    shared: dict[str, Fraction] = defaultdict(Fraction)
    next_free: dict[str, int] = defaultdict(int)
    for leaf, given in zip(leaves, assignments, strict=True):
        shared[given.hub] += given.share
        if given.hub not in leaf.hubs or max(given.share, Fraction(given.slots)) > (
            leaf.max_slots or capacity
        ):
            yield f"{leaf.id} is out of reach or above its cap"
        if given.first_slot is not None:
            if given.first_slot < next_free[given.hub]:
                yield f"{leaf.id} overlaps another leaf"
            next_free[given.hub] = given.first_slot + given.slots
    yield from (f"{hub} is overfull" for hub in shared if shared[hub] > capacity or next_free[hub] > capacity)
