"""Live channels as data: a request that starts placed, with a home among its options, and pays to move."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.option import Allocation, Blocks, Lightpath, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.disjoint_pairs import without


class Lit(NamedTuple):
    """A channel as it is lit now, in the network's link numbers and the scenario's slots."""

    lightpaths: tuple[Lightpath, ...]  # Two only under optical protection.
    blocks: Blocks
    may_move: bool


class Live(NamedTuple):
    requests: Mapping[int, Lit] = {}
    lightpaths: Sequence[
        tuple[Request, Lit]
    ] = ()  # Of protected and regenerated requests, which are not among those.
    channels: Sequence[Lit] = ()  # Reserved, and movable.
    max_moves: int = 0


def homed(options: Sequence[Option], lit_blocks: Blocks) -> tuple[Option, ...]:
    """A live request's options, of which the last becomes its home."""
    *moves, staying = (each._replace(number=number) for number, each in enumerate(options))
    return (*moves, staying._replace(lit_blocks=lit_blocks))


def channel_options(links: Sequence[int], lit_blocks: Blocks) -> tuple[Option, ...]:
    """A reserved channel may be retuned as one block, on the same links."""
    width, ordered = lit_blocks[0][1], sorted(links)
    run = range(ordered[0], ordered[-1] + 1)
    route = run if ordered == list(run) else tuple(links)
    option = Option(0, (Lightpath(route),), route, width, width, width, 0, 0)
    return homed([option, option], lit_blocks)


def frozen(problem: Problem, allocation: Allocation) -> Problem:
    """The problem of the new requests alone, around the live ones where this plan has them."""
    reserved = list(problem.reserved)
    for request in problem.live.keys() & allocation.keys():
        given = allocation[request]
        mask = sum(((1 << slots + problem.guard) - 1) << first for first, slots in given.blocks)
        for link in problem.option(request, given).links:
            reserved[link] |= mask
    lit = {request: given for request, given in allocation.items() if request in problem.live}
    barred = {request: problem.barred_to(request, lit) for request in problem.disjoint_from}
    rest = replace(without_live(problem), reserved=reserved)
    return (
        rest.mapped(lambda request, option: _clear_of(problem, option, barred.get(request)))
        if barred
        else rest
    )


def _clear_of(problem: Problem, option: Option, barred: frozenset[int] | None) -> Option | None:
    """An option that keeps its working route off these links, or None if it cannot."""
    if barred and option.route_set and problem.router:
        option = option._replace(route_set=(route_set := without(option.route_set, barred)))
        if option.is_plain and not barred.isdisjoint(option.route):
            return next((option.rerouted(route) for route in problem.router.shortest(route_set, 1)), None)
    return option if not barred or barred.isdisjoint(option.end_to_end()) else None


def without_live(problem: Problem) -> Problem:
    options = [() if request in problem.live else own for request, own in enumerate(problem.options)]
    return replace(problem, options=options, required=problem.required - problem.live.keys(), max_moves=0)


def around_live(
    problem: Problem, allocation: Allocation, change: Callable[[Problem, Allocation], Allocation]
) -> Allocation:
    """Let a method that knows nothing of homes change the plan of the new requests."""
    if not problem.live:
        return change(problem, allocation)
    new = {request: given for request, given in allocation.items() if request not in problem.live}
    live = {request: given for request, given in allocation.items() if request in problem.live}
    return live | change(frozen(problem, allocation), new)


def settled(problem: Problem, allocation: Allocation) -> Allocation:
    """The same plan, with no move for a request whose new place keeps its old one."""
    allocation = dict(allocation)
    for request in problem.moved(allocation):
        staying, given = problem.live[request], allocation[request]
        if staying.is_kept_by(problem.option(request, given).route, given.blocks):
            allocation[request] = staying.placed(given.blocks)
    return allocation


def move_order(problem: Problem, allocation: Allocation) -> list[int]:
    """The moved requests, each after those whose old place it takes. A plan must have no cycle of these."""
    moved = problem.moved(allocation)
    places = [
        (request, is_new, (option.links, *block))
        for request in moved
        for is_new, option, blocks in (
            (False, problem.live[request], problem.live[request].lit_blocks),
            (True, problem.option(request, allocation[request]), allocation[request].blocks),
        )
        for block in blocks
    ]
    waits_for: dict[int, list[int]] = {request: [] for request in moved}
    for pair in overlapping([cells for *_, cells in places], problem.guard):
        (leaving, *_), (arriving, *_) = sorted((places[at] for at in pair), key=lambda place: place[1])
        if leaving != arriving:
            waits_for[arriving].append(leaving)
    return list(TopologicalSorter(waits_for).static_order())
