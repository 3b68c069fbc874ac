"""The commands `plan` and `compare`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.cli.progress import progress_bar
from spectrum_planner.errors import RequiredNotServed


def plan(
    scenario_file: options.ScenarioFile,
    mode: options.Mode = None,
    objective: options.Objective = None,
    algorithm: options.Algorithm = "auto",
    epsilon: options.Epsilon = 0.1,
    seed: options.Seed = 0,
    time_limit: options.TimeLimit = None,
    max_blocks: options.MaxBlocks = None,
    start_file: options.Start = None,
    max_moves: options.MaxMoves = 0,
    out: options.Out = None,
    workbook: Annotated[bool, typer.Option("--workbook", help="Also write the plan as plan.xlsx.")] = False,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Make a verified plan, with its map and report.

    Writes plan.json, assignments.csv, spectrum.png, map.html and report.pdf. Ctrl-C keeps the best plan so far.

    \b
    Examples:
      spectrum-planner plan corridor.toml
      spectrum-planner plan corridor.toml --mode non-contiguous --time-limit 10
      spectrum-planner plan corridor.toml --objective spectrum --json
      spectrum-planner plan corridor.toml --from last-quarter/plan.json --max-moves 10
    """
    from spectrum_planner.cli.inputs import opened
    from spectrum_planner.findings.findings import Findings
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.planning.live.residual import is_live
    from spectrum_planner.planning.options import checked_options
    from spectrum_planner.report import bundle
    from spectrum_planner.scenario.carriers import is_groomed
    from spectrum_planner.solving import planner_for
    from spectrum_planner.study.explain.explainer import first_remedies

    scenario, start = opened(scenario_file, start_file, strict)
    asked = checked_options(
        mode, objective, algorithm, epsilon, seed, time_limit, max_blocks, max_moves, start
    )
    folder = options.out_folder(out, as_json, scenario_file, start_file)
    live = is_live(scenario, start is not None, asked)
    names = bundle.plan_files(scenario, workbook, live, is_groomed(scenario, start))
    if folder:
        check_writable([folder / name for name in names], scenario.files)
    with (
        _exiting_if_not_served(as_json),
        progress_bar() as progress,
        planner_for(scenario, progress, start=start) as planner,
    ):
        result = planner.plan(asked)
        if folder:
            progress("Drawing", None, None, None)
            findings = Findings(scenario, result, planner.earlier, planner.solved)
            findings.remedies = first_remedies(scenario, findings, start)
            bundle.write_plan(findings, folder, names)
    if as_json:
        console.say_json(result.to_dict())
    elif folder:
        from spectrum_planner.cli.summaries import say_plan

        say_plan(findings)
        console.say_written(folder, names)


def compare(
    scenario_file: options.ScenarioFile,
    mode: Annotated[
        str | None, typer.Option("--mode", metavar="MODE", help="The mode of a fair comparison.")
    ] = None,
    objective: options.Objective = None,
    algorithm: options.Algorithm = "auto",
    epsilon: options.Epsilon = 0.1,
    seed: options.Seed = 0,
    time_limit: options.TimeLimit = None,
    max_blocks: options.MaxBlocks = None,
    start_file: options.Start = None,
    max_moves: options.MaxMoves = 0,
    out: options.Out = None,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Compare contiguous, non-contiguous and first fit.

    With --objective fair it compares the fair plan with the most profitable. Writes each plan,
    comparison.png and report.pdf.

    \b
    Examples:
      spectrum-planner compare corridor.toml
      spectrum-planner compare corridor.toml --objective fair
    """
    from spectrum_planner.cli.inputs import opened
    from spectrum_planner.findings.findings import Findings
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.planning.options import checked_options
    from spectrum_planner.report import bundle
    from spectrum_planner.report.comparison import comparison_document
    from spectrum_planner.solving import planner_for
    from spectrum_planner.study.compare import compared_plans, plan_keys

    scenario, start = opened(scenario_file, start_file, strict)
    asked = checked_options(
        mode, objective, algorithm, epsilon, seed, time_limit, max_blocks, max_moves, start
    )
    folder = options.out_folder(out, as_json, scenario_file, start_file)
    if folder:
        check_writable([folder / name for name in bundle.comparison_files(plan_keys(asked))], scenario.files)
    with (
        _exiting_if_not_served(as_json),
        progress_bar() as progress,
        planner_for(scenario, progress, start=start) as planner,
    ):
        compared = [
            Findings(scenario, each, planner.earlier) for each in compared_plans(scenario, planner, asked)
        ]
        if folder:
            progress("Drawing", None, None, None)
            names = bundle.write_comparison(dict(zip(plan_keys(asked), compared)), folder)
    if as_json:
        console.say_json(comparison_document(compared))
    elif folder:
        from spectrum_planner.cli.summaries import say_comparison

        say_comparison(compared)
        console.say_written(folder, names)


@contextmanager
def _exiting_if_not_served(as_json: bool) -> Iterator[None]:
    try:
        yield
    except RequiredNotServed as error:
        console.tell(str(error))
        if as_json:
            status = "impossible" if error.proved else "not-found"
            named = {"requests": list(error.requests), "links": list(error.links)}
            console.say_json({"status": status, "proved": error.proved, "message": str(error), **named})
        raise typer.Exit(1) from None
