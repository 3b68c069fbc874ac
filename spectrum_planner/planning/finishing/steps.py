"""The steps that finish an outcome. Each returns it unchanged where it has nothing to do."""

from dataclasses import replace

from spectrum_planner.algorithms.outcome import Outcome, ProfitNote
from spectrum_planner.model.plan import CANDIDATES_NOTE, CONTIGUOUS
from spectrum_planner.planning.bounding import quick_bound
from spectrum_planner.planning.finishing.fewest_moves import with_fewest_moves
from spectrum_planner.planning.finishing.reasons import with_obstacles
from spectrum_planner.planning.finishing.tidying import tidied
from spectrum_planner.planning.task import Task
from spectrum_planner.planning.upgrades.giving_back import with_fewest_upgrades
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.words import amount


def finished(outcome: Outcome, task: Task) -> Outcome:
    for step in (with_fewest_upgrades, _tidied, _with_bound, with_obstacles, _with_caveats):
        outcome = step(outcome, task)
    return outcome


def _tidied(outcome: Outcome, task: Task) -> Outcome:
    """With the fewest moves, and then tidy, which may free spectrum for more profit."""
    tidy = tidied(with_fewest_moves(outcome, task), task)
    if task.options.objective == "profit" and tidy is not outcome:
        before, after = (each.problem.profit(each.value) for each in (outcome, tidy))
        if after > before:
            return tidy.noting(ProfitNote(f"A last pass raised the profit to {amount(float(after))}."))
    return tidy


def _with_bound(outcome: Outcome, task: Task) -> Outcome:
    if outcome.bound is not None:
        return outcome
    return replace(outcome, bound=quick_bound(task.problem, outcome.value, task.budget.with_grace(0.3)))


def _with_caveats(outcome: Outcome, task: Task) -> Outcome:
    options, notes = task.options, []
    if on_candidates(task.scenario):
        notes.append(f"{CANDIDATES_NOTE}: up to {task.scenario.k_routes} for each request.")
    if options.mode != CONTIGUOUS and options.max_blocks:
        notes.append(f"The plan and its bound allow at most {options.max_blocks} blocks a request.")
    if task.budget.clock.interrupted:
        notes.append("Interrupted: this is the best plan found so far.")
    return outcome.noting(*notes)
