"""The figures that the reports and the terminal show, worked out once."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.findings.changes import Channel, before_and_after
from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.findings.failures import Failure, failures
from spectrum_planner.findings.link_use import LinkUse, link_uses
from spectrum_planner.findings.lit_routes import LitRoutes
from spectrum_planner.findings.long_routes import LongRoutes
from spectrum_planner.findings.losses import Loss, losses, why_lost
from spectrum_planner.findings.purchases import Purchases
from spectrum_planner.findings.routes import RouteTaken, routes_taken
from spectrum_planner.findings.service import counting_no_costs, in_request_order, is_partial
from spectrum_planner.findings.sharing import SharedProtection
from spectrum_planner.findings.slot_prices import slot_prices
from spectrum_planner.findings.transceivers import Stock, transceivers
from spectrum_planner.findings.trunks import on_one_carrier, with_stated_ways
from spectrum_planner.model.places import NEW, LitPath
from spectrum_planner.model.plan import NO_SPECTRUM, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.model.trunks import trunk_loads
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.problem import Problem, slots_used
from spectrum_planner.routing.allowed import candidate_routes
from spectrum_planner.scenario.carriers import as_carriers, is_groomed, with_requests
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import as_built
from spectrum_planner.verify.earlier import Earlier
from spectrum_planner.words import amount, counted, sentence


class Findings:
    """The figures about one plan of a scenario.

    The dearer ones are worked out when first asked for, so that a summary does not pay for a report.
    """

    def __init__(
        self, scenario: Scenario, plan: Plan, earlier: Earlier | None = None, solved: Outcome | None = None
    ) -> None:
        """`solved` is how the plan came about, if that is at hand. It spares building and pricing the problem again."""
        self.is_groomed = is_groomed(scenario, plan)
        plan = with_stated_ways(scenario, plan) if plan.trunks else plan
        self._solved = None if self.is_groomed or scenario.upgrades else solved
        # For some of the losses. A study finds them, and puts them here.
        self.remedies: Mapping[str, Remedy] = {}
        # `offered` is the scenario as it was given, and `scenario` is the network once the plan is carried out.
        self.offered, self.plan, self.earlier = scenario, plan, earlier or Earlier()
        self.scenario = scenario = as_built(
            after_moves(scenario, (*plan.earlier_moves, *plan.moves)), plan.owned
        )
        self.pairs = list(zip(scenario.requests, in_request_order(scenario, plan)))
        self.unserved = sum(not given.is_served for _, given in self.pairs)
        self.partial = sum(is_partial(scenario, *pair) for pair in self.pairs)
        self.full = len(self.pairs) - self.partial - self.unserved
        self.split = sum(any(len(place.blocks) > 1 for place in given.places) for _, given in self.pairs)
        self.in_slots = sum(request.max_gbps is None for request, _ in self.pairs)
        self.carries_most = bool(plan.carries_most)
        self.has_live_requests = any(
            given.change not in (None, NEW) for given in (*plan.assignments, *plan.trunks)
        )
        self.trunks = trunk_loads(plan)
        # The link LP gives each request a carrier of its own, so its prices do not hold for clients.
        self.has_slot_prices = plan.objective == "profit" and not self.is_groomed

    @cached_property
    def carriers(self) -> "Findings":
        """The findings on what is lit: each trunk is a request there, and the clients are gone."""
        return Findings(*as_carriers(self.offered, self.plan), self.earlier) if self.is_groomed else self

    @property
    def carrier_noun(self) -> str:
        """What a lightpath of this plan belongs to."""
        if not self.trunks:
            return "request"
        return "trunk or request" if any(given.blocks for _, given in self.pairs) else "trunk"

    @cached_property
    def gbps(self) -> tuple[float, float] | None:
        """The Gb/s that the plan carries and that were asked for, or None if no request is in Gb/s."""
        asked = sum(request.max_gbps or 0 for request, _ in self.pairs)
        return (sum(given.gbps or 0 for _, given in self.pairs), asked) if asked else None

    @cached_property
    def links(self) -> list[LinkUse]:
        return link_uses(self.scenario, self.carriers.plan)

    def fullest_links(self, count: int) -> list[LinkUse]:
        lit = (use for use in self.links if not use.is_dark)
        return sorted(lit, key=lambda use: (-use.full, -use.planned))[:count]

    @cached_property
    def purchases(self) -> Purchases:
        return Purchases(self.offered, self.plan)

    @cached_property
    def _as_planned(self) -> Scenario:
        """The scenario in which a live request must be served where the plan has it."""
        requests = (
            request if given.change in (None, NEW) else replace(request, required=True, links=given.links)
            for request, given in self.pairs
        )
        return with_parts(self.scenario, requests=tuple(requests))

    @cached_property
    def problem(self) -> Problem:
        if self._solved and not self.carries_most:
            return self._solved.problem
        if self.is_groomed:  # It only tells what a further trunk would need, whatever that costs.
            alone = with_requests(self.scenario, [self._alone(request) for request, _ in self.pairs])
            return build_problem(alone, 1, candidate_routes(alone), objective="spectrum")
        return build_problem(counting_no_costs(self._as_planned))

    @cached_property
    def transceivers(self) -> list[Stock]:
        return transceivers(self.carriers.scenario, self.carriers.plan, self.earlier)

    @cached_property
    def sharing(self) -> SharedProtection:
        return SharedProtection(self.carriers.scenario, self.carriers.plan)

    @cached_property
    def failures(self) -> list[Failure]:
        return failures(self.carriers.scenario, self.carriers.plan, self.plan)

    @cached_property
    def changes(self) -> tuple[list[Channel], list[Channel]]:
        return before_and_after(self.offered, self.carriers.plan, self.earlier)

    @cached_property
    def slot_prices(self) -> list[float]:
        """What one more slot on each link would add to the profit, or to what is carried if none is stated."""
        has_costs = not self.carries_most and (self.plan.cost or 0) > self.purchases.cost
        if self.is_groomed or not (self.lacks_spectrum or has_costs):
            return [0.0] * len(self.scenario.links)
        known = None if self.carries_most or not self._solved else self._solved.link_prices
        prices = slot_prices(self.problem, known, any(each.required for each in self.scenario.requests))
        return [0.0 if use.is_dark else price for use, price in zip(self.links, prices)]

    @cached_property
    def lacks_spectrum(self) -> bool:
        """Whether some request got less than it asked, and not because of its rules, its reach or its costs."""
        return any(loss.given.reason in (None, NO_SPECTRUM) for loss in self.losses)

    @cached_property
    def baseline_slots(self) -> int | None:
        """The slots that the live requests used. With none, those that first fit needs, or None if it fails."""
        if self.earlier.live:
            return max(
                block.end
                for given in self.earlier.live.values()
                for place in given.places
                for block in place.blocks
            )
        allocation = first_fit(
            all_at_minimum(
                build_problem(self._as_planned, 1, candidate_routes(self.scenario), objective="spectrum")
            )
        )
        used = folding_of(self.scenario).unfolded_count(slots_used(allocation))
        return used if len(allocation) == len(self.pairs) else None

    @cached_property
    def losses(self) -> list[Loss]:
        return losses(self.scenario, self.pairs)

    @cached_property
    def _obstacles(self) -> Obstacles:
        return Obstacles(self.scenario)

    @cached_property
    def routes(self) -> list[RouteTaken]:
        """The routes of the served requests. It is empty for a network that leaves no choice."""
        return (
            routes_taken(self.scenario, self._obstacles.allowed, self.pairs)
            if self.scenario.network.has_loops
            else []
        )

    @cached_property
    def long_routes(self) -> LongRoutes:
        return LongRoutes(BuildContext(self.carriers.scenario), self.carriers.plan, self.pairs)

    def route_length(self, length: float) -> str:
        if self.scenario.network.has_km:
            return f"{length:,.0f} km" if length >= 100 else f"{length:.3g} km"
        return f"{round(length, 1):g} hop{'s' * (round(length, 1) != 1)}"

    def obstacle(self, request: Request, given: Assignment) -> str:
        """What keeps an unserved request out even on an empty network, if there is more to say than its reason."""
        return self._obstacles.against(self._alone(request), given.reason)

    def _alone(self, request: Request) -> Request:
        return on_one_carrier(self.scenario, request) if self.scenario.is_client(request) else request

    @cached_property
    def margins(self) -> list[tuple[str, LitPath]]:
        """The lightpaths that have a margin, each with its request's id, the thinnest first."""
        every = (
            (given.id, path)
            for _, given in self.carriers.pairs
            if given.transceiver_mode
            for path in given.paths
        )
        return sorted(
            (each for each in every if each[1].margin_db is not None), key=lambda each: each[1].margin_db or 0
        )

    def why(self, loss: Loss) -> str:
        if cause := self.obstacle(loss.request, loss.given):
            return sentence(cause)
        loss = loss._replace(request=self._alone(loss.request))
        return why_lost(loss, self.scenario, self.problem, self.links, self.slot_prices, self._lit_routes)

    @cached_property
    def _lit_routes(self) -> LitRoutes:
        return LitRoutes(self.scenario)

    def spectrum_saving(self) -> str:
        """A phrase that says how much spectrum the plan frees against its baseline."""
        baseline = self.baseline_slots
        if baseline is None:
            return "first fit cannot carry them all"
        freed = baseline - (self.plan.slots_used or 0)
        size = f"{counted(abs(freed), 'slot')} ({amount(abs(freed) * self.scenario.slot_ghz)} GHz)"
        return f"{size} {'more than' if freed < 0 else 'freed against'} {self.baseline_name}'s {baseline}"

    @property
    def baseline_name(self) -> str:
        return "the earlier plan" if self.earlier.live else "first fit"

    @cached_property
    def widths(self) -> list[int]:
        return sorted(given.slots for _, given in self.pairs)
