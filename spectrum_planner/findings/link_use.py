"""How full each link is, and how cut up its free spectrum."""

from collections.abc import Collection
from typing import NamedTuple

from spectrum_planner.algorithms.greedy.occupancy import runs
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import Link
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import as_built, dark_bands


class LinkUse(NamedTuple):
    name: str
    planned: int
    reserved: int
    guards: int
    free: int
    widest_hole: int
    dark: int = 0  # The slots of upgrades that are not bought. No other figure counts them.

    @property
    def lit(self) -> int:
        return self.planned + self.reserved + self.guards + self.free

    @property
    def is_dark(self) -> bool:
        return not self.lit

    @property
    def full(self) -> float:
        return 1 - self.free / self.lit if self.lit else 0


def link_uses(scenario: Scenario, plan: Plan) -> list[LinkUse]:
    """How the plan uses the slots of each link, in the order of the scenario's links."""
    numbers, dark = scenario.network.link_number, dark_bands(as_built(scenario, plan.owned))
    planned, reserved = [0] * len(numbers), [0] * len(numbers)
    for hold in scenario.holds:
        for link in hold.links:
            reserved[link] |= ((1 << hold.slots) - 1) << hold.first_slot
    for place in (place for given in plan.assignments for place in given.places):
        mask = sum(((1 << block.slots) - 1) << block.first_slot for block in place.blocks)
        for name in place.links:
            planned[numbers[name]] |= mask
    return [
        _link_use(link, planned[at], reserved[at], dark.get(at, ()), scenario)
        for at, link in enumerate(scenario.links)
    ]


def _link_use(link: Link, planned: int, reserved: int, dark: Collection[str], scenario: Scenario) -> LinkUse:
    """Only the bands that the link supports count, and of those only the lit ones."""
    guard, own = scenario.guard_slots, scenario.slots_of(link.bands)
    unlit = [span.slots for span in scenario.spans if span.name in dark]
    bands = [band for band in own if band not in unlit]
    holes = [
        max(0, size - guard * ((first > band.start) + (first + size < band.stop)))
        for band in bands
        for first, size in runs(slot_mask([band]) & ~(planned | reserved))
    ]
    used = planned.bit_count(), (reserved & slot_mask(bands)).bit_count()
    guards = sum(map(len, bands)) - sum(used) - sum(holes)
    name = link_name(scenario.network, link.id)
    return LinkUse(name, *used, guards, sum(holes), max(holes, default=0), sum(map(len, unlit)))
