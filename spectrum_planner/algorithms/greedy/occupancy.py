"""Which slots are busy on each link, as one integer of bits a link. For the methods written in Python."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_

from spectrum_planner.problem.option import Allocation, Option, Placement, block_mask
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import Exposure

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
    """The busy slots of every link: the reserved ones, and those of the blocks placed so far.

    Slots that only shared protection holds are busy too, but may have room for more of it.
    """

    def __init__(self, problem: Problem, allocation: Allocation | None = None) -> None:
        self._guard = problem.guard
        self._band = (1 << problem.band) - 1
        self.busy = list(problem.reserved)
        self._shared: dict[int, set[tuple[int, Exposure]]] = defaultdict(set)  # By link.
        self._shared_slots = [0] * len(self.busy) if problem.shared_reserved is not None else []
        for held in problem.shared_reserved or ():
            for link in held.links:
                self._shared[link].add((held.slots, held.called_by))
                self._shared_slots[link] |= held.slots & problem.reserved[link]
        for request, given in (allocation or {}).items():
            self.flip(problem.option(request, given), given)

    def flip(self, option: Option, given: Placement) -> None:
        """Mark a placement's blocks and their guards busy along its routes, or free if they were busy."""
        mask, busy = block_mask(given.blocks, self._guard), self.busy
        if option.called_by:
            self._flip_shared(option.links, mask, option.called_by)
        else:
            for link in option.links:
                busy[link] ^= mask
        for secondary, its in zip(option.secondaries, given.secondaries):
            self.flip(secondary, its)

    def _flip_shared(self, links: Sequence[int], mask: int, called_by: Exposure) -> None:
        for link in links:
            self._shared[link] ^= {(mask, called_by)}
            slots = reduce(or_, (held for held, _ in self._shared[link]), 0) & self._band
            self.busy[link] = self.busy[link] & ~self._shared_slots[link] | slots
            self._shared_slots[link] = slots

    def closed_to(self, option: Option) -> int:
        """The slots that an option's first lightpath may not take."""
        busy, band, called_by = self.busy, self._band, option.called_by
        taken = option.closed & band
        for link in option.links:
            if called_by:
                clashing = (held for held, other in self._shared[link] if called_by.meets(other))
                taken |= reduce(or_, clashing, busy[link] & ~self._shared_slots[link]) & band
            else:
                taken |= busy[link]
            if taken == band:
                break
        return taken

    def holes(self, option: Option) -> list[Run]:
        """The widest block that each free run on the route can take, in whole carriers."""
        band = self._band
        if (taken := self.closed_to(option)) == band:
            return []
        step, guard = option.step, self._guard
        free: Iterable[Run] = runs(band ^ taken)
        if option.off_grid:
            skips = ((first, size, _lowest_bit(~option.off_grid >> first)) for first, size in free)
            free = [(first + skip, size - skip) for first, size, skip in skips]
        return [(first, (size - guard) // step * step) for first, size in free if size - guard >= step]
