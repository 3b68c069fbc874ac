"""Seconds to place every required request, as given and with the rows shuffled and the line reversed."""

import random
from argparse import Namespace

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, perfect_packing
from spectrum_planner import RequiredNotServed, Scenario, solve
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.problem.build.builder import build_problem


def run(arguments: Namespace) -> None:
    own = {
        f"{links} full links": perfect_packing(UNSEEN_SEED, links, links * 5 // 2)
        for links in (40, 60, 80, 120)
    }
    scenarios, totals = scenarios_in(arguments.folder) if arguments.folder else own, [0.0, 0.0]
    limit, peer_limit = arguments.time_limit or 60, arguments.peer_limit
    header(
        "Scenario",
        "Requests",
        "First fit places",
        f"CP-SAT, {peer_limit:g} s",
        "Ours (s)",
        "Shuffled and reversed (s)",
    )
    for name, scenario in scenarios.items():
        ours = [_seconds(each, "auto", limit) for each in (scenario, _turned(scenario))]
        totals = [total + (limit if seconds is None else seconds) for total, seconds in zip(totals, ours)]
        peer = _cell(_seconds(scenario, "exact", peer_limit)) if peer_limit else "not run"
        cells = (peer, *map(_cell, ours))
        row(name, len(scenario.requests), len(first_fit(build_problem(scenario))), *cells)
    row("All", "", "", "", *(f"{total:.2f}" for total in totals))


def _cell(seconds: float | None) -> str:
    return "not found" if seconds is None else f"{seconds:.2f}"


def _seconds(scenario: Scenario, algorithm: str, limit: float) -> float | None:
    try:
        return solve(scenario, algorithm=algorithm, time_limit=limit).seconds
    except RequiredNotServed:
        return None


def _turned(scenario: Scenario) -> Scenario:
    requests = random.Random(0).sample(scenario.requests, len(scenario.requests))
    return scenario.replace(line=[site.name for site in reversed(scenario.sites)], requests=requests)
