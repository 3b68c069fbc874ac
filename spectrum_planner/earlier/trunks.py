"""An earlier groomed plan as its carriers, and the trunks that each of its clients rode."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from spectrum_planner.earlier.reading import with_todays_ids
from spectrum_planner.model.places import PROTECTION
from spectrum_planner.model.plan import Assignment, Plan, Trunk
from spectrum_planner.model.rows import ONE_PLUS_ONE, UNPROTECTED, Request
from spectrum_planner.scenario.carriers import (
    as_assignment,
    as_trunk,
    ids_of,
    request_of,
    trunk_ids,
    with_requests,
)
from spectrum_planner.scenario.scenario import Scenario


class EarlierCarriers(NamedTuple):
    # Today's ungroomed requests, and the earlier trunks whose ends and mode it still has, free to take any links.
    scenario: Scenario
    plan: Plan  # The earlier plan's carriers.
    trunks: Mapping[str, Trunk]
    chains: Mapping[str, tuple[str, ...]]  # By today's id of each client, also of one that has left.


def earlier_carriers(scenario: Scenario, start: Plan) -> EarlierCarriers:
    """A request that had a carrier of its own, and is groomed today, leaves that carrier as a trunk."""
    clients = {each.id: each for each in scenario.requests if scenario.is_client(each)}
    served = with_todays_ids(scenario, [given for given in start.assignments if given.is_served])
    taken = ids_of(scenario).union(given.id for given in served)
    fresh = trunk_ids(taken | {trunk.id for trunk in start.trunks})
    renamed = {trunk.id: next(fresh) for trunk in start.trunks if trunk.id in taken}
    trunks = [replace(trunk, id=renamed.get(trunk.id, trunk.id)) for trunk in start.trunks]
    chains = {
        each.id: tuple(renamed.get(name, name) for name in each.trunks) for each in served if each.trunks
    }
    for given in (each for each in served if each.blocks and each.id in clients):
        trunks.append(_own_carrier(scenario, replace(given, id=next(fresh)), clients[given.id]))
        chains[given.id] = (trunks[-1].id,)
    ungroomed = [given for given in served if given.id not in chains]
    plan = replace(start, assignments=(*ungroomed, *map(as_assignment, trunks)), trunks=())
    requests = [each for each in scenario.requests if each.id not in clients]
    requests += _trunk_requests(
        scenario, trunks, {clients[name]: chains[name] for name in chains if name in clients}
    )
    return EarlierCarriers(
        with_requests(scenario, requests), plan, {each.id: each for each in trunks}, chains
    )


def _own_carrier(scenario: Scenario, given: Assignment, client: Request) -> Trunk:
    """It keeps the protection that it has, whatever its client asks for today."""
    has_protection = bool(given.in_role(PROTECTION))
    protection = (
        UNPROTECTED if not has_protection else client.protection if client.is_protected else ONE_PLUS_ONE
    )
    if given.transceiver_mode is None:  # An export from a management system may name none.
        fitting = (
            mode
            for mode in scenario.modes
            if mode.slots == given.slots and mode.gbps >= (client.max_gbps or 0)
        )
        mode = min(fitting, key=lambda each: each.gbps, default=None)
        given = replace(given, transceiver_mode=mode.name if mode else None)
    return as_trunk(given, replace(client, protection=protection))


def _trunk_requests(
    scenario: Scenario, trunks: list[Trunk], chains: Mapping[Request, tuple[str, ...]]
) -> list[Request]:
    modes, riders, requests = {mode.name: mode for mode in scenario.modes}, defaultdict(list), list[Request]()
    for client, chain in chains.items():
        for name in chain:
            riders[name].append(client)
    for trunk in trunks:
        mode = modes.get(trunk.transceiver_mode or "")
        ends = [scenario.network.find_site(site) for site in (*trunk.route[:1], *trunk.route[-1:])]
        is_whole = bool(trunk.in_role(PROTECTION)) == (trunk.protection != UNPROTECTED)
        is_one_carrier = mode and all(path.slots == mode.slots for path in trunk.paths)
        if mode and ends and ends[0] and ends[1] and is_whole and is_one_carrier:
            request = request_of(trunk, mode, riders[trunk.id])
            requests.append(replace(request, source=ends[0], target=ends[1], links=None))
    return requests
