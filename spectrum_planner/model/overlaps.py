"""Which ranges of slots share a link and come too close."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence


def overlapping(
    ranges: Sequence[tuple[Iterable[Hashable], int, int]], guard: int
) -> Iterator[tuple[int, int]]:
    """The positions of such pairs among these (links, first slot, slots). A pair may come more than once."""
    near: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
    for at in sorted(range(len(ranges)), key=lambda at: ranges[at][1]):
        links, first, slots = ranges[at]
        for link in links:
            near[link] = [each for each in near[link] if each[1] > first]
            yield from ((earlier, at) for earlier, _ in near[link])
            near[link].append((at, first + slots + guard))
