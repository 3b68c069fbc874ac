"""What an earlier plan means for today's scenario: which requests are live, and which are not any more."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import PROTECTION, WORKING, LitPath, Move, Place, block_on, end_to_end
from spectrum_planner.model.plan import NON_CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.regridding import on_grid_of
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.restating import only_links, restated
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.words import as_known, listed, quoted

_MOST_NAMED = 20


@dataclass(frozen=True)
class Earlier:
    """All places are on today's grid."""

    live: Mapping[str, Assignment] = field(default_factory=dict)  # With today's figures.
    displaced: Mapping[str, str] = field(default_factory=dict)  # Why each may not stay where it was.
    released: tuple[str, ...] = ()  # They have left the scenario.
    # Where the displaced and the released were, and any protection that is no longer asked for.
    vacated: Mapping[str, Sequence[Place]] = field(default_factory=dict)
    made: tuple[Move, ...] = ()  # Its moves of reserved channels that the scenario does not show yet.
    regridded: bool = False
    relinked: Mapping[str, str] = field(default_factory=dict)  # Today's id of each link that seems renamed.


def earlier_of(scenario: Scenario, start: Plan) -> Earlier:
    """Raises InputError if the plan is of another network, or contradicts itself."""
    if not isinstance(start, Plan):
        raise InputError("start must be a Plan. Read one from its file with load_plan.")
    plan = on_grid_of(scenario, start)
    served = _with_todays_ids(scenario, [given for given in plan.assignments if given.blocks])
    _check_network(scenario, served)
    _check_apart(served)
    made = _unshown_moves(scenario, plan)
    case = Case(after_moves(scenario, made), replace(plan, mode=NON_CONTIGUOUS))
    relinked = _relinked(scenario, served)
    live, displaced = {}, {}
    for given in served:
        if request := case.requests.get(given.id):
            today, fault = _today(case, request, given, relinked)
            if fault:
                displaced[given.id] = fault
            else:
                live[given.id] = today
    displaced |= _crowded_out(case.scenario, live.values())
    for one, other, what in undiverse(case, live.values()):
        if one not in displaced:
            displaced.setdefault(other, f"it and {quoted(one)} are in {what}")
    live = {name: given for name, given in live.items() if name not in displaced}
    listed_now = case.requests.keys() | {row.id for row in scenario.reserved}
    released = tuple(given.id for given in served if given.id not in listed_now)
    gone = {*released, *displaced}
    vacated = {given.id: given.places for given in served if given.id in gone}
    for given in (each for each in served if each.id in live and not case.requests[each.id].is_protected):
        if dark := [path.place for path in given.in_role(PROTECTION)]:
            vacated[given.id] = dark
    return Earlier(live, displaced, released, vacated, made, plan is not start, relinked)


def _with_todays_ids(scenario: Scenario, served: list[Assignment]) -> list[Assignment]:
    """Ids that we make up change with a count, from r to r#1, and with a traffic matrix, from A-B to B-A."""
    requests = {request.id for request in scenario.requests}
    free = requests - {given.id for given in served}

    def today(given: Assignment) -> Assignment:
        if given.id in requests:
            return given
        names = [as_known(given.id, free), f"{given.id}#1", given.id.removesuffix("#1")]
        if given.route and given.id in (
            "-".join(given.route[:: way * (len(given.route) - 1) or 1]) for way in (1, -1)
        ):
            names += [f"{given.route[-1]}-{given.route[0]}", f"{given.route[0]}-{given.route[-1]}"]
        name = next((name for name in names if name in free), given.id)
        free.discard(name)
        return replace(given, id=name)

    return list(map(today, served))


def _relinked(scenario: Scenario, served: list[Assignment]) -> dict[str, str]:
    """A link is taken as renamed if one link joins its sites today, and the earlier plan has no other there."""
    network, between = scenario.network, defaultdict(set)
    paths = (path for given in served for path in given.paths if len(path.links) == len(path.route) - 1)
    for name, hop in {each for path in paths for each in zip(path.links, pairwise(path.route))}:
        between[only_links(tuple(network.find_site(site) or site for site in hop), scenario)].add(name)
    return {
        min(names): today[0]
        for today, names in sorted(between.items())
        if today and len(names) == 1 and today[0] not in names
    }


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
    fixed = {(hold.row.id, hold.first_slot) for hold in scenario.holds if not hold.row.movable}
    last = {move.id: move for move in (*plan.earlier_moves, *plan.moves)}
    for move in (each for each in (*plan.earlier_moves, *plan.moves) if each.old.blocks and each.new.blocks):
        if move.id in now_at and move.old.cells[1] == now_at[move.id].cells[1]:
            now_at[move.id] = Place(listed_at[move.id].links, move.new.blocks)
        elif (move.id, move.old.blocks[0].first_slot) in fixed and last[move.id].new.cells[
            1
        ] != move.old.cells[1]:
            raise InputError(
                f"the earlier plan moved {quoted(move.id)} to slot {last[move.id].new.blocks[0].first_slot}, but "
                "the reserved table has it at its old place, and not as movable. Correct its row."
            )
    return tuple(
        Move(name, not new.clashes(listed_at[name], scenario.guard_slots), listed_at[name], new)
        for name, new in now_at.items()
        if new.cells != listed_at[name].cells
    )


def _today(
    case: Case, request: Request, given: Assignment, relinked: Mapping[str, str]
) -> tuple[Assignment, str]:
    """The assignment as it stands in today's scenario, and the first rule that it breaks there."""
    scenario = case.scenario
    paths = [_renamed(scenario, path, relinked) for path in given.paths]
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


def _renamed(scenario: Scenario, path: LitPath, relinked: Mapping[str, str]) -> LitPath:
    """A lightpath with today's spelling of its sites, and today's ids if its links have been renamed."""
    route = tuple(scenario.network.find_site(site) or site for site in path.route)
    is_whole = len(path.links) == len(route) - 1
    return replace(
        path,
        route=route,
        links=tuple(relinked.get(name, name) for name in path.links)
        if is_whole
        else only_links(route, scenario) or path.links,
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
