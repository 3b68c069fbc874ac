"""Make several schedules, and keep the one that carries most, and then costs least.

1. Period by period: each plan costs least by itself. The result is therefore never worse than this.
2. Buying late: the fullest later period is planned first, as a *target*. The periods before it count the target's
   upgrades only at what it costs to buy them sooner. So they buy those rather than others, and only when they must.
3. Following a target: each request takes the place that the target has for it. That buys sooner, but leaves no
   detour or gap that a later period must pay for. If some requests leave before the target's period, a second
   target has places for those too.

A small study plans a new target after each period, and so has many schedules of the third kind. A large one plans
one, from the last period that buys nothing.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from spectrum_planner.findings.growth import CostBound, Schedule, as_checked, schedule_of
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_SPECTRUM, Plan
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.study.growth.period_planner import Ask, PeriodPlanner
from spectrum_planner.study.growth.restating import restated
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import Earlier, earlier_of

_SMALL = 400  # Periods times the requests of the fullest.
_MOST_AT_FULL_EFFORT = 500  # Requests. With more, each choice among upgrades would take a minute.
_LEAST_PRICE = Fraction(1, 100)  # With no discount, this still keeps a purchase from being made too soon.


class LookAhead:
    """`bound` is the best that its plans prove. `is_brief` says that even those of `period_by_period` are brief."""

    def __init__(
        self,
        scenarios: Mapping[int, Scenario],
        start: Plan | None,
        discount: float,
        planner: PeriodPlanner,
        report: Callable[[str, float], None],
    ) -> None:
        """`report` is told what is being planned, and the part of the study that is done."""
        self._by_number, self._start, self._discount = scenarios, start, discount
        self._numbers, self._scenarios = list(scenarios), list(scenarios.values())
        self._planner, self._report = planner, report
        self._earlier = earlier_of(self._scenarios[0], start) if start else Earlier()
        self._count = len(scenarios)
        most = max(len(each.requests) for each in self._scenarios)
        self._is_small = self._count * most <= _SMALL
        self.is_brief = most > _MOST_AT_FULL_EFFORT and bool(self._scenarios[0].upgrades) and self._count > 1
        self._made, self._expected = 0, 2 * self._count + (self._count - 1 if self._is_small else 1)
        self.bound: CostBound | None = None

    def period_by_period(self) -> Schedule:
        plans: list[Plan] = []
        while len(plans) < self._count:
            plans.append(self._planned("Period by period", len(plans), plans, Ask(is_brief=self.is_brief)))
        return self._schedule(plans)

    def best(self, period_by_period: Schedule) -> Schedule:
        if self._count == 1 or self._is_least(period_by_period):
            return period_by_period
        is_outgrown = (bool(each.plan.upgrades or each.unserved) for each in period_by_period)
        first = 0 if self._is_small else next((at for at, each in enumerate(is_outgrown) if each), 0)
        plans, schedules = [each.plan for each in period_by_period[:first]], [period_by_period]
        self._expected -= first
        target, target_at, brief = None, 0, Ask(is_brief=True, may_move=False)
        while (at := len(plans)) < self._count:
            if at + 1 < self._count and (self._is_small or at >= target_at):
                target_at = max(range(at + 1, self._count), key=lambda each: (self._load(each), each))
                ask = brief._replace(is_brief=not (self._is_small and not plans))
                target = self._planned("Looking ahead", target_at, plans, ask)
                if self._is_least(period_by_period):
                    return period_by_period
                schedules.append(self._following(plans, target, target_at))
                if together := self._together(at, target_at):
                    self._expected += 1
                    wider = self._planned("Looking ahead", target_at, plans, brief, together)
                    schedules.append(self._following(plans, wider, target_at))
            if _rank(self._schedule(plans)) > min(map(_rank, schedules)):
                return min(schedules, key=_rank)  # The remaining periods could only make it worse.
            plans.append(self._buying_late(plans, target, target_at))
        return min([*schedules, self._schedule(plans)], key=_rank)

    def _together(self, first: int, last: int) -> Scenario | None:
        """The requests of all these periods in one scenario. None if the last period has them all."""
        scenarios = self._scenarios[first : last + 1]
        requests = tuple({each.id: each for scenario in scenarios for each in scenario.requests}.values())
        has_more = len(requests) > len(scenarios[-1].requests)
        return with_parts(scenarios[-1], requests=requests) if has_more else None

    def _buying_late(self, plans: Sequence[Plan], target: Plan | None, target_at: int) -> Plan:
        at, owned = len(plans), plans[-1].owned if plans else self._earlier.plan.upgrades
        price = max(_LEAST_PRICE, round(1 - self._weight(target_at) / self._weight(at), 2))
        later = target.upgrades if target and at < target_at else None
        prices = {name: price for name in later or () if name not in owned}
        # With no prices, this is the ask of `period_by_period`, whose plan may be at hand.
        return self._planned("Buying late", at, plans, Ask(prices, is_brief=self.is_brief or bool(prices)))

    def _following(self, before: Sequence[Plan], target: Plan, target_at: int) -> Schedule:
        plans = list(before)
        while len(plans) < self._count:
            taken = self._taken_from(target, plans) if len(plans) <= target_at else None
            plans.append(taken or self._buying_late(plans, target, target_at))
        return self._schedule(plans)

    def _taken_from(self, target: Plan, plans: Sequence[Plan]) -> Plan | None:
        """The next period with the target's places, unless it has other requests or channels that are elsewhere."""
        scenario, start = self._scenarios[len(plans)], plans[-1] if plans else self._start
        if not {each.id for each in scenario.requests} <= {each.id for each in target.assignments}:
            return None
        earlier = earlier_of(scenario, start) if start else None
        plan = restated(scenario, replace(target, max_moves=0) if start else target, earlier)
        return None if faults_after(as_checked(scenario, plan), plan, earlier) else plan

    def _planned(
        self, stage: str, at: int, plans: Sequence[Plan], ask: Ask, instead: Scenario | None = None
    ) -> Plan:
        """The period `at`, or another scenario `instead` of it, live from the last of these plans."""
        left = max(self._expected - self._made, 1)
        self._report(f"{stage}: period {self._numbers[at]}", self._made / (self._made + left))
        self._made += 1
        scenario, start = instead or self._scenarios[at], plans[-1] if plans else self._start
        wanted = {each.id for each in scenario.requests}
        is_short = bool(plans) and any(
            each.reason == NO_SPECTRUM and each.id in wanted for each in plans[-1].assignments
        )
        plan = self._planner.plan(scenario, start, ask._replace(is_short=is_short), 1 / left)
        is_from_scratch = start is None and not any(each.movable for each in scenario.reserved)
        if is_from_scratch and instead is None and plan.cost_bound:
            # Whatever came before, all that this period uses has been paid for by its end.
            cost = as_fraction(plan.cost_bound) * self._weight(at)
            if self.bound is None or cost > self.bound.cost:
                self.bound = CostBound(cost, self._numbers[at], plan.bound_covers)
        return plan

    def _is_least(self, schedule: Schedule) -> bool:
        return schedule.carries_all and schedule.cost <= (self.bound.cost if self.bound else 0)

    def _load(self, at: int) -> float:
        """Roughly, in slots."""
        scenario = self._scenarios[at]
        slots_a_gbps = min((mode.slots / mode.gbps for mode in scenario.modes), default=0)
        sizes = (
            (each.min_slots or (each.min_gbps or 1) * slots_a_gbps) * (1 + each.is_protected)
            for each in scenario.requests
        )
        return sum(sizes)

    def _weight(self, at: int) -> Fraction:
        return (1 + as_fraction(self._discount)) ** -at

    def _schedule(self, plans: Sequence[Plan]) -> Schedule:
        return schedule_of(self._by_number, plans, self._earlier, self._discount)


def _rank(schedule: Schedule) -> tuple[float, ...]:
    """The lower the better: what is left out, then the cost, and then how soon that is spent."""
    lost = [
        request.profit * (request.min_slots or request.min_gbps or 1)
        for period in schedule
        for request, given in zip(period.scenario.requests, period.plan.assignments)
        if not given.is_served
    ]
    required = sum(len(each.unserved_required) for each in schedule)
    soon = sum(accumulate(each.cost for each in schedule))
    return required, round(sum(lost), 9), len(lost), float(schedule.cost), float(soon)
