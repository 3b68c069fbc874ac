"""The cheapest transceivers that carry every request at its minimum.

The problem counts no profit and requires every request, so its most valuable plan is the cheapest.
"""

from dataclasses import replace
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.errors import warn
from spectrum_planner.planning.objectives.most_profit import most_profit
from spectrum_planner.planning.task import Task
from spectrum_planner.words import amount


def least_cost(task: Task) -> Outcome:
    if not any(mode.cost for mode in task.scenario.modes):
        warn("no mode has a cost, so every plan costs 0. Add a column cost to the modes table.")
    told = task.budget.progress
    quiet = replace(task.budget, progress=told and (lambda stage, done, *_: told(stage, done, None, None)))
    outcome = most_profit(replace(task, budget=quiet))
    problem = outcome.problem
    least = max(Fraction(0), -problem.profit(problem.everything if outcome.bound is None else outcome.bound))
    return replace(
        outcome, notes=(Claim(f"No plan carries every request for less than {amount(float(least))}."),)
    )
