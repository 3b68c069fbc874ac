"""The command `failures`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.errors import InputError

if TYPE_CHECKING:
    from spectrum_planner.findings.findings import Findings
    from spectrum_planner.findings.restoration import Recoveries
    from spectrum_planner.planning.options import Options


def failures(
    scenario_file: options.ScenarioFile,
    plan_file: options.PlanFile,
    restore: Annotated[
        bool,
        typer.Option("--restore", help="Also reroute what each failure takes down, for the most profit."),
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            "--time-limit",
            metavar="SECONDS",
            help="Restore each failure for this long, not for a count of steps.",
        ),
    ] = None,
    seed: options.Seed = 0,
    max_blocks: options.MaxBlocks = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Show what each failed link, site or risk takes down.

    Writes failures.json, failures.csv and failures.png. With --restore, also restored.csv and failures.pdf.

    \b
    Examples:
      spectrum-planner failures backbone.toml reports/backbone/plan.json
      spectrum-planner failures backbone.toml reports/backbone/plan.json --restore
    """
    from spectrum_planner.findings.findings import Findings
    from spectrum_planner.formats.plan_file import load_plan
    from spectrum_planner.formats.scenario_file import load
    from spectrum_planner.planning.options import checked_options
    from spectrum_planner.verify.checker import require_valid

    if not restore and (time_limit is not None or max_blocks is not None or seed or workers or scheduler):
        raise InputError(
            "--time-limit, --seed, --max-blocks, --workers and --scheduler are for restoration. "
            "Add --restore, or leave them out."
        )
    scenario = load(scenario_file, strict=strict)
    require_valid(scenario, plan := load_plan(plan_file, scenario))
    findings, folder = Findings(scenario, plan), options.out_folder(out, as_json, scenario_file)
    inputs = [plan_file, *scenario.files]
    if restore:
        mode = None if max_blocks else plan.mode
        asked = checked_options(mode, seed=seed, time_limit=time_limit, max_blocks=max_blocks)
        _check_writable(folder, inputs)
        _show_restored(findings, _restored(findings, asked, scheduler, workers), folder, inputs, as_json)
    else:
        _show_lost(findings, folder, inputs, as_json)


def _show_lost(findings: "Findings", folder: Path | None, inputs: list[Path], as_json: bool) -> None:
    from spectrum_planner.cli.summaries import say_failures
    from spectrum_planner.report import bundle

    names = bundle.write_failures(findings, folder, inputs) if folder else []
    if as_json:
        console.say_json(bundle.failures_document(findings))
    elif folder:
        say_failures(findings)
        console.say_written(folder, names)


def _check_writable(folder: Path | None, inputs: list[Path]) -> None:
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.report.restoration.files import FILES

    check_writable([folder / name for name in FILES] if folder else [], inputs)


def _restored(
    findings: "Findings", asked: "Options", scheduler: str | None, workers: int | None
) -> "Recoveries":
    from spectrum_planner.cli.progress import progress_bar
    from spectrum_planner.study.restoration.every_failure import restore

    tenths_told = 0
    with progress_bar() as progress:

        def show(done: int, total: int) -> None:
            nonlocal tenths_told
            progress(stage := f"{done} of {total} failures done", done / total, None, None)
            if not sys.stderr.isatty() and 10 * done // total > tenths_told:
                tenths_told = 10 * done // total
                console.tell(stage)

        return restore(findings, asked, scheduler, workers, show)


def _show_restored(
    findings: "Findings", recoveries: "Recoveries", folder: Path | None, inputs: list[Path], as_json: bool
) -> None:
    from spectrum_planner.cli.summaries import say_restoration
    from spectrum_planner.report.restoration.files import FILES, restoration_document, write_restoration
    from spectrum_planner.report.restoration.tables import undone_lines

    if folder:
        write_restoration(findings, recoveries, folder, inputs)
    if as_json:
        console.say_json(restoration_document(findings, recoveries))
    elif folder:
        say_restoration(findings, recoveries)
        console.say_written(folder, FILES)
    if undone := undone_lines(recoveries):
        if as_json:
            console.tell(*undone)
        raise typer.Exit(130 if recoveries.is_interrupted else 1)
