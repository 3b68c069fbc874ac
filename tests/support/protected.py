"""Small scenarios with protection, diversity and regenerators, and their exact answers over all simple routes."""

import random
import warnings
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise, product

from ortools.sat.python import cp_model

from tests.support import brute_force
from tests.support.scenarios import with_rules

PRICED = [
    {"name": "far", "gbps": 100, "slots": 2, "reach_km": 450, "cost": 3},
    {"name": "near", "gbps": 200, "slots": 1, "reach_km": 250, "cost": 5},
]


def with_protection(seed, count=4, slots=4, sites=5, required=0.0, regenerate=True):
    rng, plain = random.Random(seed), with_rules(seed, count, slots, sites, required)
    fibres = [replace(link, risks=rng.choice((None, None, None, "duct", "bridge"))) for link in plain.links]
    requests = []
    for request in plain.requests:
        if regenerate and rng.random() < 0.5:
            size = {"min_gbps": rng.choice((0, 100, 200)), "max_gbps": rng.choice((200, 250))}
            request = replace(
                request, min_slots=None, max_slots=None, step=1, **size, profit=rng.choice((0.1, 0.2, 0.5))
            )
        requests.append(
            replace(
                request,
                protection=rng.choice(("none", "none", "1+1", "1+1", "optical")),
                disjoint=rng.choice(("link", "link", "node")),
                diverse=f"g{rng.randrange(1 + count // 4)}" if rng.random() < 0.35 else None,
            )
        )
    places = [replace(site, regenerate=regenerate and rng.random() < 0.5) for site in plain.sites]
    modes = [mode | {"cost": mode["cost"] * (seed % 3 > 0)} for mode in PRICED]
    with warnings.catch_warnings(action="ignore"):
        return plain.replace(links=fibres, sites=places, requests=requests, modes=modes)


def sites_on(scenario, request, route):
    return scenario.network.sites_along(
        request.source, [scenario.network.link_number[name] for name in route]
    )


def shared_risks(scenario, request, route, other):
    """What a route may not share with one of the request `other`."""
    risks = {("risk", name) for link in scenario.links if link.id in route for name in link.risks or ()}
    ends = {request.source, request.target} & {other.source, other.target}
    sites = (
        set(sites_on(scenario, request, route)) - ends if "node" in (request.disjoint, other.disjoint) else ()
    )
    return {*risks, *(("link", name) for name in route), *(("site", name) for name in sites)}


def route_sets(scenario, request):
    working = brute_force.routes(scenario, request)
    if request.protection == "none":
        return [(route,) for route in working]
    return [
        (one, other)
        for one, other in product(
            working, brute_force.routes(scenario, replace(request, route=None, links=None, via=None))
        )
        if not shared_risks(scenario, request, one, request) & shared_risks(scenario, request, other, request)
    ]


def _cuts(scenario, request, route):
    """Each way to cut a route at sites that regenerate, as the request and the links of each piece."""
    sites, hubs = (
        sites_on(scenario, request, route),
        {site.name for site in scenario.sites if site.regenerate},
    )
    inner = [
        at
        for at in range(1, len(route))
        if sites[at] in hubs and request.max_gbps and request.protection != "optical"
    ]
    for count in range(len(inner) + 1):
        for stops in combinations(inner, count):
            yield [
                (replace(request, source=sites[a], target=sites[b]), route[a:b])
                for a, b in pairwise((0, *stops, len(route)))
            ]


def _sizes(scenario, piece, route, max_blocks):
    """The possible blocks of one lightpath, by its mode and width."""
    found = defaultdict(list)
    for _, blocks, _, _, mode in brute_force.placements(scenario, piece, max_blocks, [route]):
        found[mode, sum(slots for _, slots in blocks)].append(blocks)
    return found


def _options(scenario, request, max_blocks):
    """(working route, income, cost, the links and the possible blocks of each lightpath)"""
    modes = {mode.name: mode for mode in scenario.modes}
    for routes in route_sets(scenario, request):
        for cuts in product(*(_cuts(scenario, request, route) for route in routes)):
            pieces = [
                (route, _sizes(scenario, piece, route, max_blocks)) for cut in cuts for piece, route in cut
            ]
            for sizes in product(*(its for _, its in pieces)):
                if len(pieces) == len(routes) and len(set(sizes)) > 1:
                    continue
                paths = [(route, its[size]) for (route, its), size in zip(pieces, sizes)]
                if request.protection == "optical":
                    paths = [(routes[0] + routes[1], [each for each in paths[0][1] if each in paths[1][1]])]
                carriers = [(width // modes[mode].slots, modes[mode]) for mode, width in sizes if mode]
                carried = min(
                    [request.max_gbps or sizes[0][1], *(count * mode.gbps for count, mode in carriers)]
                )
                yield (
                    routes[0],
                    request.profit * carried,
                    sum(2 * count * mode.cost for count, mode in carriers),
                    paths,
                )


def exact(scenario, mode="contiguous", objective="profit"):
    """The most profit, the least cost or the fewest slots. None if the required requests cannot be served."""
    model, guard, scale = cp_model.CpModel(), scenario.guard_slots, 1_000
    holders, takers, total, top = (
        defaultdict(list),
        defaultdict(list),
        [],
        model.new_int_var(0, scenario.slots, ""),
    )
    for row in scenario.reserved:
        for slot in range(row.first_slot, row.first_slot + row.slots + guard):
            holders[row.link, slot] = [model.new_constant(1)]
    for request in scenario.requests:
        uses, group = (
            [],
            [
                each
                for each in scenario.requests
                if each != request and set(each.diverse or ()) & set(request.diverse or ())
            ],
        )
        for working, income, cost, paths in _options(
            scenario, request, 1 if mode == "contiguous" else scenario.slots
        ):
            uses.append(used := model.new_bool_var(""))
            total.append(round(scale * (income * (objective == "profit") - cost)) * used)
            for other in group:
                for risk in shared_risks(scenario, request, working, other):
                    takers[frozenset((request.id, other.id)), risk].append(used)
            for route, choices in paths:
                picks = [model.new_bool_var("") for _ in choices]
                model.add(sum(picks) == used)
                for pick, blocks in zip(picks, choices):
                    model.add(top >= sum(blocks[-1]) * pick)
                    for link, (first, slots) in product(route, blocks):
                        for slot in range(first, first + slots + guard):
                            holders[link, slot].append(pick)
        (model.add_exactly_one if request.required or objective != "profit" else model.add_at_most_one)(uses)
    for each in (*holders.values(), *takers.values()):
        model.add(sum(each) <= 1)
    model.maximize(-scale * top if objective == "spectrum" else sum(total))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # On models this small, preparing takes longer than solving.
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    if solver.solve(model) == cp_model.INFEASIBLE:
        return None
    return solver.objective_value / scale * (1 if objective == "profit" else -1)
