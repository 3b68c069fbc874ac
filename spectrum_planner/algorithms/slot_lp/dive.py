"""Round the slot LP's solution to a plan: fix the columns with the largest shares, solve for the rest, and repeat.

Problem: a contiguous one with no moves.

Guarantee: blocks never collide. It may leave out even a required request. Where the band is ragged, few columns compete
for each hole, and the plan comes close to the bound. On a clear band it is worse than first fit.

Cost: some dozen steps, each a few rounds of the LP over what is left.

Source: the diving heuristics of integer programming.
"""

import numpy as np

from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.slot_lp.solver import SlotSolver
from spectrum_planner.algorithms.slot_lp.state import placement_of
from spectrum_planner.problem.arrays import slot_words
from spectrum_planner.problem.option import Allocation, Option, Placement, block_mask

_FIXED_A_STEP = 0.04  # Of the requests that hold a share. Any that holds a whole one is fixed too.
_ROUNDS_A_STEP, _STEPS_A_PRICING = 6, 4
_NO_SHARE, _WHOLE_SHARE, _FLOOR = 1e-3, 0.99, 1e-4


class Dive:
    """It uses the solver up."""

    def __init__(self, solver: SlotSolver) -> None:
        self._solver, self._problem, self._lp = solver, solver.problem, solver.lp
        self._allocation = dict(self._problem.unmoved)
        self._spectrum = Spectrum(self._problem, self._allocation)
        self._fixed = Spectrum(self._problem)

    def run(self, budget: Budget) -> Allocation:
        """Once the time is up, the rest is rounded with no more solving."""
        solver, steps = self._solver, 0
        while self._fix_largest(1 if budget.over else _FIXED_A_STEP) and not budget.over:
            self._lp.reserved[:] |= slot_words(self._fixed.busy, self._lp.reserved.shape[1])
            for _ in range(_ROUNDS_A_STEP):
                solver.iterate()
            if (steps := steps + 1) % _STEPS_A_PRICING == 0:
                solver.price_columns(_FLOOR)
        return self._allocation

    def _fix_largest(self, part: float) -> bool:
        """False if nothing more can be fixed."""
        solver, held = self._solver, self._lp.held[self._solver.unsettled]
        shares = np.where(held["candidate"] >= 0, held["share"], 0)
        largest, places, fixed = shares.max(axis=1, initial=0), shares.argmax(axis=1), list[int]()
        wanted = max(1, part * np.count_nonzero(largest > _NO_SHARE))
        for at in np.argsort(-largest, kind="stable").tolist():
            if largest[at] <= _NO_SHARE or (len(fixed) >= wanted and largest[at] < _WHOLE_SHARE):
                break
            option, given = placement_of(self._lp, solver.candidates, held[at, places[at]].tolist()[:4])
            if self._place(request := int(solver.unsettled[at]), option, given):
                fixed.append(at)
                self._unload(request)
        solver.unsettled = np.delete(solver.unsettled, fixed)
        return bool(fixed)

    def _place(self, request: int, option: Option, given: Placement) -> bool:
        problem, spectrum, before = self._problem, self._spectrum, self._allocation.get(request)
        if len(option.secondaries) > 1 or not problem.barred_to(request, self._allocation).isdisjoint(
            option.end_to_end()
        ):
            return False
        if before:  # It is live, and may widen.
            spectrum.flip(option, before)
        fits = not any(
            spectrum.busy[link] & block_mask(its.blocks, problem.guard)
            for each, its in zip((option, *option.secondaries), (given, *given.secondaries))
            for link in each.links
        )
        if fits:
            self._allocation[request] = given
            self._fixed.flip(option, given)
        if fits or before:
            spectrum.flip(option, self._allocation[request])
        return fits

    def _unload(self, request: int) -> None:
        lp = self._lp
        held = lp.held[request]
        for *column, share in held[(held["share"] > 0) & (held["candidate"] >= 0)].tolist():
            option, given = placement_of(lp, self._solver.candidates, tuple(column))
            for each, its in zip((option, *option.secondaries), (given, *given.secondaries)):
                ((first, slots),) = its.blocks
                lp.load[list(each.links), first : first + slots + lp.guard] -= share
