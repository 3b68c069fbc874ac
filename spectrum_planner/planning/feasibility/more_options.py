"""Prices ask for cheap options, but a required request may need one that merely fits. So list more for those."""

from dataclasses import replace

from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.listing import with_options

_FEW, _MOST = 12, 100  # Requests with unlisted options. Of a few, any may have to make way for another.


def with_options_for_the_required(task: Task) -> Task:
    problem = task.problem
    if not problem.unlisted or not (problem.required or task.options.objective == "spectrum"):
        return task
    least = all_at_minimum(problem) if task.options.objective == "spectrum" else required_only(problem)
    if not least.unlisted or not (left_out := least.required - first_fit(least).keys()):
        return task
    wanting = sorted(least.unlisted if len(least.unlisted) <= _FEW else left_out.intersection(least.unlisted))
    more = {
        request: problem.unlisted[request].varied() for request in wanting[:_MOST] if not task.budget.over
    }
    return replace(task, problem=with_options(problem, more))
