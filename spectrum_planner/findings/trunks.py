"""What grooming does in a plan, and what it could save in one that has none."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import NEW, ROLES
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.model.trunks import TrunkLoad
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.restating import with_clients_restated


class GroomingSaving(NamedTuple):
    requests: list[str]
    carriers: int  # Those of their own that would hold them all.
    transceivers: int
    cost: float


def with_stated_ways(scenario: Scenario, plan: Plan) -> Plan:
    """A plan from elsewhere need not state a client's way and rate, nor a trunk's rate."""
    if all(each.gbps and each.links for each in (*plan.assignments, *plan.trunks) if each.is_served):
        return plan
    rates = {mode.name: mode.gbps for mode in scenario.modes}
    trunks = tuple(replace(each, gbps=rates.get(each.transceiver_mode or "")) for each in plan.trunks)
    return with_clients_restated(scenario, replace(plan, trunks=trunks))


def on_one_carrier(scenario: Scenario, client: Request) -> Request:
    """The client as a request for a trunk of its own. It is never split, so only a large enough mode will do."""
    usable = [mode for mode in scenario.modes if mode.name in (client.modes or (mode.name,))]
    large = tuple(mode.name for mode in usable if mode.gbps >= (client.max_gbps or 0))
    return replace(client, groom=False, modes=large if len(large) < len(usable) else client.modes)


def switching_sites(client: Assignment, loads: Mapping[str, TrunkLoad]) -> list[str]:
    """Where it changes trunks, in order."""
    sites = list(client.route[:1])
    for route in (loads[name].trunk.route for name in client.trunks[:-1]):
        sites.append(route[-1] if route[0] == sites[-1] else route[0])
    return sites[1:]


def switching_cost(scenario: Scenario, clients: Sequence[Assignment]) -> float:
    switched = math.fsum((each.gbps or 0) * len(each.trunks[1:]) for each in clients)
    return round(switched * scenario.switch_cost, 9)


def grooming_saving(scenario: Scenario, pairs: Sequence[tuple[Request, Assignment]]) -> GroomingSaving:
    """What is saved if requests with the same routes, modes and protection share the carriers that they have.

    Every route and block then stays as it is in the plan, so each rule holds, and the saving can really be had.
    """
    modes, alike = {mode.name: mode for mode in scenario.modes}, defaultdict(list)
    for request, given in (pair for pair in pairs if _could_be_groomed(*pair, modes)):
        ways = [_lightpaths(given, 1), *[_lightpaths(given, -1)] * (not scenario.network.has_one_way)]
        alike[request.protection, request.disjoint, min(ways)].append((request, given))
    names, kept, saved = [], 0, list[Mode]()
    for group in alike.values():
        request, given = group[0]
        paths = [path for role in ROLES[: request.equipped_routes] for path in given.in_role(role)]
        rates = [each.gbps or 0 for _, each in group]
        needed = _carriers_for(rates, modes[given.transceiver_mode or ""].gbps)
        if needed < len(group):
            names += [each.id for _, each in group]
            kept += needed
            saved += [modes[path.transceiver_mode or ""] for path in paths] * 2 * (len(group) - needed)
    return GroomingSaving(names, kept, len(saved), round(math.fsum(mode.cost for mode in saved), 9))


def _could_be_groomed(request: Request, given: Assignment, modes: Mapping[str, Mode]) -> bool:
    """It is new, and has one rate on one carrier. A request whose groom is no has had its say."""
    mode = modes.get(given.transceiver_mode or "")
    return (
        mode is not None
        and request.groom is None
        and request.min_gbps == request.max_gbps
        and not request.grid_ghz
        and given.change in (None, NEW)
        and all((path.transceiver_mode, path.slots) == (mode.name, mode.slots) for path in given.paths)
    )


def _lightpaths(given: Assignment, direction: int) -> tuple[object, ...]:
    """Equal for two requests whose lightpaths differ only in their slots."""
    paths = (path for role in ROLES for path in given.in_role(role)[::direction])
    return given.transceiver_mode, *((path.role, path.links[::direction]) for path in paths)


def _carriers_for(rates: Sequence[float], capacity: float) -> int:
    """First fit, the largest first."""
    rooms = [as_fraction(capacity)]
    for rate in map(as_fraction, sorted(rates, reverse=True)):
        at = next((at for at, room in enumerate(rooms) if room >= rate), len(rooms))
        rooms += [as_fraction(capacity)] * (at == len(rooms))
        rooms[at] -= rate
    return len(rooms)
