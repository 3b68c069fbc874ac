"""The dynamic program along a line, shared by the wide branch of Proper_fsap and the strips of the PTAS.

A state says which slots are held, and until which site. Each request in turn takes nothing or one
of its allowed blocks. The states grow exponentially with the number of blocks that can be active
at once, so the work is capped.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.line.intervals import Blocks, Interval, on_cliques

MOST_WORK = 400_000

State = tuple[tuple[int, int], ...]  # (end, mask of slots), by end
# A request, its block, and the earlier choices.
Trail: TypeAlias = "tuple[int, tuple[int, int], Trail] | None"
Entry = tuple[int, Trail]  # The profit so far, and the choices that led here.


def best_blocks(
    intervals: Sequence[Interval],
    allowed: Callable[[Interval], Iterable[tuple[int, int]]],
    budget: Budget,
    most_work: int = MOST_WORK,
) -> Blocks | None:
    """The most profitable plan in which each request gets nothing or one of its `allowed` blocks.

    A block is (first slot, slots). Returns None if the work or the time runs out.
    """
    states: dict[State, Entry] = {(): (0, None)}
    for each in sorted(on_cliques(intervals), key=lambda each: (each.start, each.end)):
        before = _expire(states, each.start)
        states = dict(before)
        held = {state: sum(mask for _, mask in state) for state in before}
        for first, width in allowed(each):
            # Masks of a wide band take more memory, so they count for more.
            most_work -= len(before) * (1 + (first + width) // 1024)
            if most_work < 0 or budget.over:
                return None
            mask = ((1 << width) - 1) << first
            for state, (profit, trail) in before.items():
                if not held[state] & mask:
                    choice = (each.request, (first, width), trail)
                    _keep_best(states, _hold(state, each.end, mask), (profit + each.profit * width, choice))
    blocks, (_, trail) = {}, max(states.values(), key=lambda entry: entry[0])
    while trail:
        request, blocks[request], trail = trail
    return blocks


def _expire(states: dict[State, Entry], site: int) -> dict[State, Entry]:
    merged: dict[State, Entry] = {}
    for state, entry in states.items():
        _keep_best(merged, tuple(held for held in state if held[0] > site), entry)
    return merged


def _hold(state: State, end: int, mask: int) -> State:
    until = dict(state)
    until[end] = until.get(end, 0) | mask
    return tuple(sorted(until.items()))


def _keep_best(states: dict[State, Entry], state: State, entry: Entry) -> None:
    if state not in states or entry[0] > states[state][0]:
        states[state] = entry
