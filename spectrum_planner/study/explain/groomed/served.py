"""Why a served client rides its trunks, and what a trunk is there for."""

from collections.abc import Iterator

from spectrum_planner.findings.explanation import SERVED, Explanation
from spectrum_planner.findings.trunks import on_one_carrier, switching_cost
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.model.trunks import TrunkLoad
from spectrum_planner.planning.finishing.money import outlay
from spectrum_planner.report.trunk_words import load_in_words
from spectrum_planner.study.explain.groomed.carriers import Groomed
from spectrum_planner.study.explain.groomed.spare_room import chain_in_words
from spectrum_planner.study.explain.phrases import named, route_in_words, service_in_words
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.rules.clients import client_faults
from spectrum_planner.words import amount, quoted


def of_a_client(groomed: Groomed) -> Explanation:
    request, client = groomed.requests[groomed.name], groomed.given[groomed.name]
    loads = [groomed.loads[name] for name in client.trunks]
    asks = f"{amount(request.max_gbps or 0)} Gb/s from {quoted(request.source)} to {quoted(request.target)}"
    rides = "is live, and stays on" if groomed.is_live(client.id) else "rides"
    sentences = (
        f"{quoted(client.id)} asks for {asks}. It {rides} {chain_in_words(groomed, client)}.",
        *(f"{quoted(load.trunk.id)} carries {load_in_words(load)}." for load in loads),
        *(_why_it_changes(groomed, request) if len(loads) > 1 else ()),
        *_against_the_shortest(groomed, request, client),
        *_against_its_own_carrier(groomed, request, client),
    )
    paths = tuple(path for load in loads for path in load.trunk.paths)
    return Explanation(id=client.id, status=SERVED, reason=None, sentences=sentences, lightpaths=paths)


def of_a_trunk(groomed: Groomed) -> Explanation:
    load = groomed.loads[groomed.name]
    trunk, request = load.trunk, groomed.situation.request
    clients = f": {named(each.id for each in load.clients)}" if load.clients else ""
    sentences = [
        f"{quoted(trunk.id)} is a trunk of {service_in_words(groomed.scenario, request, trunk)}.",
        f"It carries {load_in_words(load)}{clients}.",
        *["It is live, so it keeps its route and its mode."] * groomed.is_live(trunk.id),
    ]
    if changing := [each.id for each in load.clients if len(each.trunks) > 1]:
        sentences.append(f"Further trunks carry {named(changing)} for part of the way.")
    if cost := _cost(groomed, load):
        sentences.append(f"Its transceivers cost {amount(cost)}.")
    return Explanation(
        id=trunk.id, status=SERVED, reason=None, sentences=tuple(sentences), lightpaths=trunk.paths
    )


def _why_it_changes(groomed: Groomed, request: Request) -> Iterator[str]:
    ends = {request.source, request.target}
    direct = [load for load in groomed.loads.values() if {load.trunk.route[0], load.trunk.route[-1]} == ends]
    with_room = [load.trunk.id for load in direct if load.spare >= (request.max_gbps or 0)]
    if not direct:
        yield "No trunk joins its two ends."
    elif not with_room:
        yield f"Its two ends are joined by {named(load.trunk.id for load in direct)}, with no room for it."
    else:
        case = Case(groomed.scenario, groomed.plan)
        tries = (Served(case, request, Assignment(id=request.id, trunks=(name,))) for name in with_room)
        fault, name = min((next(client_faults(each), ""), each.given.trunks[0]) for each in tries)
        yield f"{quoted(name)} joins its two ends and has room" + f", but then {fault}" * bool(fault) + "."


def _against_the_shortest(groomed: Groomed, request: Request, client: Assignment) -> Iterator[str]:
    occupancy = groomed.situation.occupancy
    graph = occupancy.context.finder.graph
    for shortest in occupancy.context.allowed.shortest(request):
        own, least = (
            graph.sums_along(each)[graph.measure] for each in (occupancy.route(client.links), shortest)
        )
        if round(own - least, 6) > 0:
            yield f"Its shortest allowed route is {route_in_words(groomed.scenario, request.source, shortest)}."
        elif groomed.scenario.network.has_loops:
            yield "No route that it may take is shorter."


def _against_its_own_carrier(groomed: Groomed, request: Request, client: Assignment) -> Iterator[str]:
    scenario, context = groomed.scenario, groomed.situation.occupancy.context
    modes = context.modes.usable(on_one_carrier(scenario, request))
    routes = context.allowed.route_set(request)
    reaching = [
        scenario.modes[each]
        for each in modes
        if context.finder.shortest(context.modes.narrowed(routes, each))
    ]
    loads = (groomed.loads[name] for name in client.trunks)
    share = sum(_cost(groomed, load) * (client.gbps or 0) / load.gbps for load in loads)
    switching = switching_cost(scenario, [client])
    if share or switching:
        changes = f", and changing them costs {amount(switching)}" * bool(switching)
        yield f"By its rate, its share of the cost of its trunks is {amount(share)}{changes}."
    if not reaching:
        yield "No mode that is large enough reaches from end to end."
    elif share and (alone := 2 * request.equipped_routes * min(mode.cost for mode in reaching)):
        yield f"One carrier of its own from end to end would cost at least {amount(alone)}."


def _cost(groomed: Groomed, load: TrunkLoad) -> float:
    request = groomed.situation.occupancy.requests[load.trunk.id]
    return float(outlay(groomed.scenario, request, load.trunk.paths))
