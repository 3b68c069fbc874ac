"""Which requests of an earlier plan are live: those that keep every rule of today's scenario where they are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from spectrum_planner.earlier.reading import EarlierPlan, every_block, read_earlier
from spectrum_planner.earlier.trunks import earlier_carriers
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.places import KEPT, PROTECTION, WORKING, LitPath, Place, end_to_end
from spectrum_planner.model.plan import LEFT_UNPROTECTED, NON_CONTIGUOUS, Assignment, Plan, Trunk
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.carriers import as_trunk, is_groomed
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.live_clients import judged_clients
from spectrum_planner.verify.request_rules import faults_of
from spectrum_planner.verify.restating import restated
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.verify.rules.sharing import Sharing
from spectrum_planner.words import quoted


@dataclass(frozen=True)
class Earlier:
    """An earlier plan, and the verifier's verdict on it. A trunk counts as a request, as in `as_carriers`."""

    plan: EarlierPlan = field(default_factory=EarlierPlan)
    live: Mapping[str, Assignment] = field(default_factory=dict)  # With today's figures.
    displaced: Mapping[str, str] = field(default_factory=dict)  # Why each may not stay where it was.
    # Where the displaced and the released were, and any protection that is no longer asked for.
    vacated: Mapping[str, Sequence[Place]] = field(default_factory=dict)
    trunks: Mapping[str, Trunk] = field(default_factory=dict)  # Those of `live` that are trunks.
    clients: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # The trunks of each live client.


def earlier_of(scenario: Scenario, start: Plan) -> Earlier:
    """Raises InputError if the plan is of another network, or contradicts itself."""
    if isinstance(start, Plan) and is_groomed(scenario, start):
        return _with_trunks(scenario, start)
    plan = read_earlier(scenario, start)
    case = Case(after_moves(scenario, plan.made), replace(start, mode=NON_CONTIGUOUS))
    judged = {name: _today(case, case.requests[name], paths) for name, paths in plan.lightpaths.items()}
    live = {name: given for name, (given, fault) in judged.items() if not fault}
    displaced = {name: fault for name, (_, fault) in judged.items() if fault}
    displaced |= _crowded_out(case, live)
    # Of two that may not be together any more, the first stays.
    order = {name: at for at, name in enumerate(live)}
    for one, other, what in sorted(undiverse(case, live.values()), key=lambda pair: order[pair[0]]):
        if one not in displaced:
            displaced.setdefault(other, f"it and {quoted(one)} are in {what}")
    live = {name: given for name, given in live.items() if name not in displaced}
    gone = {*plan.released, *displaced}
    vacated = {given.id: given.places for given in plan.served if given.id in gone}
    for given in (
        each for each in plan.served if each.id in live and not case.requests[each.id].is_protected
    ):
        if dark := [path.place for path in given.in_role(PROTECTION)]:
            vacated[given.id] = dark
    return Earlier(plan, live, displaced, vacated)


def _with_trunks(scenario: Scenario, start: Plan) -> Earlier:
    """The carriers are judged first, and then the clients on the trunks that stay. Any other trunk is released."""
    carriers = earlier_carriers(scenario, start)
    earlier, requests = earlier_of(carriers.scenario, carriers.plan), {each.id for each in scenario.requests}
    trunks = {
        name: as_trunk(given, carriers.trunks[name])
        for name, given in earlier.live.items()
        if name not in requests
    }
    ungroomed = tuple(given for name, given in earlier.live.items() if name in requests)
    lit = replace(start, assignments=ungroomed, trunks=tuple(trunks.values()))
    clients, displaced = judged_clients(scenario, lit, carriers.chains)
    left = (
        *(name for name in carriers.chains if name not in requests),
        *(name for name in carriers.trunks if name not in trunks),
    )
    plan = replace(earlier.plan, released=tuple(dict.fromkeys((*earlier.plan.released, *left))))
    return replace(
        earlier, plan=plan, displaced={**earlier.displaced, **displaced}, trunks=trunks, clients=clients
    )


def _today(case: Case, request: Request, paths: Sequence[LitPath]) -> tuple[Assignment, str]:
    """The assignment as it stands in today's scenario, and the first rule that it breaks there.

    If the plan names no mode, it gets the most efficient one that breaks none. If the request has gained protection,
    it is marked as lacking that.
    """
    route, links = end_to_end([path for path in paths if path.role == WORKING])
    lightpaths = tuple(paths) if len(paths) > 1 else ()
    today = Assignment(id=request.id, route=route, links=links, blocks=paths[0].blocks, lightpaths=lightpaths)
    if request.is_protected and not today.in_role(PROTECTION):
        today = replace(today, reason=LEFT_UNPROTECTED, change=KEPT)
    modes = [paths[0].transceiver_mode]
    if request.max_gbps and not modes[0] and not lightpaths:
        modes = [mode.name for mode in sorted(case.scenario.modes, key=lambda mode: -mode.gbps / mode.slots)]
    tries = [restated(case.scenario, request, replace(today, transceiver_mode=mode)) for mode in modes]
    judged = [(each, next(faults_of(Served(case, request, each)), "")) for each in tries]
    return min(judged, key=lambda pair: bool(pair[1]))


def _crowded_out(case: Case, live: Mapping[str, Assignment]) -> dict[str, str]:
    """Those that meet reserved spectrum, or are closer to an earlier one than today's guard allows."""
    scenario, sharing = case.scenario, Sharing(case, live.values())
    numbers, holds, blocks = scenario.network.link_number, scenario.holds, every_block(live.values())
    ranges = [([numbers[name] for name in each.links], each.first_slot, each.slots) for each in blocks]
    pairs = overlapping([*ranges, *(hold[1:] for hold in holds)], scenario.guard_slots) if blocks else ()
    crowded: dict[str, str] = {}
    for one, other in sorted({(min(pair), max(pair)) for pair in pairs}, key=lambda pair: -pair[1]):
        if one >= len(blocks) or blocks[one].id in crowded:
            continue
        if other >= len(blocks):
            name = holds[other - len(blocks)].row.id
            crowded[blocks[one].id] = "it meets reserved spectrum" + (f" {quoted(name)}" if name else "")
        elif blocks[other].id not in crowded and not sharing.allows(
            *((blocks[at].id, blocks[at].links) for at in (one, other))
        ):
            both_protect = blocks[one].protects and blocks[other].protects
            fault = (
                "its protection may not share slots or guards with that of"
                if both_protect
                else "it leaves less than the guard to"
            )
            crowded[blocks[other].id] = f"{fault} {quoted(blocks[one].id)}"
    return crowded
