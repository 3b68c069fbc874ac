"""`grow` on CORONET: five periods that end at 1,500 requests, with the L band and second fibres on offer."""

import random
import resource
import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.common import header, row, timed
from benchmarks.generate import UNSEEN_SEED, with_upgrades
from spectrum_planner import Scenario, load, save

_PERIODS, _GROWTH, _FIRST_REQUESTS = 5, 0.3, 526


def run(arguments: Namespace) -> None:
    header(
        *("Scenario", "Requests", "Unserved", "Upgrades in each period", "Cost", "Period by period"),
        *("Bound", "Seconds", "Processor seconds", "MB"),
    )
    limit = ("--time-limit", arguments.time_limit) if arguments.time_limit else ()
    with tempfile.TemporaryDirectory() as folder:
        save(coronet(), generated := Path(folder, "coronet.json"))
        for path in sorted(arguments.folder.glob("*.json")) if arguments.folder else [generated]:
            options = ("--periods", _PERIODS, "--growth", _GROWTH, "--out", Path(folder, path.stem), *limit)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            ran = timed("grow", path, "--json", *options)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            result, periods = ran.json, ran.json["periods"]
            costs = result["cost"], result["period_by_period"]["cost"], result["cost_bound"] or 0
            row(
                path.stem,
                f"{periods[0]['requests']:,} to {periods[-1]['requests']:,}",
                len(periods[-1]["unserved"]),
                ", ".join(str(len(each["upgrades"])) for each in periods),
                *(f"{cost:,.0f}" for cost in costs),
                f"{ran.seconds:.0f}",
                f"{after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime:.0f}",
                f"{ran.megabytes:.0f}",
            )


def coronet() -> Scenario:
    """The requests of the first period. The C band holds them, but not those of the last."""
    network, rng = load(Path(__file__).parent.parent / "scenarios/coronet.toml"), random.Random(UNSEEN_SEED)
    ends = (rng.sample([site.name for site in network.sites], 2) for _ in range(_FIRST_REQUESTS))
    requests = [
        {"source": source, "target": target, "slots": rng.choice((3, 4, 4, 6, 8))} for source, target in ends
    ]
    return with_upgrades(network.replace(requests=requests, modes=[]))
