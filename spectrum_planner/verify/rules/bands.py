"""A block lies wholly in one band, which its mode and every link of its route support."""

import math
from collections.abc import Iterator

from spectrum_planner.verify.case import Lit
from spectrum_planner.words import quoted


def band_faults(lit: Lit) -> Iterator[str]:
    case, _, given = lit
    scenario, mode = case.scenario, case.modes.get(given.transceiver_mode or "")
    for block in given.blocks:
        first, end = block.first_slot, block.first_slot + block.slots
        name = f"the block of {block.slots} slots at slot {first}"
        low, high = (scenario.start_thz + edge * scenario.slot_ghz / 1000 for edge in (first, end))
        if mode and (low < (mode.low_thz or 0) - 1e-7 or high > (mode.high_thz or math.inf) + 1e-7):
            yield f"{name} is outside the frequencies to which {quoted(mode.name)} tunes"
        if not scenario.bands:
            continue
        band = next(
            (span.name for span in scenario.spans if first in span.slots and end <= span.slots.stop), None
        )
        if band is None:
            yield f"{name} does not lie wholly in one band"
            continue
        users = [*((f"link {quoted(link.id)}", link.bands) for link in case.known_links(given.links))]
        users += [(f"mode {quoted(mode.name)}", mode.bands)] if mode else []
        for user, bands in users:
            if bands and band not in bands:
                yield f"{name} is in the band {quoted(band)}, which the {user} lacks"
