"""The transceivers that a plan needs, by site and mode. Each carrier has one at both ends of each lightpath.

Shared protection has none of its own.
"""

from collections import Counter
from typing import NamedTuple

from spectrum_planner.findings.changes import added_protection
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import NEW, WORKING
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import SHARED
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.earlier import Earlier


class Stock(NamedTuple):
    site: str
    mode: str
    count: int  # type: ignore[assignment]
    cost: float
    regenerating: int  # Those of the count that work in a regenerator,
    new: int  # and those that no live request has yet.


def transceivers(scenario: Scenario, plan: Plan, earlier: Earlier) -> list[Stock]:
    modes = {mode.name: mode for mode in scenario.modes}
    shared = {request.id for request in scenario.requests if request.protection == SHARED}
    every, regenerating, new = (Counter[tuple[str, str]]() for _ in range(3))
    for given in (each for each in plan.assignments if each.transceiver_mode):
        before = earlier.live.get(given.id)
        added = given.slots - before.slots if before else 0
        for path in given.in_role(WORKING) if given.id in shared else given.paths:
            mode = modes[path.transceiver_mode or ""]
            is_new = given.change in (None, NEW) or path in added_protection(given, earlier)
            for site in (path.route[0], path.route[-1]):
                key, carriers = (site, mode.name), path.slots // mode.slots
                every[key] += carriers
                regenerating[key] += carriers * (site not in (given.route[0], given.route[-1]))
                new[key] += carriers if is_new else added // mode.slots
    return [
        Stock(*key, count, as_number(as_fraction(modes[key[1]].cost) * count), regenerating[key], new[key])
        for key, count in sorted(every.items())
    ]
