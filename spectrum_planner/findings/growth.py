"""What a schedule of plans spends, orders and leaves out in each period."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.findings.link_use import link_uses
from spectrum_planner.findings.transceivers import transceivers
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_SPECTRUM, Assignment, Plan
from spectrum_planner.model.rows import Upgrade
from spectrum_planner.routing.allowed import AllowedRoutes
from spectrum_planner.scenario.carriers import as_carriers
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import cost_of, lit_by, owning
from spectrum_planner.verify.earlier import Earlier

_NOTHING = Fraction(0)
Transceivers = Counter[tuple[str, str]]  # By site and mode.


@dataclass(frozen=True)
class Period:
    number: int
    scenario: Scenario
    plan: Plan
    weight: Fraction  # What the discount leaves of a cost of 1 in this period.
    orders: Transceivers
    switching_cost: Fraction  # Of the clients that are new.

    @property
    def upgrades(self) -> list[Upgrade]:
        return [each for each in self.scenario.upgrades if each.id in (self.plan.upgrades or ())]

    @cached_property
    def upgrade_cost(self) -> Fraction:
        return cost_of(self.scenario, self.plan.upgrades or ())

    @cached_property
    def transceiver_cost(self) -> Fraction:
        costs = {mode.name: as_fraction(mode.cost) for mode in self.scenario.modes}
        return sum((costs[mode] * count for (_, mode), count in self.orders.items()), _NOTHING)

    @property
    def cost(self) -> Fraction:
        """What is spent in this period. The plan's own cost also counts the transceivers of live channels."""
        return self.upgrade_cost + self.transceiver_cost + self.switching_cost

    @cached_property
    def unserved(self) -> list[Assignment]:
        return [each for each in self.plan.assignments if not each.is_served]

    @cached_property
    def fills(self) -> dict[str, float]:
        """How full the lit spectrum of each link is. A link that is wholly dark is left out."""
        scenario = after_moves(self.scenario, (*self.plan.earlier_moves, *self.plan.moves))
        dark = {
            part for each in owning(scenario, self.plan.owned).upgrades for part in lit_by(scenario, each)
        }
        bands = [span.name for span in scenario.spans]
        links = [
            replace(link, bands=tuple(name for name in link.bands or bands if (link.id, name) not in dark))
            for link in scenario.links
        ]
        lit = replace(self.plan, assignments=(*self.plan.assignments, *self.plan.trunks))
        uses = link_uses(with_parts(scenario, links=tuple(links), upgrades=()), lit)
        return {link.id: use.full for link, use in zip(links, uses) if link.bands}

    @cached_property
    def blocking_links(self) -> dict[str, str]:
        """For each request that found no room, the fullest link of its shortest route."""
        allowed, links, blocking = AllowedRoutes(self.scenario), self.scenario.links, {}
        for request, given in zip(self.scenario.requests, self.plan.assignments):
            if given.reason == NO_SPECTRUM and (routes := allowed.shortest(request)):
                blocking[given.id] = max(
                    (links[at].id for at in routes[0]), key=lambda link: self.fills.get(link, 0)
                )
        return blocking

    @property
    def short_links(self) -> list[str]:
        """Those that block the most requests come first."""
        return [link for link, _ in Counter(self.blocking_links.values()).most_common()]

    @property
    def outgrown_links(self) -> list[str]:
        """Those that are short of spectrum, or gain some."""
        return list(
            dict.fromkeys((*self.short_links, *(link for each in self.upgrades for link in each.links)))
        )

    @cached_property
    def unserved_required(self) -> list[str]:
        required = {each.id for each in self.scenario.requests if each.required}
        return [each.id for each in self.unserved if each.id in required]


class Schedule(tuple[Period, ...]):
    """The periods in order, each planned from the one before."""

    @property
    def cost(self) -> Fraction:
        """The total, after the discount."""
        return sum((each.weight * each.cost for each in self), _NOTHING)

    @property
    def carries_all(self) -> bool:
        return not any(each.unserved for each in self)


class CostBound(NamedTuple):
    """No schedule that carries everything costs less, as this period alone needs so much."""

    cost: Fraction
    period: int
    covers: str  # As a plan's `bound_covers`.


class Growth(NamedTuple):
    """The result of the study."""

    scenario: Scenario
    schedule: Schedule
    period_by_period: Schedule
    bound: CostBound | None
    discount: float
    growth: float
    is_same_effort: bool  # Whether `period_by_period` had the effort that `plan` has by default.

    @property
    def runs_out(self) -> Period | None:
        """The first period that the spectrum which is lit today does not serve, if each is planned by itself."""
        return next((each for each in self.period_by_period if each.outgrown_links), None)

    @property
    def runs_out_on(self) -> list[str]:
        """The links of `runs_out`. Those that block a request come first, and then those that were fullest."""
        if (period := self.runs_out) is None:
            return []
        before = self.period_by_period[max(0, period.number - self.period_by_period[0].number - 1)]
        fullest = sorted(period.outgrown_links, key=lambda link: -before.fills.get(link, 0))
        return list(dict.fromkeys((*period.short_links, *fullest)))

    @property
    def falls_short(self) -> Period | None:
        """The first period in which some request finds no room, whatever is bought."""
        return next((each for each in self.schedule if each.short_links), None)

    @property
    def is_optimal(self) -> bool:
        return self.schedule.carries_all and self.schedule.cost <= (self.bound.cost if self.bound else 0)


def schedule_of(
    scenarios: Mapping[int, Scenario], plans: Sequence[Plan], earlier: Earlier, discount: float
) -> Schedule:
    """A transceiver is ordered once. When its channel is released, it serves the next one of its site and mode."""

    def periods() -> Iterator[Period]:
        owned, clients = Transceivers(), set(earlier.clients)
        for at, ((number, scenario), plan) in enumerate(zip(scenarios.items(), plans)):
            carriers, lit = as_carriers(scenario, plan) if plan.trunks else (scenario, plan)
            if not at:
                owned = _in_use(carriers, replace(lit, assignments=tuple(earlier.live.values())))
            orders = _in_use(carriers, lit) - owned
            new = (each for each in plan.assignments if each.trunks and each.id not in clients)
            switched = sum((as_fraction(each.gbps or 0) * len(each.trunks[1:]) for each in new), _NOTHING)
            weight = (1 + as_fraction(discount)) ** -at
            yield Period(number, scenario, plan, weight, orders, switched * as_fraction(scenario.switch_cost))
            owned, clients = owned + orders, {each.id for each in plan.assignments if each.trunks}

    return Schedule(periods())


def _in_use(scenario: Scenario, plan: Plan) -> Transceivers:
    return Counter({(each.site, each.mode): each.count for each in transceivers(scenario, plan, Earlier())})


def as_checked(scenario: Scenario, plan: Plan) -> Scenario:
    """The scenario in which what the plan leaves out is not required. No plan could else be valid, and go on."""
    left_out = {each.id for each in plan.assignments if not each.is_served}
    requests = (replace(each, required=False) if each.id in left_out else each for each in scenario.requests)
    return with_parts(scenario, requests=tuple(requests))
