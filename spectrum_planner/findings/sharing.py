"""Which protection lightpaths share slots, and how much spectrum that saves."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import PROTECTION, Place
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import SHARED
from spectrum_planner.scenario.scenario import Scenario


class Saving(NamedTuple):
    """In slots summed over all links, without guards."""

    shared: int  # What the shared protection lightpaths hold.
    dedicated: int  # What they would hold as 1+1, on the same routes.
    others: int  # What all other lightpaths hold.


class SharedProtection:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._plan, self._guard = plan, scenario.guard_slots
        shared = {request.id for request in scenario.requests if request.protection == SHARED}
        self.places: dict[str, Place] = {
            given.id: path.place
            for given in plan.assignments
            if given.id in shared
            for path in given.in_role(PROTECTION)
        }

    @cached_property
    def sharers(self) -> dict[str, list[str]]:
        """For each request, the others whose protection overlaps its own, or leaves less than the guard."""
        blocks = [(name, place.links, block) for name, place in self.places.items() for block in place.blocks]
        found: dict[str, dict[str, None]] = {name: {} for name in self.places}
        ranges = [(links, block.first_slot, block.slots) for _, links, block in blocks]
        for one, other in sorted({(min(pair), max(pair)) for pair in overlapping(ranges, self._guard)}):
            found[blocks[one][0]][blocks[other][0]] = found[blocks[other][0]][blocks[one][0]] = None
        return {name: list(others) for name, others in found.items()}

    def slots_by_link(self) -> Iterator[tuple[str, int, int]]:
        """Each link with a bit for every slot that one or more of them hold, and for every slot that several do."""
        once, several = defaultdict[str, int](int), defaultdict[str, int](int)
        for place in self.places.values():
            slots = sum((1 << block.slots) - 1 << block.first_slot for block in place.blocks)
            for link in place.links:
                several[link] |= once[link] & slots
                once[link] |= slots
        return ((link, slots, several[link]) for link, slots in once.items())

    @cached_property
    def saving(self) -> Saving:
        dedicated = sum(map(_size, self.places.values()))
        in_all = sum(_size(place) for given in self._plan.assignments for place in given.places)
        return Saving(
            sum(slots.bit_count() for _, slots, _ in self.slots_by_link()), dedicated, in_all - dedicated
        )


def _size(place: Place) -> int:
    return len(place.links) * sum(block.slots for block in place.blocks)
