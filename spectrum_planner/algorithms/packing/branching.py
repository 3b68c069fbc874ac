"""Which block to decide next. Any of those at the lowest level keeps the search complete."""

from spectrum_planner.algorithms.packing.pruning import NONE, lowest_level
from spectrum_planner.algorithms.packing.state import BY_FAILURES, BY_RANK, Packing
from spectrum_planner.algorithms.runtime.compiling import inner


@inner
def next_block(packing: Packing, first: int, end: int, policy: int) -> int:
    """The best-ranked block that can go at the lowest level, on the critical link if the policy has one."""
    level = lowest_level(packing, first, end)
    link = -1 if policy == BY_RANK else critical_link(packing, first, end, level, policy)
    best, best_rank = -1, NONE
    for number in range(first, end):
        if (
            is_ready(packing, number, level)
            and packing.blocks[number].rank < best_rank
            and crosses(packing, number, link)
        ):
            best, best_rank = number, packing.blocks[number].rank
    return best


@inner
def is_ready(packing: Packing, number: int, level: int) -> bool:
    block = packing.blocks[number]
    return not block.placed and block.low == level and block.barred != level


@inner
def crosses(packing: Packing, number: int, link: int) -> bool:
    found = link < 0
    for span in range(packing.first_span[number], packing.first_span[number + 1]):
        found |= packing.spans[span, 0] <= link < packing.spans[span, 1]
    return found


@inner
def critical_link(packing: Packing, first: int, end: int, level: int, policy: int) -> int:
    """The link where a mistake shows soonest: little room to waste, and few blocks to choose from."""
    packing.candidates[:] = 0
    for number in range(first, end):
        if is_ready(packing, number, level):
            for span in range(packing.first_span[number], packing.first_span[number + 1]):
                candidates = packing.candidates[packing.spans[span, 0] : packing.spans[span, 1]]
                for at in range(len(candidates)):
                    candidates[at] += 1
    best, best_ease = -1, 1e300
    for link in range(len(packing.candidates)):
        if packing.candidates[link]:
            slack = max(0, packing.band - level - packing.load[link])
            ease = float(packing.candidates[link]) * (1 + slack)
            if policy == BY_FAILURES:
                ease /= 1 + packing.failures[link]
            if ease < best_ease:
                best, best_ease = link, ease
    return best
