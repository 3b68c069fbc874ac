"""The arrays of the slot LP, and how they are filled from a problem.

A *candidate* is an option on one route. A *column* is a candidate on certain slots. A request holds shares of a few.
An option under free routing has some spare candidates, which hold the routes that the prices ask for.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectrum_planner.problem.arrays import offsets, reserved_words, slot_words
from spectrum_planner.problem.option import Option, Placement
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.route_set import RouteSet

HELD = 48  # The most columns of which one request holds a share.
SPARES = 4
MULTIPLIER, LOAD, PENALTY = range(3)

CANDIDATE_RECORD = np.dtype(
    [
        *((name, np.int64) for name in ("request", "least", "most", "step", "closed", "off_grid")),
        *(
            (name, np.int64) for name in ("first_link", "end_link", "room")
        ),  # A spare has `room` for so many links.
        *(
            (name, np.int64) for name in ("lit_first", "lit_end")
        ),  # The block that it must cover, if the end is over 0.
        (
            "second",
            np.int64,
        ),  # The candidate that is its next lightpath, or −1. If that has no `least`, it is as wide.
        ("is_move", np.int64),
        *((name, np.float64) for name in ("unit", "cap")),
        ("copies", np.float64),  # How many times it loads its slots.
    ]
)
# `end` includes the guard. `second` is the first slot of the second lightpath. Being unserved is the candidate −1.
COLUMN_RECORD = np.dtype(
    [*((name, np.int64) for name in ("candidate", "first", "end", "second")), ("share", np.float64)]
)
Column = tuple[int, int, int, int]


class SlotLp(NamedTuple):
    candidates: np.ndarray  # Request by request, and then the second lightpaths.
    first_candidate: np.ndarray
    required: np.ndarray
    links: np.ndarray
    reserved: np.ndarray  # [link, word]
    closed: np.ndarray  # [row, word]
    multipliers: np.ndarray  # [link, slot]: the price, or below 0, how far the slot is from having one.
    load: np.ndarray
    penalty: float  # What a whole block adds to the price of each of its slots.
    moves: np.ndarray  # The `MULTIPLIER`, `LOAD` and `PENALTY` of the row that counts moves.
    held: np.ndarray  # [request, place]
    guard: int
    work: np.ndarray  # One count of the steps taken, so that a run with no time limit repeats exactly.
    # Scratch space for the route in hand: its busy slots, and the price of all its slots below each.
    row: np.ndarray
    along: np.ndarray
    cheapest: np.ndarray  # [lightpath, width]: what the cheapest block costs,
    where: np.ndarray  # and its first slot.


class Candidate(NamedTuple):
    request: int
    option: Option
    copies: int = 1
    is_spare: bool = False
    # If every route of this set is to be priced for it. The spares that follow it take the routes that are found.
    route_set: RouteSet | None = None


def candidates_of(problem: Problem) -> list[Candidate]:
    return [each for request in range(len(problem.options)) for each in _of_request(problem, request)]


def _of_request(problem: Problem, request: int) -> Iterator[Candidate]:
    """An option that stays on its lit blocks comes last, as it does in the problem."""
    if unlisted := problem.unlisted.get(request):
        # Two routes cost at least twice the cheapest, and a route by way of something at least the cheapest of all.
        source, target, *_ = loosest = unlisted.route_sets[-1]
        for size in unlisted.unregenerated:
            route_set = unlisted.within_reach(source, target, size.lightpaths[0].mode).without(loosest.barred)
            yield _sized(
                problem,
                Candidate(
                    request,
                    size._replace(links=(), lit_blocks=()),
                    len(unlisted.route_sets),
                    False,
                    route_set,
                ),
            )
    priced = set()
    for option in problem.options[request]:
        yield _sized(problem, Candidate(request, option))
        if problem.free_routing and option.route_set and option.is_single and option.number not in priced:
            priced.add(option.number)
            empty = option._replace(links=())
            yield _sized(problem, Candidate(request, empty, route_set=option.route_set))
            yield from [_sized(problem, Candidate(request, empty, is_spare=True))] * SPARES


def _sized(problem: Problem, candidate: Candidate) -> Candidate:
    """In a split plan the carriers need not lie together, so a column is one carrier, taken as often as there are."""
    if problem.contiguous:
        return candidate
    option = candidate.option
    carriers = option.most // option.step
    one = option._replace(
        least=option.step,
        most=option.step,
        unit=carriers * option.unit,
        cap=carriers * option.unit,
        secondaries=(),
    )
    return candidate._replace(option=one, copies=candidate.copies * carriers)


def new_slot_lp(problem: Problem, candidates: list[Candidate], penalty: float, move_penalty: float) -> SlotLp:
    """Every live request starts on its lit block, and every other unserved."""
    seconds = {
        at: each.option.secondaries[0] for at, each in enumerate(candidates) if each.option.secondaries
    }
    every = [*candidates, *(Candidate(candidates[at].request, each) for at, each in seconds.items())]
    options, band = [each.option for each in every], (1 << problem.band) - 1
    records = np.zeros(len(every), dtype=CANDIDATE_RECORD)
    for name in ("least", "most", "step", "unit", "cap"):
        records[name] = [getattr(each, name) for each in options]
    records["request"], records["copies"] = [each.request for each in every], [each.copies for each in every]
    records["is_move"] = [each.request in problem.live and not each.option.lit_blocks for each in every]
    records["second"] = -1
    records["second"][list(seconds)] = len(candidates) + np.arange(len(seconds))
    masks = [mask & band for each in options for mask in (each.closed, each.off_grid)]
    rows = {mask: row for row, mask in enumerate(dict.fromkeys([0, *masks]))}
    records["closed"], records["off_grid"] = np.array([rows[mask] for mask in masks]).reshape(-1, 2).T
    longest = min(len(problem.finder.graph.leaving), 12 + 2 * max(len(each.links) for each in options))
    records["room"] = [longest * each.is_spare for each in every]
    hops = np.array([len(each.links) for each in options])
    first_link = offsets(hops + records["room"])
    records["first_link"], records["end_link"] = first_link[:-1], first_link[:-1] + hops
    links = np.zeros(first_link[-1], dtype=np.uint16)
    for first, option in zip(first_link.tolist(), options):
        links[first : first + len(option.links)] = option.links
    reserved, guard = reserved_words(problem), problem.guard * problem.contiguous
    widths = 1 + int(records["most"].max())
    lp = SlotLp(
        candidates=records,
        first_candidate=np.searchsorted(
            records["request"][: len(candidates)], np.arange(len(problem.options) + 1)
        ),
        required=np.array(
            [each in problem.required and problem.contiguous for each in range(len(problem.options))]
        ),
        links=links,
        reserved=reserved,
        closed=slot_words(list(rows), reserved.shape[1]),
        multipliers=np.zeros((problem.link_count, problem.band)),
        load=np.zeros((problem.link_count, problem.band)),
        penalty=penalty,
        moves=np.array([0, 0, move_penalty]),
        held=np.zeros((len(problem.options), HELD), dtype=COLUMN_RECORD),
        guard=guard,
        work=np.zeros(1, dtype=np.int64),
        row=np.zeros(reserved.shape[1], dtype=np.uint64),
        along=np.zeros(problem.band + 1),
        cheapest=np.zeros((2, widths)),
        where=np.zeros((2, widths), dtype=np.int64),
    )
    lp.held[:, 0] = -1, 0, 0, 0, 1.0
    for request, staying in problem.live.items():
        at, ((first, slots),) = lp.first_candidate[request + 1] - 1, staying.lit_blocks
        records["lit_first"][at], records["lit_end"][at] = first, (end := first + slots + guard)
        lp.held[request, 0], lp.load[list(staying.links), first:end] = (at, first, end, 0, 1.0), 1
    return lp


def placement_of(lp: SlotLp, candidates: list[Candidate], column: Column) -> tuple[Option, Placement]:
    """A column as an option on its route, and the place of that. It has no place for a third lightpath."""
    candidate, first, end, second = column
    option, record, width = candidates[candidate].option, lp.candidates[candidate], end - first - lp.guard
    if candidates[candidate].is_spare:
        option = option.rerouted(tuple(lp.links[record["first_link"] : record["end_link"]].tolist()))
    return option, option.placed(
        ((first, width),), *(((second, each.least or width),) for each in option.secondaries[:1])
    )
