"""Whether a served request could take another route, while every other channel stays where it is."""

import math
from collections.abc import Iterable
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from spectrum_planner.algorithms.greedy.occupancy import runs
from spectrum_planner.findings.naming import link_name
from spectrum_planner.findings.sharing import SharedProtection
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import PROTECTION, WORKING, Block
from spectrum_planner.model.plan import CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.planning.finishing.money import outlay
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.option import Lightpath, Option, block_mask
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Exposure
from spectrum_planner.scenario.movable import holding
from spectrum_planner.words import listed


class Lack(NamedTuple):
    """Why a route will not do: a link that has no room, or else some other cause."""

    full_link: str = ""
    cause: str = ""


def fits(option: Option, free: int, guard: int, mode: str) -> bool:
    """Whether an option at its widest has room in a row of free slots."""
    holes = [(first, size - guard) for first, size in runs(free & ~option.closed)]
    if mode != CONTIGUOUS:
        return sum(max(0, size) // option.step for _, size in holes) * option.step >= option.most
    starts = (start for first, size in holes for start in range(first, first + size - option.most + 1))
    return any(not option.off_grid >> start & 1 for start in starts)


class Room:
    """Slots are numbered as in the problem, and a block takes the guard above it."""

    def __init__(self, context: BuildContext, plan: Plan) -> None:
        self._context, self._scenario, self._plan = context, context.scenario, plan
        self._folding, self._guard = folding_of(context.scenario), context.scenario.guard_slots
        # A plan in the fewest slots has no room above them.
        top = self._folding.slots if plan.slots_used is None else self._folding.folded_end(plan.slots_used)
        self._band = (1 << top + self._guard) - 1

    def lack(self, request: Request, given: Assignment, role: str, route: Route) -> Lack | None:
        """Why one lightpath on this route could not take over this role, or None if it could."""
        scenario, network = self._scenario, self._scenario.network
        if not (options := self._options(request, given, role, route)):
            as_cheap = " that costs no more" * any(mode.cost for mode in scenario.modes)
            return Lack(cause=f"no mode{as_cheap} reaches from end to end")
        links = [scenario.links[link].id for link in route]
        if request.protection == OPTICAL:  # Both its routes hold the same slots.
            links += [link for path in given.paths if path.role != role for link in path.links]
        taken = {link: self._taken_by_others(given, link) for link in links}
        if request.protection == SHARED and role == PROTECTION:
            taken = {link: self._closed_to_protection(given.id, link) for link in links}

        def has_room(slots_taken: int) -> bool:
            return any(
                fits(option, self._band & ~slots_taken, self._guard, self._plan.mode) for option in options
            )

        if has_room(on_route := reduce(or_, taken.values())):
            if not has_room(on_route | self._later_bands(given)):
                return Lack(cause="only a band that is listed later has room")
            return self._lost_sharing(request, route) if role == WORKING else None
        full = next((link for link in links if not has_room(taken[link])), None)
        return Lack(link_name(network, full)) if full else Lack(cause="the free slots do not line up")

    def _options(self, request: Request, given: Assignment, role: str, route: Route) -> list[Option]:
        """The ways to carry as much on this route, at no greater cost."""
        context, options = self._context, []
        if not given.gbps:
            return [context.valuation.of_fixed_width(request, Lightpath(route), given.slots)]
        cost = outlay(
            self._scenario, request, given.paths if request.protection == SHARED else given.in_role(role)
        )
        for number in context.modes.usable(request):
            mode = self._scenario.modes[number]
            carriers = math.ceil(as_fraction(given.gbps) / as_fraction(mode.gbps))
            within_reach = context.modes.within_reach(*context.allowed.ends(request), number)
            is_as_cheap = 2 * carriers * as_fraction(mode.cost) <= cost
            if is_as_cheap and context.finder.graph.keeps_rules(route, within_reach):
                lightpath = Lightpath(route, number)
                options.append(context.valuation.of_fixed_width(request, lightpath, carriers * mode.slots))
        return options

    def _later_bands(self, given: Assignment) -> int:
        """The slots of the bands that the table lists after every band which this request uses."""
        firsts = [block.first_slot for path in given.paths for block in path.blocks]
        spans, later = dict(self._scenario.spans), 0
        for band in reversed(self._scenario.bands):
            if any(first in spans[band.name] for first in firsts):
                break
            later |= block_mask([(self._folding.folded(spans[band.name].start), len(spans[band.name]))], 0)
        return later

    def _lost_sharing(self, request: Request, working: Route) -> Lack | None:
        exposure = self._context.allowed.exposure(request, working)
        sharers = self._sharing.sharers.get(request.id, ())
        met = [name for name in sharers if exposure.meets(self._exposures[name])]
        return (
            Lack(cause=f"its protection could no longer share slots with {listed(met, 2)}") if met else None
        )

    def _closed_to_protection(self, name: str, link: str) -> int:
        dark = {other: place for other, place in self._sharing.places.items() if link in place.links}
        closed = self._taken[self._scenario.network.link_number[link]]
        for place in dark.values():
            closed &= ~self._mask(place.blocks)
        for other, place in dark.items():
            if other != name and self._exposures[name].meets(self._exposures[other]):
                closed |= self._mask(place.blocks)
        return closed

    @cached_property
    def _sharing(self) -> SharedProtection:
        return SharedProtection(self._scenario, self._plan)

    @cached_property
    def _exposures(self) -> dict[str, Exposure]:
        requests = {each.id: each for each in self._scenario.requests}
        numbers = self._scenario.network.link_number
        return {
            given.id: self._context.allowed.exposure(
                requests[given.id], [numbers[link] for link in given.links]
            )
            for given in self._plan.assignments
            if given.id in self._sharing.places
        }

    def _mask(self, blocks: Iterable[Block]) -> int:
        return block_mask(
            ((self._folding.folded(each.first_slot), each.slots) for each in blocks), self._guard
        )

    @cached_property
    def _taken(self) -> list[int]:
        return reserved_masks(holding(self._scenario, self._plan.assignments), self._folding, 0)

    def _taken_by_others(self, given: Assignment, link: str) -> int:
        blocks = (block for path in given.paths if link in path.links for block in path.blocks)
        return self._taken[self._scenario.network.link_number[link]] & ~self._mask(blocks)
