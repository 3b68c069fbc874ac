"""Who holds which slots in a plan, channel by channel."""

import copy
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from spectrum_planner.findings.service import in_request_order
from spectrum_planner.model.places import PROTECTION, Block, Place, block_on
from spectrum_planner.model.plan import CONTIGUOUS, LEFT_UNPROTECTED, Assignment, Plan
from spectrum_planner.model.rows import OPTICAL, SHARED, UNPROTECTED, Request
from spectrum_planner.planning.finishing.assembly import assignment_of
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.option import Blocks, Lightpath, block_mask
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Exposure
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import as_built
from spectrum_planner.study.explain.search.room import Held, Holders, Room


class Channel(NamedTuple):
    """What one move retunes: a lightpath, both under optical protection, or a movable reserved channel."""

    id: str
    request: Request | None  # None for a reserved channel.
    lightpaths: tuple[Lightpath, ...]
    blocks: Blocks
    slots: int  # A bit for each slot of its blocks and their guards.
    keeps_its_links: bool  # Even if it is moved.
    called_by: Exposure | None = None  # If it is shared protection.

    @property
    def links(self) -> list[int]:
        return [link for each in self.lightpaths for link in each.route]


class Occupancy:
    """Channels are known by their numbers. `scenario` is the network as the plan leaves it."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._offered = after_moves(scenario, (*plan.earlier_moves, *plan.moves))
        self.scenario = scenario = as_built(self._offered, plan.owned)
        self.context, self.folding = context_of(scenario), folding_of(scenario)
        self.max_blocks = block_limit(plan) or self.folding.slots
        self.requests = {request.id: request for request in scenario.requests}
        self.given = {given.id: given for given in in_request_order(scenario, plan)}
        self.channels = [
            *(each for given in self.given.values() for each in self._channels_of(given)),
            *self._movable_reserved(),
        ]
        self.numbers: dict[str, list[int]] = {}  # Of each served request's channels.
        self.on_link: list[list[int]] = [[] for _ in scenario.links]
        for number, channel in enumerate(self.channels):
            if channel.request:
                self.numbers.setdefault(channel.id, []).append(number)
            for link in channel.links:
                self.on_link[link].append(number)
        self._find_taken()
        self.shared = {number for number, channel in enumerate(self.channels) if channel.called_by}
        self._diverse = [self.requests[name] for name in self.numbers if self.requests[name].diverse]

    @property
    def pairs(self) -> list[tuple[Request, Assignment]]:
        return list(zip(self.scenario.requests, self.given.values()))

    def owning(self, upgrades: Collection[str]) -> "Occupancy":
        """The same channels, in the network that these upgrades light."""
        other = copy.copy(self)
        other.scenario = as_built(self._offered, upgrades)
        other._find_taken()
        return other

    def may_give_up(self, name: str) -> bool:
        return not (self.requests[name].required or self.requests[name].locked)

    def room(self, without: Collection[int] = ()) -> Room:
        """The spectrum that is free if these channels are taken away."""
        closed = list(self._taken)
        for link in {link for number in without for link in self.channels[number].links}:
            closed[link] = self._taken_on(link, without)
        shared = defaultdict(list)
        for number in self.shared.difference(without):
            for link in self.channels[number].links:
                shared[link].append(self._held(number, number))
        return Room(self.folding.slots, self.scenario.guard_slots, closed, shared=shared)

    def holders(self, blockers: Mapping[int, int]) -> Holders:
        """These channels, each as the blocker that it is mapped to."""
        return Holders([[self._held(at, blockers[at]) for at in on if at in blockers] for on in self.on_link])

    def diverse_from(self, request: Request) -> Iterator[tuple[str, frozenset[int]]]:
        """Each served request that shares a diverse group with this one, and the links that it bars."""
        for other in self._diverse if request.diverse else ():
            if barred := self.barred_by(request, other, self.route(self.given[other.id].links)):
                yield other.id, barred

    def barred_by(self, request: Request, other: Request, route: Route) -> frozenset[int]:
        """The links that a request's working route may not take, if that of another is this route."""
        if other.id == request.id or set(request.diverse or ()).isdisjoint(other.diverse or ()):
            return frozenset()
        return self.context.finder.shared_risks.barred_by(
            route, self.context.allowed.disjointness(request, other)
        )

    def route(self, links: Iterable[str]) -> tuple[int, ...]:
        return tuple(self.scenario.network.link_number[name] for name in links)

    def unfolded(self, blocks: Blocks) -> Blocks:
        return tuple((self.folding.unfolded(first), slots) for first, slots in blocks)

    def assignment(self, request: Request, lightpaths: Iterable[tuple[Lightpath, Blocks]]) -> Assignment:
        return assignment_of(
            self.context, request, [(each, self.unfolded(blocks)) for each, blocks in lightpaths]
        )

    def place(self, lightpaths: Iterable[Lightpath], blocks: Blocks) -> Place:
        links = tuple(self.scenario.links[link].id for each in lightpaths for link in each.route)
        return Place(links, tuple(block_on(self.scenario.grid, *each) for each in self.unfolded(blocks)))

    def _held(self, number: int, who: int) -> Held:
        return Held(who, self.channels[number].slots, self.channels[number].called_by)

    def _find_taken(self) -> None:
        scenario, movable = self.scenario, {each.id for each in self.channels if not each.request}
        fixed = tuple(hold for hold in scenario.holds if not (hold.row.movable and hold.row.id in movable))
        self._fixed = reserved_masks(with_parts(scenario, holds=fixed), self.folding, 0)
        self._taken = [self._taken_on(link, ()) for link in range(len(scenario.links))]

    def _taken_on(self, link: int, without: Collection[int]) -> int:
        held = (self.channels[number].slots for number in self.on_link[link] if number not in without)
        return reduce(or_, held, self._fixed[link])

    def _channels_of(self, given: Assignment) -> Iterator[Channel]:
        request, modes = self.requests[given.id], [mode.name for mode in self.scenario.modes]
        lightpaths = [
            Lightpath(
                self.route(path.links),
                modes.index(path.transceiver_mode or "") if request.max_gbps else None,
                path.role == PROTECTION,
            )
            for path in given.paths
        ]
        keeps_its_links = request.is_protected or len(lightpaths) > 1
        if given.reason == LEFT_UNPROTECTED and request.protection == OPTICAL:
            # Its protection will need these slots.
            request = replace(request, protection=UNPROTECTED, locked=True)
        together = [lightpaths] if request.protection == OPTICAL else [[each] for each in lightpaths]
        for own, path in zip(together, given.paths):
            channel = self._channel(given.id, request, own, path.blocks, keeps_its_links)
            if request.protection == SHARED and path.role == PROTECTION:
                channel = channel._replace(
                    called_by=self.context.allowed.exposure(request, lightpaths[0].route)
                )
            yield channel

    def _movable_reserved(self) -> Iterator[Channel]:
        """Those that lie in one band which all their links have. Any other stays put, as it does in the planner."""
        for name, place in movable_channels(self.scenario).items():
            route, (block,) = self.route(place.links), place.blocks
            bands = (self.scenario.slots_of(self.scenario.links[link].bands) for link in route)
            if all(any(block.first_slot in band and block.end - 1 in band for band in own) for own in bands):
                yield self._channel(name, None, [Lightpath(route)], place.blocks, True)

    def _channel(
        self, name: str, request: Request | None, own: list[Lightpath], held: Iterable[Block], keeps: bool
    ) -> Channel:
        blocks = tuple(sorted((self.folding.folded(block.first_slot), block.slots) for block in held))
        return Channel(
            name, request, tuple(own), blocks, block_mask(blocks, self.scenario.guard_slots), keeps
        )


def context_of(scenario: Scenario) -> BuildContext:
    """It leaves no width out for its cost, since a `Demand` judges what pays."""
    return BuildContext(scenario, objective="spectrum")


def block_limit(plan: Plan) -> int | None:
    """The most blocks that the plan allows a lightpath. Only its notes record --max-blocks."""
    stated = (re.search(r"allow at most (\d+) blocks a request", note) for note in plan.notes)
    return 1 if plan.mode == CONTIGUOUS else next((int(found[1]) for found in stated if found), None)
