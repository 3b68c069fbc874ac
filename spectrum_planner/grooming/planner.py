"""Plan a scenario that has clients. `GroomingPlanner.plan` lists the steps."""

import math
from dataclasses import replace

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.errors import InputError, warn
from spectrum_planner.grooming.fitting import Fitter
from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.grooming.problem.statement import Statement
from spectrum_planner.grooming.proof import Proof, Prover, has_exact_model
from spectrum_planner.grooming.verdicts import is_optimal, no_plan, with_claims, with_reasons
from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.options import SEARCHING, Options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.scenario.scenario import Scenario

_GREEDY, _EXACT = "first-fit", "exact"
# With no time limit: how many arcs and trunks the search visits for each client, and at most.
_VISITS_A_CLIENT, _MOST_VISITS = 100_000, 250_000_000
_BRIEFLY = 0.1  # Of that effort.
_FOR_THE_FIRST_PLAN, _FOR_THE_PROOF = 0.2, 0.35  # Of the time that is left.
_LAST_ROUND = 0.1  # Of the time after the proof. A shorter round seldom gains anything.
_LEAST_SECONDS = 1e-3


class GroomingPlanner(Planner):
    def plan(self, options: Options) -> Plan:
        """Find a plan, bound every plan, search on if there is time and a gap, and verify the best."""
        _check_applies(options)
        algorithm = "search" if options.algorithm in SEARCHING else options.algorithm
        if (
            algorithm == _EXACT
        ):  # The exact model starts from the search's plan, and the planner places its trunks.
            options = replace(options, algorithm="auto")
        began, budget = self._clock.now(), self._budget(options)
        budget.report("Finding routes")
        situation = Situation(self._scenario, self.earlier, options)
        statement = Statement(situation)
        if algorithm == _EXACT and not has_exact_model(statement):
            raise InputError("exact cannot hold this many groomed requests × sites. Use the algorithm auto.")
        fitter, visits = Fitter(statement, self._plan_carriers), _effort(situation)
        fitter.improve(budget.share(_FOR_THE_FIRST_PLAN), visits)
        if fitter.refusal and fitter.refusal.proved and not statement.kinds.anchors.pinned:
            raise fitter.refusal
        if options.algorithm != _GREEDY:
            fitter.do_without_upgrades(budget.share(_FOR_THE_FIRST_PLAN), visits)
        proof = Prover(statement, fitter, self._plan_carriers).prove(budget.share(_FOR_THE_PROOF))
        if budget.timed and visits:
            _search_on(situation, fitter, proof, budget)
        if fitter.best is None:
            raise no_plan(statement, fitter, proof)
        plan = with_claims(situation, with_reasons(statement, fitter, fitter.best), proof)
        for line in fitter.warnings:
            warn(line)
        return self._verified(replace(plan, algorithm=algorithm, seconds=round(self._clock.now() - began, 3)))

    def _plan_carriers(
        self, carriers: Scenario, start: Plan | None, options: Options, budget: Budget
    ) -> Plan:
        """The planner's progress is shown without its figures, which are not those of the clients."""
        told = self._progress
        quiet = told and (lambda stage, done, *_: told(stage, done, None, None))
        limit = max(_LEAST_SECONDS, budget.left) if budget.timed else None
        return Planner(carriers, quiet, self._threads, start, self._clock).plan(
            replace(options, time_limit=limit)
        )


def _check_applies(options: Options) -> None:
    remedy = "or set groom to no."
    if options.objective not in ("profit", "cost"):
        raise InputError(
            f"objective: {options.objective} does not take groomed requests. Use profit or cost, {remedy}"
        )
    if options.algorithm not in (*SEARCHING, _GREEDY, _EXACT):
        raise InputError(f"algorithm: {options.algorithm} does not take groomed requests. Use auto, {remedy}")


def _effort(situation: Situation) -> float:
    options = situation.options
    visits = min(_MOST_VISITS, _VISITS_A_CLIENT * len(situation.new_clients)) * (options.algorithm != _GREEDY)
    return visits * _BRIEFLY if options.is_brief or options.time_limit else visits


def _search_on(situation: Situation, fitter: Fitter, proof: Proof, budget: Budget) -> None:
    """With room in the band, one long search is best. In a crowded band, each round learns from the last."""
    too_short = budget.left * _LAST_ROUND
    while budget.left > too_short and proof.net_cost is not None:
        if fitter.best and is_optimal(situation, fitter.best, proof):
            return
        has_upgrades = bool(fitter.best and fitter.best.upgrades)
        fitter.improve(budget.share(0.5 if has_upgrades else 1), math.inf, proof.clients_loss)
        fitter.do_without_upgrades(budget, math.inf)
        if not fitter.is_crowded or fitter.refusal:
            return
