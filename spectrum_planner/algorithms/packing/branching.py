"""Which block to decide next. Any of those at the lowest level keeps the search complete."""

from spectrum_planner.algorithms.packing.pruning import NONE, lowest_level
from spectrum_planner.algorithms.packing.state import BY_BLAMED_LINK, BY_RANK, Yard
from spectrum_planner.algorithms.runtime.compiling import inner


@inner
def next_block(yard: Yard, first: int, end: int, policy: int) -> int:
    """The best-ranked block that can go at the lowest level, on the critical link if the policy has one."""
    level = lowest_level(yard, first, end)
    link = -1 if policy == BY_RANK else critical_link(yard, first, end, level, policy)
    best, best_rank = -1, NONE
    for number in range(first, end):
        if (
            is_ready(yard, number, level)
            and yard.blocks[number].rank < best_rank
            and crosses(yard, number, link)
        ):
            best, best_rank = number, yard.blocks[number].rank
    return best


@inner
def is_ready(yard: Yard, number: int, level: int) -> bool:
    block = yard.blocks[number]
    return not block.placed and block.low == level and block.barred != level


@inner
def crosses(yard: Yard, number: int, link: int) -> bool:
    found = link < 0
    for span in range(yard.first_span[number], yard.first_span[number + 1]):
        found |= yard.spans[span, 0] <= link < yard.spans[span, 1]
    return found


@inner
def critical_link(yard: Yard, first: int, end: int, level: int, policy: int) -> int:
    """The link where a mistake shows soonest: little room to waste, and few blocks to choose from."""
    yard.takers[:] = 0
    for number in range(first, end):
        if is_ready(yard, number, level):
            for span in range(yard.first_span[number], yard.first_span[number + 1]):
                takers = yard.takers[yard.spans[span, 0] : yard.spans[span, 1]]
                for at in range(len(takers)):
                    takers[at] += 1
    best, best_ease = -1, 1e300
    for link in range(len(yard.takers)):
        if yard.takers[link]:
            slack = max(0, yard.band - level - yard.load[link])
            ease = float(yard.takers[link]) * (1 + slack)
            if policy == BY_BLAMED_LINK:
                ease /= 1 + yard.blame[link]
            if ease < best_ease:
                best, best_ease = link, ease
    return best
