"""The requests that a dive has fixed so far. The live channels that are not among them are still where they are lit."""

from collections.abc import Callable, Iterable

import numpy as np

from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.problem.option import Allocation, Option, Placement, block_mask
from spectrum_planner.problem.problem import Problem

Choice = tuple[Option, Placement]


class PartialPlan:
    def __init__(self, problem: Problem, choices_of: Callable[[int], Iterable[Choice]]) -> None:
        """`choices_of` gives the places that a displaced channel should try, the best first."""
        self._problem, self._choices_of = problem, choices_of
        self.fixed: dict[int, Choice] = {}
        self.spectrum = Spectrum(problem)
        self._lit_owner = np.full((problem.link_count, problem.band), -1)
        for request, staying in problem.live.items():
            ((first, slots),) = staying.lit_blocks
            self._lit_owner[list(staying.links), first : first + slots + problem.guard] = request

    @property
    def allocation(self) -> Allocation:
        return self._problem.unmoved | {request: given for request, (_, given) in self.fixed.items()}

    @property
    def moves_left(self) -> int:
        live = self._problem.live
        return self._problem.max_moves - sum(
            each in live and not option.lit_blocks for each, (option, _) in self.fixed.items()
        )

    def fix(self, request: int, choice: Choice, waiting: tuple[int, ...] = ()) -> bool:
        """Fix a request, and move every live channel in its way. If that fails, nothing changes.

        The `waiting` requests need this one to make way. It may not take their old places, or the moves had no order.
        """
        in_the_way, before = self.lit_under(choice) - {request}, len(self.fixed)
        if not self._is_free(request, choice) or not in_the_way.isdisjoint(waiting):
            return False
        self.fixed[request] = choice
        self.spectrum.flip(*choice)
        if self.moves_left >= len(in_the_way - self.fixed.keys()) and all(
            other in self.fixed or self._make_way(other, (*waiting, request)) for other in sorted(in_the_way)
        ):
            return True
        while len(self.fixed) > before:
            self.spectrum.flip(*self.fixed.popitem()[1])
        return False

    def keep(self, requests: Iterable[int]) -> None:
        """Fix these live channels where they are lit, unless they are fixed already."""
        for request in sorted(set(requests) - self.fixed.keys()):
            self.fixed[request] = self._problem.live[request], self._problem.unmoved[request]
            self.spectrum.flip(*self.fixed[request])

    def lit_under(self, choice: Choice) -> set[int]:
        """The live channels whose lit slots a choice takes."""
        owners = {
            int(owner)
            for option, given in _lightpaths(choice)
            for first, slots in given.blocks
            for owner in np.unique(
                self._lit_owner[list(option.links), first : first + slots + self._problem.guard]
            )
        }
        return owners - {-1}

    def _is_free(self, request: int, choice: Choice) -> bool:
        problem, option = self._problem, choice[0]
        if request in problem.disjoint_from and not problem.barred_to(request, self.allocation).isdisjoint(
            option.end_to_end()
        ):
            return False
        return len(option.secondaries) < 2 and not any(
            self.spectrum.busy[link] & block_mask(given.blocks, problem.guard)
            for each, given in _lightpaths(choice)
            for link in each.links
        )

    def _make_way(self, request: int, waiting: tuple[int, ...]) -> bool:
        moves = (each for each in self._choices_of(request) if not each[0].lit_blocks)
        return any(self.fix(request, each, waiting) for each in moves)


def _lightpaths(choice: Choice) -> Iterable[Choice]:
    option, given = choice
    return zip((option, *option.secondaries), (given, *given.secondaries))
