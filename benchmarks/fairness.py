"""Seconds for the whole command to home many leaves, and to route many terminals from a hub."""

import random
import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.common import header, row, timed
from benchmarks.generate import UNSEEN_SEED, geographic_graph
from spectrum_planner import Scenario, save


def run(_: Namespace) -> None:
    rng = random.Random(UNSEEN_SEED)
    header("Case", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "leaves.csv")
        for kind, caps in (("no caps", [""]), ("with caps", [1, 2, 4, 8, 16, 32])):
            # Each leaf reaches a few neighbouring hubs, and some regions are more crowded than others.
            reach = (
                [int(rng.triangular(0, 200, 40)), *rng.sample(range(1, 6), rng.randint(0, 3))]
                for _ in range(10_000)
            )
            hubs = ("|".join(f"H{(first + step) % 200}" for step in (0, *steps)) for first, *steps in reach)
            path.write_text(
                "id,hubs,max_slots\n"
                + "".join(f"{at},{each},{rng.choice(caps)}\n" for at, each in enumerate(hubs))
            )
            row(
                f"`home`, 10,000 leaves on 200 hubs, {kind}",
                f"{timed('home', path, '--capacity', 384, '--json').seconds:.1f}",
            )
        graph = geographic_graph(UNSEEN_SEED, 200)
        hub = max(graph, key=graph.degree)
        terminals = rng.choices([site for site in graph if site != hub], k=1_000)
        requests = [{"source": hub, "target": site, "max_slots": 384} for site in terminals]
        save(Scenario(links=graph, requests=requests), path := Path(folder, "hub.json"))
        seconds = timed("plan", path, "--algorithm", "fair-hub", "--json").seconds
        row("`plan --algorithm fair-hub`, 1,000 terminals on 200 sites", f"{seconds:.1f}")
