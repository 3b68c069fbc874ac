"""What every objective is given."""

from collections.abc import Callable
from dataclasses import dataclass

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.problem import Allocation, Problem
from spectrum_planner.scenario.scenario import Scenario


@dataclass(frozen=True)
class Task:
    scenario: Scenario
    problem: Problem
    options: Options
    budget: Budget
    contiguous: Allocation | None = None  # The most profitable contiguous plan, if an earlier run found it.
    floor: int = 0  # Live requests that the problem holds as reserved reach up to this slot.


Objective = Callable[[Task], Outcome]
"""Raises NotCarried if it does not serve the required requests. It may leave the bound on profit to the planner."""
