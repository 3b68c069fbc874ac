"""The most profit: build plans, bound them, and search only while a gap is left."""

from dataclasses import replace
from fractions import Fraction
from importlib import import_module

import numpy as np

from spectrum_planner.algorithms.bounds.holes import within_holes
from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.bounds.link_milp import link_milp
from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.exact.solver import FULL_EFFORT
from spectrum_planner.algorithms.greedy.first_fit import first_fit, sorted_first_fit
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_core import expecting
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.planning.bounding import flow_bound, priced, tightened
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
_FILLING_SECONDS = 0.05
_SECONDS_EACH = (
    4e-4  # In less for each request, there is time for only one search, and so for no contiguous start.
)
_WHY = {
    "paging-fba": "A line with equal profits and no minimum widths, where Paging_fba is exact.",
    "flow-fba": "A line with no minimum widths, where a min-cost flow is exact.",
    "uniform-ptas": "A uniform line, where the approximation scheme applies.",
    "proper-fsap": "A proper line, where Proper_fsap applies.",
}


class _Incumbent:
    """The best plan and the best bound so far, and what gave them."""

    def __init__(self, problem: Problem, relaxed: Relaxation | None) -> None:
        self.problem, self.relaxed = problem, relaxed
        self.bound = relaxed.bound if relaxed else problem.everything
        self.algorithm = "first-fit"
        self.allocation: Allocation = {}
        self.notes: list[str] = []
        self.ratio: Fraction | None = None
        self.link_prices: list[float] | None = None
        self.value = -1

    @property
    def won(self) -> bool:
        return self.value >= self.bound

    def offer(self, algorithm: str, allocation: Allocation | None, bound: int | None = None) -> None:
        """Keep this plan if it beats the best so far, and this bound if it is lower. Either may be None."""
        self.bound = min(self.bound, self.bound if bound is None else bound)
        rank = self.problem.rank
        if allocation is not None and (self.value < 0 or rank(allocation) > rank(self.allocation)):
            self.algorithm, self.allocation = algorithm, allocation
            self.value = self.problem.value(allocation)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def profit(self) -> str:
        return amount(float(self.problem.profit(self.value)))


def most_profit(task: Task) -> Outcome:
    algorithm, epsilon = task.options.algorithm, as_fraction(task.options.epsilon)
    if algorithm == "first-fit":
        return baseline(task)
    if algorithm not in SEARCHING:
        return run_named(algorithm, task.problem, epsilon, task.budget)
    with expecting(
        compile_job_for(task.problem) if task.problem.free_routing and task.budget.threads > 1 else None
    ):
        return _searched(task, epsilon)


def _searched(task: Task, epsilon: Fraction) -> Outcome:
    algorithm = task.options.algorithm
    problem, relaxed, known = task.problem, None, None if task.problem.contiguous else task.contiguous
    if problem.unlisted:
        # Prices add options, which every later step must know.
        problem = replace(known.problem, max_blocks=problem.max_blocks) if known else problem
        task.budget.report("Pricing the links")
        problem, relaxed = priced(problem, task.budget.share(0.35))
    outcome = _cheap_to_dear(
        problem, epsilon, task.budget, algorithm == "auto", known.allocation if known else None, relaxed
    )
    return outcome if algorithm == "auto" else replace(outcome, algorithm="search")


def _cheap_to_dear(
    problem: Problem,
    epsilon: Fraction,
    budget: Budget,
    prove: bool = True,
    contiguous: Allocation | None = None,
    relaxed: Relaxation | None = None,
) -> Outcome:
    """Try methods from cheap to dear, until the best plan meets the best bound or they are used up.

    `prove` lets CP-SAT finish small problems. A `contiguous` plan or a `relaxed` LP is used if given.
    """
    best = _Incumbent(within_holes(problem), relaxed)
    _run_guaranteed(best, problem, epsilon, budget)
    if not best.won:
        _start(best, problem, epsilon, budget, prove, contiguous)
    if not best.won and not budget.over:
        _close_gap(best, budget, prove)
    # Requests that earn little or nothing may still fit what is left.
    filled = first_fit(problem, start=best.allocation, budget=budget.with_grace(_FILLING_SECONDS))
    return Outcome(
        problem,
        best.algorithm,
        filled,
        best.bound,
        tuple(best.notes),
        best.ratio,
        link_prices=best.link_prices,
    )


