"""What every objective and every finishing step is given."""

from collections.abc import Callable
from dataclasses import dataclass

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.model.plan import within_moves
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario


@dataclass(frozen=True)
class Task:
    scenario: Scenario  # On a live network, the residual one.
    problem: Problem
    options: Options
    budget: Budget
    candidates: Callable[[], Problem]  # Builds the problem on just the routes that first fit tries.
    contiguous: Outcome | None = None  # The most valuable contiguous plan, if an earlier run found it.
    floor: int = 0  # Live requests that the problem holds as reserved reach up to this slot.
    max_moves: int | None = None  # None unless the network is live.
    is_all_new: bool = False  # No request is live or released.
    # A plan that may hold every required request, if an earlier step found one.
    fitting: Allocation | None = None

    @property
    def within_moves(self) -> str:
        """The words that limit a claim on a live network."""
        return within_moves(self.max_moves, self.is_all_new)


Objective = Callable[[Task], Outcome]
"""Raises NotFitted if it does not serve the required requests. It may leave the bound on profit to the planner."""
