"""A lit channel keeps its frequency, so its slot numbers change if the band now starts elsewhere."""

from collections.abc import Sequence
from dataclasses import replace

from spectrum_planner.errors import InputError
from spectrum_planner.model.grid import ANCHOR_GHZ, CENTRE_STEP_GHZ, WIDTH_STEP_GHZ
from spectrum_planner.model.places import Block, Move, Place, block_on
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed


def on_grid_of(scenario: Scenario, plan: Plan) -> Plan:
    """The plan itself if it was made on the scenario's grid, and otherwise a copy with its slots renumbered."""
    stated = [
        (given.id, block) for given in plan.assignments for place in given.places for block in place.blocks
    ]
    stated += [(move.id, block) for move in (*plan.earlier_moves, *plan.moves) for block in move.new.blocks]
    astray = [name for name, block in stated if not _is_on_grid(scenario, block)]
    if not astray:
        return plan
    blocks = [block for _, block in stated]
    slot_ghz = next((each.m * WIDTH_STEP_GHZ / each.slots for each in blocks if each.m), scenario.slot_ghz)
    starts = [start for block in blocks for start in _band_starts(block, slot_ghz)]
    if not starts or max(starts) - min(starts) > 2e-5:
        raise InputError(
            f"in the earlier plan, the slots of {listed(dict.fromkeys(astray))} are not at their stated "
            "frequencies. Correct first_slot and slots, or n, m and center_thz."
        )
    start_thz = round(starts[0], 6)

    def renumbered(old: Sequence[Block]) -> tuple[Block, ...]:
        edges = ([start_thz + slot * slot_ghz / 1000 for slot in (each.first_slot, each.end)] for each in old)
        return tuple(block_on(scenario.grid, *scenario.grid.touching(*each)) for each in edges)

    def shifted(move: Move) -> Move:
        old, new = (Place(place.links, renumbered(place.blocks)) for place in (move.old, move.new))
        return replace(move, old=old, new=new)

    return replace(
        plan,
        assignments=tuple(
            given.with_blocks(lambda place: renumbered(place.blocks)) for given in plan.assignments
        ),
        moves=tuple(map(shifted, plan.moves)),
        earlier_moves=tuple(map(shifted, plan.earlier_moves)),
    )


def _is_on_grid(scenario: Scenario, block: Block) -> bool:
    if block.m is not None and abs(block.m - block.slots * scenario.slot_ghz / WIDTH_STEP_GHZ) > 1e-4:
        return False
    return all(abs(start - scenario.start_thz) <= 1e-5 for start in _band_starts(block, scenario.slot_ghz))


def _band_starts(block: Block, slot_ghz: float) -> list[float]:
    """Where slot 0 lies in THz, by each frequency that a block states."""
    centres = [block.center_thz, None if block.n is None else (ANCHOR_GHZ + block.n * CENTRE_STEP_GHZ) / 1000]
    return [each - (block.first_slot + block.slots / 2) * slot_ghz / 1000 for each in centres if each]
