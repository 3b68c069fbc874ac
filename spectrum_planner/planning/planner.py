"""Plan a scenario. Every objective goes through the same steps, which `Planner.plan` lists."""

import math
import os
from dataclasses import replace

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, Clock, Progress
from spectrum_planner.model.plan import ON_CANDIDATES, Plan
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.feasibility.messages import required_not_served
from spectrum_planner.planning.feasibility.more_options import with_options_for_the_required
from spectrum_planner.planning.finishing.assembly import assemble
from spectrum_planner.planning.finishing.money import with_upgrades
from spectrum_planner.planning.finishing.reasons import with_diverse_reasons
from spectrum_planner.planning.finishing.steps import finished
from spectrum_planner.planning.interrupts import catching_interrupts
from spectrum_planner.planning.live.added_protection import with_protection_that_fits
from spectrum_planner.planning.live.notices import warn_of_changes, warn_of_missing_protection
from spectrum_planner.planning.live.residual import Residual
from spectrum_planner.planning.most_carried import MostCarried, carries_most
from spectrum_planner.planning.objectives import objective_for
from spectrum_planner.planning.objectives.named import check_applies
from spectrum_planner.planning.options import SEARCHING, Options
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import on_any_route, on_candidates
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import earlier_of

# For each request: kept back from a time limit, to write the plan out and verify it.
_FINISHING_SECONDS = 5e-5
# Of a time limit: what is spent before the plan is tidied, and if moves or sharing make that slow.
_BEFORE_TIDYING, _BEFORE_SLOW_FINISH = 0.98, 0.93
_PERIODS_NOTE = (
    "The requests have periods, but this plan takes them all together. Use grow to plan each period."
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Planner:
    """Plans one scenario, perhaps in several ways. While it is open, Ctrl-C ends the solving, not the program."""

    def __init__(
        self,
        scenario: Scenario,
        progress: Progress | None = None,
        threads: int | None = None,
        start: Plan | None = None,
        clock: Clock | None = None,
    ) -> None:
        """A planner that works for another is given that one's `clock`, so that Ctrl-C stops both."""
        self._scenario, self._progress = scenario, progress
        self._threads = threads or min(2, usable_cores())
        self._clock = clock or Clock()
        self.solved: Outcome | None = None  # The last plan's, if that was for profit on the whole scenario.
        self._contiguous: Outcome | None = None
        # The last that was built, so that a second plan can share it.
        self._built: dict[object, tuple[Residual, Problem]] = {}
        self.earlier = None if start is None else earlier_of(scenario, start)
        if self.earlier:
            warn_of_changes(self.earlier)
        self._interrupts = catching_interrupts(self._clock)

    def __enter__(self) -> "Planner":
        self._interrupts.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._interrupts.__exit__(None, None, None)

    def plan(self, options: Options) -> Plan:
        """Build the problem, pursue the objective, finish the outcome, write it as a plan, and verify that."""
        began, budget = self._clock.now(), self._budget(options)
        most_carried = (
            MostCarried(self._scenario) if carries_most(self._scenario, options.objective) else None
        )
        residual, problem = self._problem(
            most_carried.scenario if most_carried else self._scenario, options, budget
        )
        task = self._task(residual, problem, options, budget)
        task = with_protection_that_fits(with_options_for_the_required(task))
        outcome = finished(self._pursue(task), task)
        plan = assemble(task.scenario, outcome, options, self._clock.now() - began, task.within_moves)
        plan = with_diverse_reasons(self._scenario, residual.whole(plan, outcome))
        plan = with_upgrades(self._scenario, plan, self.earlier.plan.upgrades if self.earlier else ())
        plan = most_carried.priced(plan, outcome) if most_carried else plan
        plan = self._verified(plan)
        warn_of_missing_protection(plan)
        self.solved = outcome if options.objective == "profit" and task.scenario is self._scenario else None
        return plan

    def _verified(self, plan: Plan) -> Plan:
        if faults := faults_after(self._scenario, plan, self.earlier):
            raise RuntimeError(f"Spectrum Planner made an invalid plan. Please report this. {faults[:5]}")
        notes = (*plan.notes, *[_PERIODS_NOTE] * self._scenario.has_periods)
        return replace(plan, notes=notes, warnings=self._scenario.warnings)

    def _budget(self, options: Options) -> Budget:
        limit = options.time_limit or math.inf
        kept_back = min(limit / 5, _FINISHING_SECONDS * len(self._scenario.requests))
        deadline = self._clock.now() + limit - kept_back
        return Budget(deadline, options.seed, self._threads, self._progress and self._tell, self._clock)

    def _problem(self, scenario: Scenario, options: Options, budget: Budget) -> tuple[Residual, Problem]:
        budget.report("Finding routes")
        # Only costs and what is live make the problem depend on the options.
        has_costs = options.objective == "cost" or self._scenario.has_costs
        key = options.max_moves, options.objective if has_costs or self.earlier else None
        if key not in self._built:
            residual = Residual(scenario, self.earlier.plan if self.earlier else None, options)
            self._built, self._contiguous = {key: (residual, residual.problem())}, None
        return self._built[key]

    def _task(self, residual: Residual, problem: Problem, options: Options, budget: Budget) -> Task:
        """Raises InputError if the options do not suit the scenario."""
        residual.check_blocks(options.max_blocks)
        problem = replace(problem, max_blocks=options.max_blocks)
        check_applies(residual.scenario, problem, options)

        def candidates() -> Problem:
            if not on_any_route(self._scenario):
                return problem
            return replace(residual.problem(on_candidates=True), max_blocks=options.max_blocks)

        floor = folding_of(self._scenario).folded_end(residual.floor)
        return Task(
            residual.scenario,
            problem,
            options,
            budget,
            candidates,
            self._contiguous,
            floor,
            residual.max_moves,
            residual.is_all_new,
        )

    def _pursue(self, task: Task) -> Outcome:
        options = task.options
        is_slow_to_finish = task.problem.max_moves or task.problem.has_sharing
        task = replace(
            task, budget=task.budget.share(_BEFORE_SLOW_FINISH if is_slow_to_finish else _BEFORE_TIDYING)
        )
        try:
            outcome = objective_for(options)(task)
        except NotFitted as failure:
            raise required_not_served(task, failure) from None
        if (
            task.problem.contiguous
            and options.objective in ("profit", "cost")
            and options.algorithm in SEARCHING
        ):
            self._contiguous = outcome
        return outcome

    def _tell(self, stage: str, done: float | None, profit: float | None, bound: float | None) -> None:
        if self._progress:
            scope = ON_CANDIDATES if bound and on_candidates(self._scenario) else ""
            self._progress(stage + scope, done, profit, bound)
