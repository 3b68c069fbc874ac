"""The cost of groomed plans beside their bounds and plainer plans, and the time and memory of a large one."""

import random
import statistics
import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import networkx as nx

from benchmarks.common import header, row, scenarios_in, timed
from benchmarks.generate import UNSEEN_SEED, geographic_graph
from spectrum_planner import Mode, Plan, RequiredNotServed, Scenario, save, solve

_MODES = [
    Mode("100G", 100, 3, 9_000, cost=30),
    Mode("300G", 300, 5, 2_500, cost=60),
    Mode("400G", 400, 6, 1_200, cost=65),
    Mode("800G", 800, 10, 500, cost=100),
]
_ETHERNET, _MIXED = (10, 10, 10, 10, 10, 100), (2.5, 10, 10, 25, 40, 100)
_SMALL = 10  # Scenarios of five sites.


def clients_on_mesh(
    seed: int, sites: int, clients: int, switches: int, rates: tuple[float, ...] = _ETHERNET
) -> Scenario:
    """Sites of unequal size trade in step with both sizes. Those with the most links switch. The band has room."""
    rng, graph = random.Random(seed), nx.relabel_nodes(geographic_graph(seed, sites), lambda site: f"S{site}")
    names, sizes = list(graph), [rng.lognormvariate(0, 0.7) for _ in graph]
    hubs = sorted(names, key=graph.degree, reverse=True)[:switches]
    requests: list[dict[str, object]] = []
    while len(requests) < clients:
        source, target = rng.choices(names, sizes, k=2)
        requests += [{"source": source, "target": target, "gbps": rng.choice(rates)}] * (source != target)
    return Scenario(
        links=graph,
        sites=[{"name": name, "switch": name in hubs} for name in names],
        modes=_MODES,
        requests=requests,
        slots=max(384, clients // 5),
        groom=True,
        switch_cost=0.08,
    )


def run(arguments: Namespace) -> None:
    seconds, seeds = arguments.time_limit or 10, range(arguments.seeds)
    scenarios = scenarios_in(arguments.folder) if arguments.folder else _usual()
    header("Least cost", "Clients", "Ungroomed", "End to end", "Groomed", "Bound", "Gap")
    for name, scenario in scenarios.items():
        unswitched = scenario.replace(sites=[replace(site, switch=False) for site in scenario.sites])
        plans = [solve(scenario, objective="cost", time_limit=seconds, seed=seed) for seed in seeds]
        cost, bound = (
            statistics.median(getattr(plan, key) for plan in plans) for key in ("cost", "cost_bound")
        )
        plainer = (_cost(each, seconds) for each in (scenario.replace(groom=False, slots=8_000), unswitched))
        row(
            name, len(scenario.requests), *plainer, f"{cost:,.0f}", f"{bound:,.0f}", f"{1 - bound / cost:.1%}"
        )
    if not arguments.folder:
        _crowded(seconds)
        _small()
        _large()


def _usual() -> dict[str, Scenario]:
    return {
        "12 sites, all switch": clients_on_mesh(UNSEEN_SEED, 12, 300, 12),
        "30 sites, 6 switch": clients_on_mesh(UNSEEN_SEED + 1, 30, 1_000, 6),
        "30 sites, 10 switch, mixed rates": clients_on_mesh(UNSEEN_SEED + 2, 30, 1_000, 10, _MIXED),
        "50 sites, 15 switch": clients_on_mesh(UNSEEN_SEED + 3, 50, 3_000, 15).replace(slots=1_500),
    }


def _cost(scenario: Scenario, seconds: float) -> str:
    try:
        return f"{solve(scenario, objective='cost', time_limit=seconds).cost:,.0f}"
    except RequiredNotServed:
        return "does not fit"


def _crowded(seconds: float) -> None:
    print()
    header("Most profit in a narrow band", "Slots", "Served", "Profit", "Bound", "Gap")
    for name, scenario in _usual().items():
        paying = [replace(each, profit=2) for each in scenario.requests]
        plan = solve(
            scenario.replace(requests=paying, slots=(slots := len(paying) // 25)), time_limit=seconds
        )
        row(name, slots, _served(plan), f"{plan.profit:,.0f}", f"{plan.bound:,.0f}", f"{plan.gap:.1%}")


def _served(plan: Plan) -> str:
    return f"{plan.served:,} of {len(plan.assignments):,}"


def _small() -> None:
    seeds = range(UNSEEN_SEED, UNSEEN_SEED + _SMALL)
    plans = [solve(clients_on_mesh(seed, 5, 30, 3, _MIXED), objective="cost") for seed in seeds]
    proved, slowest = sum(plan.optimal for plan in plans), max(plan.seconds for plan in plans)
    print(f"\n5 sites, 30 clients: {proved} of {_SMALL} proved optimal, in at most {slowest:.1f} s.\n")


def _large() -> None:
    header("100 sites, no time limit", "Clients", "Trunks", "Gap", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for switches in (20, 100):
            save(
                scenario := clients_on_mesh(UNSEEN_SEED, 100, 20_000, switches),
                path := Path(folder, "s.json"),
            )
            ran = timed("plan", path, "--json", "--objective", "cost")
            sizes = f"{len(scenario.requests):,}", f"{len(ran.json['trunks']):,}"
            row(
                f"{switches} switch",
                *sizes,
                f"{ran.json['gap']:.1%}",
                f"{ran.seconds:.1f}",
                f"{ran.megabytes:.0f}",
            )
