"""Plan one period, live from the one before: everything at the least cost, or else as much as fits."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.algorithms.runtime.budget import Clock, Progress
from spectrum_planner.errors import InputError, RequiredNotServed, held_back
from spectrum_planner.findings.growth import as_checked
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_SPECTRUM, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.interrupts import catching_interrupts
from spectrum_planner.planning.most_carried import MostCarried
from spectrum_planner.planning.options import Options
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.solving import planner_for
from spectrum_planner.study.growth.restating import restated
from spectrum_planner.study.growth.saved_plans import SavedPlans, name_of
from spectrum_planner.verify.checker import check
from spectrum_planner.verify.earlier import Earlier, earlier_of

_LEAST_SECONDS = 0.05
_PRECEDENCE = 1_000  # Where not all required requests fit, each counts so many times.


class Ask(NamedTuple):
    """How one period is to be planned."""

    prices: Mapping[str, Fraction] = {}  # For some upgrades, the part of their cost that is to count.
    is_brief: bool = False
    may_move: bool = True
    is_short: bool = False  # An earlier period had no room for some of these requests.


class PeriodPlanner:
    """Ctrl-C raises KeyboardInterrupt, as a plan that was cut short must not be saved."""

    def __init__(self, options: Options, saved: SavedPlans, progress: Progress | None = None) -> None:
        """The time limit of the `options` is for all plans together."""
        self._options, self._saved, self._progress, self._clock = options, saved, progress, Clock()
        self._deadline = math.inf

    def plan(self, scenario: Scenario, start: Plan | None, ask: Ask, share: float) -> Plan:
        """A verified plan at the true prices. It may take this `share` of the time that is left."""
        options = replace(
            self._options, is_brief=ask.is_brief, max_moves=self._options.max_moves * ask.may_move
        )
        name = name_of(scenario, start, options, sorted(ask.prices.items()), ask.is_short)
        if (plan := self._saved.get(name)) is not None and not _faults(scenario, plan, start):
            return replace(plan, warnings=scenario.warnings)
        if options.time_limit:
            self._deadline = self._clock.now() + share * (options.time_limit - self._clock.now())
        plan = self._planned(scenario, start, options, ask)
        if faults := _faults(scenario, plan, start):
            raise RuntimeError(f"Spectrum Planner made an invalid plan. Please report this. {faults[:5]}")
        self._saved.put(name, plan)
        return plan

    def _planned(self, scenario: Scenario, start: Plan | None, options: Options, ask: Ask) -> Plan:
        priced, earlier = _at_prices(scenario, ask.prices), earlier_of(scenario, start) if start else None
        if not ask.is_short:
            with suppress(RequiredNotServed):
                # At the true prices, this is the very run of `plan --objective cost --from`.
                plan = self._solved(priced, start, options)
                return restated(scenario, plan, earlier) if ask.prices else plan
        plan = self._most_carried(priced, start, options, earlier or Earlier())
        left_out = tuple(each for each in plan.assignments if not each.is_served)
        if left_out and all(each.reason != NO_SPECTRUM for each in left_out):
            # The band is not what they lack, so the search for the least cost can take the others.
            with suppress(RequiredNotServed):
                rest = self._solved(_without(priced, {each.id for each in left_out}), start, options)
                plan = replace(rest, assignments=(*rest.assignments, *left_out))
        return restated(scenario, plan, earlier)

    def _most_carried(
        self, scenario: Scenario, start: Plan | None, options: Options, earlier: Earlier
    ) -> Plan:
        """The most profit, with costs so small that they keep no request out."""
        least = min((each.profit for each in scenario.requests if each.profit), default=1)
        requests = [
            replace(
                _at_minimum(scenario, each, earlier.live.get(each.id)),
                profit=float(each.profit or least / 10),
            )
            for each in scenario.requests
        ]

        def solved() -> Plan:
            narrowed = with_parts(scenario, requests=tuple(requests), switch_cost=0)
            return self._solved(MostCarried(narrowed).scenario, start, replace(options, objective="profit"))

        with suppress(RequiredNotServed):
            return solved()
        requests = [
            replace(each, required=False, profit=each.profit * _PRECEDENCE) if each.required else each
            for each in requests
        ]
        return solved()

    def _solved(self, scenario: Scenario, start: Plan | None, options: Options) -> Plan:
        if options.time_limit:
            options = replace(options, time_limit=max(_LEAST_SECONDS, self._deadline - self._clock.now()))
        try:
            # The study has warned of the first earlier plan, and it makes the others itself.
            with held_back(), catching_interrupts(self._clock):
                return planner_for(scenario, self._progress, None, start, self._clock).plan(options)
        finally:
            if self._clock.interrupted:
                raise KeyboardInterrupt


def _faults(scenario: Scenario, plan: Plan, start: Plan | None) -> list[str]:
    try:
        return check(as_checked(scenario, plan), plan, start)
    except InputError as error:
        return list(error.faults)


def _at_prices(scenario: Scenario, prices: Mapping[str, Fraction]) -> Scenario:
    upgrades = (
        replace(each, cost=float(as_fraction(each.cost) * prices[each.id])) if each.id in prices else each
        for each in scenario.upgrades
    )
    return with_parts(scenario, upgrades=tuple(upgrades))


def _without(scenario: Scenario, ids: Collection[str]) -> Scenario:
    return with_parts(scenario, requests=tuple(each for each in scenario.requests if each.id not in ids))


def _at_minimum(scenario: Scenario, request: Request, live: Assignment | None) -> Request:
    """The request with no more than it needs or has, so that it takes no room from later ones."""
    if request.max_slots:
        least = math.ceil((request.min_slots or 1) / request.step) * request.step
        return replace(request, max_slots=live.slots if live else least)
    one_carrier = min(request.max_gbps or 0, *(mode.gbps for mode in scenario.modes))
    return replace(request, max_gbps=live.gbps if live else request.min_gbps or one_carrier)
