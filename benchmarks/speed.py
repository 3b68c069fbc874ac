"""Starting, reading and Paging_fba."""

import random
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from benchmarks.common import header, row, timed
from benchmarks.generate import UNSEEN_SEED, free, line
from spectrum_planner import Scenario, load, save
from spectrum_planner.algorithms.line.paging_fba import paging_fba
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.line.intervals import intervals_of


def run(_: Namespace) -> None:
    header("Measure", "Result")
    row("`--help`", f"{min(timed('--help').seconds for _ in range(3)):.2f} s")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _paging(folder)
        _reading(folder)


def _seconds(work: Callable[[], object], tries: int = 1) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(tries))


def _equal_profits(links: int, count: int) -> Scenario:
    scenario = line(UNSEEN_SEED, free, links, count, mean_hops=10)
    return scenario.replace(requests=scenario.to_frame().assign(profit=1))


def _paging(folder: Path) -> None:
    runs = []
    for links in (100, 1_000):
        save(scenario := _equal_profits(links, 100 * links), folder / "s.json")
        runs.append(
            min(timed("plan", folder / "s.json", "--algorithm", "paging-fba", "--json") for _ in range(3))
        )
    small, large = runs
    figures = f"{large.seconds:.1f} s, {large.megabytes:.0f} MB; "
    figures += f"{large.seconds / small.seconds:.1f} times a tenth of it"
    row("`plan --algorithm paging-fba --json`, 100,000 requests on 1,000 links", figures)
    intervals = intervals_of(build_problem(scenario))
    graph = nx.MultiDiGraph([(link, link + 1, {"weight": 0}) for link in range(links)])
    graph.add_edges_from((each.start, each.end, {"capacity": each.most, "weight": -1}) for each in intervals)
    nx.set_node_attributes(graph, {0: -scenario.slots, links: scenario.slots}, "demand")
    ours, theirs = (
        _seconds(lambda: paging_fba(intervals, scenario.slots), 3),
        _seconds(lambda: nx.min_cost_flow(graph)),
    )
    row(
        "Paging_fba alone against networkx's min-cost flow, same input",
        f"{ours:.2f} s against {theirs:.1f} s: {theirs / ours:.0f} times",
    )


def _reading(folder: Path) -> None:
    rng, sites = random.Random(0), [f"S{site}" for site in range(101)]
    (folder / "csv.toml").write_text(f'line = {sites}\nrequests = "r.csv"\n')
    seconds: dict[str, list[float]] = {"csv.toml": [], "s.xlsx": []}
    for count in (10_000, 100_000):
        rows = (
            f"r{at},{','.join(rng.sample(sites, 2))},{rng.randint(1, 32)},{rng.randint(10, 99) / 10}"
            for at in range(count)
        )
        (folder / "r.csv").write_text("id,source,target,max_slots,profit\n" + "\n".join(rows))
        save(load(folder / "csv.toml"), folder / "s.xlsx")
        for name in seconds:
            seconds[name].append(_seconds(lambda name=name: load(folder / name), 3))
    for kind, (small, large) in zip(("CSV", "a workbook"), seconds.values()):
        row(f"Reading 100,000 rows of {kind}", f"{large:.1f} s; {large / small:.1f} times a tenth of it")
