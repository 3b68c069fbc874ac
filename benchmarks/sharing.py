"""Shared protection beside 1+1 on the same requests: the least spectrum, and the most profit in a crowded band."""

import random
from argparse import Namespace
from dataclasses import replace

import networkx as nx

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, on_graph
from spectrum_planner import Scenario, solve

_SIZES = ((30, 250), (40, 400), (60, 500))  # Sites and requests.


def run(arguments: Namespace) -> None:
    seconds = arguments.time_limit or 10
    usual = {f"{sites} sites": _mesh(UNSEEN_SEED + sites, sites, count) for sites, count in _SIZES}
    scenarios, narrowest = scenarios_in(arguments.folder) if arguments.folder else usual, {}
    header("Least spectrum", "Requests", "1+1", "Bound", "Gap", "Shared", "Bound", "Gap", "Saved")
    for name, scenario in scenarios.items():
        dedicated, shared = (
            solve(each, objective="spectrum", time_limit=seconds) for each in _both(scenario)
        )
        slots = [(plan.slots_used or 0, plan.slots_bound or 1) for plan in (dedicated, shared)]
        figures = (figure for used, bound in slots for figure in (used, bound, f"{used / bound - 1:.1%}"))
        row(name, len(scenario.requests), *figures, f"{1 - slots[1][0] / slots[0][0]:.0%}")
        narrowest[name] = slots[1][0]
    print()
    header("Most profit in half that band", "Slots", "1+1", "Shared", "Bound", "Gap")
    for name, scenario in scenarios.items():
        crowded = scenario.replace(slots=narrowest[name] // 2)
        dedicated, shared = (solve(each, time_limit=seconds) for each in _both(crowded))
        figures = (f"{each:,.0f}" for each in (dedicated.profit, shared.profit, shared.bound))
        row(name, crowded.slots, *figures, f"{shared.gap:.1%}")


def _both(scenario: Scenario) -> list[Scenario]:
    """With 1+1 for each protected request, and with shared protection."""
    return [
        scenario.replace(
            requests=[
                replace(each, protection=kind) if each.is_protected else each for each in scenario.requests
            ]
        )
        for kind in ("1+1", "shared")
    ]


def _mesh(seed: int, sites: int, count: int) -> Scenario:
    """A ring with chords to near sites, in which no two links part the network."""
    rng, graph = random.Random(seed), nx.cycle_graph(sites)
    while nx.edge_connectivity(graph) < 3:
        site = min(graph, key=lambda site: (graph.degree(site), rng.random()))
        graph.add_edge(site, (site + rng.randint(2, sites // 4)) % sites)
    plain = on_graph(seed, graph, lambda rng: {"slots": rng.choice((3, 4, 4, 6, 6, 8))}, count)
    return plain.replace(
        slots=1_400, requests=[replace(each, protection="shared") for each in plain.requests]
    )
