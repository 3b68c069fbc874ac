"""Plans on a live network: what moves buy, and how long a few new orders take among many channels."""

import random
from argparse import Namespace
from dataclasses import replace

import networkx as nx

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, geographic_graph, on_graph, ragged, unpinned
from spectrum_planner import solve


def run(arguments: Namespace) -> None:
    seconds = arguments.time_limit or 10
    generated = {
        "Line of 13 sites": ragged(UNSEEN_SEED, nx.path_graph(13), 190, 80),
        "Mesh of 37 sites": ragged(UNSEEN_SEED, geographic_graph(UNSEEN_SEED, 37, 3.1), 620, 150),
    }
    generated["The same mesh, on any route"] = unpinned(generated["Mesh of 37 sites"])
    header("Scenario", "Live", "Orders", "Moves allowed", "Made", "Profit", "Bound", "Gap")
    for name, scenario in (scenarios_in(arguments.folder) if arguments.folder else generated).items():
        for moves in (0, 10, 30) if any(each.movable for each in scenario.reserved) else (0,):
            plan = solve(scenario, max_moves=moves, time_limit=seconds)
            figures = f"{plan.profit:,}", f"{plan.bound:,}", f"{plan.gap:.2%}"
            row(name, len(scenario.reserved), len(scenario.requests), moves, len(plan.moves), *figures)
    print()
    _few_orders()


def _few_orders() -> None:
    def size(rng: random.Random) -> dict[str, int]:
        return {"slots": rng.choice((3, 4, 6))}

    asked = on_graph(UNSEEN_SEED, geographic_graph(UNSEEN_SEED, 70, 4), size, 16_000).replace(slots=1536)
    first = solve(asked, algorithm="first-fit")
    pairs = list(zip(asked.requests, first.assignments))
    live = [pair for pair in pairs if pair[1].blocks][:5_000]
    start = replace(first, assignments=tuple(given for _, given in live))
    # First fit turned these away, so their shortest routes are full.
    orders = [request for request, given in pairs if not given.blocks][:20]
    scenario = asked.replace(requests=[*(request for request, _ in live), *orders])
    header("Live requests", "Orders", "Moves allowed", "Served", "Gap", "Seconds of solving")
    for moves in (0, 10):
        plan = solve(scenario, start=start, max_moves=moves)
        row(
            f"{len(live):,}",
            len(orders),
            moves,
            plan.served - len(live),
            f"{plan.gap:.2%}",
            f"{plan.seconds:.1f}",
        )
