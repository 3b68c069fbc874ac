"""Every carrier of a fixed-grid laser is centred on its grid, which may be offset from 193.1 THz."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Lit


def laser_faults(lit: Lit) -> Iterator[str]:
    case, request, given = lit
    scenario, mode = case.scenario, case.modes.get(given.transceiver_mode or "")
    lasers = [
        (each.grid_ghz, each.grid_offset_ghz or 0) for each in (request, mode) if each and each.grid_ghz
    ]
    for grid_ghz, offset_ghz in lasers:
        carrier = mode.slots if mode else request.step if request.step > 1 else request.max_slots or 1
        firsts = [
            at
            for block in given.blocks
            for at in range(block.first_slot, block.first_slot + min(block.slots, scenario.slots), carrier)
        ]
        centres = [scenario.start_thz + (first + carrier / 2) * scenario.slot_ghz / 1000 for first in firsts]
        if stray := [
            each for each in centres if not _is_multiple((each - 193.1) * 1000 - offset_ghz, grid_ghz)
        ]:
            shifted = f", offset by {offset_ghz:g} GHz" * bool(offset_ghz)
            yield f"its carrier at {stray[0]:.5f} THz is off its laser's grid of {grid_ghz:g} GHz{shifted}"
        elif len(firsts) > 1 and not _is_multiple(carrier * scenario.slot_ghz, grid_ghz):
            yield f"it has several carriers, which are no multiple of its laser's grid of {grid_ghz:g} GHz"


def _is_multiple(ghz: float, of: float) -> bool:
    return abs(ghz / of - round(ghz / of)) < 1e-5
