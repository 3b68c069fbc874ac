"""The rules that show a partial packing to be hopeless."""

from spectrum_planner.algorithms.packing.state import Yard
from spectrum_planner.algorithms.runtime.compiling import inner

NONE = 1 << 30


@inner
def lowest_level(yard: Yard, first: int, end: int) -> int:
    """The slot at which the group's next block goes. NONE if every block is barred."""
    level = NONE
    for block in yard.blocks[first:end]:
        if not block.placed and block.barred != block.low:
            level = min(level, block.low)
    return level


@inner
def is_hopeless(yard: Yard, first: int, end: int) -> bool:
    """Whether the pruning rules show that this group of blocks need not be searched further."""
    level = lowest_level(yard, first, end)
    if level == NONE:
        return True
    for number in range(first, end):
        block = yard.blocks[number]
        if block.placed:
            continue
        block.floor = block.low
        if block.barred == block.low:
            lowest_bottom, block.floor = supports(yard, number, level)
            if yard.rules.dominance and block.low + block.width <= lowest_bottom:
                return True
        elif block.low + block.width > yard.band:
            return True
    return overflows(yard, first, end) and yard.rules.floors


@inner
def supports(yard: Yard, number: int, level: int) -> tuple[int, int]:
    """The lowest bottom and the lowest top that this block's unplaced neighbours can have.

    A barred block must come to rest on one of them.
    """
    bottom = top = NONE
    for neighbour in yard.neighbours[yard.first_neighbour[number] : yard.first_neighbour[number + 1]]:
        other = yard.blocks[neighbour]
        if not other.placed:
            low = max(other.low, level)
            bottom, top = min(bottom, low), min(top, low + other.width)
    return bottom, top


@inner
def overflows(yard: Yard, first: int, end: int) -> bool:
    """Whether, on some link, the blocks whose floor is at least s need more than the slots above s."""
    sort_by_floor(yard)
    yard.load[:] = 0
    for number in yard.order:
        block = yard.blocks[number]
        if first <= number < end and not block.placed:
            room = yard.band - block.floor
            for span in range(yard.first_span[number], yard.first_span[number + 1]):
                loads, heaviest = yard.load[yard.spans[span, 0] : yard.spans[span, 1]], 0
                for at in range(len(loads)):
                    loads[at] += block.width
                    heaviest = max(heaviest, loads[at])
                if heaviest > room:
                    for at in range(len(loads)):
                        yard.blame[yard.spans[span, 0] + at] += loads[at] > room
                    return True
    return False


@inner
def sort_by_floor(yard: Yard) -> None:
    """Sort `yard.order` by falling floor. Insertion is quick, since few floors change between two calls."""
    order = yard.order
    for at in range(1, len(order)):
        number = order[at]
        while at and yard.blocks[order[at - 1]].floor < yard.blocks[number].floor:
            order[at] = order[at - 1]
            at -= 1
        order[at] = number
