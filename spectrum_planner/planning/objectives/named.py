"""The algorithms that run by themselves, as `--algorithm` names them."""

from fractions import Fraction

from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.exact.model import MOST_TERMS, model_terms
from spectrum_planner.algorithms.greedy.first_fit import first_fit, sorted_first_fit
from spectrum_planner.algorithms.line.flow_fba import flow_fba
from spectrum_planner.algorithms.line.max_small import max_small
from spectrum_planner.algorithms.line.paging_fba import paging_fba
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.algorithms.line.proper_fsap import proper_fsap
from spectrum_planner.algorithms.line.uniform_ptas import uniform_ptas
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.errors import InputError
from spectrum_planner.planning.bounding import priced, quick_bound
from spectrum_planner.planning.feasibility.conflicts import Conflict, NotFitted, plain_conflict
from spectrum_planner.planning.feasibility.search import FULL_ROUNDS, FeasibilitySearch, required_only
from spectrum_planner.planning.options import Options
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.line.classes import CLASSES, uncoupled, violation
from spectrum_planner.problem.line.intervals import intervals_of
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed


def check_applies(scenario: Scenario, problem: Problem, options: Options) -> None:
    """Raise InputError if the algorithm that the options name, or the objective fair, cannot take the problem."""
    algorithm, is_fair = options.algorithm, options.objective == "fair"
    if problem.upgrades and (is_fair or algorithm in CLASSES):
        if is_fair and algorithm != "fair-hub":
            raise InputError("objective: fair does not take upgrades. Use profit, spectrum or cost.")
        raise InputError(
            f"{algorithm} does not take upgrades. Use the algorithm auto, for profit or for cost."
        )
    if broken := violation(problem, [uncoupled] if is_fair else CLASSES.get(algorithm, ())):
        names = listed(scenario.requests[each].id for each in broken.requests)
        what = f"{broken.why}: {names}" if names else broken.why
        if is_fair:
            raise InputError(f"objective: fair does not take {what}. Use profit, spectrum or cost.")
        raise InputError(f"{algorithm} does not take {what}. Use the algorithm auto.")
    if algorithm == "exact" and model_terms(problem) > MOST_TERMS:
        raise InputError("exact cannot hold this many requests × links × slots. Use the algorithm auto.")


def run_named(name: str, problem: Problem, epsilon: Fraction, budget: Budget) -> Outcome:
    """Run one algorithm by its name. The caller must have checked that it takes this problem.

    Raises NotFitted if the required requests are not all served.
    """
    _check_plainly(problem)
    if name in ("paging-fba", "flow-fba"):
        widths = (paging_fba if name == "paging-fba" else flow_fba)(intervals_of(problem), problem.slots)
        allocation = place_widths(problem, widths)
        return Outcome(problem, name, allocation, problem.value(allocation), ratio=Fraction(1))
    if name == "max-small":
        return max_small(problem)
    if name == "proper-fsap":
        return proper_fsap(problem, epsilon, budget)
    if name == "uniform-ptas":
        return uniform_ptas(problem, epsilon, budget)
    return _exact(problem, budget)


def in_file_order(problem: Problem) -> Allocation:
    """First fit. If that leaves out a required request, those go first, at their least widths."""
    allocation = first_fit(problem)
    if problem.required <= allocation.keys():
        return allocation
    return first_fit(problem, start=first_fit(required_only(problem)))


def baseline(task: Task) -> Outcome:
    """First fit on the candidate routes. Its bound covers every route of the task."""
    _check_plainly(task.problem)
    problem = task.candidates()
    allocation = in_file_order(problem)
    if left_out := sorted(problem.required - allocation.keys()):
        raise NotFitted(problem, None, left_out)
    # The two problems may have raised the values of required requests by different amounts.
    shift = int((task.problem.base - problem.base) / problem.worth)
    bound = quick_bound(task.problem, problem.value(allocation) - shift, task.budget) + shift
    return Outcome(problem, "first-fit", allocation, bound)


def _check_plainly(problem: Problem) -> None:
    if problem.required and (conflict := plain_conflict(required_only(problem))):
        raise NotFitted(problem, conflict)


def _exact(problem: Problem, budget: Budget) -> Outcome:
    search = FeasibilitySearch(problem).work(budget, 0)
    if search.conflict or not all(problem.options[request] for request in problem.required):
        search.result(budget)
    covered = problem.everything
    if problem.free_routing:
        problem, (covered, *_) = priced(problem, budget.share(0.2))
    start = None if search.allocation is None else sorted_first_fit(problem, search.allocation, budget)
    bound = (
        quick_bound(problem, problem.value(start), budget.share(0.2))
        if start and not problem.free_routing
        else covered
    )
    if start is not None and problem.value(start) >= bound:
        return Outcome(problem, "exact", start, bound, (Claim("Sorted first fit already meets the bound."),))
    budget.report("Solving with CP-SAT")
    solved = solve_exactly(problem, budget, start=start)
    found = [each for each in (solved.allocation, start) if each is not None]
    if not found:
        search.conflict = Conflict(sorted(problem.required)) if solved.impossible else None
        # Under free routing CP-SAT had only some routes, so the other methods may still fit the required requests.
        found = [search.work(budget, FULL_ROUNDS if problem.free_routing else 0).result(budget)]
    allocation = max(found, key=problem.rank)
    bound = min(bound, bound if solved.bound is None else solved.bound)
    ended = (
        Claim("CP-SAT proved the optimum.")
        if problem.value(allocation) >= bound
        else "CP-SAT stopped at its limit; a longer time limit may close the gap."
    )
    return Outcome(problem, "exact", first_fit(problem, start=allocation), bound, (ended,))
