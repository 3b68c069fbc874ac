"""Search for more value where protection is shared.

The eviction search knows how to share. The annealer does not, but is the better at all else: at moves, at splitting,
and at requests with no protection. So the two take turns.
"""

import math
from contextlib import suppress
from dataclasses import replace

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.eviction.admission import guide_of, most_value_by_eviction
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.search.improve import improve
from spectrum_planner.planning.bounding import priced
from spectrum_planner.problem.dedicated import dedicated
from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

# With no time limit: for each request, and at most. That takes some seconds.
_WORK_EACH, _MOST_WORK = 3e4, 2e7


def improve_with_sharing(
    problem: Problem, relaxed: Relaxation, start: Allocation, bound: int, budget: Budget, effort: float
) -> Allocation:
    """Like `improve`. It never returns a worse plan than it was given."""
    new = [request for request in problem.active if request not in problem.live]
    is_mostly_shared = 2 * sum(problem.options[request][0].has_sharing for request in new) > len(new)
    # Both searches choose better if they begin with none of the optional requests.
    best, plan = start, {request: start[request] for request in sorted(problem.required)}
    if problem.max_moves or not is_mostly_shared:
        plan = _annealed(problem, plan, bound, budget.share(0.3 if is_mostly_shared else 0.55), effort)
        best = max(best, plan, key=problem.rank)
    if is_mostly_shared:
        plan = {request: given for request, given in plan.items() if request in problem.required}
    if problem.value(best) < bound:
        with suppress(NotCompiled):
            plan = _by_eviction(
                problem, relaxed, plan, bound, budget.share(0.85 if is_mostly_shared else 0.6), effort
            )
            best = max(best, first_fit(problem, start=plan), key=problem.rank)
    return _annealed(problem, best, bound, budget, effort) if problem.value(best) < bound else best


def _by_eviction(
    problem: Problem, relaxed: Relaxation, start: Allocation, bound: int, budget: Budget, effort: float
) -> Allocation:
    """The live channels stay where `start` has them."""
    live = {request: given for request, given in start.items() if request in problem.live}
    rest = frozen(with_routes_of(problem, start), start) if live else with_routes_of(problem, start)
    if not rest.active:
        return start
    whole = {request: given for request, given in start.items() if request not in live and not given.splits}
    work = effort * min(_WORK_EACH * len(rest.active), _MOST_WORK)
    work = math.inf if budget.timed and effort >= 1 else work
    guide = guide_of(problem, relaxed)._replace(bound=bound - problem.value(live))
    return live | most_value_by_eviction(rest, guide, whole, work, budget)


def _annealed(problem: Problem, start: Allocation, bound: int, budget: Budget, effort: float) -> Allocation:
    if budget.over or not (view := dedicated(problem, start)) or not view.problem.active:
        return start
    # Without the unlisted options, prices add only routes, which a plan records.
    listed, prices = priced(replace(view.problem, unlisted={}), budget.share(0.15))
    enough = bound - problem.value(start) + view.problem.value(view.start)
    found = improve(
        replace(listed, unlisted=view.problem.unlisted), prices, view.start, enough, budget, effort
    )
    return max(start, first_fit(problem, start=view.whole(found)), key=problem.rank)
