"""The commands `inspect`, `check` and `map`, which solve nothing."""

from pathlib import Path
from typing import Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.errors import InputError
from spectrum_planner.words import amount, counted, listed


def inspect(
    scenario_file: options.ScenarioFile,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Show what was read, and what will not fit.

    \b
    Example:
      spectrum-planner inspect corridor.toml
    """
    from spectrum_planner.cli.inspection_summary import say_inspection
    from spectrum_planner.formats.scenario_file import load
    from spectrum_planner.study import inspection

    scenario = load(scenario_file, strict=strict)
    found = inspection.inspect(scenario)
    if as_json:
        console.say_json(found)
    else:
        say_inspection(scenario, found)


def check(
    scenario_file: options.ScenarioFile,
    plan_file: options.PlanFile,
    mode: Annotated[
        str | None, typer.Option("--mode", metavar="MODE", help="Check it in this mode, whatever it states.")
    ] = None,
    start_file: options.Start = None,
    max_moves: Annotated[
        int | None, typer.Option("--max-moves", metavar="N", min=0, help="The most moves that it may have.")
    ] = None,
    as_json: options.AsJson = False,
    gnpy: Annotated[
        tuple[str, Path] | None,
        typer.Option(
            "--gnpy",
            metavar="PROGRAM NETWORK",
            help="Also have GNPy's gnpy-path-request judge it on this network.",
        ),
    ] = None,
    equipment: options.Equipment = None,
    sim_params: options.SimParams = None,
    patience: options.GnpyTimeout = 120,
    strict: options.Strict = False,
) -> None:
    """Verify a saved or edited plan, naming every fault.

    \b
    Examples:
      spectrum-planner check corridor.toml reports/corridor/plan.json
      spectrum-planner check corridor.toml reports/corridor/assignments.csv
      spectrum-planner check corridor.toml plan.json --from last-quarter/plan.json
      spectrum-planner check mesh.toml plan.json --gnpy gnpy-path-request network.json
    """
    from dataclasses import replace

    from spectrum_planner.cli.inputs import opened
    from spectrum_planner.formats.plan_file import load_plan
    from spectrum_planner.planning.options import checked_options
    from spectrum_planner.scenario.upgrades import cost_of
    from spectrum_planner.verify import checker

    scenario, start = opened(scenario_file, start_file, strict)
    plan = load_plan(plan_file, scenario)
    plan = replace(plan, mode=checked_options(mode or plan.mode).mode)
    faults = checker.check(scenario, plan, start, max_moves)
    if not gnpy and (equipment or sim_params):
        raise InputError(
            "--equipment and --sim-params are for GNPy. Add --gnpy PROGRAM NETWORK, or leave them out."
        )
    if gnpy and not faults:
        from spectrum_planner.formats.gnpy import replay

        faults = replay.judged(scenario, plan, *gnpy, equipment or (), sim_params, patience)
    if as_json:
        console.say_json({"valid": not faults, "faults": faults, "mode": plan.mode, "profit": plan.profit})
    elif faults:
        console.say(f"{plan_file}: {counted(len(faults), 'fault')}", *(f"  {fault}" for fault in faults))
    else:
        served = f"{plan.served:,} of {len(plan.assignments):,} requests served"
        console.say(f"{plan_file}: a valid {plan.mode} plan. Profit {amount(plan.profit)}, {served}.")
        if plan.upgrades:
            cost = amount(float(cost_of(scenario, plan.upgrades)))
            console.say(f"It buys {listed(plan.upgrades, 5)} for {cost}.")
        if plan.moves:
            console.say(f"Its {counted(len(plan.moves), 'move')} can be made in the order given.")
        if start is None and any(given.change not in (None, "new") for given in plan.assignments):
            console.say("Add --from with the earlier plan, to check also that what was live is kept.")
        if gnpy and plan.served:
            console.say("GNPy accepts every service, with its route, mode and slots.")
        elif gnpy:
            console.say("The plan serves no request, so GNPy had none to judge.")
    raise typer.Exit(1 if faults else 0)


def draw_map(
    scenario_file: options.ScenarioFile,
    plan_file: options.PlanFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .pdf, .svg or .html file.")
    ],
    strict: options.Strict = False,
) -> None:
    """Draw a saved plan as PNG, PDF, SVG or HTML.

    \b
    Examples:
      spectrum-planner map corridor.toml reports/corridor/plan.json -o map.svg
      spectrum-planner map corridor.toml reports/corridor/assignments.csv -o map.html
    """
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.formats.plan_file import load_plan
    from spectrum_planner.formats.scenario_file import load
    from spectrum_planner.report.drawing import draw

    scenario = load(scenario_file, strict=strict)
    plan = load_plan(plan_file, scenario)
    check_writable([output], [plan_file, *scenario.files])
    draw(scenario, plan, output)
    console.say(f"Written: {output}")
