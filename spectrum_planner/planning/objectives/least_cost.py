"""The cheapest transceivers and upgrades that carry every request at its minimum.

The problem counts no profit and requires every request, so its most valuable plan is the cheapest.
"""

from dataclasses import replace
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.errors import warn
from spectrum_planner.planning.task import Task
from spectrum_planner.planning.upgrades.net_profit import most_net_profit
from spectrum_planner.words import amount


def least_cost(task: Task) -> Outcome:
    if not task.scenario.has_costs:
        warn("no mode has a cost, so every plan costs 0. Add a column cost to the modes table.")
    outcome = most_net_profit(replace(task, budget=task.budget.without_figures()))
    problem = outcome.problem
    least = max(Fraction(0), -problem.profit(problem.everything if outcome.bound is None else outcome.bound))
    return replace(
        outcome, notes=(Claim(f"No plan carries every request for less than {amount(float(least))}."),)
    )
