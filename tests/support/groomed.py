"""Groomed plans that are laid out by hand, so that a test does not depend on the planner's choice of trunks."""

from dataclasses import replace
from itertools import pairwise

from spectrum_planner import Link, Mode, Plan, Request, Scenario, check
from spectrum_planner.model.places import LitPath, block_on
from spectrum_planner.model.plan import Assignment, Trunk
from spectrum_planner.verify.restating import restated, with_clients_restated
from spectrum_planner.verify.rules.profit import spent_on_trunks


def client(name, ends, gbps=10, profit=1, **rules):
    return Request(name, *ends, gbps=gbps, profit=profit, **rules)


def ring(*requests, slots=4, sites="ABCD", **settings):
    """Links of 100 km, and a mode of 100 Gb/s in 2 slots that costs 5. B can switch."""
    keys = {
        "sites": [{"name": name, "switch": name == "B"} for name in sites],
        "links": [
            Link(one, other, km=100, id=one + other) for one, other in zip(sites, sites[1:] + sites[0])
        ],
        "modes": [Mode("100G", gbps=100, slots=2, reach_km=1000, cost=5)],
        "groom": True,
        "switch_cost": 0.1,
    }
    return Scenario(slots=slots, requests=requests, **keys | settings)


def laid_out(scenario, carriers, chains):
    """`carriers` gives each trunk or ungroomed request its route and first slot, and then those of any protection."""
    requests, lit = {each.id: each for each in scenario.requests}, {}
    for name, places in carriers.items():
        request = requests.get(name) or Request(name, "", "", max_gbps=100)
        paths = [
            _lightpath(scenario, role, *place)
            for role, place in zip(("working", "protection"), _pairs(places))
        ]
        parts = {key: getattr(paths[0], key) for key in ("route", "links", "blocks", "transceiver_mode")}
        given = (Assignment if name in requests else Trunk)(id=name, **parts)
        if len(paths) > 1:
            given = replace(
                given, lightpaths=tuple(paths), **({} if name in requests else {"protection": "1+1"})
            )
        given = restated(scenario, request, given)
        lit[name] = given if name in requests else replace(given, profit=0)
    assignments = tuple(
        lit.pop(name, None)
        or Assignment(
            id=name,
            trunks=tuple(chains.get(name, "").split()),
            reason=None if name in chains else "no-spectrum",
        )
        for name in requests
    )
    claims = {"objective": "profit", "algorithm": "edited", "profit": 0, "bound": 1e6, "optimal": False}
    plan = Plan(
        scenario=scenario.name,
        mode="contiguous",
        seconds=0,
        assignments=assignments,
        trunks=tuple(lit.values()),
        **claims,
    )
    plan = with_clients_restated(scenario, plan)
    plan = replace(
        plan, profit=sum(each.profit for each in plan.assignments) - spent_on_trunks(scenario, plan.trunks)
    )
    assert check(scenario, plan) == []
    return plan


def switched(*further, **settings):
    """Two trunks that meet at B. "ac" rides both, and "own" has a carrier of its own."""
    scenario = ring(
        client("ab", "AB", 60),
        client("ac", "AC", 40),
        client("cb", "CB", 30),
        client("own", "CD", 100, groom=False),
        *further,
        **settings,
    )
    carriers = {"T1": ("AB", 0), "T2": ("BC", 0), "own": ("CD", 0)}
    return scenario, laid_out(scenario, carriers, {"ab": "T1", "ac": "T1 T2", "cb": "T2"})


def _pairs(items):
    return zip(items[::2], items[1::2])


def _lightpath(scenario, role, route, first_slot):
    links = tuple(scenario.links[scenario.network.links_between(*hop)[0]].id for hop in pairwise(route))
    blocks = (block_on(scenario.grid, first_slot, 2),)
    return LitPath(role=role, route=tuple(route), links=links, blocks=blocks, transceiver_mode="100G")
