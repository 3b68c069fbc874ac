"""Choose the bounds that suit a problem, from the quick ones to the slow ones."""

from contextlib import suppress
from typing import NamedTuple

from spectrum_planner.algorithms.bounds.continuity import with_continuity
from spectrum_planner.algorithms.bounds.link_lp import LinkLp, Priced, Relaxation, unpriced
from spectrum_planner.algorithms.bounds.link_milp import link_milp
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.line.flow_fba import flow_fba
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.problem.line.classes import FLOW, violation
from spectrum_planner.problem.line.intervals import intervals_of
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

# On more options the MILP closes too little of the gap to be worth its time.
_MILP_OPTIONS = 700
# Of the time that is left. The slot LP gets more where it must also find routes.
_MILP_SHARE, _LISTED_SLOT_SHARE, _SLOT_SHARE, _DIVE_SHARE = 0.07, 0.14, 0.3, 0.12
_MANY, _LP_SECONDS_EACH = 3_000, 1e-4  # Requests, and the least time that the LP needs for each of those.
_MOST_WORK_A_ROUND = 1e8
_LITTLE_WORK, _BRIEF_ROUNDS = 3e6, 60  # If a round takes more work than that, a brief run has so many.
# A band is ragged if so many requests can use under this part of their routes' free slots.
_SAMPLE, _RAGGED = 300, 0.9
_CLOSE = 0.9  # Of the bound. A dive that earns less shows that the slots' prices are a poor guide.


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
    if problem.free_routing or problem.has_sharing:
        from spectrum_planner.algorithms.pricing.profit_lp import price_routes

        with suppress(NotCompiled):
            if problem.has_sharing:
                with budget.clock.paused():
                    from spectrum_planner.algorithms.sharing_lp.bounds import most_value
                return most_value(problem, budget)
            return price_routes(problem, budget, cuts)
        return Priced(problem, unpriced(problem))
    lp = LinkLp(problem)
    relaxed = lp.solve(budget)
    return Priced(problem, with_continuity(problem, lp, relaxed, budget.share(0.5)) if cuts else relaxed)


def priced_in_haste(problem: Problem, budget: Budget) -> Priced | None:
    """Rough prices, if the time limit is too short for the LP over every route. Otherwise None."""
    is_plain = problem.free_routing and not (
        problem.unlisted or problem.live or problem.required or problem.is_coupled
    )
    if not is_plain or len(problem.active) < _MANY or budget.left > _LP_SECONDS_EACH * len(problem.active):
        return None
    with budget.clock.paused():  # Loading the compiler would use up a short budget.
        from spectrum_planner.algorithms.pricing.in_haste import MOST_SITES, price_in_haste

    budget.report("Pricing the links")
    return (
        price_in_haste(problem, budget.share(0.15))
        if len(problem.finder.graph.leaving) <= MOST_SITES
        else None
    )


def quick_bound(problem: Problem, value: int, budget: Budget) -> int:
    """A cheap bound from the flow or the link LP, for an algorithm that proves none of its own.

    `value` is that of the plan in hand. The required requests must be known to fit.
    """
    if value == problem.everything:
        return value
    bound = flow_bound(problem)
    return priced(problem, budget, cuts=False).relaxed.bound if bound is None else bound


class Tightened(NamedTuple):
    problem: Problem  # With any routes that the prices of slots asked for.
    relaxed: Relaxation
    plan: Allocation | None = None  # Rounded from the solution, if that came close to the bound.


