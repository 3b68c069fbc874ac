"""The fairest plan on a problem's routes: its sorted widths are as large as can be found, from the smallest up."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from spectrum_planner.algorithms.fair.levels import fairest_by_cp_sat, raise_by_levels, serve_all_possible
from spectrum_planner.algorithms.fair.line import fairest_widths
from spectrum_planner.algorithms.fair.shares import fair_shares, fill_evenly
from spectrum_planner.algorithms.greedy.balancing import balanced_options
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.search import (
    FeasibilitySearch,
    fit_required,
    packed_greedily,
    required_only,
)
from spectrum_planner.planning.objectives.fair.routes import on_fair_routes
from spectrum_planner.problem.line.classes import FLOW, violation
from spectrum_planner.problem.line.intervals import Widths
from spectrum_planner.problem.line.recognition import as_lines
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem

_TINY = 12
# For each request: the last widening, the fair shares and the bound cannot be cut short.
_CLOSING_SECONDS = 5e-5


def sorted_widths(problem: Problem, allocation: Allocation) -> list[int]:
    """Every request's width, smallest first and 0 if unserved. Of two such lists, the larger is fairer."""
    return sorted(allocation[each].width if each in allocation else 0 for each in range(len(problem.options)))


def fairest_on_routes(problem: Problem, budget: Budget) -> Outcome:
    """The fairest plan that can be found on the problem's routes. Raises NotFitted.

    Each route keeps its most efficient mode, unless the narrowest modes serve more requests.
    """
    fitted = fit_required(problem, budget)
    budget = replace(
        budget, deadline=budget.deadline - min(budget.left, _CLOSING_SECONDS * len(problem.active))
    )
    budget.report("Sharing the spectrum")
    if not problem.free_routing or not problem.active:
        return _fairest_of_listed(problem, fitted, budget)
    found = _fairest_of_listed(on_fair_routes(problem, fitted, budget.share(0.3)), fitted, budget)
    notes = ("The routes were chosen by link prices, and the widths made as fair as was found on those.",)
    return replace(found, problem=problem, notes=notes, optimal=_all_in_full(problem, found.allocation))


def _all_in_full(problem: Problem, allocation: Allocation) -> bool:
    return all(
        each in allocation and allocation[each].width == max(one.most for one in problem.options[each])
        for each in problem.active
    )


def _fairest_of_listed(problem: Problem, fitted: Allocation, budget: Budget) -> Outcome:
    efficient = _one_mode_a_route(problem, fitted, lambda option: option.number)
    narrow = _one_mode_a_route(problem, fitted, lambda option: option.least)
    differ = narrow.options != efficient.options
    best = _fairest_in(problem, efficient, fitted, budget.share(0.6 if differ else 1))
    if differ and len(best.allocation) < len(problem.active) and not budget.over:
        best = max(best, _fairest_in(problem, narrow, fitted, budget), key=lambda each: len(each.allocation))
    return best


def _fairest_in(problem: Problem, one_mode: Problem, fitted: Allocation, budget: Budget) -> Outcome:
    chosen = _fair_routes(one_mode, budget.share(0.2))
    ideal = None if violation(problem, FLOW) else fairest_widths(problem, budget.share(0.5))
    allocation = None if ideal is None else _packed(problem, chosen, ideal, budget.share(0.3), rounds=5)
    optimal = True
    note: str = Claim("These are the fairest whole widths that the links allow.")
    if allocation is None and len(problem.active) <= _TINY:
        allocation = fairest_by_cp_sat(one_mode, budget.share(0.4))
        optimal = one_mode.options == problem.options
        note = Claim(
            "CP-SAT found the fairest widths" + ("." if optimal else " with one transceiver mode a route.")
        )
    if allocation is None:
        allocation = _fill(one_mode, chosen, fitted, budget)
        optimal = _all_in_full(problem, allocation) or (
            ideal is not None and sorted(ideal.values()) == sorted(each.width for each in allocation.values())
        )
        note = "Widths were raised level by level, the narrowest first."
    allocation = _most_profitable_first(problem, allocation)
    chosen |= {request: problem.option(request, given) for request, given in allocation.items()}
    return Outcome(
        problem,
        "fair-fill",
        allocation,
        notes=(note,),
        optimal=optimal,
        fair_shares=fair_shares(problem, chosen),
    )


