"""Which slots are busy on each link, as one integer of bits a link. For the methods written in Python."""

from collections.abc import Iterable, Iterator

from spectrum_planner.problem.option import Allocation, Option, Placement, block_mask
from spectrum_planner.problem.problem import Problem

Run = tuple[int, int]  # (first slot, slots)


def runs(mask: int) -> Iterator[Run]:
    """The runs of set bits, lowest first."""
    while mask:
        lowest = mask & -mask
        beyond = mask + lowest
        first = lowest.bit_length() - 1
        yield first, (beyond & -beyond).bit_length() - 1 - first
        mask &= beyond


def _lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


class Spectrum:
    """The busy slots of every link: the reserved ones, and those of the blocks placed so far."""

    def __init__(self, problem: Problem, allocation: Allocation | None = None) -> None:
        self._guard = problem.guard
        self._band = (1 << problem.band) - 1
        self.busy = list(problem.reserved)
        for request, given in (allocation or {}).items():
            self.flip(problem.option(request, given), given)

    def flip(self, option: Option, given: Placement) -> None:
        """Mark a placement's blocks and their guards busy along its routes, or free if they were busy."""
        mask, busy = block_mask(given.blocks, self._guard), self.busy
        for link in option.links:
            busy[link] ^= mask
        for secondary, its in zip(option.secondaries, given.secondaries):
            self.flip(secondary, its)

    def holes(self, option: Option) -> list[Run]:
        """The widest block that each free run on the route can take, in whole carriers."""
        busy, band = self.busy, self._band
        taken = option.closed & band
        for link in option.links:
            taken |= busy[link]
            if taken == band:
                return []
        step, guard = option.step, self._guard
        free: Iterable[Run] = runs(band ^ taken)
        if option.off_grid:
            skips = ((first, size, _lowest_bit(~option.off_grid >> first)) for first, size in free)
            free = [(first + skip, size - skip) for first, size, skip in skips]
        return [(first, (size - guard) // step * step) for first, size in free if size - guard >= step]
