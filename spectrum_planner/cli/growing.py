"""The command `grow`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.cli.progress import progress_bar
from spectrum_planner.words import listed

if TYPE_CHECKING:
    from spectrum_planner.findings.growth import Growth

_MOST_NAMED = 6

Periods = Annotated[
    int | None,
    typer.Option(
        "--periods", metavar="N", help="How many periods to plan.  [default: up to the table's last]"
    ),
]
GrowthRate = Annotated[
    float,
    typer.Option(
        "--growth", metavar="SHARE", help="Add requests like those there are: 0.3 is 30% more a period."
    ),
]
Discount = Annotated[
    float,
    typer.Option("--discount", metavar="RATE", help="At 0.1, a cost counts 1/1.1 as much a period later."),
]
MovesEach = Annotated[
    int, typer.Option("--max-moves", metavar="N", help="How many live channels may be moved in each period.")
]
WholeTimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit", metavar="SECONDS", help="Solve all periods in this long, not for a count of steps."
    ),
]


def grow(
    scenario_file: options.ScenarioFile,
    periods: Periods = None,
    growth: GrowthRate = 0,
    discount: Discount = 0,
    mode: options.Mode = None,
    seed: options.Seed = 0,
    time_limit: WholeTimeLimit = None,
    max_blocks: options.MaxBlocks = None,
    start_file: options.Start = None,
    max_moves: MovesEach = 0,
    out: options.Out = None,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Say what to buy and when, period after period.

    Each period is live from the one before, and the total cost is kept low. The requests' columns period and until say
    when each is wanted. Writes growth.json, orders.csv, growth.png, growth.pdf, and each period's scenario and plan.
    Run it again to resume after an interruption.

    \b
    Examples:
      spectrum-planner grow network.toml
      spectrum-planner grow network.toml --periods 5 --growth 0.3 --discount 0.08
      spectrum-planner grow network.toml --from today/plan.json --max-moves 10
    """
    from spectrum_planner.cli.inputs import opened
    from spectrum_planner.planning.options import checked_options
    from spectrum_planner.report.growth.files import FILES, growth_document, write_growth
    from spectrum_planner.study.growth import grow as study

    scenario, start = opened(scenario_file, start_file, strict)
    asked = checked_options(
        mode,
        "cost",
        seed=seed,
        time_limit=time_limit,
        max_blocks=max_blocks,
        max_moves=max_moves,
        start=start,
    )
    folder = options.out_folder(out, as_json, scenario_file, _as_in_its_study(start_file))
    try:
        with progress_bar() as progress:

            def show(stage: str, done: float) -> None:
                progress(stage, done, None, None)
                if not sys.stderr.isatty():
                    console.tell(stage)

            result = study.grow(
                scenario, study.Outlook(periods, growth, discount), asked, start, folder, show
            )
            if folder:
                progress("Drawing", 1, None, None)
                write_growth(result, folder)
    except KeyboardInterrupt:
        console.tell(
            "Interrupted." + " The finished plans are kept; run the same command to resume." * bool(folder)
        )
        raise typer.Exit(130) from None
    if as_json:
        console.say_json(growth_document(result))
    elif folder:
        _say(result)
        numbers = dict.fromkeys(each.number for each in (result.schedule[0], result.schedule[-1]))
        console.say_written(folder, [*FILES, " to ".join(f"period-{number}/" for number in numbers)])
    if short := next((each for each in result.schedule if each.unserved_required), None):
        console.tell(f"Required, but not served in period {short.number}: {listed(short.unserved_required)}.")
        raise typer.Exit(1)


def _as_in_its_study(start_file: Path | None) -> Path | None:
    """The plan of a period lies one folder down, and must not be overwritten either."""
    is_of_a_period = start_file and start_file.resolve().parent.name.startswith("period-")
    return start_file.resolve().parent if start_file and is_of_a_period else start_file


def _say(growth: "Growth") -> None:
    from spectrum_planner.report.columns import tabulated
    from spectrum_planner.report.growth import tables
    from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines_of

    scenario = growth.scenario
    console.say(f"{scenario.name}: {tables.describe_growth(growth)}", "")
    console.say_table([], tables.key_figures(growth), "lrl")
    header, align, rows = tabulated(tables.period_columns(growth), growth.schedule)
    console.say("")
    console.say_table(header, rows, align)
    console.say("")
    for period in growth.schedule:
        if period.upgrades:
            console.say(tables.purchase_line(period, _MOST_NAMED))
        if names := [each.id for each in period.unserved]:
            console.say(f"Left out in {tables.when(period)}: {tables.some_of(names, _MOST_NAMED)}.")
    console.say(*tables.running_out(growth), *tables.method(growth))
    if unused := console.unused_without_repeats(unused_lines_of(scenario, scenario.warnings, most=8)):
        console.say("", f"{NOT_USED_TITLE}:", *(f"  {line}" for line in unused))
