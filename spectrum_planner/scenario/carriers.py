"""A groomed plan seen as its carriers: each trunk is an ordinary request, and the clients are gone.

Whatever deals in spectrum, such as a map, a failure or an export, can then treat it as any other plan.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import count

from spectrum_planner.model.places import NEW, WORKING
from spectrum_planner.model.plan import Assignment, Plan, Trunk
from spectrum_planner.model.rows import BY_LINK, SHARED, UNPROTECTED, Mode, Request, TrunkRequest
from spectrum_planner.scenario.scenario import Scenario, with_parts


def is_groomed(scenario: Scenario, plan: Plan | None = None) -> bool:
    """Whether the scenario has clients, or the plan has trunks."""
    return bool(plan and plan.trunks) or any(map(scenario.is_client, scenario.requests))


def as_carriers(scenario: Scenario, plan: Plan) -> tuple[Scenario, Plan]:
    """The ungroomed requests and then the trunks, with a plan for them. Without grooming, both are unchanged.

    A trunk is pinned to its links, since its clients' rules hold for those. It earns what its clients do, each
    shared evenly among its trunks, to three decimals for each Gb/s. The plan is valid if the groomed one is, but
    it has no cost of switching, and claims nothing.
    """
    if not is_groomed(scenario, plan):
        return scenario, plan
    modes, riders = {mode.name: mode for mode in scenario.modes}, clients_by_trunk(scenario, plan)
    legs = {given.id: len(given.trunks) for given in plan.assignments}
    new = {given.id for given in plan.assignments if given.change == NEW}
    clients = {each.id for each in scenario.requests if scenario.is_client(each)}
    requests = [each for each in scenario.requests if each.id not in clients]
    assignments = [given for given in plan.assignments if given.id not in clients]
    for trunk in plan.trunks:
        # A plan from elsewhere may name a mode that there is not. The verifier then says so.
        mode = modes.get(trunk.transceiver_mode or "") or Mode("", trunk.gbps or 1, 1)
        income = math.fsum(each.profit * (each.max_gbps or 0) / legs[each.id] for each in riders[trunk.id])
        live = [each for each in riders[trunk.id] if each.id not in new]
        request = replace(request_of(trunk, mode, live), profit=round(income / mode.gbps, 3))
        equipped = trunk.in_role(WORKING) if trunk.protection == SHARED else trunk.paths
        profit = round(request.profit * mode.gbps - 2 * len(equipped) * mode.cost, 9)
        requests.append(request)
        assignments.append(replace(as_assignment(trunk), profit=profit, gbps=trunk.gbps or mode.gbps))
    carriers = replace(plan, assignments=tuple(assignments), trunks=())
    return with_requests(scenario, requests), _without_claims(scenario, carriers, plan)


def with_requests(scenario: Scenario, carriers: Sequence[Request]) -> Scenario:
    """The scenario with these requests, none of which is groomed."""
    return with_parts(scenario, requests=tuple(carriers), groom=False)


def request_of(trunk: Trunk, mode: Mode, clients: Sequence[Request] = ()) -> TrunkRequest:
    """What a trunk asks of the spectrum. It may not be moved if one of its live `clients` may not."""
    source, target = (trunk.route[0], trunk.route[-1]) if trunk.route else ("", "")
    return TrunkRequest(
        trunk.id,
        source,
        target,
        min_gbps=mode.gbps,
        max_gbps=mode.gbps,
        modes=(mode.name,),
        links=trunk.links,
        protection=trunk.protection,
        disjoint=trunk.disjoint,
        locked=any(each.locked for each in clients),
    )


def clients_by_trunk(scenario: Scenario, plan: Plan) -> Mapping[str, list[Request]]:
    """The clients that ride each trunk, by its id. An empty trunk has an empty list."""
    requests, riders = {request.id: request for request in scenario.requests}, defaultdict(list)
    for given in (each for each in plan.assignments if each.id in requests):
        for name in given.trunks:
            riders[name].append(requests[given.id])
    return riders


def as_assignment(trunk: Trunk) -> Assignment:
    return Assignment(**{field.name: getattr(trunk, field.name) for field in fields(Assignment)})


def as_trunk(given: Assignment, request: Request | Trunk) -> Trunk:
    """The trunk that has this place in the spectrum, and the protection of this request."""
    parts = {field.name: getattr(given, field.name) for field in fields(Assignment) if field.name != "profit"}
    return Trunk(
        **parts,
        protection=request.protection,
        disjoint=BY_LINK if request.protection == UNPROTECTED else request.disjoint,
    )


def ids_of(scenario: Scenario) -> set[str]:
    """Those that a trunk may not have."""
    return {each.id for each in scenario.requests} | {each.id for each in scenario.reserved if each.id}


def trunk_ids(taken: Container[str]) -> Iterator[str]:
    """T1, T2 and so on, without those that are taken."""
    return (name for number in count(1) if (name := f"T{number}") not in taken)


def _without_claims(scenario: Scenario, carriers: Plan, groomed: Plan) -> Plan:
    """The carriers' plan with its own totals, and with bounds that say nothing."""
    rates = {request.id: request.max_gbps or 0 for request in scenario.requests}
    switched = math.fsum(rates.get(each.id, 0) * len(each.trunks[1:]) for each in groomed.assignments)
    bought = math.fsum(each.cost for each in scenario.upgrades if each.id in (groomed.upgrades or ()))
    profit = round(math.fsum(given.profit for given in carriers.assignments) - bought, 9)
    cost = None if groomed.cost is None else round(groomed.cost - switched * scenario.switch_cost, 9)
    return replace(
        carriers,
        profit=profit,
        bound=max(profit, groomed.bound),
        cost=cost,
        cost_bound=None if groomed.cost_bound is None else 0,
        optimal=False,
    )
