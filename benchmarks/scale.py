"""Gap, time and memory of the whole command on large networks."""

import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.common import header, row, timed
from benchmarks.generate import UNSEEN_SEED, long_line, mesh
from spectrum_planner import save


def run(arguments: Namespace) -> None:
    limit = arguments.time_limit or 10
    cases = [
        ("Line", long_line(UNSEEN_SEED), limit),
        ("Line", long_line(UNSEEN_SEED, times=10), 10 * limit),
        ("Mesh of 200 sites", mesh(UNSEEN_SEED, sites=200, count=1_000), None),
        ("Mesh of 200 sites", mesh(UNSEEN_SEED, sites=200, count=10_000), None),
        ("Mesh of 200 sites", mesh(UNSEEN_SEED, sites=200, count=10_000), limit),
    ]
    header("Network", "Links", "Requests", "Time limit", "Gap", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for name, scenario, seconds in cases:
            save(scenario, path := Path(folder, "s.json"))
            ran = timed("plan", path, "--json", *(["--time-limit", seconds] if seconds else []))
            sizes = f"{len(scenario.links):,}", f"{len(scenario.requests):,}", seconds or "none"
            row(name, *sizes, f"{ran.json['gap']:.2%}", f"{ran.seconds:.1f}", f"{ran.megabytes:.0f}")
