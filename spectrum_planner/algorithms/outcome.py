"""What an algorithm or an objective hands back: an allocation, and what is proved about it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem


class Claim(str):
    """A note that ends in a claim of proof. Where that covers only the candidate routes, the plan adds so."""


class ProfitNote(str):
    """A note that quotes a profit, and so holds only at the costs that the problem was built with."""


@dataclass(frozen=True)
class Outcome:
    problem: Problem  # The one whose options the allocation names.
    algorithm: str
    allocation: Allocation
    bound: int | None = None  # Proved, in the problem's units of value.
    notes: tuple[str, ...] = ()
    ratio: Fraction | None = None  # The share of the optimum that the algorithm guarantees.
    optimal: bool = False  # For the objectives whose proof is not the bound on profit.
    slots_bound: int | None = None
    fair_shares: Mapping[int, tuple[Fraction, int | None]] | None = None  # With the limiting link.
    link_prices: list[float] | None = None  # Of the plain link LP, if that was solved on the way.

    @cached_property
    def value(self) -> int:
        return self.problem.value(self.allocation)

    def noting(self, *notes: str) -> "Outcome":
        return replace(self, notes=(*self.notes, *notes))
