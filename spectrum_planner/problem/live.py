"""Live channels as data: each is a required request with one option that stays, and others that are moves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.option import (
    Allocation,
    Blocks,
    Lightpath,
    Option,
    Placement,
    SharedSlots,
    block_mask,
)
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.route_set import Route


class LiveChannel(NamedTuple):
    """A channel as it is lit now, in the network's link numbers and the scenario's slots."""

    lightpaths: tuple[Lightpath, ...]  # Two only under optical protection.
    blocks: Blocks
    may_move: bool
    backs_up: Route = ()  # If it is shared protection: the working route.

    @property
    def width(self) -> int:
        return sum(slots for _, slots in self.blocks)


class LiveNetwork(NamedTuple):
    # The live requests that have one lightpath, by their numbers. They may widen, or take another route.
    requests: Mapping[int, LiveChannel] = {}
    # These can only change their slots: first each lightpath of the other live requests, then the reserved channels.
    retunable: Sequence[tuple[Request | None, LiveChannel]] = ()
    max_moves: int = 0
    # Those of the scenario's holds that are shared protection.
    shared_holds: Sequence[tuple[Request, LiveChannel]] = ()


def frozen(problem: Problem, allocation: Allocation) -> Problem:
    """The problem of the new requests alone, with the live ones reserved where this plan has them."""
    live = {request: given for request, given in allocation.items() if request in problem.live}
    problem = with_reserved(
        problem, [(problem.option(request, given), given) for request, given in live.items()]
    )
    options = [() if request in problem.live else own for request, own in enumerate(problem.options)]
    required = problem.required - problem.live.keys()
    unlisted = {request: each for request, each in problem.unlisted.items() if request not in problem.live}
    rest = replace(problem, options=options, unlisted=unlisted, required=required, max_moves=0)
    barred = {request: problem.barred_to(request, live) for request in problem.disjoint_from}
    return (
        rest.mapped(lambda request, option: problem.avoiding(option, barred.get(request))) if barred else rest
    )


def with_reserved(problem: Problem, lightpaths: Iterable[tuple[Option, Placement]]) -> Problem:
    """The problem with the first lightpath of each of these options reserved. A shared one can still be shared."""
    reserved, shared = list(problem.reserved), list(problem.shared_reserved or ())
    for option, given in lightpaths:
        slots = block_mask(given.blocks, problem.guard)
        for link in option.links:
            reserved[link] |= slots
        if option.called_by:
            shared.append(SharedSlots(option.links, slots, option.called_by))
    return replace(problem, reserved=reserved, shared_reserved=shared or problem.shared_reserved)


def of_moved_channels(problem: Problem, allocation: Allocation) -> tuple[Problem, Allocation]:
    """The problem and the plan of just the moved channels that wait for no other, as if they were new requests.

    All else is reserved, and so is every place that a move leaves. Wherever they go, the moves keep their order.
    """
    moved, reserved = problem.moved(allocation), list(problem.reserved)

    def hold(option: Option, given: Placement) -> None:
        for each, its in zip((option, *option.secondaries), (given, *given.secondaries)):
            for link in each.links:
                reserved[link] |= block_mask(its.blocks, problem.guard)

    def is_clear(request: int) -> bool:
        mask = block_mask(allocation[request].blocks, problem.guard)
        return not any(reserved[link] & mask for link in problem.option(request, allocation[request]).links)

    for staying in map(problem.live.__getitem__, moved):
        hold(staying, staying.placed(staying.lit_blocks))
    free = {each: allocation[each] for each in moved if is_clear(each) and each not in problem.disjoint_from}
    for request in allocation.keys() - free.keys():
        hold(problem.option(request, allocation[request]), allocation[request])
    rest = problem.mapped(
        lambda request, option: option if request in free and not option.lit_blocks else None
    )
    rest = replace(rest, shared_reserved=None if rest.shared_reserved is None else ())
    return replace(
        rest, reserved=reserved, required=frozenset(free), unlisted={}, disjoint_from={}, max_moves=0
    ), free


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
        if leaving != arriving and not problem.live[leaving].may_overlap(problem.live[arriving]):
            waits_for[arriving].append(leaving)
    return list(TopologicalSorter(waits_for).static_order())
