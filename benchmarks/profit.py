"""Profit of first fit, sorted first fit, CP-SAT, a MILP and ours, side by side."""

from argparse import Namespace
from statistics import median

from benchmarks import peers
from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import KINDS, UNSEEN_SEED
from spectrum_planner import solve


def run(arguments: Namespace) -> None:
    folder, seconds, peer_seconds = arguments.folder, arguments.time_limit or 10, arguments.peer_limit
    scenarios = scenarios_in(folder) if folder else {name: make(UNSEEN_SEED) for name, make in KINDS.items()}
    solvers = {"CP-SAT": peers.cp_sat, "MILP": peers.slot_milp} if peer_seconds else {}
    titles = [f"{name}, {peer_seconds:g} s" for name in solvers]
    header(
        "Scenario",
        "Requests",
        "First fit",
        "Sorted",
        *titles,
        "Ours, 1 s",
        f"Ours, {seconds:g} s",
        "Bound",
        "Gap",
    )
    for name, scenario in scenarios.items():
        profits = [peers.in_file_order(scenario), peers.sorted_first_fit(scenario)]
        profits += [solver(scenario, peer_seconds) for solver in solvers.values()]
        for limit in (1, seconds):
            plans = [solve(scenario, time_limit=limit, seed=seed) for seed in range(arguments.seeds)]
            profits.append(median(plan.profit for plan in plans))
        bound = median(plan.bound for plan in plans)
        cells = ("no plan" if profit is None else f"{profit:,.0f}" for profit in (*profits, bound))
        row(name, f"{len(scenario.requests):,}", *cells, f"{median(plan.gap for plan in plans):.2%}")
