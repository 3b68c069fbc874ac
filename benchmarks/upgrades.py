"""The least cost of upgrades that carry every request."""

from argparse import Namespace

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, outgrown_mesh
from spectrum_planner import solve

_SIZES = ((20, 600), (30, 700), (45, 800))  # Sites and requests.


def run(arguments: Namespace) -> None:
    usual = {f"{sites} sites": outgrown_mesh(UNSEEN_SEED + sites, sites, count) for sites, count in _SIZES}
    header("Scenario", "Requests", "On offer", "Bought", "Cost", "Bound", "Gap")
    for name, scenario in (scenarios_in(arguments.folder) if arguments.folder else usual).items():
        plan = solve(scenario, objective="cost", time_limit=arguments.time_limit or 30)
        counts = len(scenario.requests), len(scenario.upgrades), len(plan.upgrades or ())
        row(name, *counts, f"{plan.cost:,.0f}", f"{plan.cost_bound:,.0f}", f"{plan.gap:.1%}")
