"""Choose the bounds that suit a problem, from the quick ones to the slow ones."""

from contextlib import suppress

from spectrum_planner.algorithms.bounds.continuity import with_continuity
from spectrum_planner.algorithms.bounds.link_lp import LinkLp, Priced, Relaxation, unpriced
from spectrum_planner.algorithms.bounds.link_milp import link_milp
from spectrum_planner.algorithms.line.flow_fba import flow_fba
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.problem.line.classes import FLOW, violation
from spectrum_planner.problem.line.intervals import intervals_of
from spectrum_planner.problem.problem import Problem

# On more options the MILP closes too little of the gap to be worth its time.
_MILP_OPTIONS = 700


def flow_bound(problem: Problem) -> int | None:
    """The best non-contiguous value on a plain line, which bounds every plan. None for other problems."""
    if violation(problem, FLOW):
        return None
    intervals = intervals_of(problem)
    widths = flow_fba(intervals, problem.slots)
    return sum(each.profit * widths.get(each.request, 0) for each in intervals)


def priced(problem: Problem, budget: Budget, cuts: bool = True) -> Priced:
    """Solve the link LP for a bound and link prices, with `cuts` for continuity on a ring or mesh."""
    if problem.free_routing and not problem.active:
        return Priced(problem, unpriced(problem))
    if problem.free_routing:
        from spectrum_planner.algorithms.pricing.profit_lp import price_routes

        with suppress(NotCompiled):
            return price_routes(problem, budget, cuts)
        return Priced(problem, unpriced(problem))
    lp = LinkLp(problem)
    relaxed = lp.solve(budget)
    return Priced(problem, with_continuity(problem, lp, relaxed, budget.share(0.5)) if cuts else relaxed)


def quick_bound(problem: Problem, value: int, budget: Budget) -> int:
    """A cheap bound from the flow or the link LP, for an algorithm that proves none of its own.

    `value` is that of the plan in hand. The required requests must be known to fit.
    """
    if value == problem.everything:
        return value
    bound = flow_bound(problem)
    return priced(problem, budget, cuts=False).relaxed.bound if bound is None else bound


def tightened(problem: Problem, relaxed: Relaxation, value: int, budget: Budget) -> Relaxation:
    """Try to lower the link LP's bound by a slower method, if one suits the problem.

    A price for each slot sees the holes between channels. The MILP sees whole carriers and
    minimum widths.
    """
    if problem.free_routing:
        return relaxed
    budget.report("Tightening the bound")
    if problem.contiguous and _has_holes(problem):
        with budget.clock.paused():  # Loading the compiler would use up a short budget.
            from spectrum_planner.algorithms.bounds.slot_prices import priced_by_slot

        return priced_by_slot(problem, relaxed, value, budget)
    options = [option for _, option in problem.every_option()]
    if len(options) <= _MILP_OPTIONS and any(option.least > 1 for option in options):
        bound = link_milp(problem, budget.share(0.6), nodes=1, bound_only=True).bound
        return relaxed._replace(bound=min(relaxed.bound, bound))
    return relaxed


def _has_holes(problem: Problem) -> bool:
    """Whether reserved spectrum cuts up a link that is in use."""
    whole = (1 << problem.band) - 1
    return bool(problem.live) or any(0 < mask < whole for mask in problem.reserved)
