"""Carry every required request at its least width: a plan, a proof that there is none, or neither."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.exact.solver import Solved
from spectrum_planner.algorithms.greedy.balancing import balanced_options
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.planning.feasibility.conflicts import (
    Conflict,
    NotFitted,
    plain_conflict,
    priced_conflict,
)
from spectrum_planner.problem.dedicated import Dedicated, dedicated
from spectrum_planner.problem.line.classes import places_any_widths
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from spectrum_planner.algorithms.packing.packer import Packer
    from spectrum_planner.algorithms.search.improve import Fitter
    from spectrum_planner.planning.feasibility.free_routing import FreeRoutingFit


FULL_ROUNDS, _ROUNDS_BEFORE_MOVING = 10, 4
_TINY = 12  # CP-SAT settles so few requests at once, which spares compiling the packer.
_MOST_PACKED = 3_000
_FEW_EXACT, _MOST_EXACT = 200, 3_000  # Options: CP-SAT tries few at once, and more only late.
_FIRST_NODES, _FIRST_MOVES, _FIRST_EXACT, _FIRST_EVICTING = 10_000, 4_000, 0.02, 300_000


def required_only(problem: Problem) -> Problem:
    """The problem of just fitting the required requests, each at its least width and for no value.

    In a contiguous plan each route keeps only its narrowest mode.
    """

    def narrowest(request: int, option: Option) -> Option | None:
        if request not in problem.required:
            return None
        alternatives = (each for each in problem.options[request] if each.covers(option))
        if (
            problem.contiguous
            and option.is_single
            and min(alternatives, key=lambda each: each.least).number != option.number
        ):
            return None
        return option.at_minimum()

    unlisted = {
        request: unlisted.at_minimum()
        for request, unlisted in problem.unlisted.items()
        if request in problem.required
    }
    return replace(problem.mapped(narrowest), unlisted=unlisted)


class FeasibilitySearch:
    """Looks for a plan that serves all required requests, or for a proof that there is none.

    It tries ever harder, a round at a time, until it has an `allocation` or a `conflict`.
    """

    def __init__(self, problem: Problem, head_start: Allocation | None = None) -> None:
        """`head_start` places some of the requests, at their least widths."""
        self.problem = required_only(problem)
        self.allocation: Allocation | None = None
        self.conflict: Conflict | None = None
        self._closest = head_start or {}
        self._packer: Packer | None = None
        self._fitter: tuple[Fitter, Dedicated] | None = None
        self._free_routing_fit: FreeRoutingFit | None = None
        self.rounds = 0

    @property
    def settled(self) -> bool:
        return self.allocation is not None or self.conflict is not None

    def work(self, budget: Budget, rounds: float) -> "FeasibilitySearch":
        """Go on until the question is settled, round number `rounds` is done, or the budget ends.

        Round 0 is quick and always runs. Each later one takes twice as long as the last.
        """
        if not all(self.problem.options[request] for request in self.problem.required):
            # No option of some request is known, though one may exist. So there can be a proof, but no plan.
            self.conflict = plain_conflict(self.problem)
            self._closest = self._closest or first_fit(self.problem)
            return self
        while not self.settled and self.rounds <= rounds and not (self.rounds and budget.over):
            with suppress(NotCompiled):
                if self.rounds:
                    self._try_hard(2 ** (self.rounds - 1), budget)
                else:
                    self._try_quickly(budget)
            self.rounds += 1
        return self

    def result(self, budget: Budget) -> Allocation:
        """The plan that was found. Otherwise raises NotFitted, with any conflict cut down to few requests."""
        if self.allocation is not None:
            return self.allocation
        left_out = [request for request in sorted(self.problem.required) if request not in self._closest]
        raise NotFitted(self.problem, self.conflict and shrunk(self.problem, self.conflict, budget), left_out)

    def _try_quickly(self, budget: Budget) -> None:
        problem = self.problem
        self.conflict = plain_conflict(problem)
        if self.conflict is None and places_any_widths(problem):
            self.allocation = place_widths(
                problem, {request: each.least for request, each in problem.every_option()}
            )
        elif self.conflict is None:
            self._closest = max(packed_greedily(problem, budget), self._closest, key=len)
            if len(self._closest) == len(problem.required):
                self.allocation = self._closest
            elif (problem.free_routing or problem.has_sharing) and not problem.live:
                self._price_routes(budget.share(0.3))
            elif problem.has_choices and not (problem.free_routing or problem.has_sharing):
                self.conflict = priced_conflict(problem, budget.share(0.3))
        if not self.settled and len(problem.required) == len(problem.active) <= _TINY:
            self._accept(solve_exactly(problem, budget.share(0.3), effort=0.3))

    def _price_routes(self, budget: Budget) -> None:
        from spectrum_planner.planning.feasibility.free_routing import FreeRoutingFit

        self._free_routing_fit = FreeRoutingFit(self.problem, budget)
        self.conflict = self._free_routing_fit.conflict
        self._closest = max(self._closest, self._free_routing_fit.closest, key=len)
        if len(self._closest) == len(self.problem.required):
            self.allocation = self._closest

    def _try_hard(self, effort: int, budget: Budget) -> None:
        problem = self.problem
        most = 1 + len(problem.active) ** 2 // 8  # A search soon exhausts what a few requests can do.
        if self._free_routing_fit:
            self.allocation = self._free_routing_fit.fit(
                problem.slots, _FIRST_EVICTING * min(effort, most), budget
            )
            self._closest = max(self._closest, self._free_routing_fit.closest, key=len)
        packable = (
            not (problem.has_choices or problem.is_cut_up or problem.is_coupled)
            and len(problem.active) <= _MOST_PACKED
        )
        if packable:
            from spectrum_planner.algorithms.packing.packer import Packer

            self._packer = self._packer or Packer(problem, budget)
            packed = self._packer.run(_FIRST_NODES * effort * min(1, 400 / len(problem.active)), budget)
            if packed.allocation or problem.contiguous:
                self._accept(packed)
        # The packer and the evictor are by far the better bet where they apply, so the others join late and get less.
        effort //= 32 if (packable or self._free_routing_fit) and problem.contiguous else 1
        if effort and not self.settled and not budget.over:
            self._anneal(_FIRST_MOVES * min(effort, most), budget)
        worth_proving = sum(map(len, problem.options)) <= (_MOST_EXACT if effort >= 256 else _FEW_EXACT)
        if effort and not self.settled and worth_proving and not (packable and problem.contiguous):
            self._accept(solve_exactly(problem, budget, effort=min(_FIRST_EXACT * effort, 15)))

    def _anneal(self, moves: int, budget: Budget) -> None:
        from spectrum_planner.algorithms.search.improve import Fitter

        if not self._fitter:
            view = dedicated(self.problem, self._closest) or dedicated(self.problem, self.problem.unmoved)
            if not view or not view.problem.active:
                return
            self._fitter = Fitter(view.problem, view.start, budget.seed), view
        fitter, view = self._fitter
        found = fitter.run(moves, budget)
        self.allocation, self._closest = found and view.whole(found), view.whole(fitter.closest)

    def _accept(self, solved: Solved) -> None:
        self.allocation = solved.allocation
        self.conflict = Conflict(self.problem.active) if solved.impossible else None


def fit_required(problem: Problem, budget: Budget) -> Allocation:
    """A plan of just the required requests, at their least widths. Raises NotFitted if none is found."""
    if not problem.required:
        return {}
    budget.report("Fitting the required requests")
    rounds = math.inf if budget.timed else FULL_ROUNDS
    if not problem.live:
        return FeasibilitySearch(problem).work(budget, rounds).result(budget)
    still = FeasibilitySearch(frozen(problem, problem.unmoved))
    still.work(*((budget.share(0.2), _ROUNDS_BEFORE_MOVING) if problem.max_moves else (budget, rounds)))
    if still.allocation is not None or not problem.max_moves:
        return problem.unmoved | still.result(budget)
    return FeasibilitySearch(problem).work(budget, rounds).result(budget)


def packed_greedily(problem: Problem, budget: Budget) -> Allocation:
    """The best of a few first fits, hardest requests first, on balanced routes where there is a choice."""
    demand = {request: problem.options[request][0].least + problem.guard for request in problem.active}
    chosen = balanced_options(problem, demand, budget.share(0.2))
    preferred = [
        tuple(sorted(options, key=lambda each: each is not chosen[request] or request in problem.live))
        for request, options in enumerate(problem.options)
    ]
    problem = replace(problem, options=preferred)
    best: Allocation = {}
    for key in (
        lambda option: (len(option.links), option.least),
        lambda option: option.least * len(option.links),
        lambda option: (option.least, len(option.links)),
        lambda option: -option.links[0],
    ):
        order = sorted(problem.active, key=lambda request: key(chosen[request]), reverse=True)
        best = max(best, first_fit(problem, order), key=len)
        if len(best) == len(chosen) or budget.over:
            break
    return best


def shrunk(problem: Problem, conflict: Conflict, budget: Budget) -> Conflict:
    """Drop requests, in ever smaller batches, for as long as the rest are still proved to conflict."""
    if conflict.links or problem.live:
        return conflict
    budget = budget.share(1, at_most=5)
    requests = sorted(
        conflict.requests, key=lambda each: min((one.least for one in problem.options[each]), default=0)
    )
    batch, tries = len(requests) // 2, min(150, 15_000 // len(requests))
    while batch:
        at = 0
        while at < len(requests) and tries and not budget.over:
            rest, tries = requests[:at] + requests[at + batch :], tries - 1
            if (
                rest
                and FeasibilitySearch(replace(problem, required=frozenset(rest))).work(budget, 1).conflict
            ):
                requests = rest
            else:
                at += batch
        batch //= 2
    return Conflict(sorted(requests))
