"""Plan every combination of some varied keys, and resume where an earlier sweep stopped."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple, TypedDict, Unpack

from spectrum_planner.errors import InputError, warn
from spectrum_planner.formats.output import check_writable, write_files
from spectrum_planner.formats.plan_file import load_plan, plan_from_dict
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.formats.spreadsheet import csv_bytes
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.sweep import Run, Sweep, sweep_table
from spectrum_planner.planning.live.notices import warn_of_changes
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.runners import Job, Result, run_all, run_job
from spectrum_planner.study.variation import checked_values, varied_options, varied_scenario
from spectrum_planner.verify.checker import check
from spectrum_planner.verify.earlier import earlier_of
from spectrum_planner.words import listed


class Venue(NamedTuple):
    """Where a sweep runs and where it writes."""

    out: Path | None = None
    scheduler: str | None = None
    workers: int | None = None


class SolveOptions(TypedDict, total=False):
    """The keyword arguments of `solve`."""

    mode: str | None
    objective: str | None
    algorithm: str
    epsilon: float
    seed: int
    time_limit: float | None
    max_blocks: int | None
    start: Plan | None
    max_moves: int


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[object]],
    *,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    **options: Unpack[SolveOptions],
) -> Sweep:
    """Plan each combination of `vary`, such as {"slots": [320, 384]}. `options` are those of `solve`.

    With `out`, each plan is saved as it arrives, and a later call reuses those that still apply.
    """
    return run_sweep(
        scenario, vary.items(), options, Venue(None if out is None else Path(out), scheduler, workers)
    )


def run_sweep(
    scenario: Scenario,
    vary: Iterable[tuple[str, Iterable[object]]],
    options: SolveOptions,
    venue: Venue,
    progress: Callable[[int, int, int], None] = lambda done, reused, total: None,
) -> Sweep:
    """What `sweep` does, for the command too. `progress` is told the runs done, reused and in all."""
    values = checked_values(vary)
    varied_options({key: value for key, value in options.items() if key not in values}, {})
    if venue.out:
        names = ("sweep.csv", "sweep.png", "plans/plan.json", "scenarios/scenario.json")
        check_writable([venue.out / name for name in names], scenario.files)
    if (start := options.get("start")) is not None:
        warn_of_changes(earlier_of(scenario, start))
    batch = _Batch(scenario, venue.out, start)
    for combination in product(*values.values()):
        batch.add(dict(zip(values, combination)), options)
    total, reused = len(batch.runs), sum(run.plan is not None for run in batch.runs.values())
    progress(done := total - len(batch.jobs), reused, total)
    for name, result in run_all(run_job, batch.jobs, venue.scheduler, venue.workers):
        batch.record(name, result)
        progress(done := done + 1, reused, total)
    swept = Sweep(scenario.name, tuple(batch.runs.values()))
    if venue.out:
        from spectrum_planner.report.charts.sweep_chart import sweep_png

        files = {"sweep.csv": csv_bytes(*sweep_table(swept)), "sweep.png": sweep_png(swept)}
        write_files({venue.out / name: data for name, data in files.items()}, scenario.files)
    return swept


class _Batch:
    """The runs by name. A name ends in a hash of all that its plan depends on, so none is ever stale."""

    def __init__(self, scenario: Scenario, out: Path | None, start: Plan | None) -> None:
        self._scenario, self._out = scenario, out
        self._start = start and hashlib.sha256(json_bytes(start.to_dict())).digest()
        self._earlier_plan = start
        self._displaced = earlier_of(scenario, start).displaced if start else {}
        self.runs: dict[str, Run] = {}
        self.jobs: dict[str, Job] = {}

    def add(self, values: dict[str, str | float], options: SolveOptions) -> None:
        try:
            scenario = varied_scenario(self._scenario, values)
            self._warn_of_displaced(scenario, values)
            job = Job(json_bytes(scenario.to_dict()), varied_options(options, values), options.get("start"))
        except InputError as error:
            self.runs[str(len(self.runs))] = Run(values, error=str(error))
            return
        label = "_".join(f"{key}-{value}" for key, value in values.items() if key != "name")
        digest = hashlib.sha256(repr((job, self._start, sorted(values.items()))).encode()).hexdigest()[:12]
        name = f"{re.sub(r'[^a-z0-9_.-]', '', label)[:80]}_{digest}.json".lstrip("_")
        plan = self._saved(name, scenario)
        self.runs[name] = Run(values, plan, file=f"plans/{name}" if plan else None)
        if plan is None:
            self.jobs[name] = job

    def record(self, name: str, result: Result) -> None:
        values = self.runs[name].values
        if isinstance(result, str):
            self.runs[name] = Run(values, error=result)
            return
        self.runs[name] = Run(
            values, plan_from_dict(result, name), file=f"plans/{name}" if self._out else None
        )
        if self._out:
            files = {"scenarios": self.jobs[name].scenario, "plans": json_bytes(result)}
            write_files({self._out / folder / name: data for folder, data in files.items()})

    def _warn_of_displaced(self, varied: Scenario, values: Mapping[str, object]) -> None:
        if self._earlier_plan and varied is not self._scenario:
            displaced = earlier_of(varied, self._earlier_plan).displaced
            if names := [name for name in displaced if name not in self._displaced]:
                setting = ", ".join(f"{key} = {value}" for key, value in values.items())
                warn(
                    f"with {setting}, these live requests cannot stay, and are planned anew: {listed(names)}."
                )

    def _saved(self, name: str, scenario: Scenario) -> Plan | None:
        if self._out and (self._out / "plans" / name).exists():
            with suppress(InputError):
                plan = load_plan(self._out / "plans" / name)
                return None if check(scenario, plan) else plan
        return None
