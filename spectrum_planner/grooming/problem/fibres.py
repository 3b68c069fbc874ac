"""How many slots of each link new trunks could take."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from spectrum_planner.algorithms.loading.problem import Fibre
from spectrum_planner.grooming.problem.kinds import fullest
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import lit_by


def fibres_of(scenario: Scenario, widths: Collection[int]) -> list[Fibre]:
    """Of each gap in the reserved spectrum, only what carriers of these widths can fill is counted."""
    folding, network, needs = folding_of(scenario), scenario.network, defaultdict(list)
    for number, upgrade in enumerate(scenario.upgrades):
        for part in lit_by(scenario, upgrade):
            needs[part].append(number)
    filled, fibres = cache(lambda gap: fullest(gap, widths)), []
    for number, (link, reserved) in enumerate(zip(scenario.links, reserved_masks(scenario, folding, 0))):
        lots: dict[tuple[int, ...], int] = defaultdict(int)  # The slots that need each set of upgrades.
        for span, first in zip(scenario.spans, folding.starts):
            free = ~reserved >> first & (1 << len(span.slots) + scenario.guard_slots) - 1
            lots[tuple(needs[link.id, span.name])] += sum(filled(len(gap)) for gap in f"{free:b}".split("0"))
        lit, dark = lots.pop((), 0), tuple((slots, upgrades) for upgrades, slots in lots.items())
        fibres.append(Fibre(*network.ends[number], not network.one_way[number], lit, dark))
    return fibres
