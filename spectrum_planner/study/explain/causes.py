"""Why a request got less than it asked for, in sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_

from spectrum_planner.findings.explanation import held_on, in_the_way
from spectrum_planner.model.places import PROTECTION, LitPath
from spectrum_planner.model.plan import LEFT_UNPROTECTED, NO_SPECTRUM
from spectrum_planner.model.rows import Hold
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.planning.finishing.assembly import assignment_of
from spectrum_planner.problem.build.masks import reserved_masks
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.option import Lightpath
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.routing.shared_risks import Exposure
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.scenario.upgrades import dark_holds, dark_links
from spectrum_planner.study.explain.cuts import full_cut
from spectrum_planner.study.explain.occupancy import context_of
from spectrum_planner.study.explain.phrases import blocks_in_words, links_in_words, named, route_in_words
from spectrum_planner.study.explain.search.blocks import Shape
from spectrum_planner.study.explain.search.demand import Demand, Size
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.room import Room, bits
from spectrum_planner.study.explain.search.ways import Way, cheapest, first_room
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import amount, counted, quoted

_MOST_IN_A_CUT = 6


class Causes:
    """For a request that does not fit as the plan stands."""

    def __init__(self, situation: Situation, effort: Effort) -> None:
        self._situation, self._effort = situation, effort
        self._occupancy, self._request = situation.occupancy, situation.request
        self._scenario = scenario = situation.occupancy.scenario
        self._empty, self._dark = self._room_beside(dark_holds(scenario)), dark_links(scenario)
        self._demands = situation.demands()
        # Where it would go if the network were empty.
        self._ideal = cheapest(self._demands[-1:], self._empty, effort.share(0.3)).way

    def sentences(self, reason: str, is_proved: bool) -> Iterator[str]:
        """`is_proved` says that no route has room."""
        if not self._demands:
            state = "locked" if self._request.locked else "live"
            yield f"It is {state} on several lightpaths, and those keep their widths."
        elif self._ideal is None:
            yield self._even_if_empty(reason)
        else:
            yield from self._on_its_shortest(self._ideal)
            yield from self._on_other_routes(is_proved)
        yield from self._beyond_the_settings()

    def nearest_fit(self) -> tuple[LitPath, ...]:
        """Its lightpaths on an empty network, each on the slots where the fewest others are in the way."""
        if self._ideal is None:
            return ()
        lightpaths, is_optical = [], self._demands[-1].is_optical
        for (lightpath, blocks), size in zip(self._ideal.lightpaths, self._ideal.sizes):
            links = [*self._ideal.route(), *self._ideal.route(True)] if is_optical else lightpath.route
            first = self._least_held(links, size, self._called_by(lightpath.protects))
            lightpaths.append(
                (lightpath, self._occupancy.unfolded(blocks if first is None else ((first, size.slots),)))
            )
        return assignment_of(self._occupancy.context, self._request, lightpaths).paths

    def _room_beside(self, holds: tuple[Hold, ...]) -> Room:
        closed = reserved_masks(with_parts(self._scenario, holds=holds), self._occupancy.folding, 0)
        return Room(self._situation.room.slots, self._scenario.guard_slots, closed)

    def _least_held(self, links: Sequence[int], size: Size, called_by: Exposure | None) -> int | None:
        others = [at for at in range(len(self._occupancy.channels)) if at not in self._situation.own_channels]
        holders = self._occupancy.holders({at: at for at in others})
        holders = holders.in_the_way_of(called_by) if called_by else holders
        shape = Shape(size, 1, self._empty.guard, self._demands[-1].lit[:1])
        for room in (self._occupancy.room(range(len(self._occupancy.channels))), self._empty):
            if starts := shape.starts_along(room, links):
                groups = replace(room, holders=holders).split_along(links, size.slots, starts)
                return next(bits(groups[min(groups, key=len)]), None)
        return None

    def _even_if_empty(self, reason: str) -> str:
        if (
            dark_holds(self._scenario)
            and cheapest(self._demands[-1:], self._room_beside(()), self._effort.share(0.3)).way
        ):
            what = "more" if self._situation.given.blocks else "it"
            return f"Even on an empty network, room for {what} was found only on spectrum that is dark."
        if reason == LEFT_UNPROTECTED:
            return self._why_no_protection()
        if not self._situation.given.blocks and (
            cause := Obstacles(self._scenario).against(self._request, reason)
        ):
            return f"{self._situation.cannot_be_served} even on an empty network: {cause}."
        at_any_cost = [replace(each, least_profit=None) for each in self._demands[-1:]]
        if cheapest(at_any_cost, self._empty, self._effort.share(0.3)).way:
            return "Even on an empty network, more transceivers would cost more than they earn."
        if reason != NO_SPECTRUM:
            return f"{self._situation.cannot_be_served} even on an empty network: {reason.replace('-', ' ')}."
        limits = "the band, its links, its modes and its lasers"
        what = "more" if self._situation.given.blocks else "it"
        return f"Even on an empty network, no room for {what} was found within the limits of {limits}."

    def _why_no_protection(self) -> str:
        """For a live request that has gained protection, which would not fit even on an empty network."""
        request, context = self._request, self._occupancy.context
        modes = (
            [self._scenario.modes[each] for each in context.modes.usable(request)] if request.max_gbps else []
        )
        for route in context.finder.shortest(context.allowed.route_set(request)):
            km = self._scenario.network.km_along(route) or 0
            if len(modes) == 1 and (reach_km := modes[0].reach_km) and reach_km < km:
                return (
                    f"The shortest disjoint route is {route_in_words(self._scenario, request.source, route)}. "
                    f"It must use the mode {quoted(modes[0].name)}, which reaches {amount(reach_km)} km."
                )
        return "Even on an empty network, no disjoint route was found that its rules, mode and slots allow."

    def _on_its_shortest(self, ideal: Way) -> Iterator[str]:
        room, request = self._situation.room, self._request
        route = route_in_words(self._scenario, request.source, ideal.route())
        is_its_own = self._occupancy.route(self._situation.given.links) == tuple(ideal.route())
        if request.route or request.links:
            yield f"Its route is pinned to {route}."
        elif request.is_protected:
            spare = route_in_words(self._scenario, request.source, ideal.route(True))
            yield f"On an empty network it would take {route}, protected by {spare}."
        elif self._scenario.network.has_loops and not is_its_own:
            yield f"On an empty network it would take {route}."
        rivals = [
            name
            for name, links in self._occupancy.diverse_from(request)
            if not links.isdisjoint(ideal.route())
        ]
        if rivals:
            yield f"It must be diverse from {named(rivals)}, and that rules this route out."
        demand = self._demands[-1]
        rooms = (
            first_room(demand, room),
            room.for_sharing(demand.called_by(ideal.route())) if demand.is_shared else room,
        )
        lacks = (
            self._lack(rooms[each.protects], each, size)
            for (each, _), size in zip(ideal.lightpaths, ideal.sizes)
        )
        if lack := next(filter(None, lacks), ""):
            yield lack
        elif self._demands[-1].is_optical and not rivals:
            yield "Each of the two has room, but optical protection needs the same slots on both."
        elif self._demands[-1].lit:
            yield "It is locked, so it can only widen where it is, and the slots beside it are taken."
        yield from self._in_the_way()

    def _lack(self, room: Room, lightpath: Lightpath, size: Size) -> str:
        """What a route lacks for one lightpath, or nothing if it has room."""
        shape, links = Shape(size, self._occupancy.max_blocks, room.guard), lightpath.route
        if shape.fits(room, links):
            return ""
        need = counted(size.slots, "adjacent slot" if shape.is_one_block and size.slots > 1 else "slot")
        need += "" if size.mode is None else f" as {quoted(self._scenario.modes[size.mode].name)}"
        is_short = bool(self._situation.given.blocks)
        need = f"To carry more it needs {need}" if is_short else f"It needs {need}"
        if tight := [link for link in links if not shape.fits(room, [link])]:
            link = min(tight, key=lambda link: _most_slots(room, [link], shape))
            name, most = links_in_words(self._scenario, [link]), _most_slots(room, [link], shape)
            has = (
                f"the widest hole on {name} has {most}"
                if shape.is_one_block
                else f"{name} has room for {most}"
            )
            has = has + ", counting its own" * is_short if most else f"{name} is full"
        else:
            most = _most_slots(room, links, shape)
            has = f"the holes on its links do not line up: they have room for {most or 'none'} in common"
        if most >= size.slots:
            return (
                f"{need}. There are such holes, but not in a band, on a grid or of a width that it can use."
            )
        return f"{need}, but {has}."

    def _in_the_way(self) -> Iterator[str]:
        paths, guard = self.nearest_fit(), self._scenario.guard_slots
        held = held_on(
            self._situation.scenario, self._situation.plan, {name for each in paths for name in each.links}
        )
        met = [
            each
            for path in paths
            for name in path.links
            for each in in_the_way(held[name], path, self._request.id, guard)
            if not self._could_share(path.role == PROTECTION, each.id, name)
        ]
        if not met:
            return
        names = [each.id for each in met if each.id]
        who = " and ".join(
            [*([named(names)] if names else []), *(["reserved spectrum"] * (len(names) < len(met)))]
        )
        where = f"It comes nearest in {blocks_in_words(paths[0].blocks)}" if len(paths) == 1 else "At best"
        yield f"{where}, {'where ' * (len(paths) == 1)}it meets {who}."
        requests = [self._occupancy.requests[each.id] for each in met if not each.is_reserved]
        for state in ("locked", "required"):
            if ids := list(dict.fromkeys(each.id for each in requests if getattr(each, state))):
                yield f"{named(ids)} {'is' if len(ids) == 1 else 'are'} {state}."

    def _called_by(self, protects: bool) -> Exposure | None:
        """What calls on a lightpath of its ideal way, if that is shared."""
        demand = self._demands[-1]
        if self._ideal and demand.is_shared and (protects or demand.backs_up):
            return demand.called_by(demand.backs_up or self._ideal.route())
        return None

    def _could_share(self, protects: bool, name: str | None, link: str) -> bool:
        called_by, number = self._called_by(protects), self._scenario.network.link_number[link]
        channels = (self._occupancy.channels[at] for at in self._occupancy.numbers.get(name or "", ()))
        return any(
            called_by and each.called_by and number in each.links and not called_by.meets(each.called_by)
            for each in channels
        )

    def _on_other_routes(self, is_proved: bool) -> Iterator[str]:
        request, demand, scenario = self._request, self._demands[-1], self._scenario
        if cut := full_cut(self._situation):
            lit = [link for link in cut.links if link not in self._dark] or cut.links
            links = f"{links_in_words(scenario, lit)} {'has' if len(lit) == 1 else 'together have'}"
            spare = f"at most {counted(cut.slots, 'slot')}" if cut.slots else "no slot"
            both = ", for both its routes" * bool(request.is_protected and cut.slots)
            yield f"Retuning cannot help: however the channels are arranged, {links} {spare} to spare{both}."
        elif demand.lit or (
            len(demand.context.allowed.shortest(request, 2)) < 2 and not request.is_protected
        ):
            return
        elif full := self._links_with_no_room(demand):
            links = links_in_words(scenario, full)
            links = f"{links}, which has" if len(full) == 1 else f"one of {links}, which have"
            yield f"Every {'lit ' * bool(self._dark)}route that it may take crosses {links} no room for it."
        else:
            routes = "pair of {}routes" if request.is_protected else "{}route"
            routes = routes.format("candidate " * on_candidates(scenario))
            yield f"No other {routes} " + ("has room either." if is_proved else "with room was found.")

    def _links_with_no_room(self, demand: Demand) -> list[int]:
        """A few links with no room that together part its ends, or none if there are no such."""
        room = first_room(demand, self._situation.room)
        graph = demand.context.finder.graph
        route_set = demand.route_sets[0]
        shapes, cuts = [Shape(size, demand.max_blocks, room.guard) for size in demand.sizes], []
        ends = route_set.source, route_set.target
        for (start, end), around in ((ends, graph.leaving), (ends[::-1], graph.arriving)):
            reached, full = {start: None}, []
            for site in (waiting := [start]):
                for other, link in around[site]:
                    if other in reached or link in route_set.barred or link in self._dark:
                        continue
                    if any(shape.fits(room, [link]) for shape in shapes):
                        reached[other] = None
                        waiting.append(other)
                    else:
                        full.append((other, link))
            if end not in reached:
                cuts.append([link for other, link in full if other not in reached])
        return min((cut for cut in cuts if len(cut) <= _MOST_IN_A_CUT), key=len, default=[])

    def _beyond_the_settings(self) -> Iterator[str]:
        """The scenario's own limits on routes are no rules of the request, so `relax` leaves them alone."""
        scenario = self._scenario
        eased = [('routing = "any"', with_parts(scenario, routing=ANY_ROUTE))] * on_candidates(scenario)
        eased += [("no max_detour", with_parts(scenario, max_detour=None))] * bool(scenario.max_detour)
        for words, changed in eased:
            demands = self._situation.demands(context=context_of(changed))
            if way := cheapest(demands, self._situation.room, self._effort.share(0.5)).way:
                route = route_in_words(scenario, self._request.source, way.route())
                yield f"With {words} it would fit{'' if self._request.is_protected else f' on {route}'}."


def _most_slots(room: Room, links: Sequence[int], shape: Shape) -> int:
    """How many slots these links have room for in as many blocks as the shape may have, each with its guard."""
    free = ~reduce(or_, (room.closed[link] for link in links)) & (1 << room.slots + room.guard) - 1
    holes = sorted((max(0, len(hole) - room.guard) for hole in f"{free:b}".split("0")), reverse=True)
    return sum(holes[: 1 if shape.is_one_block else shape.max_blocks])
