"""Live channels as data: each is a required request with one option that stays, and others that are moves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.option import Allocation, Blocks, Lightpath, Option, block_mask
from spectrum_planner.problem.problem import Problem


class LiveChannel(NamedTuple):
    """A channel as it is lit now, in the network's link numbers and the scenario's slots."""

    lightpaths: tuple[Lightpath, ...]  # Two only under optical protection.
    blocks: Blocks
    may_move: bool

    @property
    def width(self) -> int:
        return sum(slots for _, slots in self.blocks)


class LiveNetwork(NamedTuple):
    # The live requests that have one lightpath, by their numbers. They may widen, or take another route.
    requests: Mapping[int, LiveChannel] = {}
    # These can only change their slots: first each lightpath of the other live requests, then the reserved channels.
    retunable: Sequence[tuple[Request | None, LiveChannel]] = ()
    max_moves: int = 0


def frozen(problem: Problem, allocation: Allocation) -> Problem:
    """The problem of the new requests alone, with the live ones reserved where this plan has them."""
    live = {request: given for request, given in allocation.items() if request in problem.live}
    reserved = list(problem.reserved)
    for request, given in live.items():
        for link in problem.option(request, given).links:
            reserved[link] |= block_mask(given.blocks, problem.guard)
    options = [() if request in problem.live else own for request, own in enumerate(problem.options)]
    required = problem.required - problem.live.keys()
    unlisted = {request: each for request, each in problem.unlisted.items() if request not in problem.live}
    rest = replace(
        problem, options=options, unlisted=unlisted, required=required, reserved=reserved, max_moves=0
    )
    barred = {request: problem.barred_to(request, live) for request in problem.disjoint_from}
    return (
        rest.mapped(lambda request, option: _avoiding(problem, option, barred.get(request)))
        if barred
        else rest
    )


def _avoiding(problem: Problem, option: Option, barred: frozenset[int] | None) -> Option | None:
    """The option with its working route kept off these links, or None if it cannot be."""
    if barred and option.route_set and problem.free_routing:
        option = option._replace(route_set=(route_set := option.route_set.without(barred)))
        if option.is_single and not barred.isdisjoint(option.route):
            return next(map(option.rerouted, problem.finder.shortest(route_set)), None)
    return option if not barred or barred.isdisjoint(option.end_to_end()) else None


def around_live(
    problem: Problem, allocation: Allocation, change: Callable[[Problem, Allocation], Allocation]
) -> Allocation:
    """Let a method that knows nothing of live channels change the plan of the new requests."""
    if not problem.live:
        return change(problem, allocation)
    new = {request: given for request, given in allocation.items() if request not in problem.live}
    live = {request: given for request, given in allocation.items() if request in problem.live}
    return live | change(frozen(problem, allocation), new)


def without_false_moves(problem: Problem, allocation: Allocation) -> Allocation:
    """The same plan, with no move for a request whose new blocks keep its old carriers where they were."""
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
