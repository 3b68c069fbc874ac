"""The packer's depth-first search, which can be paused after any number of nodes."""

from spectrum_planner.algorithms.packing.branching import next_block
from spectrum_planner.algorithms.packing.pruning import is_dead_end
from spectrum_planner.algorithms.packing.state import (
    DEPTH,
    FROM,
    IMPOSSIBLE,
    PACKED,
    TO,
    TRAIL,
    UNFINISHED,
    Packing,
)
from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import by_reference


@kernel
def descend(state: Packing, nodes: int, policy: int) -> int:
    """Go on with the search for up to `nodes` steps. Returns PACKED, IMPOSSIBLE or UNFINISHED."""
    packing, cursor = by_reference(state), state.cursor
    for _ in range(nodes):
        first, end, dead_end = examine(packing, cursor[FROM], cursor[TO])
        if dead_end:
            if not back_up(packing, first, end):
                return IMPOSSIBLE
        elif first < end:
            place(packing, next_block(packing, first, end, policy), first, end)
        elif cursor[TO] - cursor[FROM] == len(packing.blocks):
            return PACKED
        else:
            cursor[FROM], cursor[TO] = 0, len(packing.blocks)
    return UNFINISHED


@inner
def examine(packing: Packing, start: int, stop: int) -> tuple[int, int, bool]:
    """Split these blocks into groups that share no link, and return one as (first, end, whether it is a dead end).

    It is the first dead end, or else the last group, whose loads are then in `packing.load`.
    """
    first = end = start
    while True:
        following, beyond = next_group(packing, end, stop)
        if following == beyond:
            return first, end, False
        first, end = following, beyond
        if is_dead_end(packing, first, end):
            return first, end, True


@inner
def next_group(packing: Packing, first: int, stop: int) -> tuple[int, int]:
    """The next group of unplaced blocks that are connected by overlaps, as (first, end).

    Blocks are sorted by their lowest link, so a group is a run of numbers.
    """
    while first < stop and packing.blocks[first].placed:
        first += 1
    end, reach = first, 0
    for number in range(first, stop):
        block = packing.blocks[number]
        if not block.placed:
            if packing.rules.groups and number > first and block.start >= reach:
                break
            end, reach = number + 1, max(reach, block.end)
    return first, end


@inner
def record(packing: Packing, number: int) -> None:
    """Save a block's state on the trail before it changes, so that `back_up` can restore it."""
    change = packing.trail[packing.cursor[TRAIL]]
    change.block = number
    change.low = packing.blocks[number].low
    change.barred = packing.blocks[number].barred
    packing.cursor[TRAIL] += 1


@inner
def place(packing: Packing, number: int, first: int, end: int) -> None:
    """Put a block at its `low`, record the decision, and lift its unplaced neighbours above it."""
    decision = packing.decisions[packing.cursor[DEPTH]]
    decision.block, decision.trail, decision.first, decision.end = number, packing.cursor[TRAIL], first, end
    packing.cursor[DEPTH] += 1
    packing.cursor[FROM], packing.cursor[TO] = first, end
    block = packing.blocks[number]
    block.placed = 1
    top = block.low + block.width
    for neighbour in packing.neighbours[
        packing.first_neighbour[number] : packing.first_neighbour[number + 1]
    ]:
        other = packing.blocks[neighbour]
        if not other.placed and other.low < top:
            record(packing, neighbour)
            other.low = top
            # Two blocks stacked on the same links can swap, so only the wider is tried beneath.
            if packing.rules.symmetry and other.route == block.route and other.width > block.width:
                other.barred = top


@inner
def back_up(packing: Packing, first: int, end: int) -> bool:
    """Reverse the latest decision that bears on this group. False if there is none."""
    while packing.cursor[DEPTH]:
        packing.cursor[DEPTH] -= 1
        decision = packing.decisions[packing.cursor[DEPTH]]
        packing.blocks[decision.block].placed = 0
        while packing.cursor[TRAIL] > decision.trail:
            packing.cursor[TRAIL] -= 1
            change = packing.trail[packing.cursor[TRAIL]]
            packing.blocks[change.block].low, packing.blocks[change.block].barred = change.low, change.barred
        if decision.first < end and first < decision.end:
            bar(packing, decision.block, decision.first, decision.end)
            return True
    return False


@inner
def bar(packing: Packing, number: int, first: int, end: int) -> None:
    """Forbid a block to lie at its present `low`, and likewise any of the same width and route."""
    block = packing.blocks[number]
    packing.cursor[FROM], packing.cursor[TO] = first, end
    for candidate in range(first, end):
        other = packing.blocks[candidate]
        is_identical = packing.rules.symmetry and other.route == block.route and other.width == block.width
        if (candidate == number or is_identical) and not other.placed and other.barred != other.low:
            record(packing, candidate)
            other.barred = other.low
