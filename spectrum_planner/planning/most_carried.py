"""Where no request states a profit, a plan carries the most that it can, at the least cost.

The planner is given costs so small that all of them together weigh less than the least step in what is carried.
Its most profitable plan is then the one that is wanted, and only has to be priced again at the true costs.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from spectrum_planner.algorithms.outcome import Outcome, ProfitNote
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Plan, scope
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import full_income, income, outlay, totalled
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.words import amount


def carries_most(scenario: Scenario, objective: str) -> bool:
    """With no costs, the most profit at 1 for each Gb/s or slot is the same thing."""
    in_gbps = any(request.max_gbps for request in scenario.requests)
    return objective == "profit" and in_gbps and not scenario.states_profit and scenario.has_costs


def carrying_note(scenario: Scenario, plan: Plan, carried: Fraction, most: Fraction) -> str:
    """What the plan carries, and the `most` that any plan can."""
    unit = "Gb/s" if all(request.max_gbps for request in scenario.requests) else "Gb/s and slots together"
    limit = "more" if most == carried else f"over {amount(float(most))}"
    return (
        "No request states a profit, so the plan carries the most that it can, at the least cost. "
        f"It carries {amount(float(carried))} {unit}, and no plan carries {limit}{scope(plan)}."
    )


class MostCarried:
    def __init__(self, scenario: Scenario) -> None:
        self._true, self._context = scenario, BuildContext(scenario, "spectrum")
        self._step = self._context.valuation.worth  # Every amount that can be carried is a multiple of this.
        # A power of ten, so that the small costs are exact decimals.
        self._scale = Fraction(1, 10 ** len(str(int(2 * self._most_cost / self._step))))
        modes, upgrades = (
            tuple(replace(each, cost=float(as_fraction(each.cost) * self._scale)) for each in table)
            for table in (scenario.modes, scenario.upgrades)
        )
        self.scenario = with_parts(scenario, modes=modes, upgrades=upgrades)

    def priced(self, plan: Plan, outcome: Outcome) -> Plan:
        """The plan at the true costs. Its bound covers the plans that carry at least as much."""
        incomes = [
            income(each, given.gbps or given.slots)
            for each, given in zip(self._true.requests, plan.assignments)
        ]
        assignments = tuple(
            replace(given, profit=as_number(earned - outlay(self._true, request, given.paths)))
            for earned, request, given in zip(incomes, self._true.requests, plan.assignments)
        )
        plan = totalled(self._true, replace(plan, assignments=assignments))
        carried = sum(incomes, Fraction(0))
        limit = outcome.problem.profit(outcome.problem.everything if outcome.bound is None else outcome.bound)
        most = max(carried, (limit + self._most_cost * self._scale) // self._step * self._step)
        bound = self._most_profit(plan, carried, most)
        if most == carried:  # No plan carries more, so all that the limit leaves open is a lower cost.
            bound = min(bound, carried - (carried - limit) / self._scale)
        note = carrying_note(self._true, plan, carried, most)
        notes = (each for each in plan.notes if not isinstance(each, ProfitNote))
        return replace(plan, bound=as_number(bound), carries_most=True, notes=(note, *notes))

    @cached_property
    def _most_cost(self) -> Fraction:
        """No plan costs more. A live request may have one carrier more than it needs."""
        total = sum((as_fraction(each.cost) for each in self._true.upgrades), Fraction(0))
        segments = 1 + len(self._context.regenerator_sites)
        for (gbps, is_protected), count in Counter(
            (each.max_gbps, each.is_protected) for each in self._true.requests if each.max_gbps
        ).items():
            dearest = max(
                2 * as_fraction(mode.cost) * int(gbps // mode.gbps + 1) for mode in self._true.modes
            )
            total += count * dearest * segments * (1 + is_protected)
        return total

    def _most_profit(self, plan: Plan, least: Fraction, most: Fraction) -> Fraction:
        """A limit on the profit of carrying from `least` to `most`, if the cheapest Gb/s could be had first."""
        offers = []
        for request, given in zip(self._true.requests, plan.assignments):
            if (cost := self._cost_of_one(request)) is not None:
                routes = 1 if given.reason == LEFT_UNPROTECTED else request.equipped_routes
                offers.append((1 - routes * cost, full_income(request)))
        profit = taken = Fraction(0)
        for margin, size in sorted(offers, reverse=True):
            part = max(Fraction(0), min(size, (most if margin > 0 else least) - taken))
            profit, taken = profit + margin * part, taken + part
        return profit

    def _cost_of_one(self, request: Request) -> Fraction | None:
        """The least that one Gb/s of a request can cost on one route, or None if no mode reaches."""
        if not request.max_gbps:
            return Fraction(0)
        context, route_set = self._context, self._context.allowed.route_set(request)
        anywhere = context.may_regenerate(request) or bool(request.via)
        modes = (
            self._true.modes[mode]
            for mode in context.modes.usable(request)
            if anywhere or context.finder.shortest(context.modes.narrowed(route_set, mode))
        )
        return min(
            (2 * as_fraction(mode.cost) / as_fraction(min(mode.gbps, request.max_gbps)) for mode in modes),
            default=None,
        )
