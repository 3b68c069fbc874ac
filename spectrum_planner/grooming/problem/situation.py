"""What is live, what is still to decide, and what a plan is judged by."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from spectrum_planner.earlier.reading import EarlierPlan
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import WORKING
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import SHARED, Request
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.scenario.carriers import request_of
from spectrum_planner.scenario.movable import after_moves, holding
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import owning
from spectrum_planner.verify.earlier import Earlier


class Situation:
    def __init__(self, scenario: Scenario, earlier: Earlier | None, options: Options) -> None:
        self.scenario, self.options, self.has_start = scenario, options, earlier is not None
        self.earlier = earlier = earlier or Earlier(EarlierPlan())
        self.requests = {request.id: request for request in scenario.requests}
        self.modes = {mode.name: mode for mode in scenario.modes}
        self.ungroomed = [each for each in scenario.requests if not scenario.is_client(each)]
        self.new_clients = [
            each for each in scenario.requests if scenario.is_client(each) and each.id not in earlier.clients
        ]
        self.for_cost = options.objective == "cost"
        self.has_costs = scenario.has_costs or bool(scenario.switch_cost)
        # Where no request states a profit, what is carried comes before what it costs.
        self.carries_most = not self.for_cost and self.has_costs and not scenario.states_profit

    @cached_property
    def open_spectrum(self) -> Scenario:
        """The scenario with all that reserved which no plan can give a new trunk, and the upgrades still on offer."""
        today = owning(after_moves(self.scenario, self.earlier.plan.made), self.earlier.plan.upgrades)
        if self.options.max_moves:
            return with_parts(today, holds=tuple(hold for hold in today.holds if not hold.row.movable))
        return holding(today, map(self.unshared, self.earlier.live.values()))

    @cached_property
    def context(self) -> BuildContext:
        return BuildContext(self.open_spectrum)

    @cached_property
    def live_trunks(self) -> list[Request]:
        clients = defaultdict(list)
        for name, chain in self.earlier.clients.items():
            for trunk in chain:
                clients[trunk].append(self.requests[name])
        trunks = self.earlier.trunks.values()
        return [
            request_of(each, self.modes[each.transceiver_mode or ""], clients[each.id]) for each in trunks
        ]

    def unshared(self, given: Assignment) -> Assignment:
        """Without a protection lightpath that others may overlap."""
        request = self.earlier.trunks.get(given.id) or self.requests[given.id]
        return (
            replace(given, lightpaths=tuple(given.in_role(WORKING)))
            if request.protection == SHARED
            else given
        )

    def start(self, with_trunks: bool = True) -> Plan | None:
        """The carriers that stay, as the earlier plan for the planner."""
        if not self.has_start:
            return None
        live = (given for name, given in self.earlier.live.items() if with_trunks or name in self.requests)
        return Plan(
            scenario=self.scenario.name,
            mode=self.options.mode,
            objective=self.options.objective,
            algorithm="",
            profit=0,
            bound=0,
            optimal=False,
            seconds=0,
            assignments=tuple(live),
            earlier_moves=self.earlier.plan.made,
            upgrades=self.earlier.plan.upgrades,
        )

    def net_cost(self, plan: Plan) -> Fraction:
        """Its cost, less any income that the objective counts."""
        return as_fraction(plan.cost or 0) if self.for_cost else -as_fraction(plan.profit)

    def merit(self, plan: Plan) -> tuple[Fraction, ...]:
        """The larger, the better."""
        cost = as_fraction(plan.cost or 0)
        if self.for_cost:
            return (-cost,)
        return (carried(plan), -cost) if self.carries_most else (as_fraction(plan.profit),)


def carried(plan: Plan) -> Fraction:
    """The Gb/s of the requests in Gb/s, and the slots of the others."""
    return sum((as_fraction(given.gbps or given.slots) for given in plan.assignments), Fraction(0))
