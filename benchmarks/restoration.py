"""The whole command `failures --restore`: its time, its memory, and how close it comes to its bounds.

A folder has each scenario NAME.json with its plan NAME-lit.csv. It may have a reference.csv with the columns
scenario, risk and restorable.
"""

import csv
import random
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.common import Timed, header, row, timed
from benchmarks.generate import UNSEEN_SEED, mesh
from spectrum_planner import Plan, Scenario, save, solve

_SITES, _LIT = 100, 1_000
_MODES = [
    {"name": "200G", "gbps": 200, "slots": 4, "reach_km": 5000, "cost": 20},
    {"name": "400G", "gbps": 400, "slots": 6, "reach_km": 2500, "cost": 30},
]


def run(arguments: Namespace) -> None:
    titles = ("Failures", "Proved optimal", "Restored", "Gap", "Reference met", "Seconds", "MB")
    header("Scenario", *titles)
    limit = ["--time-limit", arguments.time_limit] if arguments.time_limit else []
    with TemporaryDirectory() as scratch:
        folder = arguments.folder or _saved(Path(scratch))
        for path in sorted(folder.glob("*.json")):
            plan, out = path.with_name(f"{path.stem}-lit.csv"), Path(scratch, "out")
            ran, megabytes = _measured("failures", path, plan, "--restore", "--json", "--out", out, *limit)
            found = ran.json["failures"]
            lost, restored, bound = (
                sum(each[key] for each in found) for key in ("profit", "restored_profit", "restored_bound")
            )
            known = _reference(folder, path.stem)
            met = sum(
                len(each["restored"]) == each["restored_bound"] == known.get(each["name"]) for each in found
            )
            row(
                path.stem,
                len(found),
                sum(each["optimal"] for each in found),
                f"{restored / lost:.1%}",
                f"{1 - restored / bound:.2%}",
                f"{met} of {len(known)}" * bool(known),
                f"{ran.seconds:.0f}",
                f"{megabytes:.0f}",
            )


def _measured(*arguments: object) -> tuple[Timed, float]:
    """The command, and the most megabytes that it and its workers were seen to hold together."""
    most = 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(timed, *arguments)
        while not wait([running], 0.2).done:
            with suppress(psutil.NoSuchProcess):
                processes = psutil.Process().children(recursive=True)
                most = max(most, sum(each.memory_info().rss for each in processes))
    return running.result(), most / 2**20


def _reference(folder: Path, scenario: str) -> dict[str, int]:
    path = folder / "reference.csv"
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines()) if path.exists() else []
    return {each["risk"]: int(each["restorable"]) for each in rows if each["scenario"] == scenario}


def _saved(folder: Path) -> Path:
    for name, scenario, plan in generated():
        save(scenario, folder / f"{name}.json")
        save(plan, folder / f"{name}-lit.csv")
    return folder


def generated() -> Iterator[tuple[str, Scenario, Plan]]:
    """Meshes of 100 sites, each with 1,000 requests that first fit has lit."""
    plain, rng = mesh(UNSEEN_SEED, sites=_SITES, count=8 * _LIT, degree=3), random.Random(UNSEEN_SEED)
    in_gbps = [
        {"source": each.source, "target": each.target, "profit": each.profit, "gbps": rng.choice((200, 400))}
        | ({"protection": "1+1"} if at % 10 == 0 else {})
        for at, each in enumerate(plain.requests)
    ]
    sites = [replace(site, regenerate=at % 10 == 0) for at, site in enumerate(plain.sites)]
    yield "crowded", *_lit(plain)
    yield "roomy", *_lit(plain.replace(slots=960))
    yield "regenerated", *_lit(plain.replace(requests=in_gbps[:1_300], modes=_MODES, sites=sites, slots=960))


def _lit(scenario: Scenario) -> tuple[Scenario, Plan]:
    plan = solve(scenario, algorithm="first-fit")
    lit = [pair for pair in zip(scenario.requests, plan.assignments) if pair[1].blocks][:_LIT]
    requests, assignments = zip(*lit)
    return scenario.replace(requests=requests), replace(
        plan, assignments=assignments, profit=sum(each.profit for each in assignments), cost=None
    )
