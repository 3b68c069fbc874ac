"""What an earlier plan means for today's scenario: which requests are live, and which are not any more."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from spectrum_planner.errors import InputError
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import Move, Place, block_on
from spectrum_planner.model.plan import NON_CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.regridding import on_grid_of
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.restating import only_links, restated
from spectrum_planner.verify.rules.route import route_faults
from spectrum_planner.words import listed, quoted

_MOST_NAMED = 20


@dataclass(frozen=True)
class Earlier:
    """All places are on today's grid."""

    live: Mapping[str, Assignment] = field(default_factory=dict)  # With today's figures.
    displaced: Mapping[str, str] = field(default_factory=dict)  # Why each may not stay where it was.
    released: tuple[str, ...] = ()  # They have left the scenario.
    vacated: Mapping[str, Place] = field(default_factory=dict)  # Where the displaced and the released were.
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
    live = {name: given for name, given in live.items() if name not in displaced}
    released = tuple(given.id for given in served if given.id not in case.requests)
    vacated = {given.id: given.place for given in served if given.id not in live}
    return Earlier(live, displaced, released, vacated, made, plan is not start)


def _check_network(scenario: Scenario, served: list[Assignment]) -> None:
    sites = dict.fromkeys(site for given in served for site in given.route)
    unknown = [site for site in sites if not scenario.network.find_site(site)]
    if unknown and 2 * len(unknown) >= len(sites):
        raise InputError(
            f"the earlier plan is of another network: the scenario has no site {listed(unknown, 6)}. "
            "Give a plan of this network."
        )


def _check_apart(served: list[Assignment]) -> None:
    seen: set[str] = set()
    if twice := [given.id for given in served if given.id in seen or seen.add(given.id)]:  # type: ignore[func-returns-value]
        raise InputError(f"the earlier plan has {listed(twice)} on several routes. Keep one for each.")
    blocks = [(given, block) for given in served for block in given.blocks]
    faults: dict[str, None] = {}
    for one, other in overlapping([(given.links, each.first_slot, each.slots) for given, each in blocks], 0):
        (given, _), (its, block) = blocks[one], blocks[other]
        link = next(name for name in given.links if name in its.links)
        where = f"at slot {block.first_slot} of the link {quoted(link)}"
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
    route, links = tuple(scenario.network.find_site(site) or site for site in given.route), given.links
    if route[:1] == (request.target,):
        route, links = route[::-1], links[::-1]
    blocks = tuple(block_on(scenario.grid, each.first_slot, each.slots) for each in given.blocks)
    today = Assignment(id=given.id, route=route, links=links, blocks=blocks)
    if any(route_faults(Served(case, request, today))):
        today = replace(today, links=only_links(route, scenario) or links)  # The links may have been renamed.
    modes = [given.transceiver_mode if request.max_gbps else None]
    if request.max_gbps and not given.transceiver_mode:
        modes = [mode.name for mode in sorted(scenario.modes, key=lambda mode: -mode.gbps / mode.slots)]
    tries = [restated(scenario, request, replace(today, transceiver_mode=mode)) for mode in modes]
    judged = [(each, next(faults_of(Served(case, request, each)), "")) for each in tries]
    return min(judged, key=lambda pair: bool(pair[1]))


def _crowded_out(scenario: Scenario, live: Iterable[Assignment]) -> dict[str, str]:
    """The live requests that meet reserved spectrum, or are closer to another than today's guard allows."""
    numbers, holds = scenario.network.link_number, scenario.holds
    blocks = [(given, block) for given in live for block in given.blocks]
    ranges = [
        ([numbers[name] for name in given.links], each.first_slot, each.slots) for given, each in blocks
    ]
    pairs = overlapping([*ranges, *(hold[1:] for hold in holds)], scenario.guard_slots) if blocks else ()
    crowded: dict[str, str] = {}
    for one, other in sorted({(min(pair), max(pair)) for pair in pairs}, key=lambda pair: -pair[1]):
        if one >= len(blocks) or blocks[one][0].id in crowded:
            continue
        if other >= len(blocks):
            name = holds[other - len(blocks)].row.id
            crowded[blocks[one][0].id] = "it meets reserved spectrum" + (f" {quoted(name)}" if name else "")
        elif blocks[other][0].id not in crowded:
            crowded[blocks[other][0].id] = f"it leaves less than the guard to {quoted(blocks[one][0].id)}"
    return crowded
