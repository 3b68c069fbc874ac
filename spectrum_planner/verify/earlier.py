"""What an earlier plan means for today's scenario: which requests are live, and which are not any more."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import WORKING, LitPath, Move, Place, block_on, end_to_end
from spectrum_planner.model.plan import NON_CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.regridding import on_grid_of
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.restating import only_links, restated
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.words import listed, quoted

_MOST_NAMED = 20


@dataclass(frozen=True)
class Earlier:
    """All places are on today's grid."""

    live: Mapping[str, Assignment] = field(default_factory=dict)  # With today's figures.
    displaced: Mapping[str, str] = field(default_factory=dict)  # Why each may not stay where it was.
    released: tuple[str, ...] = ()  # They have left the scenario.
    vacated: Mapping[str, Sequence[Place]] = field(
        default_factory=dict
    )  # Where the displaced and the released were.
    made: tuple[Move, ...] = ()  # Its moves of reserved channels that the scenario does not show yet.
    regridded: bool = False


def earlier_of(scenario: Scenario, start: Plan) -> Earlier:
    """Raises InputError if the plan is of another network, or contradicts itself."""
    if not isinstance(start, Plan):
        raise InputError("start must be a Plan. Read one from its file with load_plan.")
    plan = on_grid_of(scenario, start)
    served = [given for given in plan.assignments if given.blocks]
    _check_network(scenario, served)
    _check_apart(served)
    made = _unshown_moves(scenario, plan)
    case = Case(after_moves(scenario, made), replace(plan, mode=NON_CONTIGUOUS))
    live, displaced = {}, {}
    for given in served:
        if request := case.requests.get(given.id):
            today, fault = _today(case, request, given)
            if fault:
                displaced[given.id] = fault
            else:
                live[given.id] = today
    displaced |= _crowded_out(case.scenario, live.values())
    for one, other, what in undiverse(case, live.values()):
        if one not in displaced:
            displaced.setdefault(other, f"it and {quoted(one)} are in {what}")
    live = {name: given for name, given in live.items() if name not in displaced}
    released = tuple(given.id for given in served if given.id not in case.requests)
    vacated = {given.id: given.places for given in served if given.id not in live}
    return Earlier(live, displaced, released, vacated, made, plan is not start)


def _check_network(scenario: Scenario, served: list[Assignment]) -> None:
    sites = dict.fromkeys(site for given in served for site in given.route)
    unknown = [site for site in sites if not scenario.network.find_site(site)]
    if unknown and 2 * len(unknown) >= len(sites):
        raise InputError(
            f"the earlier plan is of another network: the scenario has no site {listed(unknown, 6)}. "
            "Give a plan of this network."
        )


class _Held(NamedTuple):
    id: str
    links: tuple[str, ...]
    first_slot: int
    slots: int


def _every_block(served: Iterable[Assignment]) -> list[_Held]:
    return [
        _Held(given.id, place.links, block.first_slot, block.slots)
        for given in served
        for place in given.places
        for block in place.blocks
    ]


def _check_apart(served: list[Assignment]) -> None:
    seen: set[str] = set()
    if twice := [given.id for given in served if given.id in seen or seen.add(given.id)]:  # type: ignore[func-returns-value]
        raise InputError(f"the earlier plan has {listed(twice)} on several routes. Keep one for each.")
    blocks = _every_block(served)
    faults: dict[str, None] = {}
    for one, other in overlapping([(each.links, each.first_slot, each.slots) for each in blocks], 0):
        given, its = blocks[one], blocks[other]
        link = next(name for name in given.links if name in its.links)
        where = f"at slot {its.first_slot} of the link {quoted(link)}"
        faults[
            f"in the earlier plan, {quoted(given.id)} and {quoted(its.id)} overlap {where}. Correct one."
        ] = None
        if len(faults) == _MOST_NAMED:
            break
    if faults:
        raise InputError(*faults)


def _unshown_moves(scenario: Scenario, plan: Plan) -> tuple[Move, ...]:
    """A move has been made even if the reserved table still has the channel at its old place."""
    listed_at = movable_channels(scenario)
    now_at = dict(listed_at)
    for move in (*plan.earlier_moves, *plan.moves):
        if move.id in now_at and move.old.cells == now_at[move.id].cells:
            now_at[move.id] = move.new
    return tuple(
        Move(name, not new.clashes(listed_at[name], scenario.guard_slots), listed_at[name], new)
        for name, new in now_at.items()
        if new.cells != listed_at[name].cells
    )


def _today(case: Case, request: Request, given: Assignment) -> tuple[Assignment, str]:
    """The assignment as it stands in today's scenario, and the first rule that it breaks there."""
    scenario = case.scenario
    paths = [_renamed(case, path) for path in given.paths]
    if paths[0].route[:1] == (request.target,):
        turned = (replace(path, route=path.route[::-1], links=path.links[::-1]) for path in paths[::-1])
        paths = sorted(turned, key=lambda path: path.role != WORKING)
    if not request.is_protected:  # Protection that is no longer asked for goes dark.
        paths = [path for path in paths if path.role == WORKING] or paths
    route, links = end_to_end([path for path in paths if path.role == WORKING])
    today = Assignment(id=given.id, route=route, links=links, blocks=paths[0].blocks)
    if len(paths) > 1:
        today = replace(today, transceiver_mode=paths[0].transceiver_mode, lightpaths=tuple(paths))
        today = restated(scenario, request, today)
        return today, next(faults_of(Served(case, request, today)), "")
    modes = [given.transceiver_mode if request.max_gbps else None]
    if request.max_gbps and not given.transceiver_mode:
        modes = [mode.name for mode in sorted(scenario.modes, key=lambda mode: -mode.gbps / mode.slots)]
    tries = [restated(scenario, request, replace(today, transceiver_mode=mode)) for mode in modes]
    judged = [(each, next(faults_of(Served(case, request, each)), "")) for each in tries]
    return min(judged, key=lambda pair: bool(pair[1]))


def _renamed(case: Case, path: LitPath) -> LitPath:
    """A lightpath with today's spelling of its sites, and today's ids if its links have been renamed."""
    scenario = case.scenario
    route = tuple(scenario.network.find_site(site) or site for site in path.route)
    joined = [{link.source, link.target} for link in case.known_links(path.links)]
    follows = joined == [set(hop) for hop in pairwise(route)]
    return replace(
        path,
        route=route,
        links=path.links if follows else only_links(route, scenario) or path.links,
        blocks=tuple(block_on(scenario.grid, each.first_slot, each.slots) for each in path.blocks),
    )


def _crowded_out(scenario: Scenario, live: Iterable[Assignment]) -> dict[str, str]:
    """The live requests that meet reserved spectrum, or are closer to another than today's guard allows."""
    numbers, holds = scenario.network.link_number, scenario.holds
    blocks = _every_block(live)
    ranges = [([numbers[name] for name in each.links], each.first_slot, each.slots) for each in blocks]
    pairs = overlapping([*ranges, *(hold[1:] for hold in holds)], scenario.guard_slots) if blocks else ()
    crowded: dict[str, str] = {}
    for one, other in sorted({(min(pair), max(pair)) for pair in pairs}, key=lambda pair: -pair[1]):
        if one >= len(blocks) or blocks[one].id in crowded:
            continue
        if other >= len(blocks):
            name = holds[other - len(blocks)].row.id
            crowded[blocks[one].id] = "it meets reserved spectrum" + (f" {quoted(name)}" if name else "")
        elif blocks[other].id not in crowded:
            crowded[blocks[other].id] = f"it leaves less than the guard to {quoted(blocks[one].id)}"
    return crowded
