"""Solve a scenario: pick the algorithm, attach the bound, and verify the plan."""

import math
import os
from dataclasses import replace

from spectrum_planner.algorithms.exact.model import MOST_TERMS, model_terms
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, Clock, Progress
from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import CANDIDATES_NOTE, ON_CANDIDATES, Plan
from spectrum_planner.planning.bounding import quick_bound
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.feasibility.messages import explain, ruled_out, with_diverse_reasons
from spectrum_planner.planning.finishing.assembly import assemble
from spectrum_planner.planning.finishing.detours import without_detours
from spectrum_planner.planning.finishing.fewest_moves import with_fewest_moves
from spectrum_planner.planning.interrupts import catching_interrupts
from spectrum_planner.planning.live.notices import warn_of_changes
from spectrum_planner.planning.live.residual import Residual
from spectrum_planner.planning.objectives import objective_for
from spectrum_planner.planning.options import SEARCHING, Options, checked_options
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.line.classes import CLASSES, uncoupled, violation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import on_any_route, on_candidates
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import earlier_of
from spectrum_planner.words import amount, listed

# For each request: kept back from a time limit, to write the plan out and verify it.
_FINISHING_SECONDS = 5e-5
_BEFORE_FEWER_MOVES = 0.93  # Of a time limit.


def solve(
    scenario: Scenario,
    *,
    mode: str | None = None,
    objective: str | None = None,
    algorithm: str = "auto",
    epsilon: float = 0.1,
    seed: int = 0,
    time_limit: float | None = None,
    max_blocks: int | None = None,
    start: Plan | None = None,
    max_moves: int = 0,
) -> Plan:
    """A verified plan with a proved bound. The arguments are those of the `plan` command.

    The mode is contiguous and the objective profit, unless the algorithm implies otherwise. Without
    `time_limit` the same seed gives the same plan. Ctrl-C returns the best plan so far. Raises
    InputError for bad arguments, and RequiredNotServed if the required requests are not all served.

    The requests that the earlier plan `start` serves are live, and up to `max_moves` channels may be moved.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("solve needs a Scenario. Read one with load(path), or build one with Scenario(...).")
    options = checked_options(
        mode, objective, algorithm, epsilon, seed, time_limit, max_blocks, max_moves, start
    )
    with Planner(scenario, start=start) as planner:
        return planner.plan(options)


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
    ) -> None:
        self._scenario, self._progress = scenario, progress
        self._threads = threads or min(2, usable_cores())
        self._clock = Clock()
        self.solved: Outcome | None = None  # The last plan's, if that was for profit on the whole scenario.
        self._contiguous: Outcome | None = None
        self._last: tuple[object, Residual, Problem] | None = None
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
        """Pursue the objective, attach a bound, and return the plan once it has passed the verifier."""
        began = self._clock.now()
        remainder, task = self._task(options)
        outcome = self._pursue(
            replace(task, budget=task.budget.share(_BEFORE_FEWER_MOVES)) if task.problem.max_moves else task
        )
        outcome = _with_bound(_tidied(outcome, task), task)
        outcome = outcome.noting(
            *ruled_out(task.scenario, outcome.problem, outcome.allocation), *self._caveats(options)
        )
        self.solved = (
            outcome if options.objective == "profit" and remainder.scenario is self._scenario else None
        )
        plan = assemble(task.scenario, outcome, options, self._clock.now() - began, remainder.max_moves)
        plan = with_diverse_reasons(self._scenario, remainder.whole(plan, outcome))
        plan = replace(plan, warnings=self._scenario.warnings)
        if faults := faults_after(self._scenario, plan, self.earlier):
            raise RuntimeError(f"Spectrum Planner made an invalid plan. Please report this. {faults[:5]}")
        return plan

    def _task(self, options: Options) -> tuple[Residual, Task]:
        """Start the clock and build the problem. Raises InputError if a named algorithm cannot take it."""
        limit = options.time_limit or math.inf
        deadline = (
            self._clock.now() + limit - min(limit / 5, _FINISHING_SECONDS * len(self._scenario.requests))
        )
        budget = Budget(deadline, options.seed, self._threads, self._progress and self._tell, self._clock)
        budget.report("Finding routes")
        # Only costs and what is live make the problem depend on the options.
        has_costs = options.objective == "cost" or any(mode.cost for mode in self._scenario.modes)
        key = (
            options.max_moves,
            (has_costs or self.earlier)
            and (options.objective, self.earlier and options.algorithm == "first-fit"),
        )
        if self._last is None or self._last[0] != key:
            remainder = Residual(self._scenario, self.earlier and self.earlier.plan, options)
            self._last, self._contiguous = (key, remainder, remainder.problem()), None
        _, remainder, problem = self._last
        remainder.check_blocks(options.max_blocks)
        problem = replace(problem, max_blocks=options.max_blocks)
        _check_class(remainder.scenario, problem, options)

        def candidates() -> Problem:
            if not on_any_route(self._scenario):
                return problem
            return replace(remainder.problem(on_candidates=True), max_blocks=options.max_blocks)

        return remainder, Task(
            remainder.scenario,
            problem,
            options,
            budget,
            candidates,
            self._contiguous,
            folding_of(self._scenario).folded_end(remainder.floor),
        )

    def _tell(self, stage: str, done: float | None, profit: float | None, bound: float | None) -> None:
        if self._progress:
            self._progress(
                stage + ON_CANDIDATES * (bool(bound) and on_candidates(self._scenario)), done, profit, bound
            )

    def _pursue(self, task: Task) -> Outcome:
        options = task.options
        try:
            outcome = objective_for(options)(task)
        except NotFitted as failure:
            moves = self._last[1].max_moves if self._last else None
            raise explain(
                task.scenario,
                failure,
                options.objective,
                moves,
            ) from None
        if (
            task.problem.contiguous
            and options.objective in ("profit", "cost")
            and options.algorithm in SEARCHING
        ):
            self._contiguous = outcome
        return outcome

    def _caveats(self, options: Options) -> list[str]:
        notes = []
        if on_candidates(self._scenario):
            notes.append(f"{CANDIDATES_NOTE}: up to {self._scenario.k_routes} for each request.")
        if options.mode != "contiguous" and options.max_blocks:
            notes.append(f"The plan and its bound allow at most {options.max_blocks} blocks a request.")
        if self._clock.interrupted:
            notes.append("Interrupted: this is the best plan found so far.")
        return notes


def _tidied(outcome: Outcome, task: Task) -> Outcome:
    """With the fewest moves and no detours, which may free spectrum for more profit."""
    tidied = without_detours(with_fewest_moves(outcome, task), task)
    if task.options.objective == "profit" and tidied is not outcome:
        before, after = (each.problem.profit(each.value) for each in (outcome, tidied))
        if after > before:
            return tidied.noting(f"A last pass raised the profit to {amount(float(after))}.")
    return tidied


def _with_bound(outcome: Outcome, task: Task) -> Outcome:
    if outcome.bound is not None:
        return outcome
    return replace(outcome, bound=quick_bound(task.problem, outcome.value, task.budget.with_grace(0.3)))


def _check_class(scenario: Scenario, problem: Problem, options: Options) -> None:
    algorithm, is_fair = options.algorithm, options.objective == "fair"
    if broken := violation(problem, [uncoupled] if is_fair else CLASSES.get(algorithm, ())):
        names = listed(scenario.requests[each].id for each in broken.requests)
        culprits = f": {names}" if names else ""
        if is_fair:
            raise InputError(
                f"objective: fair does not take {broken.why}{culprits}. Use profit, spectrum or cost."
            )
        raise InputError(f"{algorithm} does not take {broken.why}{culprits}. Use the algorithm auto.")
    if algorithm == "exact" and model_terms(problem) > MOST_TERMS:
        raise InputError("exact cannot hold this many requests × links × slots. Use the algorithm auto.")
