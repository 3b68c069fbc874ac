"""The rules that show a partial packing to be a dead end."""

from spectrum_planner.algorithms.packing.state import Packing
from spectrum_planner.algorithms.runtime.compiling import inner

NONE = 1 << 30


@inner
def lowest_level(packing: Packing, first: int, end: int) -> int:
    """The slot at which the group's next block goes. NONE if every block is barred."""
    level = NONE
    for block in packing.blocks[first:end]:
        if not block.placed and block.barred != block.low:
            level = min(level, block.low)
    return level


@inner
def is_dead_end(packing: Packing, first: int, end: int) -> bool:
    """Whether the pruning rules show that this group of blocks need not be searched further."""
    level = lowest_level(packing, first, end)
    if level == NONE:
        return True
    for number in range(first, end):
        block = packing.blocks[number]
        if block.placed:
            continue
        block.floor = block.low
        if block.barred == block.low:
            lowest_bottom, block.floor = supports(packing, number, level)
            if packing.rules.dominance and block.low + block.width <= lowest_bottom:
                return True
        elif block.low + block.width > packing.band:
            return True
    return overflows(packing, first, end) and packing.rules.floors


@inner
def supports(packing: Packing, number: int, level: int) -> tuple[int, int]:
    """The lowest bottom and the lowest top that this block's unplaced neighbours can have.

    A barred block must come to rest on one of them.
    """
    bottom = top = NONE
    for neighbour in packing.neighbours[
        packing.first_neighbour[number] : packing.first_neighbour[number + 1]
    ]:
        other = packing.blocks[neighbour]
        if not other.placed:
            low = max(other.low, level)
            bottom, top = min(bottom, low), min(top, low + other.width)
    return bottom, top


@inner
def overflows(packing: Packing, first: int, end: int) -> bool:
    """Whether, on some link, the blocks whose floor is at least s need more than the slots above s."""
    sort_by_floor(packing)
    packing.load[:] = 0
    for number in packing.order:
        block = packing.blocks[number]
        if first <= number < end and not block.placed:
            capacity = packing.band - block.floor
            for span in range(packing.first_span[number], packing.first_span[number + 1]):
                loads, heaviest = packing.load[packing.spans[span, 0] : packing.spans[span, 1]], 0
                for at in range(len(loads)):
                    loads[at] += block.width
                    heaviest = max(heaviest, loads[at])
                if heaviest > capacity:
                    for at in range(len(loads)):
                        packing.failures[packing.spans[span, 0] + at] += loads[at] > capacity
                    return True
    return False


@inner
def sort_by_floor(packing: Packing) -> None:
    """Sort `packing.order` by falling floor. Insertion is quick, since few floors change between two calls."""
    order = packing.order
    for at in range(1, len(order)):
        number = order[at]
        while at and packing.blocks[order[at - 1]].floor < packing.blocks[number].floor:
            order[at] = order[at - 1]
            at -= 1
        order[at] = number
