"""The most profit: try methods from quick to slow, until the best plan meets the best bound."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from spectrum_planner.algorithms.bounds.holes import within_holes
from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.bounds.link_milp import link_milp
from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.exact.solver import FULL_EFFORT
from spectrum_planner.algorithms.greedy.first_fit import first_fit, sorted_first_fit
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.algorithms.outcome import Claim, Outcome, ProfitNote
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_core import expecting
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.planning.bounding import flow_bound, priced, priced_in_haste, tightened
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.feasibility.search import fit_required
from spectrum_planner.planning.objectives.named import baseline, run_named
from spectrum_planner.planning.options import SEARCHING
from spectrum_planner.planning.precompile import compile_job_for
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.arrays import option_arrays
from spectrum_planner.problem.line.classes import CLASSES, places_any_widths, violation
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.words import amount

_TINY, _SMALL = 14, 45  # Requests. CP-SAT goes before the search for the first, and after it for the second.
_BRIEF_SEARCH, _BRIEF_PROOF = 0.03, 0.05  # Of the usual effort.
_FILLING_SECONDS, _LEAST_SEARCH_SECONDS = 0.05, 0.3
# With less time than this for each request, there is time for only one search, and so for no contiguous start.
_SECONDS_EACH = 4e-4
_WHY = {
    "paging-fba": "A line with equal profits and no minimum widths, where Paging_fba is exact.",
    "flow-fba": "A line with no minimum widths, where a min-cost flow is exact.",
    "uniform-ptas": "A uniform line, where the approximation scheme applies.",
    "proper-fsap": "A proper line, where Proper_fsap applies.",
}


def most_profit(task: Task) -> Outcome:
    algorithm, epsilon, budget = task.options.algorithm, as_fraction(task.options.epsilon), task.budget
    if algorithm == "first-fit":
        return baseline(task)
    if algorithm not in SEARCHING:
        return run_named(algorithm, task.problem, epsilon, budget)
    problem, relaxed, known = task.problem, None, None if task.problem.contiguous else task.contiguous
    with expecting(compile_job_for(problem) if budget.threads > 1 else None):
        if problem.unlisted:
            # Prices add options, which every later step must know.
            problem = replace(known.problem, max_blocks=problem.max_blocks) if known else problem
            budget.report("Pricing the links")
            problem, relaxed = priced(problem, budget.share(0.35))
        elif in_haste := priced_in_haste(problem, budget):
            return _in_haste(problem, *in_haste, budget)
        run = _Run(problem, epsilon, budget, algorithm == "auto", relaxed, task.options.is_brief)
        outcome = run.outcome(known.allocation if known else None, task.fitting)
    return outcome if algorithm == "auto" else replace(outcome, algorithm="search")


def _in_haste(problem: Problem, core: Problem, relaxed: Relaxation, budget: Budget) -> Outcome:
    """First fit by gain over the prices, and a search, among just the `core` of requests that are worth one."""
    with budget.clock.paused():
        from spectrum_planner.algorithms.search.improve import improve

    arrays = option_arrays(core)
    order = arrays.request[
        np.argsort(0.9 * relaxed.costs * (arrays.most + core.guard) - arrays.cap, kind="stable")
    ]
    found = first_fit(core, dict.fromkeys(order.tolist()))
    if core.active:
        found = improve(core, relaxed, found, relaxed.bound, budget.at_least(_LEAST_SEARCH_SECONDS))
    filled = first_fit(problem, start=found, budget=budget.with_grace(_FILLING_SECONDS))
    note = "The time limit is short for so many requests, so the bound rests on rough prices."
    return Outcome(problem, "search", filled, relaxed.bound, (note,))


class _Run:
    """The best plan and the best bound so far, and the steps that improve them."""

    def __init__(
        self,
        problem: Problem,
        epsilon: Fraction,
        budget: Budget,
        proves: bool,
        relaxed: Relaxation | None,
        is_brief: bool,
    ) -> None:
        """If it `proves`, CP-SAT may finish a small problem. `relaxed` is the link LP, if that is solved already."""
        self._given, self._epsilon, self._budget, self._proves = problem, epsilon, budget, proves
        self._is_brief = is_brief and not budget.timed
        self._problem, self._relaxed = within_holes(problem), relaxed
        self._bound = relaxed.bound if relaxed else self._problem.everything
        self._algorithm, self._value = "first-fit", -1
        self._allocation: Allocation = {}
        self._notes: list[str] = []
        self._first_search: tuple[int, str] | None = None  # The place of its note, and the profit before it.
        self._ratio: Fraction | None = None
        self._link_prices: list[float] | None = None

    def outcome(self, contiguous: Allocation | None = None, fitting: Allocation | None = None) -> Outcome:
        """A non-contiguous run starts from the `contiguous` plan, if one is given."""
        self._run_guaranteed()
        if not self._is_optimal:
            self._build_first_plans(contiguous, fitting)
        if not self._is_optimal and not self._budget.over:
            relaxed = self._price_links()
            self._solve_widths()
            if not self._is_optimal and self._is_tiny and not self._is_brief:
                self._prove(0.3, effort=1)
            if self._is_optimal and not self._notes:
                self._notes.append(Claim("First fit in a good order already meets the bound."))
            # With no option at all, only an unlisted one that nobody has found keeps the bound up.
            if not self._is_optimal and self._problem.active:
                self._search_and_prove(self._tightened(relaxed))
        # Requests that earn little or nothing may still fit what is left.
        filled = first_fit(
            self._given, start=self._allocation, budget=self._budget.with_grace(_FILLING_SECONDS)
        )
        notes = tuple(self._notes)
        return Outcome(
            self._given,
            self._algorithm,
            filled,
            self._bound,
            notes,
            self._ratio,
            link_prices=self._link_prices,
        )

    def _run_guaranteed(self) -> None:
        """Run an algorithm of the papers, if one applies."""
        problem = self._given
        names = ("uniform-ptas", "proper-fsap") if problem.contiguous else ("paging-fba", "flow-fba")
        name = next((name for name in names if not violation(problem, CLASSES[name])), None)
        if name is None or not problem.active:
            return
        outcome = run_named(name, problem, self._epsilon, self._budget.share(0.1))
        if problem.max_blocks and any(
            len(each.blocks) > problem.max_blocks for each in outcome.allocation.values()
        ):
            self._offer(name, None, outcome.bound)
            return
        self._offer(name, outcome.allocation, outcome.bound)
        self._ratio = outcome.ratio
        self._notes.append(_WHY[name])

    def _build_first_plans(self, contiguous: Allocation | None, fitting: Allocation | None) -> None:
        problem, budget = self._given, self._budget
        required = (
            fitting if fitting and fitting.keys() == problem.required else fit_required(problem, budget)
        )
        if (
            not problem.contiguous
            and contiguous is None
            and budget.left > _SECONDS_EACH * len(problem.active)
        ):
            contiguous = self._best_contiguous()
        if contiguous is not None:
            self._offer("search", contiguous)
            self._notes.append(
                ProfitNote(f"Started from the best contiguous plan found, which earns {self._profit}.")
            )
        has_time = contiguous is None or not budget.over
        greedy = sorted_first_fit(self._problem, required, budget.share(0.2)) if has_time else None
        self._offer("first-fit", greedy, flow_bound(problem))
        if problem.base < 0 and not self._is_optimal:
            # The narrowest modes, in which the required requests were packed, may be far from the cheapest.
            self._offer("first-fit", sorted_first_fit(self._problem, None, budget))
        if self._is_optimal and problem.required:
            self._notes.append("The required requests were packed first.")
        elif self._is_optimal and not self._notes:
            self._notes.append(Claim("Sorted first fit already meets the bound."))

    def _best_contiguous(self) -> Allocation | None:
        if any(len(staying.lit_blocks) > 1 for staying in self._given.live.values()):
            return None
        problem, budget = replace(self._given, max_blocks=1), self._budget.share(0.5)
        try:
            run = _Run(problem, self._epsilon, budget, self._proves, self._relaxed, self._is_brief)
            return run.outcome().allocation
        except NotFitted:
            return None

    def _price_links(self) -> Relaxation:
        """Solve the link LP for a bound, and for a first fit that follows its solution."""
        self._budget.report("Pricing the links")
        if (relaxed := self._relaxed) is None:
            self._problem, relaxed = priced(self._problem, self._budget.share(0.35))
        problem = self._problem
        if problem.is_line and not problem.is_cut_up:
            self._link_prices = relaxed.prices.tolist()
        guided = None if problem.required else _priced_first_fit(problem, relaxed, self._budget)
        self._offer("first-fit", guided, relaxed.bound)
        return relaxed

    def _solve_widths(self) -> None:
        if not self._is_optimal and places_any_widths(self._problem):
            whole = link_milp(self._problem, self._budget.share(0.6), nodes=300)
            self._offer(
                "exact", place_widths(self._problem, whole.widths) if whole.widths else None, whole.bound
            )
            if self._is_optimal:
                self._notes.append(
                    Claim("Any widths that fit each link can be placed, and a MILP proved these the best.")
                )

    def _tightened(self, relaxed: Relaxation) -> Relaxation:
        if places_any_widths(self._problem):
            return relaxed
        self._problem, relaxed, rounded = tightened(
            self._problem, relaxed, self._value, self._budget, self._is_brief
        )
        self._offer("search", rounded, relaxed.bound)
        if self._is_optimal:
            self._notes.append(Claim("A price for each slot proved the plan optimal."))
        return relaxed

    def _search_and_prove(self, relaxed: Relaxation) -> None:
        """With a time limit, a small problem gets a short search, then CP-SAT, and then a search for the rest."""
        if self._is_brief and not self._is_optimal:
            self._search(relaxed, _BRIEF_SEARCH)
            if self._is_tiny and not self._is_optimal:
                self._prove(1, effort=_BRIEF_PROOF)
            return
        budget, is_small = self._budget, self._proves and len(self._problem.active) <= _SMALL
        for effort in (0.3, 1) if is_small and budget.timed else (1,):
            if not self._is_optimal and not budget.over:
                self._search(relaxed, effort)
            if is_small and not self._is_optimal and not budget.over and (effort < 1 or not budget.timed):
                self._prove(0.7, effort=FULL_EFFORT if budget.timed else 1)

    def _search(self, relaxed: Relaxation, effort: float) -> None:
        from spectrum_planner.algorithms.search.improve import improve

        at, before = self._first_search = self._first_search or (len(self._notes), self._profit)
        search: Callable[[Problem, Relaxation, Allocation, int, Budget, float], Allocation] = improve
        if self._problem.has_sharing:
            with self._budget.clock.paused():
                from spectrum_planner.planning.sharing import improve_with_sharing
            search = improve_with_sharing
        self._offer(
            "search", search(self._problem, relaxed, self._allocation, self._bound, self._budget, effort)
        )
        note = (
            f"The starting plan left a gap, so the search raised its profit from {before} to {self._profit}."
        )
        self._notes[at : at + 1] = [
            ProfitNote(f"The search found nothing better than {before}." if self._profit == before else note)
        ]

    def _prove(self, share: float, effort: float) -> None:
        self._budget.report("Proving with CP-SAT")
        solved = solve_exactly(
            self._problem, self._budget.share(share), start=self._allocation, effort=effort
        )
        self._offer("exact", solved.allocation, solved.bound)
        if self._is_optimal:
            self._notes.append(Claim("The scenario is small, and CP-SAT proved the plan optimal."))

    def _offer(self, algorithm: str, allocation: Allocation | None, bound: int | None = None) -> None:
        """Keep this plan if it beats the best so far, and this bound if it is lower. Either may be None."""
        self._bound = self._bound if bound is None else min(self._bound, bound)
        rank = self._problem.rank
        if allocation is not None and (self._value < 0 or rank(allocation) > rank(self._allocation)):
            self._algorithm = algorithm
            self._allocation = allocation
            self._value = self._problem.value(allocation)

    @property
    def _is_tiny(self) -> bool:
        return self._proves and len(self._problem.active) <= _TINY

    @property
    def _is_optimal(self) -> bool:
        # Where the required requests cannot fit, prices may bound the value below that of having no plan yet.
        return self._value >= max(0, self._bound)

    @property
    def _profit(self) -> str:
        return amount(float(self._problem.profit(self._value)))


def _priced_first_fit(problem: Problem, relaxed: Relaxation, budget: Budget) -> Allocation:
    """First fit with the LP's choice of requests and routes, longest first, and then the rest."""
    arrays = option_arrays(problem)
    usage = relaxed.usage
    if problem.free_routing:
        # The LP spreads a request over its routes, and lists the most used one first.
        usage = np.zeros(len(usage))
        np.add.at(usage, arrays.first_option[arrays.request], relaxed.usage + 1e-3 * (relaxed.usage > 0))
        usage = np.minimum(usage, arrays.most + problem.guard)
    picked = np.flatnonzero(usage >= arrays.least + problem.guard - 1e-6)
    options = list(problem.options)
    for at in picked.tolist():
        request = int(arrays.request[at])
        option = problem.options[request][at - arrays.first_option[request]]
        width = int(usage[at] + 1e-6 - problem.guard) // option.step * option.step
        others = problem.options[request] if problem.free_routing else (option,)
        options[request] = tuple(
            each.resized(each.least, width) for each in others if each.number == option.number
        )
    order = arrays.request[picked[np.argsort(-arrays.hops[picked], kind="stable")]].tolist()
    core = first_fit(replace(problem, options=options), dict.fromkeys(order), budget=budget)
    by_value = sorted(
        problem.active, key=lambda each: -problem.options[each][0].cap / len(problem.options[each][0].links)
    )
    return first_fit(problem, by_value, core, budget)
