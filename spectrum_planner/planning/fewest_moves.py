"""Among the plans that do as well, look for one with the fewest moves."""

from dataclasses import replace

from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.planning.carrying import required_only
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.live import settled

_SMALL = 45  # Requests and channels, for which CP-SAT may prove the fewest.


def with_fewest_moves(outcome: Outcome, task: Task) -> Outcome:
    problem, budget = outcome.problem, task.budget
    allocation, notes = settled(problem, outcome.allocation), []
    if not problem.away(allocation):
        return replace(outcome, allocation=allocation)
    if task.options.objective == "spectrum":
        everyone = replace(problem, required=frozenset(allocation))
        problem = required_only(everyone).narrowed(max(problem.top(allocation), task.floor))
    budget.report("Looking for fewer moves")
    proved = False
    if len(problem.active) <= _SMALL and task.options.algorithm != "search":
        solved = solve_exactly(problem, budget.with_grace(0.3), start=allocation, effort=1)
        if solved.allocation is not None and problem.rank(solved.allocation) >= problem.rank(allocation):
            allocation, proved = solved.allocation, solved.fewest_moves
    if not proved and not budget.over and task.options.algorithm != "exact":
        from spectrum_planner.algorithms.search.improve import with_fewer_moves

        allocation = with_fewer_moves(problem, allocation, budget)
    if proved and problem.away(allocation):
        notes.append(Claim("CP-SAT proved that fewer moves cannot do as well."))
    return replace(outcome, allocation=settled(problem, allocation)).noting(*notes)
