"""What is left to decide on a live network, and how its plan becomes that of the whole scenario.

A live request that can neither move nor widen is fixed: it becomes reserved spectrum, and no solver sees it. One that
is protected or regenerated keeps its routes and widths, and each lightpath is a channel that may be retuned. With
nothing lit, the residual scenario is simply the whole one.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.earlier.reading import EarlierPlan
from spectrum_planner.errors import InputError, warn
from spectrum_planner.model.decimals import as_number
from spectrum_planner.model.places import KEPT, MOVED, NEW, WIDENED, Block, Move, Place, block_on
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.planning.finishing.money import full_income, income, outlay, totalled
from spectrum_planner.planning.live.added_protection import protection_request, with_protection
from spectrum_planner.planning.live.staying import LiveRequest, live_requests
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.live import LiveChannel, LiveNetwork, move_order
from spectrum_planner.problem.option import Lightpath
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import AllowedRoutes, candidate_routes
from spectrum_planner.scenario.movable import after_moves, holding, movable_channels
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import needed_by, owning
from spectrum_planner.words import counted, listed


def is_live(scenario: Scenario, has_start: bool, options: Options) -> bool:
    """Whether the plan will say what it moves and keeps."""
    return has_start or options.max_moves > 0 or any(row.movable for row in scenario.reserved)


def displacement_notes(displaced: Sequence[Assignment]) -> Iterator[str]:
    """Notes on the live requests that could not stay, so that the saved plan shows them too."""
    for is_served, fate in ((True, "planned anew"), (False, "no longer served")):
        if names := [given.id for given in displaced if given.is_served == is_served]:
            yield f"Live before, but could not stay, and {fate}: {listed(names, 200)}."


class _Retunable(NamedTuple):
    id: str
    place: Place
    request: Request | None  # None for a reserved channel.
    channel: LiveChannel


class Residual:
    """`scenario` lacks the requests that are set aside, and the reserved channels that may move."""

    def __init__(self, whole: Scenario, earlier: EarlierPlan | None, options: Options) -> None:
        self._whole, self._earlier, self._options = whole, earlier or EarlierPlan(), options
        self.max_moves = options.max_moves if is_live(whole, earlier is not None, options) else None
        self._live = live_requests(whole, self._earlier)
        self.is_all_new = not (self._live or self._earlier.released)
        live = [self._live[each.id] for each in whole.requests if each.id in self._live]
        fixed = {each.request.id: each.given for each in live if self._is_fixed(each)}
        several = [each for each in live if each.keeps_its_routes and each.request.id not in fixed]
        self._set_aside = fixed | {each.request.id: each.given for each in several}
        self._shared_holds = [
            (each.request, self._channel(each, 1))
            for each in live
            if each.request.protection == SHARED and each.request.id in fixed
        ]
        today = owning(after_moves(whole, self._earlier.made), self._earlier.upgrades)
        channels = list(_movable(today)) if options.max_moves else []
        self._retunable = [*(part for each in several for part in self._channels_of(each)), *channels]
        if options.max_moves and not channels and all(each.request.locked for each in live):
            warn(
                "nothing may be moved. Give an earlier plan with --from, or mark reserved channels as movable."
            )
        self.scenario = whole
        if self.max_moves is not None:
            names = {each.id for each in channels}
            requests = tuple(
                self._narrowed(each) for each in whole.requests if each.id not in self._set_aside
            )
            allowed = AllowedRoutes(whole)
            requests += tuple(protection_request(whole, allowed, each) for each in live if each.gained)
            holds = tuple(hold for hold in today.holds if not (hold.row.movable and hold.row.id in names))
            self.scenario = holding(with_parts(today, requests=requests, holds=holds), fixed.values())
        # The fixed requests reach up to this slot.
        self.floor = max(
            (block.end for each in fixed.values() for place in each.places for block in place.blocks),
            default=0,
        )

    def problem(self, on_candidates: bool = False) -> Problem:
        """The problem of what is left. Its `base` has the profit of the requests that are set aside."""
        requests = {
            at: self._channel(live, 0)
            for at, each in enumerate(self.scenario.requests)
            if (live := self._live.get(each.id)) and not live.gained
        }
        retunable = [(each.request, each.channel) for each in self._retunable]
        movers = sum(each.may_move for each in (*requests.values(), *(channel for _, channel in retunable)))
        live_network = LiveNetwork(
            requests, retunable, min(self._options.max_moves, movers), self._shared_holds
        )
        routes = candidate_routes(self.scenario) if on_candidates else None
        problem = build_problem(self.scenario, 1, routes, live_network, self._options.objective)
        return replace(problem, base=problem.base + sum(map(self._value_of, self._set_aside)))

    def check_blocks(self, max_blocks: int | None) -> None:
        most = max_blocks or math.inf
        if split := [
            name for name, each in self._live.items() if any(len(its) > most for _, its in each.lightpaths)
        ]:
            raise InputError(
                f"the live requests {listed(split)} have more than {counted(max_blocks or 1, 'block')}. "
                "Plan with the mode non-contiguous, and no lower limit on the blocks."
            )

    def whole(self, plan: Plan, outcome: Outcome) -> Plan:
        """The plan of the whole scenario, with the requests that were set aside and the moves in order."""
        if self.max_moves is None:
            return plan
        moves = tuple(
            self._move(each, plan, outcome) for each in move_order(outcome.problem, outcome.allocation)
        )
        moved = {move.id for move in moves}
        targets = {(move.id, link): move.new.blocks for move in moves for link in move.new.links}
        given = {each.id: each for each in plan.assignments}
        for name, each in self._set_aside.items():
            retuned = each.with_blocks(partial(_retuned, name, targets)) if name in moved else each
            given[name] = with_protection(retuned, given[name]) if name in given else retuned
        displaced = [given[name] for name in self._earlier.lightpaths if name not in self._live]
        plan = replace(
            plan,
            assignments=tuple(
                self._marked(given[each.id], each.id in moved) for each in self._whole.requests
            ),
            max_moves=self.max_moves,
            moves=moves,
            earlier_moves=self._earlier.made,
            released=self._earlier.released,
            notes=(*plan.notes, *displacement_notes(displaced), *self._gains(given)),
            bound=plan.bound + self._forgone_income(),
            slots_used=None if plan.slots_used is None else max(plan.slots_used, self.floor),
        )
        return totalled(self._whole, plan)

    def _may_move(self, request: Request) -> bool:
        return bool(self._options.max_moves) and not request.locked

    def _is_fixed(self, live: LiveRequest) -> bool:
        """A diverse request is never fixed, as the others of its group must know its route."""
        request, widens = live.request, self._options.objective == "profit" and not live.keeps_its_routes
        may_widen = widens and _is_under_its_most(request, live.given)
        return not (self._may_move(request) or request.diverse or may_widen)

    def _narrowed(self, request: Request) -> Request:
        """A live request keeps its mode. If it may not move it keeps its route too, so that none is looked for."""
        if (live := self._live.get(request.id)) is None:
            return request
        mode = live.given.transceiver_mode
        request = replace(request, modes=(mode,) if mode else None)
        return request if self._may_move(request) else replace(request, links=live.given.links)

    def _channel(self, live: LiveRequest, at: int) -> LiveChannel:
        """One move retunes one lightpath, but under optical protection both."""
        together = live.lightpaths if live.request.protection == OPTICAL else [live.lightpaths[at]]
        backs_up = live.working_route if live.request.protection == SHARED and at else ()
        return LiveChannel(
            tuple(each for each, _ in together), together[0][1], self._may_move(live.request), backs_up
        )

    def _channels_of(self, live: LiveRequest) -> Iterator[_Retunable]:
        for at, place in enumerate(live.given.channels(live.request.protection == OPTICAL)):
            yield _Retunable(live.request.id, place, live.request, self._channel(live, at))

    def _value_of(self, name: str) -> Fraction:
        """What a request that is set aside adds to the objective's profit."""
        (request, _, given, _), objective = self._live[name], self._options.objective
        earned = Fraction(0) if objective == "cost" else income(request, given.gbps or given.slots)
        return (
            earned - outlay(self._whole, request, given.paths) if objective in ("profit", "cost") else earned
        )

    def _forgone_income(self) -> float:
        """The least spectrum widens no fixed request. A plan for profit could, so the bound on profit must allow it."""
        if self._options.objective != "spectrum":
            return 0
        fixed = ((self._live[name].request, given) for name, given in self._set_aside.items())
        gaps = (full_income(each) - income(each, given.gbps or given.slots) for each, given in fixed)
        return as_number(sum(gaps, Fraction(0)))

    def _move(self, number: int, plan: Plan, outcome: Outcome) -> Move:
        """The problem's requests are those of the residual plan, and then the retunable channels."""
        if number < len(plan.assignments):
            name, new = plan.assignments[number].id, plan.assignments[number].place
            old = self._live[name].given.place
        else:
            name, old, *_ = self._retunable[number - len(plan.assignments)]
            unfolded, grid = folding_of(self._whole).unfolded, self._whole.grid
            blocks = outcome.allocation[number].blocks
            new = Place(old.links, tuple(block_on(grid, unfolded(first), slots) for first, slots in blocks))
        return Move(name, not new.clashes(old, self._whole.guard_slots), old, new)

    def _marked(self, given: Assignment, moved: bool) -> Assignment:
        if not given.blocks:
            return given
        if (before := self._live.get(given.id)) is None:
            return replace(given, change=NEW)
        return replace(
            given, change=MOVED if moved else WIDENED if given.slots > before.given.slots else KEPT
        )

    def _gains(self, given: Mapping[str, Assignment]) -> Iterator[str]:
        gaining = [given[name] for name, each in self._live.items() if each.gained]
        if names := [each.id for each in gaining if not each.reason]:
            yield f"Protection is added beside the working route, which stays: {listed(names, 200)}."
        if names := [each.id for each in gaining if each.reason]:
            yield (
                f"Still unprotected, as no disjoint route within reach and with room was found: {listed(names, 200)}. "
                "The bound covers the plans that protect the others."
            )


def _movable(scenario: Scenario) -> Iterator[_Retunable]:
    """The movable reserved channels that lie in one band, which all their links have lit. Any other stays put."""
    for name, place in movable_channels(scenario).items():
        links, (block,) = tuple(scenario.network.link_number[each] for each in place.links), place.blocks
        if not needed_by(scenario, [place]) and all(
            any(block.first_slot in each and block.end - 1 in each for each in scenario.slots_of(bands))
            for bands in {scenario.links[link].bands for link in links}
        ):
            yield _Retunable(
                name, place, None, LiveChannel((Lightpath(links),), ((block.first_slot, block.slots),), True)
            )


def _retuned(
    name: str, targets: Mapping[tuple[str, str], tuple[Block, ...]], place: Place
) -> tuple[Block, ...]:
    return targets.get((name, place.links[0]), place.blocks)


def _is_under_its_most(request: Request, given: Assignment) -> bool:
    if request.max_slots is None:
        return (given.gbps or 0) < (request.max_gbps or 0)
    return given.slots + request.step <= request.max_slots
