"""What an algorithm hands back."""

from dataclasses import dataclass, field
from fractions import Fraction

from spectrum_planner.problem.problem import Allocation


@dataclass
class Outcome:
    algorithm: str
    allocation: Allocation
    bound: int | None = None  # Proved, in the problem's units of value.
    notes: list[str] = field(default_factory=list)
    ratio: Fraction | None = None  # The share of the optimum that the algorithm guarantees.
    optimal: bool = False  # For the objectives whose proof is not the bound on profit.
    slots_bound: int | None = None
    fair_shares: dict[int, tuple[Fraction, int | None]] | None = None  # Share, and the link that limits it.
