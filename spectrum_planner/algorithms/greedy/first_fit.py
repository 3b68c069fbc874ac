"""First fit: each request in turn takes the widest block on any of its routes, at the lowest slot.

Problem: any. In a non-contiguous plan a request may take several holes, the widest first.

Guarantee: none beyond blocks that never collide. It may leave out even a required request. In file
order it is the baseline that engineers know; in other orders it starts the search.

Cost: one pass over the requests, with one operation on a row of bits for each link of each option.

Source: the usual rule of thumb for assigning spectrum.

Example: the order decides who gets 3 of the 4 slots, and so what the plan earns.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request("cheap", "A", "B", max_slots=3), Request("dear", "A", "B", max_slots=3, profit=2)]
>>> problem = build_problem(Scenario(line=["A", "B"], slots=4, requests=requests))
>>> {request: given.blocks for request, given in first_fit(problem).items()}
{0: ((0, 3),), 1: ((3, 1),)}
>>> problem.value(first_fit(problem)), problem.value(sorted_first_fit(problem))
(5, 7)
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from spectrum_planner.algorithms.greedy.occupancy import Run, Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Allocation, Option, Placement
from spectrum_planner.problem.problem import Problem

_MANY = 10_000  # Requests, for which only the most promising order is tried.


def first_fit(
    problem: Problem,
    order: Iterable[int] | None = None,
    start: Allocation | None = None,
    budget: Budget | None = None,
) -> Allocation:
    """Place the requests in this `order`, or else in file order. One that does not fit is left out.

    Requests in `start` keep their slots unless they can grow or be split less. Live ones are left as
    they are, and with no `start` they are on their lit blocks.
    """
    allocation = dict(start or problem.unmoved)
    spectrum = Spectrum(problem, allocation)
    for request in problem.active if order is None else order:
        if budget and budget.over:
            break
        if request in problem.live:
            continue
        options, held = problem.options[request], allocation.get(request)
        if held:
            option = problem.option(request, held)
            if held.width == option.most and not held.splits:
                continue
            spectrum.flip(option, held)
            options = (option,)
        elif barred := problem.disjoint_from and problem.barred_to(request, allocation):
            options = tuple(filter(None, (problem.avoiding(each, barred) for each in options)))
        best = _best_placement(spectrum, options, problem.max_blocks)
        if held and (best is None or (best.width, -best.splits) <= (held.width, -held.splits)):
            best = held
        if best:
            allocation[request] = best
            spectrum.flip(problem.option(request, best), best)
    return allocation


def sorted_first_fit(
    problem: Problem, start: Allocation | None = None, budget: Budget | None = None
) -> Allocation:
    """Run first fit in each of the `profit_orders`, and return the best plan. The first always runs to its end."""
    plans: list[Allocation] = []
    for order in profit_orders(problem):
        plans.append(first_fit(problem, order, start, budget if plans else None))
        if budget and budget.over:
            break
    return max(plans, key=problem.rank)


def profit_orders(problem: Problem) -> Iterator[list[int]]:
    """Three orders of the requests, dearest first: by profit a slot, by that for each link, and in total."""
    keys: list[Callable[[Option], float]] = [
        lambda option: option.unit / option.step,
        lambda option: option.unit / option.step / len(option.links),
        lambda option: option.cap,
    ]
    for key in keys[1:2] if len(problem.active) > _MANY else keys:
        yield sorted(problem.active, key=lambda request: -key(problem.options[request][0]))


def _best_placement(
    spectrum: Spectrum, options: Sequence[Option], max_blocks: int | None
) -> Placement | None:
    best, best_value = None, -1
    for option in options:
        if option.cap <= best_value:
            continue
        placement = widest_placement(spectrum, option, option.most, max_blocks)
        if placement and option.value(placement.width) > best_value:
            best, best_value = placement, option.value(placement.width)
    return best


def widest_placement(
    spectrum: Spectrum, option: Option, most: int, max_blocks: int | None
) -> Placement | None:
    """Up to `most` slots for an option, with room for each secondary lightpath. None if its least does not fit."""
    if not (holes := spectrum.holes(option)):
        return None
    if max_blocks == 1 and not option.secondaries:  # The usual case, which large scenarios need to be quick.
        width = min(most, max([slots for _, slots in holes]))
        first = next(first for first, slots in holes if slots >= width)
        return option.placed(((first, width),)) if width >= option.least else None
    further = [spectrum.holes(secondary) for secondary in option.secondaries]
    for secondary, its in zip(option.secondaries, further):
        room = sum(slots for _, slots in fewest_blocks(its, secondary.least or most, max_blocks))
        most = (most if room == secondary.least else 0) if secondary.least else room
    blocks = fewest_blocks(holes, most, max_blocks)
    if (width := sum(slots for _, slots in blocks)) < option.least:
        return None
    others = (
        fewest_blocks(its, each.least or width, max_blocks) for each, its in zip(option.secondaries, further)
    )
    return option.placed(blocks, *others)


def fewest_blocks(holes: Sequence[Run], wanted: int, max_blocks: int | None) -> tuple[Run, ...]:
    """Cover up to `wanted` slots with as few of these holes as possible, and at most `max_blocks`.

    It takes the widest holes until one can hold all that is left.
    """
    blocks: list[Run] = []
    holes = list(holes)
    while holes and wanted and len(blocks) != max_blocks:
        first, size = hole = max(holes, key=lambda hole: min(hole[1], wanted))
        holes.remove(hole)
        blocks.append((first, min(size, wanted)))
        wanted -= blocks[-1][1]
    return tuple(sorted(blocks))
