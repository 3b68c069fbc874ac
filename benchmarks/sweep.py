"""Seconds for 16 single-threaded runs of equal effort, on one worker and on two."""

import time
from argparse import Namespace
from typing import Any

from benchmarks.cluster import local_cluster
from benchmarks.common import header, row
from benchmarks.generate import UNSEEN_SEED, fixed, line
from spectrum_planner import solve, sweep


def run(_: Namespace) -> None:
    scenario = line(UNSEEN_SEED, fixed, links=16, count=110, slots=192)
    solve(scenario)  # Compiles, if that is still to do.

    def seconds(**where: Any) -> float:
        began = time.perf_counter()
        sweep(scenario, {"seed": range(16)}, **where)
        return time.perf_counter() - began

    def on_dask(workers: int) -> float:
        with local_cluster(workers) as (address, _):
            return seconds(scheduler=address)

    header("Where", "One worker (s)", "Two workers (s)", "Speed-up")
    for name, measure in (("Dask", on_dask), ("Local processes", lambda workers: seconds(workers=workers))):
        one, two = measure(1), measure(2)
        row(name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
