"""Round the slot LP's solution to a plan: fix the columns with the largest shares, solve for the rest, and repeat.

Problem: a contiguous one.

Guarantee: the plan is valid, but it may leave out a required new request. Where the band is ragged, few columns compete
for each hole, and the plan comes close to the bound. On a clear band it is worse than first fit.

Cost: some dozen steps, each a few rounds of the LP over what is left.

Source: the diving heuristics of integer programming.
"""

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.slot_lp.partial_plan import Choice, PartialPlan
from spectrum_planner.algorithms.slot_lp.solver import SlotSolver
from spectrum_planner.algorithms.slot_lp.state import LOAD, placement_of
from spectrum_planner.problem.arrays import slot_words
from spectrum_planner.problem.option import Allocation

# The part of the requests with a share that one step fixes, and the rounds of the LP that follow.
_STEP, _STEP_WITH_MOVES = (0.04, 6), (0.02, 25)
_STEPS_A_PRICING, _PLACES_TRIED = 4, 6
_NO_SHARE, _WHOLE_SHARE, _FLOOR = 1e-2, 0.99, 1e-4


class Dive:
    """It uses the solver up."""

    def __init__(self, solver: SlotSolver) -> None:
        self._solver, self._problem, self._lp = solver, solver.problem, solver.lp
        self._plan = PartialPlan(
            self._problem, lambda request: [each for each, _ in self._held(request)[:_PLACES_TRIED]]
        )

    def run(self, budget: Budget) -> Allocation:
        """Once the time is up, the rest is rounded with no more solving."""
        solver, steps = self._solver, 0
        part, rounds = _STEP_WITH_MOVES if self._problem.max_moves else _STEP
        while self._fix_largest(1 if budget.over else part) and not budget.over:
            self._lp.reserved[:] |= slot_words(self._plan.spectrum.busy, self._lp.reserved.shape[1])
            for _ in range(rounds):
                solver.iterate()
            if (steps := steps + 1) % _STEPS_A_PRICING == 0:
                solver.price_columns(_FLOOR)
        return self._plan.allocation

    def _fix_largest(self, part: float) -> bool:
        """False if nothing more can be fixed. A live channel is fixed only to widen it, or for the sake of another."""
        solver, plan, lp = self._solver, self._plan, self._lp
        held, before, placed = lp.held[solver.unsettled], len(plan.fixed), 0
        records = lp.candidates[held["candidate"]]
        is_change = (held["candidate"] >= 0) & (
            held["end"] - held["first"] > records["lit_end"] - records["lit_first"]
        )
        is_change &= (records["cap"] > 0) | (records["is_move"] == 0)
        shares = np.where(is_change, held["share"], 0)
        largest, places = shares.max(axis=1, initial=0), shares.argmax(axis=1)
        wanted = max(1, part * np.count_nonzero(largest > _NO_SHARE))
        for at in np.argsort(-largest, kind="stable").tolist():
            if largest[at] <= _NO_SHARE or (
                placed >= wanted and (largest[at] < _WHOLE_SHARE or plan.moves_left)
            ):
                break
            if (request := int(solver.unsettled[at])) not in plan.fixed:
                choice, count = (
                    placement_of(lp, solver.candidates, held[at, places[at]].tolist()[:4]),
                    len(plan.fixed),
                )
                if not plan.fix(request, choice):
                    plan.keep(plan.lit_under(choice) - {request})  # So the LP looks elsewhere.
                placed += len(plan.fixed) > count
        if self._problem.max_moves and not plan.moves_left:
            plan.keep(each for each, staying in self._problem.live.items() if staying.least == staying.most)
        for request in list(plan.fixed)[before:]:
            self._settle(request)
        solver.unsettled = solver.unsettled[~np.isin(solver.unsettled, list(plan.fixed))]
        return len(plan.fixed) > before

    def _held(self, request: int) -> list[tuple[Choice, float]]:
        """The columns of which a request holds a share, the largest first."""
        held = self._lp.held[request]
        columns = sorted(
            held[(held["share"] > 0) & (held["candidate"] >= 0)].tolist(), key=lambda each: -each[-1]
        )
        return [(placement_of(self._lp, self._solver.candidates, each[:4]), each[-1]) for each in columns]

    def _settle(self, request: int) -> None:
        """Take a fixed request's shares out of the LP."""
        lp, is_live = self._lp, request in self._problem.live
        for (option, given), share in self._held(request):
            lp.moves[LOAD] -= share * (is_live and not option.lit_blocks)
            for each, its in zip((option, *option.secondaries), (given, *given.secondaries)):
                ((first, slots),) = its.blocks
                lp.load[list(each.links), first : first + slots + lp.guard] -= share
        lp.moves[LOAD] += is_live and not self._plan.fixed[request][0].lit_blocks
