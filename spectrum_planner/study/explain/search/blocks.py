"""Choose the slots of a lightpath whose route is known.

A lightpath of one block is followed along its route by the slots at which that block could start. One that may have
several is followed by the slots at which any one carrier could start, and they are put together here.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import combinations, pairwise
from operator import and_
from typing import NamedTuple

from spectrum_planner.problem.option import Blocks
from spectrum_planner.study.explain.search.demand import Size
from spectrum_planner.study.explain.search.room import Room, bits


class Shape(NamedTuple):
    """How the carriers of one lightpath may lie."""

    size: Size
    max_blocks: int
    guard: int
    lit: Blocks = ()

    @property
    def is_one_block(self) -> bool:
        return self.max_blocks == 1 or self.size.carriers == 1

    @property
    def width(self) -> int:
        """Of the block or the carrier whose first slots are followed."""
        return self.size.slots if self.is_one_block else self.size.step

    def first_starts(self) -> int:
        """Where it may start before any link is looked at. One block must cover the lit carriers."""
        if not (self.lit and self.is_one_block):
            return -1
        ((first, slots),) = self.lit
        lowest = max(0, first + slots - self.size.slots)
        return sum(1 << start for start in range(first, lowest - 1, -self.size.step))

    def packed(self, starts: int) -> Blocks:
        """The fewest blocks on these starts, or none if they are too few."""
        if self.is_one_block:
            return ((next(bits(starts)), self.size.slots),) if starts else ()
        if self.lit:
            return self._beside_the_lit(starts)
        blocks, missing = [], self.size.slots
        for first, slots in sorted(self._holes(starts), key=lambda hole: -hole[1])[: self.max_blocks]:
            blocks.append((first, min(slots, missing)))
            if (missing := missing - slots) <= 0:
                return tuple(sorted(blocks))
        return ()

    def starts_along(self, room: Room, links: Iterable[int]) -> int:
        return reduce(and_, (room.starts(link, self.size, self.width) for link in links), self.first_starts())

    def fits(self, room: Room, links: Iterable[int]) -> bool:
        """Whether these links have room in common, if their holders make way."""
        return bool(self.packed(self.starts_along(room, links)))

    def every_packing(self, starts: int) -> Iterator[Blocks]:
        """One for each choice of starts. It is empty if that choice breaks a rule."""
        if self.is_one_block:
            return (((first, self.size.slots),) for first in bits(starts))
        lit = self._lit_carriers()
        others = (first for first in bits(starts) if first not in lit)
        return (self._joined([*lit, *new]) for new in combinations(others, self.size.carriers - len(lit)))

    def _holes(self, starts: int) -> Iterator[tuple[int, int]]:
        while starts:
            first = end = next(bits(starts))
            while starts >> end & 1:
                end += self.size.step
            yield first, end - first
            starts = starts >> end + self.guard << end + self.guard

    def _lit_carriers(self) -> list[int]:
        return [at for first, slots in self.lit for at in range(first, first + slots, self.size.step)]

    def _beside_the_lit(self, starts: int) -> Blocks:
        carriers = self._lit_carriers()
        while len(carriers) < self.size.carriers:
            grown = [([*carriers, first], self._joined([*carriers, first])) for first in bits(starts)]
            if not (valid := [each for each in grown if each[1]]):
                return ()
            carriers, _ = min(valid, key=lambda each: len(each[1]))
        return self._joined(carriers)

    def _joined(self, carriers: Iterable[int]) -> Blocks:
        """Carriers side by side are one block. Empty if the blocks are too close or too many."""
        blocks: list[tuple[int, int]] = []
        for first in sorted(carriers):
            start, slots = blocks.pop() if blocks and sum(blocks[-1]) == first else (first, 0)
            blocks.append((start, slots + self.size.step))
        is_apart = all(sum(one) + self.guard <= other[0] for one, other in pairwise(blocks))
        return tuple(blocks) if is_apart and len(blocks) <= self.max_blocks else ()
