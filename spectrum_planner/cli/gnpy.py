"""The commands `import-gnpy` and `export-gnpy`."""

from pathlib import Path
from typing import Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.cli.imported import write_imported
from spectrum_planner.errors import warn
from spectrum_planner.words import counted


def import_gnpy(
    network: Annotated[
        Path, typer.Argument(metavar="NETWORK", readable=False, help="GNPy's network: JSON or a workbook.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="A .toml or .json file.")
    ],
    services: Annotated[
        Path | None, typer.Option("--services", metavar="FILE", help="Services: JSON or a workbook.")
    ] = None,
    equipment: options.Equipment = None,
    program: Annotated[
        str | None,
        typer.Option(
            "--gnpy", metavar="PROGRAM", help="GNPy's gnpy-path-request. By default it is looked for on PATH."
        ),
    ] = None,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Estimate each mode's reach, and do not run GNPy.")
    ] = False,
    sim_params: options.SimParams = None,
    timeout: options.GnpyTimeout = 120,
) -> None:
    """Turn a GNPy network and its services into a scenario.

    \b
    Example:
      spectrum-planner import-gnpy network.json --services services.json \\
        --equipment eqpt_config.json -o network.toml
    """
    from spectrum_planner.cli.progress import progress_bar
    from spectrum_planner.formats.gnpy import importer
    from spectrum_planner.formats.gnpy.measuring import Gnpy
    from spectrum_planner.formats.gnpy.program import find_program
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.scenario.scenario import describe

    check_writable([output], [network, *filter(None, [services, sim_params]), *(equipment or ())])
    found = None if estimate else find_program(program)
    with progress_bar() as progress:

        def show_progress(done: float) -> None:
            progress("Measuring the links with GNPy", done, None, None)

        gnpy = Gnpy(found, timeout, show_progress) if found else None
        scenario = importer.import_gnpy(network, services, equipment or (), gnpy, sim_params)
    if program and not estimate and not scenario.gnpy.get("equipment") and not scenario.modes:
        warn("GNPy is not run, since it needs the equipment library. Name that with --equipment.")
    write_imported(scenario, output)
    console.say(
        f"Written: {output}, a {describe(scenario)}, {counted(len(scenario.reserved), 'reserved range')}."
    )
    if measured := scenario.gnpy.get("measured"):
        console.say(f"GNPy measured every link, for {counted(len(measured['signals']), 'distinct signal')}.")


def export_gnpy(
    scenario_file: options.ScenarioFile,
    plan_file: options.PlanFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="SERVICES", help="A .json file.")],
    strict: options.Strict = False,
) -> None:
    """Write a plan as GNPy services with routes, N and M.

    \b
    Example:
      spectrum-planner export-gnpy network.toml reports/network/plan.json -o planned.json
    """
    from spectrum_planner.formats.gnpy import exporter
    from spectrum_planner.formats.output import write_files
    from spectrum_planner.formats.plan_file import load_plan
    from spectrum_planner.formats.scenario_file import load
    from spectrum_planner.formats.scenario_writer import json_bytes

    scenario = load(scenario_file, strict=strict)
    document = exporter.export_gnpy(scenario, load_plan(plan_file, scenario))
    write_files({output: json_bytes(document)}, [plan_file, *scenario.files])
    console.say(f"Written: {output}, {counted(len(document['path-request']), 'service')}.")
