"""A problem with shared protection, as the methods that know nothing of sharing may take it.

They place each shared lightpath as a dedicated one, which keeps every plan valid. So what they find is a plan, but
what they fail to find proves nothing. The shared lightpaths that overlap another already stay where they are.
"""

from dataclasses import replace
from typing import NamedTuple

from spectrum_planner.problem.listing import with_routes_of
from spectrum_planner.problem.live import with_reserved
from spectrum_planner.problem.option import Allocation, Option, Placement, block_mask
from spectrum_planner.problem.problem import Problem


class Dedicated(NamedTuple):
    problem: Problem
    start: Allocation
    pinned: Allocation  # The requests whose shared lightpath stays. The working one may only be retuned.

    def whole(self, allocation: Allocation) -> Allocation:
        """A plan of this problem, as one of the problem with sharing."""
        whole = dict(allocation)
        for request, given in self.pinned.items():
            if not given.secondaries:
                whole[request] = given
            elif request in allocation:
                whole[request] = given._replace(blocks=allocation[request].blocks)
        return whole


def dedicated(problem: Problem, start: Allocation) -> Dedicated | None:
    """None if what must stay is a live channel that has moved, or lies where one was."""
    if not problem.has_sharing:
        return Dedicated(problem, start, {})
    problem = with_routes_of(problem, start)
    held = {request: problem.option(request, given) for request, given in start.items()}
    staying = _overlapping(problem, held, start)
    pinned = {request: start[request] for request in staying}

    def unshared(request: int, option: Option) -> Option | None:
        if request in pinned:
            is_working = option is held[request] and option.secondaries
            width = start[request].width
            return (
                option._replace(secondaries=(), route_set=None).resized(width, width) if is_working else None
            )
        return option._replace(
            called_by=None, secondaries=tuple(each._replace(called_by=None) for each in option.secondaries)
        )

    rest = replace(
        with_reserved(problem, staying.values()).mapped(unshared),
        required=problem.required.difference(each for each in pinned if not pinned[each].secondaries),
        unlisted={request: each for request, each in problem.unlisted.items() if request not in pinned},
        shared_reserved=None,
    )
    if pinned.keys() & problem.moved(start) or _has_lit_overlap(rest):
        return None
    working = {request: Placement(given.option, given.blocks) for request, given in pinned.items()}
    return Dedicated(
        rest, {each: given for each, given in (start | working).items() if rest.options[each]}, pinned
    )


def _overlapping(
    problem: Problem, held: dict[int, Option], start: Allocation
) -> dict[int, tuple[Option, Placement]]:
    """By request, each shared lightpath of a plan that overlaps another."""
    shared = {
        request: (each, its)
        for request, option in held.items()
        for each, its in zip((option, *option.secondaries), (start[request], *start[request].secondaries))
        if each.called_by
    }
    masks = {request: block_mask(given.blocks, problem.guard) for request, (_, given) in shared.items()}
    once, twice = list(problem.reserved), [0] * problem.link_count
    for request, (option, _) in shared.items():
        for link in option.links:
            twice[link] |= once[link] & masks[request]
            once[link] |= masks[request]
    return {
        request: (option, given)
        for request, (option, given) in shared.items()
        if any(twice[link] & masks[request] for link in option.links)
    }


def _has_lit_overlap(problem: Problem) -> bool:
    taken = list(problem.reserved)
    for staying in problem.live.values():
        slots = block_mask(staying.lit_blocks, problem.guard)
        if any(taken[link] & slots for link in staying.links):
            return True
        for link in staying.links:
            taken[link] |= slots
    return False