def tightened(
    problem: Problem, relaxed: Relaxation, value: int, budget: Budget, is_brief: bool = False
) -> Tightened:
    """Try to lower the link LP's bound by a slower method, if one suits the problem. `value` is that of a plan in hand.

    A price for each slot sees the holes between channels. The MILP sees whole carriers and minimum widths.
    """
    if problem.has_sharing:  # Neither knows that two lightpaths may hold one slot.
        return Tightened(problem, relaxed)
    if problem.is_cut_up and _slot_lp_can_take(problem) and _is_ragged(problem):
        with suppress(NotCompiled):
            return _by_slot(problem, relaxed, value, budget, is_brief)
    options = [option for _, option in problem.every_option()]
    if (
        not problem.free_routing
        and len(options) <= _MILP_OPTIONS
        and any(option.least > 1 for option in options)
    ):
        budget.report("Tightening the bound")
        bound = link_milp(problem, budget.share(_MILP_SHARE), nodes=1, bound_only=True).bound
        relaxed = relaxed._replace(bound=min(relaxed.bound, bound))
    return Tightened(problem, relaxed)


def _by_slot(problem: Problem, relaxed: Relaxation, value: int, budget: Budget, is_brief: bool) -> Tightened:
    budget.report("Pricing each slot")
    with budget.clock.paused():  # Loading the compiler would use up a short budget.
        from spectrum_planner.algorithms.slot_lp.dive import Dive
        from spectrum_planner.algorithms.slot_lp.solver import SlotSolver

    share = budget.share(_SLOT_SHARE if problem.free_routing else _LISTED_SLOT_SHARE)
    is_cut_short = is_brief and _work_of_a_round(problem) > _LITTLE_WORK
    solver = SlotSolver(problem, share)
    bound = min(relaxed.bound, solver.solve(value, _BRIEF_ROUNDS if is_cut_short else None))
    unguided = Tightened(problem, relaxed._replace(bound=bound))
    if not problem.contiguous or bound <= value:
        return unguided
    guided = solver.priced(relaxed, bound)
    if problem.max_moves:
        return Tightened(*guided)
    plan = first_fit(guided.problem, start=Dive(solver).run(budget.share(_DIVE_SHARE)))
    is_close = problem.value(plan) >= max(value, _CLOSE * bound) and problem.required <= plan.keys()
    return Tightened(*guided, plan) if is_close else unguided


def _slot_lp_can_take(problem: Problem) -> bool:
    """Whether it is of a kind that the slot LP solves, and small enough."""
    if problem.everything > 2**36 or (problem.live and not problem.contiguous):
        return False
    has_value = any(each.cap for _, each in problem.every_option())
    return has_value and _work_of_a_round(problem) <= _MOST_WORK_A_ROUND


def _is_ragged(problem: Problem) -> bool:
    """Whether a band that is cut up is ragged enough for the slot LP to pay. On listed routes it costs little."""
    if problem.contiguous and not problem.free_routing:
        return True
    empty, usable, free = Spectrum(problem, problem.unmoved), 0, 0
    new = [each for each in problem.active if each not in problem.live]
    for option in (problem.options[each][0] for each in new[:: 1 + len(new) // _SAMPLE]):
        size = (
            option.step
            if option.least < option.most or not problem.contiguous
            else option.least + problem.guard
        )
        padding = problem.guard * problem.contiguous
        usable += sum(
            (slots + padding) // size * size
            for _, slots in empty.holes(option)
            if slots >= option.least or not problem.contiguous
        )
        free += min(problem.band - empty.busy[link].bit_count() for link in option.links)
    return usable <= _RAGGED * free or bool(problem.unlisted and problem.bands)


def _work_of_a_round(problem: Problem) -> float:
    """Roughly how many steps the slot LP takes to look at every listed route once, or to price all others."""
    options = [option for request, option in problem.every_option() if request not in problem.live]
    widths = [1 + (each.most - each.least) // each.step for each in options]
    listed = (
        sum(widths) + sum(len(each.links) for each in options) + 20 * problem.link_count + len(problem.live)
    )
    tables = {
        (each.route_set.target, width)
        for each in options
        if each.route_set
        for width in range(each.least, each.most + 1, each.step)
    }
    return problem.band * (listed + len(tables) * problem.link_count / 5 * problem.free_routing)
