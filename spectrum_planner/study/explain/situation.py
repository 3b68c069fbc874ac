"""The request in question, in the plan that it is part of."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.findings.service import is_partial
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import NEW
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.most_carried import carries_most
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.explain.occupancy import Channel, Occupancy
from spectrum_planner.study.explain.search.demand import Demand, candidate_choices, demand_of
from spectrum_planner.study.explain.search.room import Room
from spectrum_planner.verify.earlier import Earlier


@dataclass(frozen=True, eq=False)
class Situation:
    scenario: Scenario
    plan: Plan
    start: Plan | None  # The plan from which this one was made, if that was given.
    earlier: Earlier | None  # The verifier's reading of it.
    occupancy: Occupancy
    request: Request
    # Where the plan has only the carriers of a groomed one: a remedy for that, or None if it does not hold there.
    in_the_whole: Callable[[Remedy], Remedy | None] | None = None
    rules: ClassVar[Collection[str] | None] = None  # Those that `relax` may ease. None means all.
    cannot_be_served: ClassVar[str] = "It could not be served"

    @property
    def given(self) -> Assignment:
        return self.occupancy.given[self.request.id]

    @property
    def own_channels(self) -> list[int]:
        return self.occupancy.numbers.get(self.request.id, [])

    @property
    def lost_out(self) -> bool:
        return not self.given.blocks or is_partial(self.scenario, self.request, self.given)

    @property
    def carries_most(self) -> bool:
        """Whether there are costs, but no request states a profit. Net profit then means nothing."""
        return carries_most(self.scenario, "profit")

    @property
    def least_profit(self) -> Fraction | None:
        """More must not earn less. But where no profit is stated, a plan carries what it can, whatever that costs."""
        return as_fraction(self.given.profit) if self.scenario.states_profit else None

    def is_live(self, name: str) -> bool:
        """Whether a request was lit before the plan."""
        if self.earlier:
            return name in self.earlier.live
        return self.occupancy.given[name].change not in (None, NEW)

    @property
    def is_lit(self) -> bool:
        """Whether the request in question is bound by the rules for a live one. If not, it is planned anew."""
        return bool(self.given.blocks) and (self.request.locked or self.is_live(self.request.id))

    @cached_property
    def room(self) -> Room:
        return self.room_for(self.request)

    def room_for(self, request: Request, without: frozenset[str] = frozenset()) -> Room:
        """The spectrum that the request could have under these rules, if some others were taken away."""
        occupancy = self.occupancy
        gone = {*self.own_channels, *(number for name in without for number in occupancy.numbers[name])}
        barred = (links for name, links in occupancy.diverse_from(request) if name not in without)
        return replace(occupancy.room(gone), barred=frozenset().union(*barred))

    def demands(
        self,
        request: Request | None = None,
        max_blocks: int | None = None,
        context: BuildContext | None = None,
    ) -> list[Demand]:
        """The ways in which the request may get more: first by widening in place, and then anywhere."""
        request, context, given = request or self.request, context or self.occupancy.context, self.given
        max_blocks, demands = max_blocks or self.occupancy.max_blocks, []
        if given.blocks and not given.lightpaths:
            channel = self.occupancy.channels[self.own_channels[0]]
            moving = moving_demand(context, request, channel, max_blocks)
            demands.append(replace(moving, listed=[(channel.lightpaths[0].route,)], lit=channel.blocks))
            demands += [moving] * (self.is_lit and not request.locked)
        if not self.is_lit:
            demands.append(demand_of(context, request, max_blocks))
        above = as_fraction(given.gbps or given.slots)
        return [replace(each, above=above, least_profit=self.least_profit) for each in demands]

    def as_in_the_scenario(self, eased: Request) -> Request:
        return eased

    def as_in_the_plan(self, placed: Assignment, before: Assignment) -> Assignment:
        return placed


def moving_demand(context: BuildContext, request: Request, channel: Channel, max_blocks: int) -> Demand:
    """A live request on one lightpath keeps its mode. It may always keep its route, even if that is no candidate."""
    ((route, mode, _),) = channel.lightpaths
    request = replace(request, modes=None if mode is None else (context.scenario.modes[mode].name,))
    listed = candidate_choices(context, replace(request, max_gbps=None))  # It gains no regenerator.
    return Demand(context, request, max_blocks, listed=None if listed is None else [(route,), *listed])
