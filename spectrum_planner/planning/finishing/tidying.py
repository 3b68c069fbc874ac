"""Among the plans that earn as much with as few moves, prefer earlier bands, then shorter routes, then lower slots."""

from contextlib import suppress
from dataclasses import replace

from spectrum_planner.algorithms.fair.shares import fair_shares
from spectrum_planner.algorithms.greedy.lowering import lowered
from spectrum_planner.algorithms.greedy.shortening import shortened
from spectrum_planner.algorithms.greedy.simplifying import simplified
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import NotCompiled
from spectrum_planner.planning.finishing.repacking import Repacking, after_band, last_band, total_length
from spectrum_planner.planning.objectives.fair.widths import sorted_widths
from spectrum_planner.planning.options import SEARCHING
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.listing import with_options_of, with_routes_of
from spectrum_planner.problem.live import frozen, of_moved_channels
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import on_any_route

_SCATTERING = ("search", "exact", "packing")  # The other methods fill the band from below.
_ROUNDS, _MANY = 4, 10_000
_GRACE_SECONDS, _SHORTENING_SECONDS = 0.05, 60


def tidied(outcome: Outcome, task: Task) -> Outcome:
    """The slots and routes of the other named algorithms are part of what they are, and are left."""
    problem, allocation = outcome.problem, outcome.allocation
    if task.options.algorithm not in (*SEARCHING, "exact") or not problem.active:
        return outcome
    if not (outcome.algorithm in _SCATTERING or problem.bands or problem.has_choices or problem.is_coupled):
        return outcome
    if task.budget.over and len(problem.options) > _MANY and not problem.bands:
        return outcome
    tidying, whole = _Tidying(task), problem
    if task.options.objective == "spectrum":
        problem = _at_least_widths(problem.narrowed(max(problem.top(allocation), task.floor)))
    for _ in range(_ROUNDS):  # The new requests and the moved channels take turns.
        new = {request: given for request, given in allocation.items() if request not in problem.live}
        grown, new = tidying.run(
            frozen(with_routes_of(problem, new), allocation) if problem.live else problem, new
        )
        problem, allocation = with_options_of(problem, grown), allocation | new
        moved = tidying.run(*of_moved_channels(problem, allocation))[1] if problem.moved(allocation) else {}
        if moved.items() <= allocation.items():
            break
        allocation |= moved
    problem = with_options_of(whole, grown)
    return _with_true_shares(outcome, replace(outcome, problem=problem, allocation=allocation))


class _Tidying:
    def __init__(self, task: Task) -> None:
        self._is_fair, self._shortens = task.options.objective == "fair", on_any_route(task.scenario)
        self._budget = task.budget.at_least(_GRACE_SECONDS)
        # Detours go even when the time is up, unless there are so many requests that this would double it.
        is_large = len(task.problem.options) > _MANY
        self._ample = self._budget if is_large else task.budget.at_least(_SHORTENING_SECONDS)

    def run(self, problem: Problem, allocation: Allocation) -> tuple[Problem, Allocation]:
        """The tidiest plan that is found, and the problem with any options that were added for it."""
        problem, allocation = self._one_by_one(problem, allocation)
        for method in (Repacking.promoted, Repacking.by_first_fit, Repacking.by_search, Repacking.promoted):
            if self._is_fair or self._budget.over or not allocation:
                break
            with suppress(NotCompiled):
                found = method(Repacking(problem, allocation, self._budget), allocation)
                if found and found != allocation:
                    problem, found = self._one_by_one(problem, found)
                    allocation = min(allocation, found, key=lambda each: _untidiness(problem, each))
        return problem, allocation

    def _one_by_one(self, problem: Problem, allocation: Allocation) -> tuple[Problem, Allocation]:
        """Lower slots or a simpler request may open a shorter route, and the other way round, so they take turns."""
        graph, last_shortened = problem.finder.graph, None
        for _ in range(_ROUNDS):
            allocation = lowered(problem, allocation, self._budget)
            if allocation == last_shortened:
                break
            with suppress(NotCompiled):
                if self._shortens and not (
                    self._ample.over or (self._budget.over and _all_shortest(problem, allocation))
                ):
                    allocation = shortened(
                        _within_its_bands(problem, allocation), allocation, graph, self._ample
                    )
            last_shortened = allocation
            if problem.is_coupled:
                grown, allocation = simplified(
                    _within_its_bands(problem, allocation), allocation, graph, self._ample, self._budget
                )
                problem = with_options_of(problem, grown)
        return problem, allocation


def _untidiness(problem: Problem, allocation: Allocation) -> tuple[int, ...]:
    """Less is better. No request is split or regenerated for the sake of tidiness."""
    options = [problem.option(request, given) for request, given in allocation.items()]
    placements = [each for given in allocation.values() for each in (given, *given.secondaries)]
    return (
        -problem.value(allocation),
        -len(allocation),
        sum(len(each.blocks) for each in placements),
        sum(last_band(problem, given) for given in allocation.values()),
        sum(total_length(problem, option) for option in options),
        sum(sum(each.blocks[-1]) for each in placements),
    )


def _within_its_bands(problem: Problem, allocation: Allocation) -> Problem:
    """No request goes to a later band for the sake of a shorter route."""
    if not problem.bands:
        return problem
    later = {request: after_band(problem, last_band(problem, given)) for request, given in allocation.items()}
    return problem.mapped(lambda request, option: option.closed_to(later.get(request, 0)))


def _all_shortest(problem: Problem, allocation: Allocation) -> bool:
    return all(
        problem.option(request, given).route == problem.routes[request][0]
        for request, given in allocation.items()
    )


def _at_least_widths(problem: Problem) -> Problem:
    unlisted = {request: unlisted.at_minimum() for request, unlisted in problem.unlisted.items()}
    return replace(problem.mapped(lambda _, option: option.at_minimum()), unlisted=unlisted)


def _with_true_shares(before: Outcome, after: Outcome) -> Outcome:
    """On other routes, the fair shares are others."""
    if before.fair_shares is None or after.allocation == before.allocation:
        return after
    problem = after.problem
    chosen = {request: problem.option(request, given) for request, given in after.allocation.items()}
    # A more efficient mode takes fewer slots, and a proof about the old widths then says nothing.
    old_widths, new_widths = (sorted_widths(problem, each.allocation) for each in (before, after))
    optimal = before.optimal and new_widths == old_widths
    notes = tuple(note for note in before.notes if optimal or not isinstance(note, Claim))
    return replace(
        after,
        fair_shares={**before.fair_shares, **fair_shares(problem, chosen)},
        optimal=optimal,
        notes=notes,
    )
