"""What a plan buys, what each purchase carries, and which spectrum it lights or leaves dark."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.model.decimals import as_number
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Upgrade
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of, lit_by, used_by

LinkBand = tuple[str, str]  # A link's id and a band's name.


class Purchase(NamedTuple):
    upgrade: Upgrade
    is_new: bool  # If not, the earlier plan owned it.
    carried: list[Assignment]  # The requests and trunks that have a block on its spectrum.
    moved: list[str]  # The reserved channels that the plan moves onto it.


class Purchases:
    """For a scenario that still has its table of upgrades."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._scenario, self._plan = scenario, plan
        new, owned = set(plan.upgrades or ()), plan.owned
        self.bought = [each for each in scenario.upgrades if each.id in new]
        self.earlier = [each for each in scenario.upgrades if each.id in owned and each.id not in new]
        self.cost = as_number(cost_of(scenario, new))
        # Each with the upgrades that it still needs, or with those that were bought for it.
        self.dark = self._by_link_and_band([each for each in scenario.upgrades if each.id not in owned])
        self.newly_lit = {
            part: own for part, own in self._by_link_and_band(self.bought).items() if part not in self.dark
        }

    @cached_property
    def owned(self) -> list[Purchase]:
        """What is bought now, and then what was bought earlier."""
        scenario, plan = self._scenario, self._plan
        lit, rows = (*plan.assignments, *plan.trunks), defaultdict(set)
        for row, given in enumerate(lit):
            for part in used_by(scenario, given.places):
                rows[part].add(row)
        requests = {given.id for given in lit}
        moves = {move.id: used_by(scenario, [move.new]) for move in plan.moves if move.id not in requests}

        def purchase(upgrade: Upgrade, is_new: bool) -> Purchase:
            parts = lit_by(scenario, upgrade)
            carried = [lit[row] for row in sorted({row for part in parts for row in rows[part]})]
            moved = [name for name, used in moves.items() if not used.isdisjoint(parts)]
            return Purchase(upgrade, is_new, carried, moved)

        now = [purchase(each, is_new=True) for each in self.bought]
        return now + [purchase(each, is_new=False) for each in self.earlier]

    def _by_link_and_band(self, upgrades: Sequence[Upgrade]) -> dict[LinkBand, list[Upgrade]]:
        found = defaultdict(list)
        for upgrade in upgrades:
            for part in lit_by(self._scenario, upgrade):
                found[part].append(upgrade)
        return dict(found)
