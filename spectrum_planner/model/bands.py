"""Where the bands lie among the slots, and how they are laid end to end with the gaps cut out."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple


class Span(NamedTuple):
    """A band's slots. A scenario without bands has one span, with no name."""

    name: str
    slots: range


def slot_mask(spans: Iterable[range]) -> int:
    return sum(((1 << len(span)) - 1) << span.start for span in spans)


class Folding:
    """Renumbers slots so that each band begins `gap` slots above the end of the one below."""

    def __init__(self, spans: Sequence[Span], gap: int) -> None:
        self.ranges = [span.slots for span in spans]
        *self.starts, beyond = accumulate((len(each) + gap for each in self.ranges), initial=0)
        self.slots = beyond - gap

    def folded(self, slot: int) -> int:
        """The new number of a slot. One in a gap becomes the end of the band below."""
        at = max(0, bisect_right(self.ranges, slot, key=lambda each: each.start) - 1)
        return self.starts[at] + min(max(0, slot - self.ranges[at].start), len(self.ranges[at]))

    def folded_end(self, end: int) -> int:
        """Like `folded`, for the end of a range, which belongs to the band below where two bands touch."""
        return self.folded(end - 1) + any(end - 1 in each for each in self.ranges) if end else 0

    def unfolded(self, slot: int) -> int:
        at = bisect_right(self.starts, slot) - 1
        return self.ranges[at].start + slot - self.starts[at]

    def unfolded_count(self, slots: int) -> int:
        """The band that the lowest `slots` of the folded one stand for. A gap counts as the band below it."""
        at = max(0, bisect_right(self.starts, slots - 1) - 1)
        return self.ranges[at].start + min(slots - self.starts[at], len(self.ranges[at])) if slots else 0

    def folded_mask(self, mask: int, beyond: int) -> int:
        """A row of bits, of which each band keeps its own slots and so many `beyond` them."""
        pieces = (mask >> each.start & (1 << len(each) + beyond) - 1 for each in self.ranges)
        return sum(piece << start for piece, start in zip(pieces, self.starts))
