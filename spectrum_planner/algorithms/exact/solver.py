"""The most valuable plan, by CP-SAT within a budget.

Problem: any whose model has at most `MOST_TERMS` terms.

Guarantee: the bound that it returns is proved, and so is "impossible". The plan is optimal when its
value meets the bound. If the budget ends first there may be a gap, or no plan at all. Under free routing
all routes are listed first; if they are too many, the plan uses those at hand, and nothing is proved.

Cost: exponential at worst, so every run has a limit: on time, or else on a count of work that makes it
repeat exactly.

Source: the CP-SAT solver of Google's OR-Tools, on the model in `model`.

Example: one request of 3 slots pays 3 for each, but two of 2 slots that pay 3 and 2 earn more.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> sizes = {"x": (3, 3), "y": (2, 3), "z": (2, 2)}
>>> requests = [Request(name, "A", "B", slots=slots, profit=pays) for name, (slots, pays) in sizes.items()]
>>> problem = build_problem(Scenario(line=["A", "B"], slots=4, requests=requests))
>>> solved = solve_exactly(problem, Budget())
>>> sorted(solved.allocation), problem.value(solved.allocation), solved.bound
([1, 2], 10, 10)
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from spectrum_planner.algorithms.exact.model import MOST_TERMS, ExactModel, OutOfTime, model_terms
from spectrum_planner.algorithms.runtime.budget import Budget, loading
from spectrum_planner.algorithms.runtime.second_core import free_second_core
from spectrum_planner.problem.listing import as_listed, on_every_route, with_routes_of, with_shortest_routes
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import cost_of, needed_by

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver


FULL_EFFORT = 10.0
_MOST_STEPS = 2.0  # In deterministic seconds, each of which can take ten real ones.
_MOST_LISTED = 2_500
_ROUTES_TO_FIT, _OPTIONS_TO_FIT = 10, 500
_WORKERS = 8  # CP-SAT needs this many for its whole portfolio of methods, however few the cores.


class Solved(NamedTuple):
    """A solver's answer: a plan and perhaps a bound, a proof that there is no plan, or neither."""

    allocation: Allocation | None = None
    bound: int | None = None
    impossible: bool = False


