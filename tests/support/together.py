"""Plan a mixed mesh, and hold the plan, its bounds, its reasons and its claims to the oracle.

For a long run: python -m tests.support.together FIRST_SEED END_SEED
The meshes with shared protection begin at the seed 1000000, and those with upgrades at 2000000.
"""

import math
import random
import re
import sys
import traceback
import warnings
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from spectrum_planner import RequiredNotServed, check, solve
from tests.support import brute_force
from tests.support.mixed import PADDING, mixed, padded
from tests.support.oracle import Oracle, TooHard, route_sets, scaled, shared_risks, ways_of

# The limits under which the planner lists or proves. With them lowered, a tiny mesh is planned as a large one is.
_UNLISTED = {
    "routing.allowed._FEW_EACH": 1,
    "routing.allowed._FEW_IN_ALL": 0,
    "problem.build.request_options._ROUTES_IN_ALL": 0,
    "problem.build.request_options._ROUTES_EACH": 0,
    "problem.build.via._LISTED": 1,
}
_UNPROVED = {
    "planning.objectives.most_profit._TINY": 0,
    "planning.objectives.most_profit._SMALL": 0,
    "planning.objectives.least_spectrum._SMALL": 0,
    "planning.feasibility.search._TINY": 0,
    "planning.upgrades.net_profit._TINY": 0,
    "planning.upgrades.net_profit._SMALL": 0,
    "planning.finishing.fewest_moves._SMALL": 0,
    "planning.finishing.repacking._TINY": 0,
    "planning.finishing.repacking._MOST_OUTSIDE": 1,
}
SIZES = {
    "as it is": {},
    "unlisted": _UNLISTED,
    "unproved": _UNPROVED,
    "as if large": _UNLISTED | _UNPROVED | {"algorithms.exact.solver._MOST_LISTED": 0},
    "padded": {},
}
_CLAIMS_THE_BEST = re.compile(
    "proved the plan optimal|proved the optimum|proved these the best|meets the bound|is the narrowest|does better"
)


