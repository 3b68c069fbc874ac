"""The least spectrum that carries every request at its minimum."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.model.plan import ON_CANDIDATES
from spectrum_planner.planning.feasibility.conflicts import NotFitted, plain_conflict
from spectrum_planner.planning.feasibility.search import (
    FeasibilitySearch,
    fit_required,
    required_only,
    shrunk,
)
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import on_candidates

if TYPE_CHECKING:
    from spectrum_planner.algorithms.pricing.congestion_lp import Congestion

_UNTIMED_ROUNDS = 7
_MANY_OPTIONS = 600
_SMALL = 45  # Requests, for which CP-SAT may prove what prices cannot.
# With no time limit: for each request, and at most, for 500 requests. That takes some seconds.
_WORK_EACH, _USUAL_WORK = 1e5, 4e7


def all_at_minimum(problem: Problem) -> Problem:
    """The problem in which every request is required, at its least width."""
    everyone = frozenset(range(len(problem.options))).difference(problem.added_protection)
    return required_only(replace(problem, required=problem.required | everyone))


def least_spectrum(task: Task) -> Outcome:
    """Carry every request in as narrow a band as can be found, with a proved limit on how narrow."""
    problem, algorithm, budget = all_at_minimum(task.problem), task.options.algorithm, task.budget
    if conflict := plain_conflict(problem):
        raise NotFitted(problem, conflict)
    if algorithm == "first-fit":
        return _baseline(task, problem)
    _check_options(problem)
    if problem.unlisted and not problem.live and (priced := _priced(problem, budget.share(0.3))):
        problem = priced.problem  # It has the options that prices added.
        return _outcome(task, problem, *_by_eviction(problem, algorithm, task.floor, budget, priced))
    return _outcome(task, task.problem, *_narrowest(problem, algorithm, task.floor, budget))


def _priced(problem: Problem, budget: Budget) -> "Congestion | None":
    with budget.clock.paused():  # Loading the compiler would use up a short budget.
        from spectrum_planner.algorithms.pricing.congestion_lp import price_congestion

    budget.report("Pricing the links")
    with suppress(NotCompiled):
        return price_congestion(problem, budget)
    return None


def _check_options(problem: Problem) -> None:
    """A request may have no listed option, though an unlisted one may exist."""
    if left_out := sorted(problem.required.difference(problem.active)):
        raise NotFitted(problem, None, left_out)


def _narrowest(problem: Problem, algorithm: str, floor: int, budget: Budget) -> tuple[Allocation, int]:
    """The narrowest plan that is found, and a proved bound. Nothing is gained below the `floor`."""
    if problem.live:
        plans = _without_moving(problem, algorithm, floor, budget.share(0.3))
        bound = _live_bound(problem, budget)
        plans = plans or [fit_required(problem, budget)]
    elif (problem.free_routing or problem.has_sharing) and problem.active:
        return _by_eviction(problem, algorithm, floor, budget)
    else:
        baseline, bound = first_fit(problem), _load_bound(problem, budget.share(0.2))
        plans = [
            fit_required(problem, budget),
            *([baseline] if len(baseline) == len(problem.required) else []),
        ]
    descend = _descend_exactly if algorithm == "exact" else _descend
    return descend(problem, min(plans, key=problem.top), max(bound, floor), budget)


def _without_moving(problem: Problem, algorithm: str, floor: int, budget: Budget) -> list[Allocation]:
    """The narrowest plan with no live channel moved, if any is found."""
    still = frozen(problem, problem.unmoved)
    with suppress(NotFitted):
        _check_options(still)
        if not plain_conflict(still):
            return [problem.unmoved | _narrowest(still, algorithm, max(floor, _kept_top(problem)), budget)[0]]
    return []


def _kept_top(problem: Problem) -> int:
    """How high the live requests reach if all the moves go to the highest of those that may move."""
    tops = {request: problem.top({request: given}) for request, given in problem.unmoved.items()}
    movers = sorted((each for each in tops if len(problem.options[each]) > 1), key=lambda each: -tops[each])
    return max((tops[each] for each in tops.keys() - movers[: problem.max_moves]), default=0)


def _live_bound(problem: Problem, budget: Budget) -> int:
    """The higher of two bounds: what the moves can clear, and the load if every request could go anywhere."""
    requests = len(problem.options) - problem.channels
    freed = problem.mapped(
        lambda request, option: option._replace(lit_blocks=()) if request < requests else None
    )
    freed = replace(freed, required=problem.required.intersection(range(requests)), max_moves=0)
    return max(_kept_top(problem), _priced_bound(freed, budget.share(0.2)))


def _priced_bound(problem: Problem, budget: Budget) -> int:
    bound = _load_bound(problem, budget.share(0.2))
    if (problem.free_routing or problem.has_sharing) and problem.active:
        from spectrum_planner.algorithms.pricing.congestion_lp import price_congestion

        with suppress(NotCompiled):
            bound = max(bound, price_congestion(problem, budget, cuts=False).slots)
    return bound


def _outcome(task: Task, problem: Problem, best: Allocation, bound: int) -> Outcome:
    algorithm, scope = task.options.algorithm, ON_CANDIDATES if on_candidates(task.scenario) else ""
    used, bound = max(problem.top(best), task.floor), max(bound, task.floor)
    scope += task.within_moves
    note = f"No plan fits in fewer than {folding_of(task.scenario).unfolded_count(bound)} slots{scope}" + (
        ", so this one is the narrowest." if used == bound else "."
    )
    return Outcome(
        problem,
        "packing" if algorithm == "auto" else algorithm,
        best,
        notes=(note,),
        optimal=used == bound,
        slots_bound=bound,
    )


def _baseline(task: Task, problem: Problem) -> Outcome:
    """First fit on the candidate routes. Its bound covers every route of the task."""
    candidates = task.candidates()
    allocation = first_fit(all_at_minimum(candidates))
    if left_out := sorted(problem.required - allocation.keys()):
        raise NotFitted(problem, None, left_out)
    return _outcome(task, candidates, allocation, _priced_bound(problem, task.budget))


def _by_eviction(
    problem: Problem, algorithm: str, floor: int, budget: Budget, priced: "Congestion | None" = None
) -> tuple[Allocation, int]:
    """The eviction search goes first. It neither splits nor proves, so the other methods may follow it."""
    with budget.clock.paused():
        from spectrum_planner.planning.feasibility.free_routing import FreeRoutingFit

    best, requests = None, len(problem.active)
    bound = max(min(each.least for each in problem.options[request]) for request in problem.active)
    follows = algorithm == "exact" or not problem.contiguous or requests <= _SMALL
    with suppress(NotCompiled):
        fitting = FreeRoutingFit(problem, budget.share(0.25), priced)
        if fitting.conflict:
            raise NotFitted(problem, shrunk(problem, fitting.conflict, budget))
        bound = max(bound, floor, fitting.fewest_slots)
        usual = min(_WORK_EACH * requests, _USUAL_WORK * (requests / 500) ** 0.5)
        work = math.inf if budget.timed and requests > _SMALL else usual
        best = fitting.fit(bound, work, budget.share(0.6 if follows else 1))
        if best is None and not follows:
            raise NotFitted(problem, None, sorted(problem.required - fitting.closest.keys()))
    if best is None or follows:
        descend = _descend_exactly if algorithm == "exact" else _descend
        return descend(problem, best or fit_required(problem, budget), bound, budget)
    return best, bound


def _load_bound(problem: Problem, budget: Budget) -> int:
    """The fewest slots in which no link is overloaded, or a lower figure if the time runs out."""
    low, high = 0, problem.slots
    while low < high and not (low and budget.over):
        middle = (low + high) // 2
        low, high = (middle + 1, high) if plain_conflict(problem.narrowed(middle)) else (low, middle)
    return low


def _descend(problem: Problem, best: Allocation, bound: int, budget: Budget) -> tuple[Allocation, int]:
    """Look for a narrower plan than `best`, and return the best plan and the proved bound on its slots.

    It bisects between the two, again and again with twice the effort. Only a proof raises the bound.
    """
    tried: dict[int, FeasibilitySearch] = {}
    rounds, most_rounds = 0, _UNTIMED_ROUNDS - 2 * (sum(map(len, problem.options)) > _MANY_OPTIONS)
    while problem.top(best) > bound and not budget.over and (budget.timed or rounds <= most_rounds):
        # The bound itself is tried first: a full link guides the packer, and success ends the run.
        low = slots = bound
        while slots < problem.top(best) and not budget.over:
            budget.report(f"Trying {slots} slots; {problem.top(best)} are enough")
            if slots not in tried:
                tried[slots] = FeasibilitySearch(problem.narrowed(slots), _below(problem, best, slots))
            search = tried[slots].work(budget, rounds)
            if search.allocation is not None:
                best = search.allocation
            else:
                low = slots + 1
                bound = low if search.conflict else bound
            slots = (low + problem.top(best)) // 2
        rounds += 1 if rounds else 3
    return best, bound


def _below(problem: Problem, allocation: Allocation, slots: int) -> Allocation:
    return {request: given for request, given in allocation.items() if problem.top({request: given}) <= slots}


def _descend_exactly(
    problem: Problem, best: Allocation, bound: int, budget: Budget
) -> tuple[Allocation, int]:
    """Like `_descend`, but one bisection with CP-SAT alone."""
    low = bound
    while low < problem.top(best) and not budget.over:
        slots = (low + problem.top(best)) // 2
        tries = 1 + math.log2(problem.top(best) - low)
        solved = solve_exactly(problem.narrowed(slots), budget.share(1 / tries), effort=3)
        if solved.allocation is not None:
            best = solved.allocation
        else:
            low = slots + 1
            bound = low if solved.impossible else bound
    return best, bound
