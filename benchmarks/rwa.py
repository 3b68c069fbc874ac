"""The fewest wavelengths for a folder of public routing and wavelength instances, beside their records."""

import csv
import sys
from argparse import Namespace
from pathlib import Path

from benchmarks.common import header, row
from spectrum_planner import Link, Request, Scenario, solve


def read_instance(path: Path) -> Scenario:
    """A line "sites arcs demands", then a line with the two ends of each one-way arc and of each demand."""
    (_, arcs, _), *pairs = (line.split() for line in path.read_text().strip().splitlines())
    links = [Link(*ends, id=f"L{at}") for at, ends in enumerate(pairs[: int(arcs)])]
    requests = [Request(f"r{at}", *ends, slots=1) for at, ends in enumerate(pairs[int(arcs) :])]
    return Scenario(name=path.stem, links=links, requests=requests, one_way=True)


def run(arguments: Namespace) -> None:
    """The records are read from the columns `instance` and `record` of reference.csv, if the folder has one."""
    if not arguments.folder:
        sys.exit("Name a folder of instances. They are not part of this repository.")
    reference = arguments.folder / "reference.csv"
    listed = csv.DictReader(reference.read_text().splitlines()) if reference.exists() else ()
    records, totals = {each["instance"]: int(each["record"]) for each in listed}, [0, 0, 0]
    header("Instance", "Demands", "Record", "Ours", "Bound", "Seconds")
    for path in sorted(arguments.folder.glob("*.txt"), key=lambda path: path.stem):
        plan = solve(read_instance(path), objective="spectrum", time_limit=arguments.time_limit or 10)
        figures = [records.get(path.stem, 0), plan.slots_used, plan.slots_bound]
        totals = [total + figure for total, figure in zip(totals, figures)]
        row(path.stem, f"{len(plan.assignments):,}", *(each or "" for each in figures), f"{plan.seconds:.1f}")
    row("All", "", *(f"{total:,}" if total else "" for total in totals), "")