def _run_guaranteed(best: _Incumbent, problem: Problem, epsilon: Fraction, budget: Budget) -> None:
    names = ("uniform-ptas", "proper-fsap") if problem.contiguous else ("paging-fba", "flow-fba")
    name = next((name for name in names if not violation(problem, CLASSES[name])), None)
    if name is None or not problem.active:
        return
    outcome = run_named(name, problem, epsilon, budget.share(0.1))
    if problem.max_blocks and any(
        len(given.blocks) > problem.max_blocks for given in outcome.allocation.values()
    ):
        best.offer(name, None, outcome.bound)
        return
    best.offer(name, outcome.allocation, outcome.bound)
    best.ratio = outcome.ratio
    best.note(_WHY[name])


def _start(
    best: _Incumbent,
    problem: Problem,
    epsilon: Fraction,
    budget: Budget,
    prove: bool,
    contiguous: Allocation | None,
) -> None:
    fitted = fit_required(problem, budget)
    if not problem.contiguous and contiguous is None and budget.left > _SECONDS_EACH * len(problem.active):
        contiguous = _best_contiguous(problem, epsilon, budget.share(0.5), prove, best.relaxed)
    if contiguous is not None:
        best.offer("search", contiguous)
        best.note(f"Started from the best contiguous plan found, which earns {best.profit()}.")
    greedy = (
        sorted_first_fit(best.problem, fitted, budget.share(0.2))
        if contiguous is None or not budget.over
        else None
    )
    best.offer("first-fit", greedy, flow_bound(problem))
    if problem.base < 0 and not best.won:
        # The narrowest modes, in which the required requests were packed, may be far from the cheapest.
        best.offer("first-fit", sorted_first_fit(best.problem, None, budget))
    if problem.required and best.won:
        best.note("The required requests were packed first.")
    elif best.won and not best.notes:
        best.note(Claim("Sorted first fit already meets the bound."))


def _best_contiguous(
    problem: Problem, epsilon: Fraction, budget: Budget, prove: bool, relaxed: Relaxation | None
) -> Allocation | None:
    if any(len(staying.lit_blocks) > 1 for staying in problem.live.values()):
        return None
    try:
        return _cheap_to_dear(
            replace(problem, max_blocks=1), epsilon, budget, prove, None, relaxed
        ).allocation
    except NotFitted:
        return None


def _close_gap(best: _Incumbent, budget: Budget, prove: bool) -> None:
    budget.report("Pricing the links")
    problem, relaxed = (
        (best.problem, best.relaxed) if best.relaxed else priced(best.problem, budget.share(0.35))
    )
    best.problem = problem
    best.link_prices = relaxed.prices.tolist() if problem.is_line and not problem.is_cut_up else None
    best.offer(
        "first-fit", None if problem.required else _priced_first_fit(problem, relaxed, budget), relaxed.bound
    )
    if not best.won and places_any_widths(problem):
        whole = link_milp(problem, budget.share(0.6), nodes=300)
        best.offer("exact", place_widths(problem, whole.widths) if whole.widths else None, whole.bound)
        if best.won:
            best.note(Claim("Any widths that fit each link can be placed, and a MILP proved these the best."))
    if not best.won and prove and len(problem.active) <= _TINY:
        _prove(best, budget, 0.3, effort=1)
    if best.won:
        if not best.notes:
            best.note(Claim("First fit in a good order already meets the bound."))
        return
    if not problem.active:  # The bound hopes for some way that nobody has found.
        return
    if not places_any_widths(problem):
        relaxed = tightened(problem, relaxed, best.value, budget.share(0.12))
        best.offer("", None, relaxed.bound)
    small = prove and len(problem.active) <= _SMALL
    for effort in (0.3, 1) if small and budget.timed else (1,):
        if not best.won and not budget.over:
            _search(best, relaxed, budget, effort)
        if small and not best.won and not budget.over and (effort < 1 or not budget.timed):
            _prove(best, budget, 0.7, effort=FULL_EFFORT if budget.timed else 1)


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


def _search(best: _Incumbent, relaxed: Relaxation, budget: Budget, effort: float) -> None:
    from spectrum_planner.algorithms.search.improve import improve

    before = best.profit()
    best.offer("search", improve(best.problem, relaxed, best.allocation, best.bound, budget, effort))
    if best.profit() == before:
        best.note(f"The search found nothing better than {before}.")
    else:
        best.note(
            f"The starting plan left a gap, so the search raised its profit from {before} to {best.profit()}."
        )


def _prove(best: _Incumbent, budget: Budget, share: float, effort: float) -> None:
    budget.report("Proving with CP-SAT")
    import_module("ortools.sat.python.cp_model")  # It is slow enough to use up a short share.
    solved = solve_exactly(best.problem, budget.share(share), start=best.allocation, effort=effort)
    best.offer("exact", solved.allocation, solved.bound)
    if best.won:
        best.note(Claim("The scenario is small, and CP-SAT proved the plan optimal."))
