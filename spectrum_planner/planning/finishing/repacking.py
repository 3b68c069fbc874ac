"""Other plans in which every request earns as much, made afresh in the earliest bands and on the shortest routes.

Moving one request at a time gets stuck where a search has scattered the blocks, though the network has room.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import or_

from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.greedy.lowering import height
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.greedy.shortening import shortened
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.conflicts import plain_conflict
from spectrum_planner.problem.listing import as_listed, with_routes_of, with_shortest_routes
from spectrum_planner.problem.option import Allocation, Option, Placement
from spectrum_planner.problem.problem import Problem

_TINY = 14  # Requests, which CP-SAT packs at once.
_FULL = 0.95  # Where a link is fuller than this, first fit will not place everything again.
# If more of the requests are in later bands, a search will not bring them all into the first.
_MOST_OUTSIDE = 0.3
_MOVES_EACH, _MOST_MOVES = 400, 100_000


def last_band(problem: Problem, given: Placement) -> int:
    return max(height(problem, each.blocks)[0] for each in (given, *given.secondaries))


def after_band(problem: Problem, rank: int) -> int:
    """The slots of the bands that are less preferred than this one."""
    return reduce(or_, problem.bands[rank + 1 :], 0)


def total_length(problem: Problem, option: Option) -> int:
    return sum(problem.finder.graph.length(each.route) for each in option.every_lightpath())


class Repacking:
    """Each method returns a plan of the requests that the given one serves, or None if it finds none."""

    def __init__(self, problem: Problem, allocation: Allocation, budget: Budget) -> None:
        self._problem, self._budget = _at_the_same_value(problem, allocation), budget
        sizes = {
            each: given.width * len(self._problem.options[each][0].links)
            for each, given in allocation.items()
        }
        self._largest_first = sorted(allocation, key=lambda each: -sizes[each])

    def by_first_fit(self, allocation: Allocation) -> Allocation | None:
        """Fill the bands in turn, from nothing."""
        problem, placed = self._problem, Allocation()
        loads = zip(Spectrum(problem, allocation).busy, problem.reserved, problem.free_slots)
        if (
            any((busy ^ reserved).bit_count() > _FULL * free for busy, reserved, free in loads)
            and len(allocation) > _TINY
        ):
            return None
        for rank in range(len(problem.bands) or 1):
            placed = self._filled(rank, placed)
        return placed if len(placed) == len(allocation) else None

    def promoted(self, allocation: Allocation) -> Allocation:
        """Bring requests into earlier bands on any route with room. The others stay, so this never fails."""
        problem = self._problem
        for rank in range(len(problem.bands) - 1):
            later = after_band(problem, rank)
            staying = {
                request: given
                for request, given in allocation.items()
                if request in problem.disjoint_from
                or not all(
                    later >> first & 1 for each in (given, *given.secondaries) for first, _ in each.blocks
                )
            }
            if len(staying) < len(allocation):
                allocation = allocation | self._filled(rank, staying)
        return allocation

    def by_search(self, allocation: Allocation) -> Allocation | None:
        """Look harder for a plan that is all in the first band, all on shortest routes, or best of all both."""
        return next(filter(None, map(self._fitted, self._narrower_problems(allocation))), None)

    def _filled(self, rank: int, placed: Allocation) -> Allocation:
        problem = self._up_to_band(self._problem, rank)
        placed = first_fit(problem, self._largest_first, placed, self._budget)
        if problem.free_routing and len(placed) < len(self._largest_first):
            # This tries the unlisted routes.
            return shortened(problem, placed, problem.finder.graph, self._budget)
        return placed

    def _up_to_band(self, problem: Problem, rank: int) -> Problem:
        later = after_band(problem, rank)
        return problem.mapped(lambda _, option: option.closed_to(later)) if later else problem

    def _narrower_problems(self, allocation: Allocation) -> Iterator[Problem]:
        problem = self._problem
        least = {
            each: min(total_length(problem, option) for option in problem.options[each])
            for each in allocation
        }
        has_detours = any(
            total_length(problem, problem.option(each, given)) > least[each]
            for each, given in allocation.items()
        )
        outside = sum(last_band(problem, given) > 0 for given in allocation.values())
        if not (has_detours or outside):
            return
        shortest = as_listed(
            problem.mapped(
                lambda each, option: option if total_length(problem, option) == least[each] else None
            )
        )
        if outside <= max(_TINY, _MOST_OUTSIDE * len(allocation)):
            later = after_band(problem, 0)
            for each in (shortest, problem) if outside else (shortest,):
                yield replace(each, reserved=[mask | later for mask in each.reserved])
        if outside and has_detours:
            yield shortest

    def _fitted(self, problem: Problem) -> Allocation | None:
        if self._budget.over or plain_conflict(problem):
            return None
        if len(problem.active) <= _TINY:
            return solve_exactly(problem, self._budget, effort=0.1).allocation
        if problem.has_sharing:  # The search would lose what sharing has saved.
            return None
        from spectrum_planner.algorithms.search.improve import Fitter

        fitter = Fitter(problem, first_fit(problem, self._largest_first), self._budget.seed)
        return fitter.run(min(_MOVES_EACH * len(problem.active), _MOST_MOVES), self._budget)


def _at_the_same_value(problem: Problem, allocation: Allocation) -> Problem:
    """The served requests, all required, with each option at the least width that earns as much, the shortest first."""
    held = {request: problem.option(request, given) for request, given in allocation.items()}

    def resized(request: int, option: Option) -> Option | None:
        if request not in allocation:
            return None
        own, width = held[request], allocation[request].width
        value = own.value(width)
        widths = [
            each for each in range(option.least, option.most + 1, option.step) if option.value(each) >= value
        ]
        if option.number == own.number or not value:
            # What earns nothing must still carry as much.
            is_alike = option.number == own.number or (
                option.is_single and own.is_single and option.lightpaths[0].mode == own.lightpaths[0].mode
            )
            widths = [width] if is_alike and width in widths else []
        return option.resized(widths[0], widths[0]) if widths else None

    problem = with_routes_of(problem, allocation).mapped(resized)
    problem = with_shortest_routes(problem, 1) if problem.free_routing else problem

    def simplest_first(options: tuple[Option, ...]) -> tuple[Option, ...]:
        return tuple(
            sorted(options, key=lambda each: (len(each.secondaries), total_length(problem, each), each.least))
        )

    unlisted = {request: each for request, each in problem.unlisted.items() if request in allocation}
    return replace(
        problem,
        options=list(map(simplest_first, problem.options)),
        required=frozenset(allocation),
        unlisted=unlisted,
    )
