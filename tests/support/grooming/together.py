"""Plan a mesh that mixes grooming with the other features, and hold the plan, its bound and its claims to the oracle.

For a long run: python -m tests.support.grooming.together FIRST_SEED END_SEED
"""

import math
import sys
import traceback
import warnings
from collections import Counter
from contextlib import nullcontext
from unittest.mock import patch

from spectrum_planner import RequiredNotServed, check, solve
from spectrum_planner.scenario.carriers import as_carriers
from tests.support.grooming.meshes import groomed_mesh
from tests.support.grooming.oracle import CARRYING, GroomingOracle
from tests.support.oracle import TooHard


class Trial:
    """`faults` are what is wrong. `tally` also counts what is merely short of the best."""

    def __init__(self, seed):
        self.scenario, self.start, self.options = groomed_mesh(seed)
        # One in three is planned as a large one is, by the search and the linear program alone.
        self.is_as_if_large, self.tally = seed % 3 == 0, Counter()
        self._kind = "as if large" if self.is_as_if_large else "as it is"
        self._kind = "by first fit" if self.options["algorithm"] == "first-fit" else self._kind

    def faults(self):
        with warnings.catch_warnings(action="ignore"):
            try:
                return list(self._faults())
            except TooHard:
                self.tally["only verified, as too hard for the oracle"] += 1
                return []

    def _faults(self):
        oracle = GroomingOracle(self.scenario, self.options["objective"], self.start)
        try:
            with (
                patch("spectrum_planner.grooming.proof.is_small", lambda _: False)
                if self.is_as_if_large
                else nullcontext()
            ):
                self.plan = plan = solve(self.scenario, start=self.start, **self.options)
        except RequiredNotServed as refusal:
            exists = oracle.best(-math.inf) is not None
            self.tally[f"{self._kind}: {'a plan was missed' if exists else 'rightly refused'}"] += 1
            yield from ["it is called impossible, but there is a plan"] * (refusal.proved and exists)
            return
        yield from check(self.scenario, plan, self.start)
        yield from (f"as carriers: {fault}" for fault in check(*as_carriers(self.scenario, plan)))
        yield from (
            f"{given.id} has no reason" for given in plan.assignments if not (given.is_served or given.reason)
        )
        value, limit = self._value_and_limit(plan)
        if (best := oracle.best(value - 1e-6)) is None:
            yield from ["the oracle has no plan as good"] * (not plan.moves)
            return
        is_short = best > value + 1e-6
        yield from [f"a plan of {best} beats the limit of {limit}"] * (best > limit + 1e-6)
        yield from [f"it is called optimal at {value}, but {best} can be had"] * (plan.optimal and is_short)
        self.tally[
            f"{self._kind}: {'short of the best' if is_short else 'proved' if plan.optimal else 'best, unproved'}"
        ] += 1

    def _value_and_limit(self, plan):
        """In the oracle's terms. Where the most is carried, the limit says nothing unless the note rules out more."""
        if plan.objective == "cost":
            return -plan.cost, -plan.cost_bound
        if self.scenario.states_profit:
            return plan.profit, plan.bound
        extra = (CARRYING - 1) * (plan.profit + (plan.cost or 0))
        if not plan.carries_most:
            return CARRYING * plan.profit, CARRYING * plan.bound
        return plan.profit + extra, plan.bound + extra if "no plan carries more" in plan.notes[
            0
        ] else math.inf


def main(first, end):
    tally = Counter()
    for seed in range(first, end):
        try:
            faults = (trial := Trial(seed)).faults()
            tally += trial.tally
            faults += [
                each
                for each in trial.tally
                if each.startswith("as it is") and ("short" in each or "missed" in each)
            ]
        except Exception:
            faults = [traceback.format_exc(limit=-3)]
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
    print(*(f"{count:6} {name}" for name, count in sorted(tally.items())), sep="\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
