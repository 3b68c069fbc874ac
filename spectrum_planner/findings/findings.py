"""The figures that the reports and the terminal show, worked out once."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.algorithms.bounds.link_lp import link_lp
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.greedy.occupancy import runs
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.findings.service import in_request_order, is_partial
from spectrum_planner.model.plan import NO_ROUTE, OUT_OF_REACH, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.problem.build import build_problem
from spectrum_planner.problem.problem import Problem, slots_used
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, counted


class LinkUse(NamedTuple):
    id: str
    planned: int
    reserved: int
    guards: int
    free: int
    widest_hole: int

    @property
    def full(self) -> float:
        return 1 - self.free / (self.planned + self.reserved + self.guards + self.free)


class Loss(NamedTuple):
    request: Request
    given: Assignment
    profit: float


class Facts:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.plan = scenario, plan
        self.pairs = list(zip(scenario.requests, in_request_order(scenario, plan)))
        self.unserved = sum(not given.blocks for _, given in self.pairs)
        self.partial = sum(is_partial(scenario, *pair) for pair in self.pairs)
        self.full = len(self.pairs) - self.partial - self.unserved
        self.split = sum(len(given.blocks) > 1 for _, given in self.pairs)

    @cached_property
    def gbps(self) -> tuple[float, float] | None:
        """Carried and asked, if any request is in Gb/s."""
        asked = sum(request.max_gbps or 0 for request, _ in self.pairs)
        return (sum(given.gbps or 0 for _, given in self.pairs), asked) if asked else None

    @cached_property
    def links(self) -> list[LinkUse]:
        scenario, numbers = self.scenario, self.scenario.network.link_number
        planned, reserved = [0] * len(numbers), [0] * len(numbers)
        for hold in scenario.holds:
            for link in hold.links:
                reserved[link] |= ((1 << hold.slots) - 1) << hold.first_slot
        for _, given in self.pairs:
            mask = sum(((1 << block.slots) - 1) << block.first_slot for block in given.blocks)
            for name in given.links:
                planned[numbers[name]] |= mask
        return [
            _link_use(link.id, planned[at], reserved[at], scenario) for at, link in enumerate(scenario.links)
        ]

    def fullest_links(self, count: int) -> list[LinkUse]:
        return sorted(self.links, key=lambda use: (use.free, -use.planned))[:count]

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.scenario)

    @cached_property
    def slot_prices(self) -> list[float]:
        """What one more slot on each link adds to the link LP."""
        prices = link_lp(self.problem, Budget(deadline=10)).prices * float(self.problem.worth)
        return [price for _, price in sorted(zip(self.problem.link_numbers, prices.tolist()))]

    @cached_property
    def first_fit_slots(self) -> int | None:
        """The slots that first fit needs for every request at its minimum, or None if it fails."""
        allocation = first_fit(all_at_minimum(self.problem))
        return slots_used(allocation) if len(allocation) == len(self.pairs) else None

    @cached_property
    def losses(self) -> list[Loss]:
        """The requests that got less than they asked for, the largest loss first."""
        losses = [
            Loss(request, given, request.profit * self.asked(request) - given.profit)
            for request, given in self.pairs
            if not given.blocks or is_partial(self.scenario, request, given)
        ]
        return sorted(losses, key=lambda loss: -loss.profit)

    def asked(self, request: Request) -> float:
        return request.max_gbps or min(request.max_slots or 0, self.scenario.slots)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {request.id: row for row, request in enumerate(self.scenario.requests)}

    def why(self, loss: Loss) -> str:
        if loss.given.reason in (NO_ROUTE, OUT_OF_REACH):
            return "No route" if loss.given.reason == NO_ROUTE else "Out of reach of every mode"
        options = self.problem.options[self._rows[loss.request.id]]
        if not options:
            return "Wider than the band"
        numbers = self.scenario.network.link_number
        route = [numbers[name] for name in loss.given.links] or options[0].route
        link = min(route, key=lambda link: (self.links[link].widest_hole, -self.slot_prices[link]))
        use, needed = self.links[link], options[0].step if loss.given.blocks else options[0].least
        if not use.free:
            return f"Full: {use.id}"
        if use.widest_hole < needed:
            return f"Widest hole {use.widest_hole}: {use.id}"
        return f"Holes do not line up; tightest: {use.id}"

    def spectrum_saving(self) -> str:
        baseline = self.first_fit_slots
        if baseline is None:
            return "first fit cannot carry them all"
        freed = baseline - (self.plan.slots_used or 0)
        ghz = amount(freed * self.scenario.slot_ghz)
        return f"{counted(freed, 'slot')} ({ghz} GHz) freed against first fit's {baseline}"

    @cached_property
    def widths(self) -> list[int]:
        return sorted(given.slots for _, given in self.pairs)


def jain_index(shares: Sequence[float]) -> float:
    """1 when all are equal, and 1/n when one has everything."""
    squares = sum(share * share for share in shares)
    return sum(shares) ** 2 / (len(shares) * squares) if squares else 1.0


def _link_use(name: str, planned: int, reserved: int, scenario: Scenario) -> LinkUse:
    guard, slots = scenario.guard_slots, scenario.slots
    gaps = runs(((1 << slots) - 1) & ~(planned | reserved))
    holes = [max(0, size - guard * ((first > 0) + (first + size < slots))) for first, size in gaps]
    used = planned.bit_count(), reserved.bit_count()
    return LinkUse(name, *used, slots - sum(used) - sum(holes), sum(holes), max(holes, default=0))