class Trial:
    """`faults` are what is wrong. `tally` also counts what is merely short of the best."""

    def __init__(self, seed):
        self.scenario, self.start, self.options = mixed(seed)
        self.size = random.Random(seed).choices(list(SIZES), (4, 4, 3, 8, 1))[0]
        self.objective, self.tally = self.options.get("objective", "profit"), Counter()
        self._covers_all = self.scenario.routing != "shortest"
        self._is_thorough = self._covers_all and self.options["algorithm"] != "first-fit"
        self._max_blocks = 1 if self.options["mode"] == "contiguous" else self.options.get("max_blocks")

    def faults(self):
        whole = padded(self.scenario) if self.size == "padded" else self.scenario
        with warnings.catch_warnings(action="ignore"):
            try:
                return self._faults_of_planning(whole)
            except TooHard:
                self.tally["only verified, as too hard for the oracle"] += 1
                return []

    def _faults_of_planning(self, whole):
        try:
            self.plan = plan = self._planned(whole)
        except RequiredNotServed as refusal:
            return list(self._refusal_faults(refusal))
        self.tally["plans"] += 1
        invalid = check(whole, plan, start=self.start) + check(whole, plan)
        return invalid or [*self._claim_faults(plan), *self._request_faults(plan)]

    def _planned(self, scenario):
        with ExitStack() as stack:
            for name, value in SIZES[self.size].items():
                stack.enter_context(patch(f"spectrum_planner.{name}", value))
            return solve(scenario, start=self.start, **self.options)

    def _oracle(self, unprotected, objective=None):
        serves_all = (objective or self.objective) in ("spectrum", "cost")
        moves = self.options.get("max_moves", 0)
        return Oracle(self.scenario, self._max_blocks, serves_all, self.start, moves, unprotected)

    def _refusal_faults(self, refusal):
        self.tally["proved impossible" if refusal.proved else "impossible, but not proved"] += 1
        if self._oracle([each.id for each in self.scenario.requests]).most(0) is not None:
            if refusal.proved and "candidate routes" not in str(refusal):
                yield f"there is a plan, but: {refusal}"
            elif self._is_thorough:
                yield "there is a plan, but none was found"

    def _claim_faults(self, plan):
        unprotected = [each.id for each in plan.assignments if each.reason == "unprotected"]
        oracle, padding = self._oracle(unprotected), PADDING * (self.size == "padded")
        if unprotected and self._is_thorough and self._oracle([]).most(0) is not None:
            yield f"{unprotected} could have been protected"
        if self.objective in (
            "spectrum",
            "fair",
        ):  # Their bound on profit counts no cost, or at most lowers it.
            earning = self._oracle(unprotected, "profit")
            if self._covers_all and scaled(plan.bound - padding) < earning.most(earning.measure("profit")):
                yield f"the bound on profit of {plan.bound} is too low"
        if self.objective == "fair":
            return
        measure, limits = oracle.measure(self.objective), []
        reached, bound = {
            "profit": (plan.profit - padding, plan.bound - padding),
            "cost": (-(plan.cost or 0), -(plan.cost_bound or 0)),
            "spectrum": (-(plan.slots_used or 0), -(plan.slots_bound or 0)),
        }[self.objective]
        is_best = True
        if plan.carries_most:
            limits = [oracle.income >= (carried := scaled(reached + (plan.cost or 0)))]
            is_best = oracle.most(oracle.income) == carried
        best = oracle.most(measure, *limits)
        if best is None or scaled(reached) > best:
            yield f"the plan reaches {reached}, which the oracle cannot"
            return
        is_best &= scaled(reached) == best
        self.tally["short of the best"] += self._is_thorough and not is_best
        if not self._covers_all and plan.bound_covers == "candidate-routes":
            return
        if scaled(bound) < best:
            yield f"the bound of {bound} is beaten by {best / scaled(1)}"
        if not is_best and (plan.optimal or any(map(_CLAIMS_THE_BEST.search, plan.notes))):
            yield f"{reached} is not the best, but is said to be: {plan.notes}"
        if plan.upgrades and self._is_thorough:
            yield from self._purchase_faults(plan, oracle, measure >= scaled(reached), *limits)
        if plan.moves:
            limits += [bought == 0 for each, bought in oracle.buys.items() if each.id not in plan.upgrades]
            fewest = -oracle.most(-oracle.moves, measure >= scaled(reached), *limits)
            self.tally["more moves than needed"] += fewest < len(plan.moves)
            if fewest < len(plan.moves) and any("fewer moves cannot" in note for note in plan.notes):
                yield f"{fewest} moves would do, but {len(plan.moves)} are said to be needed"

    def _purchase_faults(self, plan, oracle, *limits):
        own = [bought for each, bought in oracle.buys.items() if each.id in plan.upgrades]
        others = [bought == 0 for each, bought in oracle.buys.items() if each.id not in plan.upgrades]
        if -oracle.most(-sum(own), *others, *limits) < len(own):
            self.tally["more upgrades than needed"] += 1
            if self.size == "as it is" and plan.optimal and self.options["algorithm"] != "search":
                yield f"it could do without one of {plan.upgrades}"

    def _request_faults(self, plan):
        modes = {mode.name: mode for mode in self.scenario.modes}
        if self._is_thorough and self.objective != "fair":
            yield from (f"{name} could be tidier" for name in brute_force.untidy(self.scenario, plan))
        for request, given in zip(self.scenario.requests, plan.assignments):
            if not given.blocks and self._covers_all and not self._is_true(given.reason, request, plan):
                yield f"{request.id} is not {given.reason}"
            if given.blocks and given.change in (None, "new") and self.objective in ("spectrum", "cost"):
                for path in given.paths:
                    mode = modes.get(path.transceiver_mode)
                    carriers = math.ceil((request.min_gbps or 1) / mode.gbps) if mode else 0
                    if (
                        path.slots > (carriers * mode.slots if mode else request.min_slots)
                        and not given.regenerators
                    ):
                        yield f"{request.id} has more than its minimum"

    def _is_true(self, reason, request, plan):
        scenario, routes = self.scenario, brute_force.routes(self.scenario, request)
        if reason == "no-route" or not routes:
            return reason == "no-route" and not routes
        if reason == "no-disjoint-route":
            served = {given.id for given in plan.assignments if given.blocks}
            group = [
                each
                for each in scenario.requests
                if each.id in served and {*(each.diverse or ())} & {*(request.diverse or ())}
            ]
            return not route_sets(scenario, request) or any(
                self._always_meet(request, other) for other in group
            )
        ways = [
            way
            for way in ways_of(scenario, request, self._max_blocks or scenario.slots)
            if all(each.choices for each in way.channels)
        ]
        if reason == "unprofitable":
            return scenario.states_profit and all(way.income < way.cost for way in ways)
        if reason == "out-of-reach":
            return not ways
        return reason == "no-spectrum"

    def _always_meet(self, one, other):
        scenario = self.scenario
        return all(
            shared_risks(scenario, one, its, other) & shared_risks(scenario, other, others, one)
            for its in brute_force.routes(scenario, one)
            for others in brute_force.routes(scenario, other)
        )


def _long_run(first, end):
    tally = Counter()
    for seed in range(first, end):
        trial = Trial(seed)
        try:
            faults = trial.faults()
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            faults = [f"{error!r} in {place.name}"]
        tally += trial.tally + Counter(meshes=1, faulty=bool(faults))
        if faults:
            print(seed, trial.size, trial.options, *faults, flush=True)
    print(dict(tally))


if __name__ == "__main__":
    _long_run(*map(int, sys.argv[1:]))
