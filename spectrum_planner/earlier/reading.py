"""The channels that an earlier plan left lit, under the names that today's scenario has for them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.earlier.regridding import on_grid_of
from spectrum_planner.errors import InputError
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import PROTECTION, WORKING, LitPath, Move, Place, block_on
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.movable import movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import needed_by, places_of
from spectrum_planner.words import as_known, listed, quoted

_MOST_NAMED = 20


@dataclass(frozen=True)
class EarlierPlan:
    """All places are on today's grid."""

    served: Sequence[Assignment] = ()  # Under today's ids, and otherwise as the plan has them.
    # For those that are still requests: the lightpaths that they still ask for, from source to target.
    lightpaths: Mapping[str, Sequence[LitPath]] = field(default_factory=dict)
    released: tuple[str, ...] = ()  # They have left the scenario.
    made: tuple[Move, ...] = ()  # Its moves of reserved channels that the scenario does not show yet.
    regridded: bool = False
    relinked: Mapping[str, str] = field(default_factory=dict)  # Today's id of each link that seems renamed.
    upgrades: tuple[str, ...] = ()  # Those of today's scenario that it owned.


def read_earlier(scenario: Scenario, start: Plan) -> EarlierPlan:
    """Raises InputError if the plan is of another network, or contradicts itself."""
    if not isinstance(start, Plan):
        raise InputError("start must be a Plan. Read one from its file with load_plan.")
    plan = on_grid_of(scenario, start)
    served = with_todays_ids(scenario, [given for given in plan.assignments if given.blocks])
    _check_network(scenario, served)
    _check_apart(served)
    requests, relinked = {request.id: request for request in scenario.requests}, _relinked(scenario, served)
    lightpaths = {
        given.id: _todays_lightpaths(scenario, requests[given.id], given, relinked)
        for given in served
        if given.id in requests
    }
    listed_now = requests.keys() | {row.id for row in scenario.reserved}
    released = tuple(given.id for given in served if given.id not in listed_now)
    made, upgrades = _unshown_moves(scenario, plan), _owned(scenario, plan, relinked)
    return EarlierPlan(served, lightpaths, released, made, plan is not start, relinked, upgrades)


def _owned(scenario: Scenario, plan: Plan, relinked: Mapping[str, str]) -> tuple[str, ...]:
    """Spectrum on which the plan has a channel is lit, also if it knew that upgrade by another id, or not at all."""
    places = (
        Place(tuple(relinked.get(name, name) for name in place.links), place.blocks)
        for place in places_of(plan)
    )
    owned = plan.owned.union(needed_by(scenario, places))
    return tuple(each.id for each in scenario.upgrades if each.id in owned)


def only_links(route: tuple[str, ...], scenario: Scenario) -> tuple[str, ...]:
    """The links of a route, if its sites leave no doubt."""
    network = scenario.network
    if not all(name in network.site_number for name in route):
        return ()
    choices = [network.links_between(*hop) for hop in pairwise(route)]
    return tuple(network.links[links[0]].id for links in choices if len(links) == 1)


class HeldBlock(NamedTuple):
    id: str
    links: tuple[str, ...]
    first_slot: int
    slots: int
    protects: bool


def every_block(served: Iterable[Assignment]) -> list[HeldBlock]:
    return [
        HeldBlock(given.id, path.links, block.first_slot, block.slots, path.role == PROTECTION)
        for given in served
        for path in given.paths
        for block in path.blocks
    ]


def with_todays_ids(scenario: Scenario, served: list[Assignment]) -> list[Assignment]:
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


def _check_apart(served: list[Assignment]) -> None:
    if twice := [name for name, times in Counter(given.id for given in served).items() if times > 1]:
        raise InputError(f"the earlier plan has {listed(twice)} on several routes. Keep one for each.")
    blocks = every_block(served)
    faults: dict[str, None] = {}
    for one, other in overlapping([(each.links, each.first_slot, each.slots) for each in blocks], 0):
        given, its = blocks[one], blocks[other]
        if given.protects and its.protects and given.id != its.id:
            continue  # They may have been shared. Today's rules decide whether they stay.
        link = next(name for name in given.links if name in its.links)
        where = f"at slot {its.first_slot} of the link {quoted(link)}"
        fault = f"in the earlier plan, {quoted(given.id)} and {quoted(its.id)} overlap {where}. Correct one."
        faults[fault] = None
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
        old = _slots(move.old)
        if move.id in now_at and old == _slots(now_at[move.id]):
            now_at[move.id] = Place(listed_at[move.id].links, move.new.blocks)
        elif (move.id, move.old.blocks[0].first_slot) in fixed and _slots(last[move.id].new) != old:
            raise InputError(
                f"the earlier plan moved {quoted(move.id)} to slot {last[move.id].new.blocks[0].first_slot}, but "
                "the reserved table has it at its old place, and not as movable. Correct its row."
            )
    return tuple(
        Move(name, not new.clashes(listed_at[name], scenario.guard_slots), listed_at[name], new)
        for name, new in now_at.items()
        if new.cells != listed_at[name].cells
    )


def _slots(place: Place) -> tuple[tuple[int, int], ...]:
    return place.cells[1]


def _todays_lightpaths(
    scenario: Scenario, request: Request, given: Assignment, relinked: Mapping[str, str]
) -> list[LitPath]:
    paths = [_renamed(scenario, path, relinked) for path in given.paths]
    if paths[0].route[:1] == (request.target,):
        turned = (replace(path, route=path.route[::-1], links=path.links[::-1]) for path in paths[::-1])
        paths = sorted(turned, key=lambda path: path.role != WORKING)
    if not request.is_protected:  # Protection that is no longer asked for goes dark.
        paths = [path for path in paths if path.role == WORKING] or paths
    return paths if request.max_gbps else [replace(path, transceiver_mode=None) for path in paths]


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
