"""The packer's depth-first search, which can be paused after any number of nodes."""

from spectrum_planner.algorithms.packing.branching import next_block
from spectrum_planner.algorithms.packing.pruning import is_hopeless
from spectrum_planner.algorithms.packing.state import (
    DEPTH,
    FROM,
    IMPOSSIBLE,
    PACKED,
    TO,
    TRAIL,
    UNFINISHED,
    Yard,
)
from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference


@kernel
def descend(state: Yard, nodes: int, policy: int) -> int:
    """Go on with the search for up to `nodes` steps. Returns PACKED, IMPOSSIBLE or UNFINISHED."""
    yard, cursor = by_reference(state), state.cursor
    for _ in range(nodes):
        first, end, hopeless = examine(yard, cursor[FROM], cursor[TO])
        if hopeless:
            if not back_up(yard, first, end):
                return IMPOSSIBLE
        elif first < end:
            place(yard, next_block(yard, first, end, policy), first, end)
        elif cursor[TO] - cursor[FROM] == len(yard.blocks):
            return PACKED
        else:
            cursor[FROM], cursor[TO] = 0, len(yard.blocks)
    return UNFINISHED


@inner
def examine(yard: Yard, start: int, stop: int) -> tuple[int, int, bool]:
    """Split these blocks into groups that share no link, and return one as (first, end, hopeless).

    It is the first hopeless group, or else the last group, whose loads are then in `yard.load`.
    """
    first = end = start
    while True:
        following, beyond = next_group(yard, end, stop)
        if following == beyond:
            return first, end, False
        first, end = following, beyond
        if is_hopeless(yard, first, end):
            return first, end, True


@inner
def next_group(yard: Yard, first: int, stop: int) -> tuple[int, int]:
    """The next group of unplaced blocks that are tied together by overlaps, as (first, end).

    Blocks are sorted by their lowest link, so a group is a run of numbers.
    """
    while first < stop and yard.blocks[first].placed:
        first += 1
    end, reach = first, 0
    for number in range(first, stop):
        block = yard.blocks[number]
        if not block.placed:
            if yard.rules.groups and number > first and block.start >= reach:
                break
            end, reach = number + 1, max(reach, block.end)
    return first, end


@inner
def record(yard: Yard, number: int) -> None:
    """Save a block's state on the trail before it changes, so that `back_up` can restore it."""
    change = yard.trail[yard.cursor[TRAIL]]
    change.block, change.low, change.barred = number, yard.blocks[number].low, yard.blocks[number].barred
    yard.cursor[TRAIL] += 1


@inner
def place(yard: Yard, number: int, first: int, end: int) -> None:
    """Put a block at its `low`, record the decision, and lift its unplaced neighbours above it."""
    decision = yard.decisions[yard.cursor[DEPTH]]
    decision.block, decision.trail, decision.first, decision.end = number, yard.cursor[TRAIL], first, end
    yard.cursor[DEPTH] += 1
    yard.cursor[FROM], yard.cursor[TO] = first, end
    block = yard.blocks[number]
    block.placed = 1
    top = block.low + block.width
    for neighbour in yard.neighbours[yard.first_neighbour[number] : yard.first_neighbour[number + 1]]:
        other = yard.blocks[neighbour]
        if not other.placed and other.low < top:
            record(yard, neighbour)
            other.low = top
            # Two blocks stacked on the same links can swap, so only the wider is tried beneath.
            if yard.rules.symmetry and other.route == block.route and other.width > block.width:
                other.barred = top


@inner
def back_up(yard: Yard, first: int, end: int) -> bool:
    """Reverse the latest decision that bears on this group. False if there is none."""
    while yard.cursor[DEPTH]:
        yard.cursor[DEPTH] -= 1
        decision = yard.decisions[yard.cursor[DEPTH]]
        yard.blocks[decision.block].placed = 0
        while yard.cursor[TRAIL] > decision.trail:
            yard.cursor[TRAIL] -= 1
            change = yard.trail[yard.cursor[TRAIL]]
            yard.blocks[change.block].low, yard.blocks[change.block].barred = change.low, change.barred
        if decision.first < end and first < decision.end:
            bar(yard, decision.block, decision.first, decision.end)
            return True
    return False


@inner
def bar(yard: Yard, number: int, first: int, end: int) -> None:
    """Forbid a block to lie at its present `low`, and likewise any of the same width and route."""
    block = yard.blocks[number]
    yard.cursor[FROM], yard.cursor[TO] = first, end
    for candidate in range(first, end):
        other = yard.blocks[candidate]
        is_twin = yard.rules.symmetry and other.route == block.route and other.width == block.width
        if (candidate == number or is_twin) and not other.placed and other.barred != other.low:
            record(yard, candidate)
            other.barred = other.low
