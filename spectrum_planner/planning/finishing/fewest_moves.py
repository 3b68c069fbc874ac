"""Among the plans that do as well, look for one with the fewest moves."""

from dataclasses import replace

from spectrum_planner.algorithms.exact.solver import fewest_moves
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.model.plan import ON_CANDIDATES
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.dedicated import dedicated
from spectrum_planner.problem.live import without_false_moves
from spectrum_planner.routing.allowed import on_candidates

_SMALL = 45  # Requests and channels, for which CP-SAT may prove the fewest.
_EFFORT = 0.3


def with_fewest_moves(outcome: Outcome, task: Task) -> Outcome:
    problem, budget = outcome.problem, task.budget
    allocation, notes = without_false_moves(problem, outcome.allocation), []
    if not problem.moved(allocation):
        return replace(outcome, allocation=allocation)
    if task.options.objective == "spectrum":
        everyone = replace(problem, required=frozenset(allocation))
        problem = required_only(everyone).narrowed(max(problem.top(allocation), task.floor))
    budget.report("Looking for fewer moves")
    proved = False
    if len(problem.active) <= _SMALL and task.options.algorithm != "search":
        allocation, proved = fewest_moves(problem, allocation, budget.with_grace(0.3), _EFFORT)
    may_search = not proved and not budget.over and task.options.algorithm != "exact"
    if may_search and (view := dedicated(problem, allocation)):
        from spectrum_planner.algorithms.search.improve import with_fewer_moves

        allocation = view.whole(with_fewer_moves(view.problem, view.start, budget))
    if proved and problem.moved(allocation):
        notes.append(
            f"CP-SAT proved that fewer moves cannot do as well{ON_CANDIDATES * on_candidates(task.scenario)}."
        )
    return replace(outcome, allocation=without_false_moves(problem, allocation)).noting(*notes)
