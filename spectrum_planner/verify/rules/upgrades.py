"""No block lies on dark spectrum. It needs every upgrade that names its link and its band, or its link alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from spectrum_planner.model.rows import Upgrade
from spectrum_planner.verify.case import Case
from spectrum_planner.words import quoted


def upgrade_faults(case: Case) -> Iterator[str]:
    scenario, plan = case.scenario, case.plan
    listed, offered = Counter((*(plan.upgrades or ()), *plan.earlier_upgrades)), case.upgrades
    yield from (f"the scenario has no upgrade {quoted(name)}" for name in listed if name not in offered)
    yield from (f"the upgrade {quoted(name)} is listed twice" for name, times in listed.items() if times > 1)
    lacking: dict[str, list[Upgrade]] = defaultdict(list)
    for upgrade in (each for each in scenario.upgrades if each.id not in listed):
        for link in upgrade.links:
            lacking[link].append(upgrade)
    if not lacking:
        return
    places = [(case.named(given.id), place) for given in plan.assignments for place in given.places]
    places += [
        (f"the move of {quoted(move.id)}", move.new) for move in plan.moves if move.id not in case.requests
    ]
    for name, place in places:
        bands = {
            span.name for span in scenario.spans for block in place.blocks if block.first_slot in span.slots
        }
        for link in place.links:
            for upgrade in (each for each in lacking[link] if each.band is None or each.band in bands):
                what = f"the band {quoted(upgrade.band)} of " if upgrade.band else ""
                yield f"{name}: {what}the link {quoted(link)} is dark, as {quoted(upgrade.id)} is not bought"


def spent_on_upgrades(case: Case) -> float:
    return math.fsum(
        case.upgrades[name].cost for name in set(case.plan.upgrades or ()) & case.upgrades.keys()
    )
