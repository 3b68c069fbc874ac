"""The search, and its two uses: to earn more, and to fit every request.

Problem: any, given a valid plan to start from.

Method: simulated annealing over whole plans. `annealer` runs it, and `moves/` has the moves.

Guarantee: `improve` never returns a worse plan than it was given. It proves nothing about the optimum.
Without a time limit, the same seed gives the same plan on any number of cores.

Cost: a count of moves that grows with the requests up to a cap, which takes a few seconds for a few
hundred; or all of a time limit. It stops early at the bound. The first run also compiles the kernel.

Source: simulated annealing, ruin and recreate, and Kempe chains are standard techniques. Their mix and
settings are this project's own.

Example: first fit gives the band to the request that comes first. The search finds the dearer one.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.algorithms.greedy.first_fit import first_fit
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request("cheap", "A", "B", slots=4), Request("dear", "A", "B", slots=4, profit=2)]
>>> problem = build_problem(Scenario(line=["A", "B"], slots=4, requests=requests))
>>> start = first_fit(problem)
>>> better = improve(problem, None, start, bound=8, budget=Budget())
>>> problem.value(start), problem.value(better)
(4, 8)
"""

import math
import random
from contextlib import suppress
from dataclasses import replace

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.search.annealer import Annealer
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem

_MOVES_A_ROUND = 100  # For each request.
_WEIGHT_GROWTH = 1.5
_MOST_RERUNS = 6


def improve(
    problem: Problem,
    prices: Relaxation | None,
    start: Allocation,
    bound: int,
    budget: Budget,
    effort: float = 1,
) -> Allocation:
    """Search for a more valuable plan than `start`, and stop early if one reaches `bound`.

    `prices` steer the search, if given. `effort` scales the usual count of moves; at 1 or more, a timed
    budget is used in full.
    """
    try:
        annealer = Annealer(problem, prices, start, budget)
    except NotCompiled:
        return start
    moves = math.inf if budget.timed and effort >= 1 else annealer.usual_moves * effort

    def tell(done: float) -> None:
        budget.report(
            "Searching", done, float(problem.profit(round(annealer.score))), float(problem.profit(bound))
        )

    annealer.run(moves, bound - 0.5, budget.share(1 if problem.contiguous else 0.9), tell=tell)
    if not problem.contiguous:
        # At a temperature of 0, a move that keeps the profit is taken only if it adds no split.
        annealer.run(annealer.usual_moves * effort / 8, bound, budget, temperature_scale=0)
    return max(start, annealer.allocation(), key=problem.rank)


def with_fewer_moves(problem: Problem, start: Allocation, budget: Budget) -> Allocation:
    """Search among the plans that are worth as much, at a temperature at which only moves can be won or lost.

    If moves are left over, they did not limit the first search, so it is run afresh with ever fewer.
    """
    best, afresh = start, first_fit(problem)
    with suppress(NotCompiled):
        annealer = Annealer(problem, None, start, budget)
        annealer.run(annealer.usual_moves / 4, math.inf, budget.share(0.4), annealer.scale_of_a_move)
        best = max(start, annealer.allocation(), key=problem.rank)
        if not problem.required <= afresh.keys():
            return best
        for _ in range(_MOST_RERUNS):
            if not 0 < (moves := len(problem.moved(best))) < problem.max_moves or budget.over:
                break
            annealer = Annealer(replace(problem, max_moves=moves - 1), None, afresh, budget)
            annealer.run(annealer.usual_moves, problem.value(best) - 0.5, budget.share(0.7))
            if problem.rank(found := annealer.allocation()) <= problem.rank(best):
                break
            best = found
    return best


def serve_most(
    problem: Problem, start: Allocation, budget: Budget, moves: float, temperature_scale: float = 1
) -> Allocation:
    """A short search with no prices, which stops when every request has all that it asks for."""
    annealer = Annealer(problem, None, start, budget)
    annealer.run(moves, problem.everything - 0.5, budget, temperature_scale)
    return annealer.allocation()


class Fitter:
    """Looks for a plan that serves every request. Each left out weighs more in the next round."""

    def __init__(self, problem: Problem, start: Allocation, seed: int) -> None:
        self._problem = replace(problem, required=frozenset())
        self._random = random.Random(seed)
        start = start if len(problem.moved(start)) <= problem.max_moves else problem.unmoved
        self.allocation = self.closest = start
        self._weights = {
            request: 100.0
            * min((each.least + problem.guard) * len(each.links) for each in problem.options[request])
            for request in problem.active
        }

    def run(self, moves: float, budget: Budget) -> Allocation | None:
        """Search for about `moves` more moves. Returns a plan that serves every request, or None so far."""
        requests = self._problem.active
        while moves > 0 and not budget.over and len(self.allocation) < len(requests):
            round_moves = min(_MOVES_A_ROUND * len(requests) + 2_000, 100_000)
            seeded = replace(budget, seed=self._random.getrandbits(32))
            self.allocation = serve_most(
                self._problem.mapped(self._weighed), self.allocation, seeded, round_moves, 0.3
            )
            self.closest = max(self.closest, self.allocation, key=len)
            for request in requests:
                if request not in self.allocation:
                    self._weights[request] = min(self._weights[request] * _WEIGHT_GROWTH, 1e11)
            moves -= round_moves
        return self.allocation if len(self.allocation) == len(requests) else None

    def _weighed(self, request: int, option: Option) -> Option:
        weight = round(self._weights[request])
        return option._replace(unit=-(-weight // (option.least // option.step)), cap=weight)
