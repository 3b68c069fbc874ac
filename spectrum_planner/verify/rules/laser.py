"""Every carrier of a fixed-grid laser is centred on its grid."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Lit


def laser_faults(lit: Lit) -> Iterator[str]:
    case, request, given = lit
    scenario, mode = case.scenario, case.modes.get(given.transceiver_mode or "")
    for grid_ghz in filter(None, (request.grid_ghz, mode.grid_ghz if mode else None)):
        carrier = mode.slots if mode else request.step if request.step > 1 else request.max_slots or 1
        firsts = [
            at
            for block in given.blocks
            for at in range(block.first_slot, block.first_slot + min(block.slots, scenario.slots), carrier)
        ]
        centres = [scenario.start_thz + (first + carrier / 2) * scenario.slot_ghz / 1000 for first in firsts]
        if stray := [each for each in centres if not _is_multiple((each - 193.1) * 1000, grid_ghz)]:
            yield f"its carrier at {stray[0]:.5f} THz is off its laser's grid of {grid_ghz:g} GHz"
        elif len(firsts) > 1 and not _is_multiple(carrier * scenario.slot_ghz, grid_ghz):
            yield f"it has several carriers, which are no multiple of its laser's grid of {grid_ghz:g} GHz"


def _is_multiple(ghz: float, of: float) -> bool:
    return abs(ghz / of - round(ghz / of)) < 1e-5
