"""Plan around what is lit: from a scenario and an earlier plan to what is left to decide, and back.

A live request that can neither move nor widen is just reserved spectrum, and no solver sees it. One with
several lightpaths keeps its routes and widths, and each lightpath is a channel that may be retuned.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.errors import InputError, warn
from spectrum_planner.model.places import (
    KEPT,
    MOVED,
    NEW,
    PROTECTION,
    WIDENED,
    Block,
    LitPath,
    Move,
    Place,
    block_on,
)
from spectrum_planner.model.plan import Assignment, Plan, within_moves
from spectrum_planner.model.rows import OPTICAL, Request
from spectrum_planner.planning.finishing.money import income, outlay, totalled
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.live import LiveChannel, LiveNetwork, move_order
from spectrum_planner.problem.option import Lightpath
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import candidate_routes
from spectrum_planner.scenario.movable import after_moves, holding, movable_channels
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.verify.earlier import Earlier
from spectrum_planner.words import counted, listed, quoted

_MOST_NAMED = 10


def is_live(scenario: Scenario, has_start: bool, options: Options) -> bool:
    """Whether the plan will say what it moves and keeps."""
    return has_start or options.max_moves > 0 or any(row.movable for row in scenario.reserved)


def warn_of_changes(earlier: Earlier) -> None:
    if earlier.regridded:
        warn(
            "the earlier plan was made on another grid. Its channels keep their frequencies, not their slot numbers."
        )
    if earlier.released and not earlier.live and not earlier.displaced:
        warn(
            f"nothing is live, as the scenario has none of the earlier plan's {listed(earlier.released, 5)}."
        )
    if earlier.relinked:
        pairs = (f"{old} is now {new}" for old, new in earlier.relinked.items())
        warn(
            f"links of the earlier plan are taken to be renamed, with their channels still lit: {listed(pairs)}."
        )
    if unprotected := [name for name in earlier.vacated if name in earlier.live]:
        warn(f"the protection of {listed(unprotected)} is no longer asked for, and is released.")
    remedy = "Unless it is required, it may be left out."
    for name, why in list(earlier.displaced.items())[:_MOST_NAMED]:
        warn(f"the live request {quoted(name)} cannot stay, and is planned anew: {why}. {remedy}")
    if rest := list(earlier.displaced)[_MOST_NAMED:]:
        warn(f"these live requests cannot stay either, and are planned anew: {listed(rest, 200)}.")


class Remainder:
    """What is left to decide: a `scenario` without the rigid requests and the movable channels, and its `problem`."""

    def __init__(self, whole: Scenario, earlier: Earlier | None, options: Options) -> None:
        self._whole, self._earlier, self._max_moves = whole, earlier or Earlier(), options.max_moves
        today = after_moves(whole, self._earlier.made)
        movable, live = movable_channels(today), self._earlier.live
        self._is_live = is_live(whole, earlier is not None, options)
        self._channels = {
            name: each for name, each in movable.items() if options.max_moves and _in_band(today, each)
        }
        widens = options.objective == "profit" and options.algorithm != "first-fit"
        served = {request.id: request for request in whole.requests if request.id in live}
        self._rigid = {
            name: live[name]
            for name, request in served.items()
            if not (self._may_move(request) or request.diverse)
            and (live[name].lightpaths or not (widens and _can_widen(request, live[name])))
        }
        self._several = {
            name: live[name] for name in served if live[name].lightpaths and name not in self._rigid
        }
        self._parts = [
            (served[name], place, paths)
            for name, given in self._several.items()
            for place, paths in _channels_of(served[name], given)
        ]
        self._objective, self._set_aside = options.objective, self._rigid | self._several
        requests = tuple(self._narrowed(each) for each in whole.requests if each.id not in self._set_aside)
        holds = [hold for hold in today.holds if not (hold.row.movable and hold.row.id in self._channels)]
        rest = with_parts(today, requests=requests, holds=tuple(holds))
        self.scenario = holding(rest, self._rigid.values()) if self._is_live else whole
        self.floor = max(
            (block.end for each in self._rigid.values() for place in each.places for block in place.blocks),
            default=0,
        )
        self.scope = within_moves(options.max_moves if self._is_live else None)
        if options.max_moves and not self._channels and all(each.locked for each in served.values()):
            warn(
                "nothing may be moved. Give an earlier plan with --from, or mark reserved channels as movable."
            )

    def problem(self, on_candidates: bool = False) -> Problem:
        live = self._earlier.live
        lit = {
            number: self._lit(live[each.id].paths, self._may_move(each))
            for number, each in enumerate(self.scenario.requests)
            if each.id in live
        }
        parts = [(request, self._lit(paths, self._may_move(request))) for request, _, paths in self._parts]
        channels = [
            self._lit([LitPath(route=(), links=each.links, blocks=each.blocks)], True)
            for each in self._channels.values()
        ]
        movers = len(channels) + sum(each.may_move for each in (*lit.values(), *(part for _, part in parts)))
        routes = candidate_routes(self.scenario) if on_candidates else None
        problem = build_problem(
            self.scenario,
            1,
            routes,
            LiveNetwork(lit, [*parts, *((None, each) for each in channels)], min(self._max_moves, movers)),
            self._objective,
        )
        aside = [
            (each, self._set_aside[each.id]) for each in self._whole.requests if each.id in self._set_aside
        ]
        earned = sum(
            (income(each, given.gbps or given.slots) for each, given in aside if self._objective != "cost"),
            problem.base,
        )
        spent = sum(
            outlay(self._whole, given.paths) for _, given in aside if self._objective in ("profit", "cost")
        )
        return replace(problem, base=earned - spent)

    def check_blocks(self, max_blocks: int | None) -> None:
        if split := [
            name
            for name, given in self._earlier.live.items()
            if any(len(place.blocks) > (max_blocks or math.inf) for place in given.places)
        ]:
            raise InputError(
                f"the live requests {listed(split)} have more than {counted(max_blocks or 1, 'block')}. "
                "Plan with the mode non-contiguous, and no lower limit on the blocks."
            )

    def whole(self, plan: Plan, outcome: Outcome) -> Plan:
        """The plan of the whole scenario, with the rigid requests put back and the moves in order."""
        if not self._is_live:
            return plan
        moves = tuple(
            self._move(number, plan, outcome) for number in move_order(outcome.problem, outcome.allocation)
        )
        moved = {move.id for move in moves}
        targets = {(move.id, link): move.new.blocks for move in moves for link in move.new.links}
        given = {each.id: each for each in plan.assignments} | self._rigid
        for name, each in self._several.items():
            given[name] = each.with_blocks(partial(_retuned, name, targets))
        plan = replace(
            plan,
            assignments=tuple(
                self._marked(given[each.id], each.id in moved) for each in self._whole.requests
            ),
            max_moves=self._max_moves,
            moves=moves,
            earlier_moves=self._earlier.made,
            released=self._earlier.released,
            notes=(*plan.notes, *self._displacements(given)),
        )
        plan = totalled(self._whole, plan)
        if plan.slots_used is None:
            return plan
        return replace(plan, slots_used=max(plan.slots_used, self.floor))

    def _displacements(self, given: Mapping[str, Assignment]) -> Iterator[str]:
        """Notes on the live requests that could not stay, so that the saved plan shows them too."""
        for served, fate in ((True, "planned anew"), (False, "no longer served")):
            if names := [name for name in self._earlier.displaced if bool(given[name].blocks) == served]:
                yield f"Live before, but could not stay, and {fate}: {listed(names, 200)}."

    def _may_move(self, request: Request) -> bool:
        return bool(self._max_moves) and not request.locked

    def _narrowed(self, request: Request) -> Request:
        """A live request keeps its mode. If it may not move it keeps its route too, so that none is looked for."""
        if (given := self._earlier.live.get(request.id)) is None:
            return request
        request = replace(request, modes=(given.transceiver_mode,) if given.transceiver_mode else None)
        return request if self._may_move(request) else replace(request, links=given.links)

    def _lit(self, paths: Sequence[LitPath], may_move: bool) -> LiveChannel:
        blocks = tuple((block.first_slot, block.slots) for block in paths[0].blocks)
        return LiveChannel(tuple(map(self._lightpath, paths)), blocks, may_move)

    def _lightpath(self, path: LitPath) -> Lightpath:
        network = self._whole.network
        route = [network.link_number[name] for name in path.links]
        way = -1 if route[0] > route[-1] else 1
        run = range(route[0], route[-1] + way, way)
        mode = next(
            (at for at, each in enumerate(self._whole.modes) if each.name == path.transceiver_mode), None
        )
        return Lightpath(
            run if network.is_line and route == list(run) else tuple(route), mode, path.role == PROTECTION
        )

    def _move(self, number: int, plan: Plan, outcome: Outcome) -> Move:
        if number < len(plan.assignments):
            name, new = plan.assignments[number].id, plan.assignments[number].place
            old = self._earlier.live[name].place
        else:
            retunable = [*((request.id, place) for request, place, _ in self._parts), *self._channels.items()]
            name, old = retunable[number - len(plan.assignments)]
            grid, folding, blocks = (
                self._whole.grid,
                folding_of(self._whole),
                outcome.allocation[number].blocks,
            )
            new = Place(
                old.links, tuple(block_on(grid, folding.unfolded(first), slots) for first, slots in blocks)
            )
        return Move(name, not new.clashes(old, self._whole.guard_slots), old, new)

    def _marked(self, given: Assignment, moved: bool) -> Assignment:
        before = self._earlier.live.get(given.id)
        change = (
            NEW if before is None else MOVED if moved else WIDENED if given.slots > before.slots else KEPT
        )
        return replace(given, change=change) if given.blocks else given


def _channels_of(request: Request, given: Assignment) -> list[tuple[Place, Sequence[LitPath]]]:
    """What one move can retune, with its lightpaths."""
    optical = request.protection == OPTICAL
    return list(zip(given.channels(optical), [given.paths] if optical else [[path] for path in given.paths]))


def _retuned(
    name: str, targets: Mapping[tuple[str, str], tuple[Block, ...]], place: Place
) -> tuple[Block, ...]:
    return targets.get((name, place.links[0]), place.blocks)


def _can_widen(request: Request, given: Assignment) -> bool:
    if request.max_slots is None:
        return (given.gbps or 0) < (request.max_gbps or 0)
    return given.slots + request.step <= request.max_slots


def _in_band(scenario: Scenario, place: Place) -> bool:
    """Whether a reserved channel lies in one band that all its links have. Any other range stays put."""
    block, links = (
        place.blocks[0],
        (scenario.links[scenario.network.link_number[name]] for name in place.links),
    )
    return all(
        any(block.first_slot in each and block.end - 1 in each for each in scenario.slots_of(bands))
        for bands in {link.bands for link in links}
    )
