"""A trunk has an id of its own, is one carrier in one mode, and holds no more than that carries.

Its lightpaths are held to the rules of any request's.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from spectrum_planner.model.plan import Trunk
from spectrum_planner.model.rows import DISJOINTNESS, PROTECTIONS
from spectrum_planner.verify.case import Case, exceeds
from spectrum_planner.words import quoted


def trunk_faults(case: Case) -> Iterator[str]:
    loads, times = defaultdict(list), Counter(trunk.id for trunk in case.plan.trunks)
    for given in (each for each in case.plan.assignments if each.id in case.requests):
        for name in given.trunks:
            loads[name].append(case.requests[given.id].max_gbps or 0)
    reserved = {row.id for row in case.scenario.reserved}
    for trunk in case.trunks.values():
        is_taken = times[trunk.id] > 1 or trunk.id in case.requests or trunk.id in reserved
        faults = ["its id is that of another trunk, a request or a reserved channel"] * is_taken
        faults += _carrier_faults(case, trunk, math.fsum(loads[trunk.id]))
        yield from (f"trunk {quoted(trunk.id)}: {fault}" for fault in faults)


def _carrier_faults(case: Case, trunk: Trunk, load: float) -> Iterator[str]:
    if trunk.protection not in PROTECTIONS or trunk.disjoint not in DISJOINTNESS:
        yield "its protection or its disjoint is not known"
    if not trunk.blocks:
        yield "it has no blocks"
    if mode := case.modes.get(trunk.transceiver_mode or ""):
        if any(path.slots != mode.slots for path in trunk.paths):
            yield f"it is not one carrier of {quoted(mode.name)}, which takes {mode.slots} slots"
        if exceeds(load, mode.gbps):
            yield f"its clients have {load:g} Gb/s, over the {mode.gbps:g} that it carries"
