"""Which requests of an earlier plan may stay where they are: those that the planner could put there today.

The verifier answers the same question with its own rules, and refuses the plan if the two disagree.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.earlier.reading import EarlierPlan
from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import PROTECTION, ROLES, LitPath
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import OPTICAL, SHARED, UNPROTECTED, Request
from spectrum_planner.planning.finishing.assembly import assignment_of
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of, held_masks
from spectrum_planner.problem.option import Blocks, Lightpath, block_mask
from spectrum_planner.routing.allowed import as_protection
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Exposure
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario


class LiveRequest(NamedTuple):
    request: Request
    # The working ones first. Blocks are in the scenario's slots.
    lightpaths: Sequence[tuple[Lightpath, Blocks]]
    given: Assignment  # The same, as a plan states it.
    # If it has gained protection: the request with that. `request` then lacks it.
    gained: Request | None = None

    @property
    def keeps_its_routes(self) -> bool:
        """Whether it is protected or regenerated, so that a move can only retune it."""
        return bool(self.given.lightpaths or self.gained)

    @property
    def working_route(self) -> Route:
        return [link for each, _ in self.lightpaths if not each.protects for link in each.route]


def live_requests(scenario: Scenario, earlier: EarlierPlan) -> dict[str, LiveRequest]:
    if not earlier.lightpaths:
        return {}
    context = BuildContext(after_moves(scenario, earlier.made))
    requests, rules = {request.id: request for request in scenario.requests}, _Rules(context)
    kept = [live for name, paths in earlier.lightpaths.items() if (live := rules.kept(requests[name], paths))]
    return _disjoint(context, _clear_of_each_other(context, kept))


class _Rules:
    """The rules that each request is held to by itself."""

    def __init__(self, context: BuildContext) -> None:
        self._context, self._scenario, self._graph = context, context.scenario, context.finder.graph
        self._folding = folding_of(context.scenario)
        self._mode_numbers = {mode.name: at for at, mode in enumerate(context.scenario.modes)}

    def kept(self, request: Request, paths: Sequence[LitPath]) -> LiveRequest | None:
        """The request on these lightpaths, or None if that breaks a rule."""
        if request.is_protected and all(path.role != PROTECTION for path in paths):
            # Optical protection needs the slots of the working lightpath, so that may not move meanwhile.
            locked = request.locked or request.protection == OPTICAL
            live = self.kept(replace(request, protection=UNPROTECTED, locked=locked), paths)
            return live and live._replace(gained=request)
        routes = [self._route_of(path) for path in paths]
        if not all(routes) or not self._routes_hold(request, paths, routes):
            return None
        blocks = [tuple((block.first_slot, block.slots) for block in path.blocks) for path in paths]
        for modes in self._possible_modes(request, paths):
            lightpaths = [
                (Lightpath(route, mode, path.role == PROTECTION), its)
                for path, route, mode, its in zip(paths, routes, modes, blocks)
            ]
            ends = (self._ends(path) for path in paths)
            if _are_alike(request, lightpaths) and all(
                self._works(request, *each, its) for each, its in zip(lightpaths, ends)
            ):
                return LiveRequest(request, lightpaths, assignment_of(self._context, request, lightpaths))
        return None

    def _ends(self, path: LitPath) -> tuple[int, int]:
        numbers = self._scenario.network.site_number
        return numbers[path.route[0]], numbers[path.route[-1]]

    def _route_of(self, path: LitPath) -> Route:
        """Empty unless its links lead from each of its sites to the next. On a line it is a range."""
        network = self._scenario.network
        sites = [network.site_number.get(name, -1) for name in path.route]
        links = [network.link_number.get(name, -1) for name in path.links]
        if not links or len(sites) != len(links) + 1 or -1 in sites:
            return ()
        if not all(
            (onward, link) in network.leaving[site] for (site, onward), link in zip(pairwise(sites), links)
        ):
            return ()
        way = -1 if links[0] > links[-1] else 1
        run = range(links[0], links[-1] + way, way)
        return run if network.is_line and links == list(run) else tuple(links)

    def _routes_hold(self, request: Request, paths: Sequence[LitPath], routes: Sequence[Route]) -> bool:
        context, roles = self._context, [path.role for path in paths]
        wanted = ROLES[: 1 + request.is_protected]
        if tuple(dict.fromkeys(roles)) != wanted or roles != sorted(roles, key=wanted.index):
            return False
        whole = []
        for role, rules in zip(wanted, (request, as_protection(request))):
            own = [at for at, each in enumerate(roles) if each == role]
            whole.append([link for at in own for link in routes[at]])
            starts, ends = zip(*(self._ends(paths[at]) for at in own))
            source, target = context.allowed.ends(request)
            if (*starts, target) != (source, *ends) or not context.allowed.allows(rules, whole[-1]):
                return False
            if starts[1:] and not (
                context.may_regenerate(request) and {*starts[1:]} <= {*context.regenerator_sites}
            ):
                return False
        disjointness = context.allowed.disjointness(request, request)
        return len(whole) == 1 or not context.finder.shared_risks.shared(whole[0], whole[1], disjointness)

    def _possible_modes(self, request: Request, paths: Sequence[LitPath]) -> list[Sequence[int | None]]:
        """A mode for each lightpath. If the plan names none for a single one, any may do, the most efficient first."""
        if request.max_gbps is None:
            return [[None] * len(paths)]
        selection = self._context.modes
        usable = selection.usable(request)
        if len(paths) == 1 and not paths[0].transceiver_mode:
            return [[mode] for mode in sorted(sorted(usable), key=selection.slots_per_gbps)]
        named = [self._mode_numbers.get(path.transceiver_mode or "") for path in paths]
        return [named] if all(mode in usable for mode in named) else []

    def _works(self, request: Request, lightpath: Lightpath, blocks: Blocks, ends: tuple[int, int]) -> bool:
        """Whether one lightpath reaches, has a width that its request may have, and lies where its mode can."""
        context, width = self._context, sum(slots for _, slots in blocks)
        if not self._has_allowed_width(request, lightpath, width):
            return False
        if lightpath.mode is not None and not context.regenerators.reaches(
            *ends, lightpath.route, lightpath.mode
        ):
            return False
        option = context.valuation.of_fixed_width(request, lightpath, width)
        return context.valuation.fits_its_grid(request, lightpath, option) and all(
            self._is_in_a_band(lightpath, first, slots)
            and slots % option.step == 0
            and not option.off_grid >> self._folding.folded(first) & 1
            for first, slots in blocks
        )

    def _has_allowed_width(self, request: Request, lightpath: Lightpath, width: int) -> bool:
        if lightpath.mode is None:
            return (request.min_slots or 1) <= width <= (request.max_slots or 0)
        mode = self._scenario.modes[lightpath.mode]
        carriers, gbps = width // mode.slots, as_fraction(mode.gbps)
        is_enough = carriers > 0 and carriers * gbps >= as_fraction(request.min_gbps or 0)
        return is_enough and (carriers - 1) * gbps <= as_fraction(request.max_gbps)

    def _is_in_a_band(self, lightpath: Lightpath, first: int, slots: int) -> bool:
        scenario, last = self._scenario, first + slots - 1
        band = next((name for name, span in scenario.spans if first in span and last in span), None)
        if (
            band is None
            or slots < 1
            or any(band not in (scenario.links[link].bands or [band]) for link in lightpath.route)
        ):
            return False
        mask = slot_mask([range(first, last + 1)])
        return lightpath.mode is None or not mask & ~self._context.modes.open_slots[lightpath.mode]


def _are_alike(request: Request, lightpaths: Sequence[tuple[Lightpath, Blocks]]) -> bool:
    """With no regenerator, two routes share one mode and width. Under optical protection they share their slots."""
    if not request.is_protected or len(lightpaths) > 2:
        return True
    (one, its), (other, others) = lightpaths
    if request.protection == OPTICAL and sorted(its) != sorted(others):
        return False
    return one.mode == other.mode and sum(slots for _, slots in its) == sum(slots for _, slots in others)


def _clear_of_each_other(context: BuildContext, live: Sequence[LiveRequest]) -> list[LiveRequest]:
    """Those that keep today's guard to reserved spectrum, and to every earlier one that does."""
    scenario, kept = context.scenario, []
    reserved, busy, dedicated = held_masks(scenario), [0] * len(scenario.links), [0] * len(scenario.links)
    shared: dict[int, list[tuple[int, Exposure]]] = defaultdict(list)
    for each in live:
        held = [
            (link, block_mask([block], scenario.guard_slots), lightpath.protects)
            for lightpath, blocks in each.lightpaths
            for block in blocks
            for link in lightpath.route
        ]
        if any(reserved[link] & mask for link, mask, _ in held):
            continue
        is_shared, clashes = each.request.protection == SHARED, 0
        called_by = context.allowed.exposure(each.request, each.working_route) if is_shared else None
        for link, mask, protects in held:
            if called_by and protects:
                clashes |= dedicated[link] & mask or any(
                    its & mask and called_by.meets(other) for its, other in shared[link]
                )
                shared[link].append((mask, called_by))
            else:
                clashes |= busy[link] & mask
                dedicated[link] |= mask
            busy[link] |= mask
        if not clashes:
            kept.append(each)
    return kept


def _disjoint(context: BuildContext, live: Iterable[LiveRequest]) -> dict[str, LiveRequest]:
    """Those that are disjoint from the earlier ones of their diverse groups that stay."""
    kept, shared_risks = {}, context.finder.shared_risks
    groups: Mapping[str, list[LiveRequest]] = defaultdict(list)
    for each in live:
        own = [groups[name] for name in each.request.diverse or ()]
        if not any(
            shared_risks.shared(
                each.working_route,
                other.working_route,
                context.allowed.disjointness(each.request, other.request),
            )
            for members in own
            for other in members
        ):
            kept[each.request.id] = each
            for members in own:
                members.append(each)
    return kept
