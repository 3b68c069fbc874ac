"""The slots of the problem that are reserved on a link, closed to a mode, or off a laser's grid, as rows of bits."""

from functools import lru_cache, reduce
from operator import and_

from spectrum_planner.model.bands import Folding, Span, slot_mask
from spectrum_planner.model.grid import Grid
from spectrum_planner.problem.option import block_mask
from spectrum_planner.scenario.scenario import Scenario


def folding_of(scenario: Scenario) -> Folding:
    """How the problem numbers the slots. Above each band come its guard and one slot that is always reserved.

    So no block can lie in two bands, and no solver needs to know of them.
    """
    return Folding(scenario.spans, scenario.guard_slots + 1)


def _padded(scenario: Scenario, slots: int) -> int:
    """These slots, and those that the guard of a block in them may take."""
    covered = 1
    while covered <= scenario.guard_slots:
        shift = min(covered, scenario.guard_slots + 1 - covered)
        slots, covered = slots | slots << shift, covered + shift
    return slots


def closed_mask(scenario: Scenario, folding: Folding, slots: int) -> int:
    """The slots of the problem that are closed to whatever may use only these `slots` of the scenario."""
    every = slot_mask(scenario.slots_of(None))
    return folding.folded_mask(_padded(scenario, every) & ~_padded(scenario, slots), scenario.guard_slots)


def band_masks(scenario: Scenario, folding: Folding) -> list[int]:
    """The slots of the problem that each band and its guard take, in the order of the table. Empty for one band."""
    blocks = {name: (first, len(slots)) for (name, slots), first in zip(scenario.spans, folding.starts)}
    return [
        block_mask([blocks[band.name]], scenario.guard_slots) for band in scenario.bands if len(blocks) > 1
    ]


def held_masks(scenario: Scenario) -> list[int]:
    """Each link's reserved slots with their guards, numbered as in the scenario."""
    masks, everywhere = [0] * len(scenario.links), 0
    for hold in scenario.holds:
        mask = block_mask([(hold.first_slot, hold.slots)], scenario.guard_slots)
        if len(hold.links) == len(masks):
            everywhere |= mask
        else:
            for link in hold.links:
                masks[link] |= mask
    return [mask | everywhere for mask in masks]


def reserved_masks(scenario: Scenario, folding: Folding, unused: int) -> list[int]:
    """Each link's reserved spectrum, the bands that it lacks, the slots between bands, and the `unused` slots."""
    unused |= sum(1 << start - 1 for start in folding.starts[1:])
    lacking = {
        bands: closed_mask(scenario, folding, slot_mask(scenario.slots_of(bands)))
        for bands in {link.bands for link in scenario.links}
    }
    return [
        folding.folded_mask(mask, scenario.guard_slots) | lacking[link.bands] | unused
        for mask, link in zip(held_masks(scenario), scenario.links)
    ]


@lru_cache(maxsize=64)
def off_grid_mask(
    grid: Grid, spans: tuple[Span, ...], guard: int, step: int, grids_ghz: tuple[tuple[float, float], ...]
) -> int:
    """The slots of the problem at which a carrier would not be centred on all these grids, each with its offset."""
    folding = Folding(spans, guard + 1)
    starts = reduce(
        and_, (sum(1 << first for first in grid.tunable_starts(step, *each)) for each in grids_ghz)
    )
    return ((1 << folding.slots + guard) - 1) & ~folding.folded_mask(starts, 0)
