"""How long `explain` takes on meshes of 1,000 requests, and how often it finds and proves a remedy."""

import random
import statistics
import time
from argparse import Namespace
from collections import Counter
from dataclasses import replace

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, geographic_graph, mesh, ragged
from spectrum_planner import Scenario, explain, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.study.explain.explainer import KINDS

_ASKED = 20
_MODES = [
    {"name": "100G", "gbps": 100, "slots": 3, "reach_km": 4000},
    {"name": "200G", "gbps": 200, "slots": 4, "reach_km": 2000},
    {"name": "400G", "gbps": 400, "slots": 6, "reach_km": 900},
]


def run(arguments: Namespace) -> None:
    header(
        "Scenario", "Asked", "Median seconds", "Most seconds", *(f"`{kind}`" for kind in KINDS), "Undecided"
    )
    for name, scenario in (scenarios_in(arguments.folder) if arguments.folder else generated()).items():
        plan = solve(scenario, time_limit=arguments.time_limit or 10)
        losses = Findings(scenario, plan).losses
        asked = random.Random(UNSEEN_SEED).sample(losses, min(_ASKED, len(losses)))
        seconds, found, proved, undecided = [], Counter(), Counter(), 0
        for loss in asked:
            began = time.process_time()
            explanation = explain(scenario, plan, loss.request.id)
            seconds.append(time.process_time() - began)
            remedies, undecided = explanation.remedies, undecided + bool(explanation.undecided)
            found.update(each.kind for each in remedies)
            proved.update(each.kind for each in remedies if each.proved)
        times = f"{statistics.median(seconds or [0]):.1f}", f"{max(seconds, default=0):.1f}"
        row(name, len(asked), *times, *(f"{found[kind]} ({proved[kind]})" for kind in KINDS), undecided)


def generated() -> dict[str, Scenario]:
    def rate(rng: random.Random) -> dict[str, int]:
        return {"gbps": rng.choice((100, 200, 400, 400, 800))}

    plain, rng = mesh(UNSEEN_SEED, count=1_000), random.Random(UNSEEN_SEED)
    protected = [
        replace(each, protection="1+1", profit=2 * each.profit) if at % 3 == 0 else each
        for at, each in enumerate(plain.requests)
    ]
    in_gbps = [
        {"source": each.source, "target": each.target, "profit": each.profit, **rate(rng)}
        | ({"max_hops": 8} if at % 4 == 0 else {})
        for at, each in enumerate(plain.requests)
    ]
    return {
        "In slots": plain,
        "A third protected": plain.replace(requests=protected),
        "In Gb/s, with reach": plain.replace(requests=in_gbps, modes=_MODES),
        "850 live channels, 150 orders": ragged(
            UNSEEN_SEED, geographic_graph(UNSEEN_SEED, 70, 3.1), 850, 150
        ),
    }