def _most_profitable_first(problem: Problem, allocation: Allocation) -> Allocation:
    """Among requests that differ only in profit, give the widest placements to those that pay most.

    This earns more at no cost in fairness.
    """
    alike = defaultdict(list)
    for request in problem.active:
        shapes = tuple(
            (
                each.number,
                each.links,
                each.least,
                each.most,
                each.step,
                each.closed,
                each.off_grid,
                each.route_set,
            )
            for each in problem.options[request]
        )
        alike[request in problem.required, shapes].append(request)
    traded: Allocation = {}
    for group in alike.values():
        placements = sorted(
            (allocation[each] for each in group if each in allocation), key=lambda given: -given.width
        )
        traded |= zip(sorted(group, key=lambda each: -problem.options[each][0].cap), placements)
    return traded


def _one_mode_a_route(problem: Problem, fitted: Allocation, key: Callable[[Option], int]) -> Problem:
    """Keep on each route the mode with the lowest `key`, and any that the `fitted` plan uses.

    Fairness counts slots, so a wasteful mode must not look fairer.
    """

    def kept(request: int, option: Option) -> Option | None:
        first = min(
            (
                each
                for each in problem.options[request]
                if each.route == option.route and not each.closed & ~option.closed
            ),
            key=key,
        )
        needed = request in fitted and fitted[request].option == option.number
        return option if option.number == first.number or needed else None

    return problem.mapped(kept) if problem.has_choices else problem


def _fair_routes(problem: Problem, budget: Budget) -> dict[int, Option]:
    """Choose a route for each request, for the fairest shares.

    It balances the number of requests on the links, then the shares that this gives, and keeps the
    fairer.
    """
    best = balanced_options(problem, dict.fromkeys(problem.active, 1), budget)
    if not problem.has_choices or budget.over:
        return best
    shares = fair_shares(problem, best)
    again = balanced_options(
        problem, {each: float(share) + problem.guard for each, (share, _) in shares.items()}, budget
    )
    return max(
        best, again, key=lambda chosen: sorted(share for share, _ in fair_shares(problem, chosen).values())
    )


def _packed(
    problem: Problem, chosen: Mapping[int, Option], widths: Widths, budget: Budget, rounds: int
) -> Allocation | None:
    """Place exactly these widths on the `chosen` options, or return None if no way is found."""
    options = [
        (chosen[each].resized(widths[each], widths[each]),) if each in widths else ()
        for each in range(len(problem.options))
    ]
    return (
        FeasibilitySearch(as_lines(replace(problem, options=options, required=frozenset(widths))))
        .work(budget, rounds)
        .allocation
    )


def _fill(problem: Problem, chosen: Mapping[int, Option], fitted: Allocation, budget: Budget) -> Allocation:
    """A fair plan with no proof, for when the exact methods fail or do not apply.

    It serves as many requests as possible, jumps to the highest even level that packs, and goes on from
    there a carrier at a time.
    """
    least = required_only(replace(problem, required=frozenset(problem.active)))
    starts = [first_fit(least, _smallest_first(least), fitted)]
    starts[:0] = [] if budget.over else [packed_greedily(least, budget.share(0.3))]
    allocation = max((each for each in starts if problem.required <= each.keys()), key=len, default=fitted)
    if budget.over:
        return raise_by_levels(problem, allocation, budget)
    if len(allocation) < len(problem.active):
        allocation = serve_all_possible(problem, allocation, budget.share(0.3))
        chosen = {request: problem.option(request, given) for request, given in allocation.items()}
    even = fill_evenly(problem, chosen)
    low, high, jumping = 0, max(even.values(), default=0), budget.share(0.4)
    while low < high and not jumping.over:
        level = high if not low and high == max(even.values()) else (low + high + 1) // 2
        widths = {
            each: min(width, max(chosen[each].least, level - level % chosen[each].step))
            for each, width in even.items()
        }
        if (packed := _packed(problem, chosen, widths, jumping.share(0.3), rounds=2)) is None:
            high = level - 1
        else:
            low, allocation = level, max(allocation, packed, key=lambda each: sorted_widths(problem, each))
    return raise_by_levels(problem, allocation, budget)


def _smallest_first(problem: Problem) -> list[int]:
    return sorted(
        problem.active, key=lambda each: problem.options[each][0].least * len(problem.options[each][0].links)
    )
