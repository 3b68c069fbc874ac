"""A block lies inside the band, and its stated N, M and centre are those of its slots."""

from collections.abc import Iterator

from spectrum_planner.model.places import Block
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Lit


def grid_faults(lit: Lit) -> Iterator[str]:
    for block in lit.given.blocks:
        yield from block_faults(lit.case.scenario, block)


def block_faults(scenario: Scenario, block: Block) -> Iterator[str]:
    name = f"the block of {block.slots} slots at slot {block.first_slot}"
    if block.slots < 1 or block.first_slot < 0 or block.first_slot + block.slots > scenario.slots:
        yield f"{name} is outside the band of {scenario.slots} slots"
    elif not states_its_slots(scenario, block):
        n, m, centre = _true_figures(scenario, block)
        yield f"{name} has N = {round(n, 4):g}, M = {m:g} and its centre at {centre:.5f} THz, not as stated"


def states_its_slots(scenario: Scenario, block: Block) -> bool:
    figures = zip((block.n, block.m, block.center_thz), _true_figures(scenario, block), (1e-4, 1e-4, 1e-5))
    return all(said is None or abs(said - true) <= slack for said, true, slack in figures)


def _true_figures(scenario: Scenario, block: Block) -> tuple[float, float, float]:
    centre = scenario.start_thz + (block.first_slot + block.slots / 2) * scenario.slot_ghz / 1000
    return (centre - 193.1) / 0.00625, block.slots * scenario.slot_ghz / 12.5, centre
