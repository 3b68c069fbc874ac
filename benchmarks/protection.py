"""Protected requests beside first fit on the shortest disjoint pair, and the least cost of the example."""

from argparse import Namespace
from pathlib import Path

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, protected_mesh
from spectrum_planner import load, solve


def run(arguments: Namespace) -> None:
    seconds, example = (
        arguments.time_limit or 10,
        load(Path(__file__).parents[1] / "scenarios/protected.toml"),
    )
    usual = {
        **{
            f"70 sites, a third protected, mesh {at + 1}": protected_mesh(UNSEEN_SEED + at) for at in range(4)
        },
        "CORONET example in 96 slots": example.replace(slots=96),
    }
    header("Scenario", "Requests", "First fit", "Ours", "Bound", "Gap")
    for name, scenario in (scenarios_in(arguments.folder) if arguments.folder else usual).items():
        baseline, plan = (
            solve(scenario.replace(k_routes=1), algorithm="first-fit"),
            solve(scenario, time_limit=seconds),
        )
        figures = (f"{each:,.0f}" for each in (baseline.profit, plan.profit, plan.bound))
        row(name, len(scenario.requests), *figures, f"{plan.gap:.2%}")
    print()
    header("Least cost", "Ours", "Bound", "Over the bound")
    plan = solve(example, objective="cost", time_limit=seconds)
    row("CORONET example", f"{plan.cost:,}", f"{plan.cost_bound:,}", f"{plan.cost / plan.cost_bound - 1:.3%}")