def solve_exactly(
    problem: Problem,
    budget: Budget,
    *,
    start: Allocation | None = None,
    effort: float = FULL_EFFORT,
    edges: Sequence[int] | None = None,
    good_enough: Fraction | None = None,
    target: int | None = None,
) -> Solved:
    """Look for the most valuable plan, from `start` if one is given.

    It stops early once the plan has a `good_enough` share of the bound, or reaches a `target` value.
    With `edges`, blocks start and end only at those slots, and the bound covers only such plans.
    """
    if problem.free_routing:
        every = on_every_route(problem, _MOST_LISTED)
        if not (every or problem.everything):
            # It only has to fit, so no prices have chosen its routes.
            problem = with_shortest_routes(
                problem, max(1, min(_ROUTES_TO_FIT, _OPTIONS_TO_FIT // (len(problem.active) + 1)))
            )
        listed = every or as_listed(with_routes_of(problem, start or {}))
        solved = solve_exactly(listed, budget, start=start, effort=effort)
        return solved if every else Solved(solved.allocation)
    if (exact := build(problem, budget, edges)) is None:
        return Solved()
    divisor = 1 + problem.everything // 2**48
    value = exact.value(divisor)
    if target is None:
        exact.model.maximize(value)
    else:
        reached = exact.model.new_int_var(0, -(-target // divisor), "")
        exact.model.add(reached <= value)
        exact.model.maximize(reached)
    if start:
        exact.hint(start)
    gap = float(1 / good_enough - 1) if good_enough else 0
    solver, status = run(exact, budget.share(0.9 if exact.splits else 1), effort, gap)
    if status not in ("OPTIMAL", "FEASIBLE"):
        return Solved(impossible=status == "INFEASIBLE")
    bound = math.floor(solver.best_objective_bound + 0.5) * divisor
    exact.model.add(value >= solver.value(value))
    allocation = less_split(exact, exact.allocation(solver), budget)
    return Solved(allocation, bound if target is None or bound < target else None)


def solve_with_upgrades(problem: Problem, start: Allocation, budget: Budget, effort: float) -> Solved:
    """The plan of most value less the cost of its upgrades, and of those one that buys the fewest.

    The bound is net of that cost too.
    """
    every = on_every_route(problem, _MOST_LISTED)
    if (exact := build(every or as_listed(with_routes_of(problem, start)), budget, buys=True)) is None:
        return Solved()
    bought, needed, weight = exact.purchasing.bought, needed_by(problem, start), len(problem.upgrades) + 1
    divisor = 1 + (problem.everything + cost_of(problem, range(len(bought)))) * weight // 2**48
    net = exact.value(divisor) - sum(
        offer.cost // divisor * each for offer, each in zip(problem.upgrades, bought)
    )
    exact.model.maximize(weight * net - sum(bought))
    exact.hint(start)
    for number, each in enumerate(bought):
        exact.model.add_hint(each, number in needed)
    solver, status = run(exact, budget.share(0.9 if exact.splits else 1), effort)
    if status not in ("OPTIMAL", "FEASIBLE"):
        return Solved()
    bound = -(-math.floor(solver.best_objective_bound + 0.5) // weight) * divisor
    exact.model.add(weight * net - sum(bought) >= solver.value(weight * net - sum(bought)))
    return Solved(less_split(exact, exact.allocation(solver), budget), bound if every else None)


def fewest_moves(
    problem: Problem, start: Allocation, budget: Budget, effort: float
) -> tuple[Allocation, bool]:
    """A plan that is worth as much as `start` with as few moves as are found, and whether that is the fewest."""
    every = on_every_route(problem, _MOST_LISTED)
    exact = build(every or as_listed(with_routes_of(problem, start)), budget)
    if exact is None or problem.everything >= 2**48:
        return start, False
    exact.model.add(exact.value(1) >= problem.value(start))
    exact.model.minimize(sum(exact.moves))
    exact.hint(start)
    solver, status = run(exact, budget, effort)
    if status not in ("OPTIMAL", "FEASIBLE"):
        return start, False
    exact.model.add(sum(exact.moves) <= round(solver.objective_value))
    found = less_split(exact, exact.allocation(solver), budget)
    return max(start, found, key=problem.rank), status == "OPTIMAL" and every is not None


def less_split(exact: ExactModel, allocation: Allocation, budget: Budget) -> Allocation:
    """Gather a plan's slots into fewer blocks by a short second run, since CP-SAT scatters them for no gain.

    The caller must first constrain the model to keep whatever the plan has achieved.
    """
    if not exact.splits or budget.over or not any(given.splits for given in allocation.values()):
        return allocation
    exact.model.minimize(sum(exact.splits))
    exact.hint(allocation)
    solver, status = run(exact, budget, effort=1)
    return exact.allocation(solver) if status in ("OPTIMAL", "FEASIBLE") else allocation


def build(
    problem: Problem, budget: Budget, edges: Sequence[int] | None = None, buys: bool = False
) -> ExactModel | None:
    """The CP-SAT model of a problem, or None if it would be too large or the time ran out."""
    try:
        return ExactModel(problem, budget, edges, buys) if model_terms(problem) <= MOST_TERMS else None
    except OutOfTime:
        return None


def run(exact: ExactModel, budget: Budget, effort: float, gap: float = 0) -> tuple["CpSolver", str]:
    """Solve the model, and return the solver with the name of its status, such as "OPTIMAL".

    `effort` is in CP-SAT's deterministic seconds, on one worker. At the full effort a timed budget runs
    all workers until its deadline instead. The run also ends once the relative `gap` is reached.
    """
    with loading():
        from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    settings, full = solver.parameters, effort >= FULL_EFFORT and budget.timed
    if full:
        free_second_core(budget)
    settings.random_seed = budget.seed % 2**31
    settings.relative_gap_limit = gap
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = budget.left
    settings.num_workers = _WORKERS if full else 1
    settings.linearization_level = 1 if full else 2
    if not full:
        settings.max_deterministic_time = min(effort, _MOST_STEPS)
    if exact.moves and not full:
        # With the order of moves, the fuller LP takes long and proves little.
        settings.linearization_level = 1
    settings.interleave_search = full and budget.threads == 1

    def solve() -> "cp_model.CpSolverStatus":
        try:
            return solver.solve(exact.model)
        except IndexError:  # OR-Tools 9.15 fails so on a few models, unless it leaves their symmetries alone.
            settings.symmetry_level = 0
            return solver.solve(exact.model)

    # Solving aside leaves this thread free to notice Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve)
        while wait([solving], timeout=0.05).not_done:
            if budget.over:
                solver.stop_search()
    return solver, solver.status_name(solving.result())
