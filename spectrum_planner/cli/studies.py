"""The commands `sweep` and `home`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from spectrum_planner import limits
from spectrum_planner.cli import console, options
from spectrum_planner.cli.progress import progress_bar


def sweep(
    scenario_file: options.ScenarioFile,
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="KEY=V1,V2",
            help="A setting of the scenario, an option below, or demand (a factor on each request's size). Repeatable.",
        ),
    ],
    mode: options.Mode = None,
    objective: options.Objective = None,
    algorithm: options.Algorithm = "auto",
    epsilon: options.Epsilon = 0.1,
    seed: options.Seed = 0,
    time_limit: options.TimeLimit = None,
    max_blocks: options.MaxBlocks = None,
    start_file: options.Start = None,
    max_moves: options.MaxMoves = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Plan every combination of some varied settings.

    Writes sweep.csv, sweep.png and each plan. Run it again to resume after an interruption.

    \b
    Examples:
      spectrum-planner sweep corridor.toml --vary slots=320,384,480 --vary guard_slots=0,1
      spectrum-planner sweep corridor.toml --from last-quarter/plan.json --vary max_moves=0,5,10,20
      spectrum-planner sweep corridor.toml --vary demand=1,1.3,1.7 --scheduler tcp://127.0.0.1:8786
    """
    from spectrum_planner.cli.inputs import opened
    from spectrum_planner.cli.summaries import say_sweep
    from spectrum_planner.study.sweep import SolveOptions, Venue, run_sweep

    scenario, start = opened(scenario_file, start_file, strict)
    folder = options.out_folder(out, as_json, scenario_file)
    values = [(key, listed.split(",")) for key, _, listed in (each.partition("=") for each in vary)]
    asked = SolveOptions(
        mode=mode,
        objective=objective,
        algorithm=algorithm,
        epsilon=epsilon,
        seed=seed,
        time_limit=time_limit,
        max_blocks=max_blocks,
        max_moves=max_moves,
        start=start,
    )
    try:
        with progress_bar() as progress:

            def show(done: int, reused: int, total: int) -> None:
                stage = f"{done:,} of {total:,} runs done" + (f" ({reused:,} reused)" if reused else "")
                progress(stage, done / total, None, None)
                if not sys.stderr.isatty():
                    console.tell(stage)

            result = run_sweep(scenario, values, asked, Venue(folder, scheduler, workers), show)
    except KeyboardInterrupt:
        console.tell(
            "Interrupted." + " The finished runs are kept; run the same command to resume." * bool(folder)
        )
        raise typer.Exit(130) from None
    if as_json:
        console.say_json(result.to_dict())
    elif folder:
        say_sweep(result)
        console.say_written(folder, ["sweep.csv", "sweep.png", "plans/", "scenarios/"])


def home(
    leaves_file: Annotated[
        Path,
        typer.Argument(
            metavar="LEAVES", readable=False, help="A table with id, hubs and optional max_slots."
        ),
    ],
    capacity: Annotated[
        int, typer.Option("--capacity", min=1, max=limits.SLOTS, metavar="N", help="The slots of each hub.")
    ],
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Share point-to-multipoint hubs fairly among leaves.

    Each leaf lists the hubs that it can reach, separated by |. Writes homing.json, homing.csv and homing.png.

    \b
    Example:
      spectrum-planner home leaves.csv --capacity 16
    """
    from spectrum_planner.cli.summaries import say_homing
    from spectrum_planner.formats.output import check_writable, write_files
    from spectrum_planner.formats.scenario_writer import json_bytes
    from spectrum_planner.formats.spreadsheet import csv_bytes
    from spectrum_planner.formats.table_file import open_table
    from spectrum_planner.scenario.leaves import LEAVES, read_leaves
    from spectrum_planner.study import homing

    leaves = read_leaves(open_table(leaves_file, LEAVES))
    folder = options.out_folder(out, as_json, leaves_file)
    names = ["homing.json", "homing.csv", "homing.png"]
    if folder:
        check_writable([folder / name for name in names], [leaves_file])
    result = homing.home(leaves, capacity)
    document = result.to_dict()
    if folder:
        from spectrum_planner.report.charts.homing_chart import homing_png

        chart = homing_png(f"Homing of {leaves_file.stem}", document)
        contents = (json_bytes(document), csv_bytes(homing.Homed._fields, result.rows()), chart)
        write_files({folder / name: data for name, data in zip(names, contents)}, [leaves_file])
    if as_json:
        console.say_json(document)
    elif folder:
        say_homing(document)
        console.say_written(folder, names)
