"""Fit every request under free routing, or with shared protection.

Prices prove what cannot be done, and eviction does the rest.
"""

from spectrum_planner.algorithms.eviction.evictor import Evictor
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.pricing.congestion_lp import Bottleneck, Congestion, price_congestion
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.conflicts import Conflict
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem, slots_used


class FreeRoutingFit:
    def __init__(self, problem: Problem, budget: Budget, priced: Congestion | None = None) -> None:
        """Price the links if they are not `priced` yet, and make a first plan.

        Every request with options must be required, at one width.
        """
        budget.report("Pricing the links")
        self._problem = problem
        self.fewest_slots, self._prices, listed, bottleneck = priced or price_congestion(problem, budget)
        if problem.unlisted:
            # The plan must be one of the given problem, which lacks the options that prices added.
            listed = listed.mapped(
                lambda request, option: option if option.number <= _last_number(problem, request) else None
            )
        self._evictor: Evictor | None = None
        longest_first = sorted(
            problem.active,
            key=lambda each: -len(listed.options[each][0].links) * listed.options[each][0].least,
        )
        self.closest = first_fit(listed, longest_first)
        self.conflict = _fits_nowhere(problem, self.closest, budget)
        if self.fewest_slots > problem.slots and not self.conflict:
            self.conflict = _conflict_of(problem, bottleneck) if bottleneck else Conflict(problem.active)

    def fit(self, slots: int, work: float, budget: Budget) -> Allocation | None:
        """Search on until all requests fit in `slots`, and return the narrowest plan of them all, if any."""
        if len(self.closest) < len(self._problem.active) or slots_used(self.closest) > slots:
            whole = {request: given for request, given in self.closest.items() if not given.splits}
            self._evictor = self._evictor or Evictor(self._problem, self._prices, whole, budget)
            found = self._evictor.run(slots, work, budget) or self._evictor.closest()
            self.closest = max(self.closest, found, key=lambda plan: (len(plan), -slots_used(plan)))
        return self.closest if len(self.closest) == len(self._problem.active) else None


def _last_number(problem: Problem, request: int) -> int:
    return max((each.number for each in problem.options[request]), default=-1)


def _fits_nowhere(problem: Problem, placed: Allocation, budget: Budget) -> Conflict | None:
    """A request for which reserved spectrum leaves no room on any route, even if it is alone."""
    left_out = [
        request
        for request in problem.active
        # The search for a route with room does not know what a shared lightpath may overlap.
        if request not in placed
        and request not in problem.unlisted
        and not problem.options[request][0].called_by
    ]
    if not (left_out and problem.is_cut_up and problem.free_routing):
        return None
    from spectrum_planner.algorithms.routing.routes_with_room import RoutesWithRoom

    with_room = RoutesWithRoom(problem, budget)
    fitting = {request for request, _ in with_room.find(left_out, {}, Spectrum(problem))} | with_room.gave_up
    for request in left_out:
        if request not in fitting and not first_fit(problem, [request]):
            return Conflict([request])
    return None


def _conflict_of(problem: Problem, bottleneck: Bottleneck) -> Conflict:
    if len(bottleneck.links) > 1 or problem.is_coupled:
        return Conflict(*bottleneck)
    need = sum(
        min(each.least for each in problem.options[request]) + problem.guard
        for request in bottleneck.requests
    )
    have = problem.free_slots[bottleneck.links[0]]
    return (
        Conflict(*bottleneck, need - problem.guard, max(0, have - problem.guard))
        if need > have
        else Conflict(*bottleneck)
    )
