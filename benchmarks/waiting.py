"""How long a person waits for the whole command: around the solving, under a limit, by default, and the first time."""

import json
import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.common import Timed, header, row, timed
from benchmarks.generate import UNSEEN_SEED, elastic, line, mesh
from spectrum_planner import save

_EXAMPLES = Path(__file__).parents[1] / "scenarios"


def run(_: Namespace) -> None:
    _first_waits()
    print()
    _later_waits()


def _first_waits() -> None:
    """A new user's first three plans, in turn, from an empty cache. A wait is how much longer the first run takes."""
    header("First `plan`", "First run (s)", "Next run (s)", "Wait (s)", "MB")
    with tempfile.TemporaryDirectory() as name:
        folder, waits = Path(name), []
        timed("plan", _EXAMPLES / "quarter-1.toml", "--out", folder / "q1")
        for title, example, *options in (
            ("A line", "boston-miami.toml"),
            ("Then a mesh", "coronet.toml"),
            ("Then a live network", "quarter-2.toml", "--from", f"{folder}/q1/plan.json", "--max-moves", "5"),
        ):
            command = ("plan", _EXAMPLES / example, *options, "--json")
            first, later = (timed(*command, NUMBA_CACHE_DIR=str(folder / "cache")) for _ in range(2))
            waits.append(first.seconds - later.seconds)
            seconds = (f"{each:.1f}" for each in (first.seconds, later.seconds, waits[-1]))
            row(f"{title}, `{example}`", *seconds, f"{first.megabytes:.0f}")
        row("All three", "", "", f"{sum(waits):.1f}", "")


def _later_waits() -> None:
    header("`plan`, with all its files", "Whole command (s)", "Solving (s)", "The rest (s)", "MB", "Gap")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        runs = {
            path.name: min((_planned(folder, path) for _ in range(2)), key=lambda each: each[0])
            for path in _EXAMPLES.glob("*.toml")
        }
        slowest = max(runs, key=lambda each: runs[each][0])
        _show("`coronet.toml`", *runs["coronet.toml"])
        _show(f"The slowest example, `{slowest}`", *runs[slowest])
        for title, scenario in (
            ("a line", line(UNSEEN_SEED, elastic, 2_000, 20_000, 8, slots=768)),
            ("a mesh of 200 sites", mesh(UNSEEN_SEED, 200, 20_000)),
        ):
            save(scenario, folder / "s.json")
            for limit in (1, 4):
                _row(
                    f"20,000 requests on {title}, limit {limit} s",
                    folder,
                    folder / "s.json",
                    "--time-limit",
                    limit,
                )
        for title, links, hops, slots in (("crowded", 1_000, 8, 384), ("roomy", 10_000, 2, 768)):
            save(line(UNSEEN_SEED, elastic, links, 100_000, hops, slots=slots), folder / "s.json")
            _row(f"100,000 requests on a {title} line of {links:,} links", folder, folder / "s.json")


def _planned(folder: Path, *arguments: object) -> tuple[Timed, dict]:
    ran = timed("plan", *arguments, "--out", folder / "out")
    return ran, json.loads((folder / "out/plan.json").read_text(encoding="utf-8"))


def _row(title: str, folder: Path, *arguments: object) -> None:
    _show(title, *_planned(folder, *arguments))


def _show(title: str, ran: Timed, plan: dict) -> None:
    seconds = (f"{ran.seconds:.1f}", f"{plan['seconds']:.2f}", f"{ran.seconds - plan['seconds']:.1f}")
    row(title, *seconds, f"{ran.megabytes:.0f}", f"{plan['gap']:.2%}")
