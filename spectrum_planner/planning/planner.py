"""Solve a scenario: pick the algorithm, attach the bound, and verify the plan."""

import math
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from spectrum_planner.algorithms.exact.model import MOST_TERMS, model_terms
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, Clock, Progress
from spectrum_planner.errors import InputError
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.assembly import Routes, assemble, explain
from spectrum_planner.planning.bounding import quick_bound
from spectrum_planner.planning.carrying import NotCarried
from spectrum_planner.planning.named import run_named
from spectrum_planner.planning.hub_routes import hub_routes
from spectrum_planner.planning.fair_filling import fairest, sorted_widths
from spectrum_planner.planning.objectives.least_spectrum import least_spectrum
from spectrum_planner.planning.objectives.most_profit import most_profit
from spectrum_planner.planning.options import Options, checked_options
from spectrum_planner.problem.build import build_problem, candidate_routes
from spectrum_planner.problem.classes import CLASSES, breach
from spectrum_planner.problem.problem import Allocation, Problem
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import check
from spectrum_planner.words import listed

# For each request: kept back from a time limit, to write the plan out and verify it.
_FINISHING_SECONDS = 5e-5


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
) -> Plan:
    """A verified plan with a proved bound. The arguments are those of the `plan` command.

    The mode is contiguous and the objective profit, unless the algorithm implies otherwise. Without
    `time_limit` the same seed gives the same plan. Ctrl-C returns the best plan so far. Raises
    InputError for bad arguments, and RequiredNotServed if the required requests are not all served.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("solve needs a Scenario. Read one with load(path), or build one with Scenario(...).")
    with Planner(scenario) as planner:
        return planner.plan(
            checked_options(mode, objective, algorithm, epsilon, seed, time_limit, max_blocks)
        )


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Planner:
    """Plans one scenario, perhaps in several ways. While it is open, Ctrl-C ends the solving, not the program."""

    def __init__(
        self, scenario: Scenario, progress: Progress | None = None, threads: int | None = None
    ) -> None:
        self._scenario, self._progress = scenario, progress
        self._threads = threads or min(2, usable_cores())
        self._clock = Clock()
        self._routes: Routes | None = None
        self._contiguous: Allocation | None = None
        self._interrupts = _catching_interrupts(self._clock)

    def __enter__(self) -> "Planner":
        self._interrupts.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._interrupts.__exit__(None, None, None)

    def plan(self, options: Options) -> Plan:
        scenario, began = self._scenario, self._clock.now()
        limit = options.time_limit or math.inf
        deadline = began + limit - min(limit / 5, _FINISHING_SECONDS * len(scenario.requests))
        budget = Budget(deadline, options.seed, self._threads, self._progress, self._clock)
        budget.report("Finding routes")
        hub = hub_routes(scenario) if options.algorithm == "fair-hub" else None
        routes = self._usable(hub.routes) if hub else self._candidates()
        problem = build_problem(scenario, options.max_blocks, routes)
        _check_class(scenario, problem, options.algorithm)
        try:
            if options.objective == "fair" and not hub:
                problem, routes, outcome = self._fairest_of_all(problem, routes, options, budget)
            else:
                outcome = self._run(problem, options, budget)
        except NotCarried as failure:
            if hub:
                # What fails on the hub's routes may well succeed on others.
                failure = NotCarried(
                    problem, None, failure.conflict.requests if failure.conflict else failure.left_out
                )
            raise explain(scenario, routes, failure, options.objective) from None
        if hub:
            limits = outcome.fair_shares or {}
            shares = {each: (share, limits.get(each, (0, None))[1]) for each, share in hub.shares.items()}
            notes = [f"Routes and shares are the fairest binary routing from {hub.hub}.", *outcome.notes]
            outcome = replace(outcome, algorithm="fair-hub", notes=notes, fair_shares=shares, optimal=False)
        if outcome.bound is None:
            covered = problem if routes is self._routes else self._with_candidates(routes, options)
            outcome.bound = quick_bound(covered, problem.value(outcome.allocation), budget.with_grace(0.3))
        outcome.notes += self._caveats(options)
        plan = assemble(scenario, problem, routes, outcome, options, self._clock.now() - began)
        if faults := check(scenario, plan):
            raise RuntimeError(f"Spectrum Planner made an invalid plan. Please report this. {faults[:5]}")
        return plan

    def _candidates(self) -> Routes:
        if self._routes is None:
            self._routes = candidate_routes(self._scenario)
        return self._routes

    def _usable(self, from_hub: Routes) -> Routes:
        """A request that no mode carries over its route from the hub falls back on its candidates."""
        options = build_problem(self._scenario, routes=from_hub).options
        return [own if fits else others for own, fits, others in zip(from_hub, options, self._candidates())]

    def _with_candidates(self, routes: Routes, options: Options) -> Problem:
        both = [list(dict.fromkeys([*others, *own])) for own, others in zip(routes, self._candidates())]
        return build_problem(
            self._scenario, options.max_blocks, both if self._scenario.network.has_loops else routes
        )

    def _run(self, problem: Problem, options: Options, budget: Budget) -> Outcome:
        if options.objective == "fair":
            return fairest(problem, budget)
        if options.objective == "spectrum":
            return least_spectrum(problem, options.algorithm, budget)
        if options.algorithm not in ("auto", "search"):
            return run_named(options.algorithm, problem, as_fraction(options.epsilon), budget)
        automatic = options.algorithm == "auto"
        known = None if problem.contiguous else self._contiguous
        outcome = most_profit(problem, as_fraction(options.epsilon), budget, automatic, known)
        if problem.contiguous:
            self._contiguous = outcome.allocation
        return outcome if automatic else replace(outcome, algorithm="search")

    def _fairest_of_all(
        self, problem: Problem, routes: Routes, options: Options, budget: Budget
    ) -> tuple[Problem, Routes, Outcome]:
        """Where all requests share a site, the hub's routes compete with the candidates."""
        hub = None
        if options.algorithm == "auto" and self._scenario.network.has_loops:
            with suppress(InputError):
                hub = hub_routes(self._scenario)
        results, failure = [], None
        for each in [routes, *([self._usable(hub.routes)] if hub else [])]:
            routed = problem if each is routes else build_problem(self._scenario, options.max_blocks, each)
            try:
                results.append(
                    (routed, each, fairest(routed, budget.share(0.5 if hub and each is routes else 1)))
                )
            except NotCarried as error:
                failure = failure or error
        if failure and not results:
            raise failure
        best = max(results, key=lambda result: sorted_widths(result[0], result[2].allocation))
        if hub and best[1] is not routes:
            best[2].notes.insert(
                0, f"All requests share {hub.hub}, and fair-hub's routes beat the candidates."
            )
            best[2].optimal = False
        return best

    def _caveats(self, options: Options) -> list[str]:
        notes = []
        if self._scenario.network.has_loops:
            notes.append(
                f"The bound covers all candidate routes: up to {self._scenario.k_routes} for each request."
            )
        if options.mode != "contiguous" and options.max_blocks:
            notes.append(f"The plan and its bound allow at most {options.max_blocks} blocks a request.")
        if self._clock.interrupted:
            notes.append("Interrupted: this is the best plan found so far.")
        return notes


def _check_class(scenario: Scenario, problem: Problem, algorithm: str) -> None:
    if broken := breach(problem, CLASSES.get(algorithm, ())):
        names = listed(scenario.requests[each].id for each in broken.requests)
        culprits = f": {names}" if names else ""
        raise InputError(f"{algorithm} does not take {broken.why}{culprits}. Use the algorithm auto.")
    if algorithm == "exact" and model_terms(problem) > MOST_TERMS:
        raise InputError("exact cannot hold this many requests × links × slots. Use the algorithm auto.")


@contextmanager
def _catching_interrupts(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C asks the solvers to stop; a second has its usual effect."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or usual is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        clock.interrupted = True
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
