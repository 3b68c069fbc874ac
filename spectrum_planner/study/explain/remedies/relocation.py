"""Find new places for the channels that block a request, and for those that block them in turn.

A channel moves once, straight to its final place. It must wait for those whose old places it takes, so it may not
take the old place of a channel that waits for it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from operator import or_

from spectrum_planner.model.rows import Request
from spectrum_planner.problem.option import block_mask
from spectrum_planner.study.explain.occupancy import Channel
from spectrum_planner.study.explain.search.blocks import Shape
from spectrum_planner.study.explain.search.demand import Demand, Size, size_of
from spectrum_planner.study.explain.search.lightpaths import Scope
from spectrum_planner.study.explain.search.room import Blockers, Held, Room
from spectrum_planner.study.explain.search.ways import Way, retunings, ways
from spectrum_planner.study.explain.situation import Situation, moving_demand

Placed = Mapping[int, Way]  # By the number of each channel.
_THE_REQUEST = -1


class Relocation:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._occupancy = situation, situation.occupancy
        self._channels, self._own = self._occupancy.channels, situation.own_channels
        self.movable = frozenset(
            number
            for number, channel in enumerate(self._channels)
            if number not in self._own and not (channel.request and channel.request.locked)
        )
        self._holders = self._occupancy.holders({number: number for number in self.movable})
        self._among_the_movable = self._occupancy.room({*self.movable, *self._own})
        self._demand = cache(self._demand_of)

    def room_for_the_request(self, demand: Demand) -> Room:
        """Links are closed to it if what cannot leave them has too many slots, however it is arranged."""
        room = self._room(self._situation.request, {}, frozenset(), may_displace=True)
        needed = min((size.slots for size in demand.sizes), default=0)
        if self._occupancy.shared:  # Those may overlap, so their slots cannot be counted.
            return room
        closed = [-1 if self._most_room(link) < needed else slots for link, slots in enumerate(room.closed)]
        return replace(room, closed=closed)

    def room_after(self, retuned: Placed) -> Room:
        return self._room(self._situation.request, retuned, frozenset(retuned), may_displace=False)

    def first_stuck(self, way: Way, scope: Scope) -> int | None:
        """A blocker of the request's way that has no free spectrum to go to, even if the others take none."""
        return self._first_stuck({_THE_REQUEST: way}, sorted(way.blockers), scope)

    def retunings(self, way: Way, spare: int, scope: Scope) -> Iterator[Placed]:
        """New places for the blockers of the request's way, and for at most `spare` channels more."""
        for placed in self._completed({_THE_REQUEST: way}, sorted(way.blockers), spare, scope):
            yield {number: each for number, each in placed.items() if number != _THE_REQUEST}

    def _completed(
        self, placed: Placed, waiting: Sequence[int], spare: int, scope: Scope
    ) -> Iterator[Placed]:
        if not waiting:
            yield placed
        elif spare or len(waiting) == 1 or self._first_stuck(placed, waiting, scope) is None:
            number, *others = waiting
            for way in self._ways(number, placed, waiting, spare, scope):
                further = sorted(way.blockers)
                yield from self._completed(
                    {**placed, number: way}, others + further, spare - len(further), scope
                )

    def _first_stuck(self, placed: Placed, waiting: Sequence[int], scope: Scope) -> int | None:
        return next((each for each in waiting if not any(self._ways(each, placed, waiting, 0, scope))), None)

    def _ways(
        self, number: int, placed: Placed, waiting: Sequence[int], spare: int, scope: Scope
    ) -> Iterator[Way]:
        channel, gone = self._channels[number], frozenset((*placed, *waiting)) - {_THE_REQUEST}
        scope = replace(scope, ceiling=spare + 1)
        scope.effort.spend(10 + len(self._occupancy.on_link) // 4)
        room = self._room(channel.request, placed, gone, bool(spare), self._waiting_for(number, placed))
        if not channel.keeps_its_links:
            return ways(self._demand(number), room, scope)
        room = room.for_sharing(channel.called_by) if channel.called_by else room
        max_blocks = self._occupancy.max_blocks if channel.request else 1
        return retunings(channel.lightpaths, Shape(self._size(channel), max_blocks, room.guard), room, scope)

    def _room(
        self,
        request: Request | None,
        placed: Placed,
        gone: Blockers,
        may_displace: bool,
        later: Sequence[Channel] = (),
    ) -> Room:
        """The `gone` channels leave their places, but the `later` ones only after this channel has moved."""
        room = self._among_the_movable if may_displace else self._occupancy.room({*gone, *self._own})
        closed = list(room.closed)
        taken = [
            (each.route, block_mask(its, room.guard))
            for way in placed.values()
            for each, its in way.lightpaths
        ]
        shared = dict(room.shared)
        for links, slots in (*taken, *((each.links, each.slots) for each in later)):
            for link in links:
                closed[link] |= slots
                if link in shared:  # What has just been placed is taken to be dedicated.
                    shared[link] = [*shared[link], Held(_THE_REQUEST, slots, None)]
        room = replace(
            room, closed=closed, shared=shared, holders=self._holders if may_displace else None, gone=gone
        )
        return self._diverse(room, request, placed) if request and request.diverse else room

    def _diverse(self, room: Room, request: Request, placed: Placed) -> Room:
        """The room with the links that the others of a request's diverse groups bar."""
        occupancy, barred = self._occupancy, set[int]()
        barred_by: dict[int, Blockers] = defaultdict(frozenset)
        for number, way in placed.items():
            other = self._situation.request if number == _THE_REQUEST else self._channels[number].request
            if other and way.demand:
                barred |= occupancy.barred_by(request, other, way.route())
        for name, links in occupancy.diverse_from(request):
            if name not in occupancy.numbers:  # A client, whose way no move changes.
                barred |= links
                continue
            number = occupancy.numbers[name][0]
            may_reroute = number in self.movable and not self._channels[number].keeps_its_links
            if number in self._own or (may_reroute and number in room.gone):
                continue
            if may_reroute and room.holders:
                for link in links:
                    barred_by[link] |= {number}
            else:
                barred |= links
        return replace(room, barred=frozenset(barred), barred_by=barred_by)

    def _waiting_for(self, number: int, placed: Placed) -> list[Channel]:
        """The channels that must wait for this one, directly or through others."""
        guard = self._situation.scenario.guard_slots
        own = {_THE_REQUEST: self._own[0]} if self._situation.is_lit else {}
        others = {own.get(at, at): way for at, way in placed.items() if own.get(at, at) != _THE_REQUEST}
        found = [self._channels[number]]
        for channel in found:
            for at, way in list(others.items()):
                if any(
                    block_mask(blocks, guard) & channel.slots
                    and not set(each.route).isdisjoint(channel.links)
                    for each, blocks in way.lightpaths
                ):
                    found.append(self._channels[at])
                    del others[at]
        return found[1:]

    def _size(self, channel: Channel) -> Size:
        slots = sum(slots for _, slots in channel.blocks)
        if channel.request is None:
            return Size(None, slots, slots)
        valuation = self._occupancy.context.valuation
        return size_of(valuation.of_fixed_width(channel.request, channel.lightpaths[0], slots), slots)

    def _demand_of(self, number: int) -> Demand:
        channel, occupancy = self._channels[number], self._occupancy
        demand = moving_demand(
            occupancy.context, occupancy.requests[channel.id], channel, occupancy.max_blocks
        )
        return replace(demand, fixed_size=self._size(channel))

    def _most_room(self, link: int) -> int:
        """The slots that would be free if every channel that may take another route did."""
        room, has_loops = self._among_the_movable, self._situation.scenario.network.has_loops
        movable = (
            self._channels[number] for number in self._occupancy.on_link[link] if number in self.movable
        )
        staying = [
            each
            for each in movable
            if each.keeps_its_links or not has_loops or (each.request and each.request.links)
        ]
        taken = reduce(or_, (each.slots for each in staying), room.closed[link]).bit_count()
        saved_guards = room.guard * sum(len(each.blocks) - 1 for each in staying)
        return room.slots - taken + saved_guards
