"""The arguments and options that several commands share."""

from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ScenarioFile = Annotated[
    Path,
    Argument(
        metavar="SCENARIO", readable=False, help="A scenario: TOML, JSON or a workbook.", show_default=False
    ),
]
PlanFile = Annotated[
    Path,
    Argument(
        metavar="PLAN", readable=False, help="plan.json, assignments.csv or plan.xlsx.", show_default=False
    ),
]
Mode = Annotated[
    str | None,
    Option("--mode", metavar="MODE", help="contiguous (the default) or non-contiguous.", show_default=False),
]
Objective = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="GOAL",
        help="profit (the default), spectrum, cost or fair.",
        show_default=False,
    ),
]
Algorithm = Annotated[
    str,
    Option(
        "--algorithm",
        metavar="NAME",
        help="auto, paging-fba, flow-fba, proper-fsap, uniform-ptas, max-small, first-fit, search, exact or "
        "fair-hub. A named algorithm implies its mode.",
    ),
]
Epsilon = Annotated[
    float, Option("--epsilon", metavar="NUMBER", help="Accuracy of proper-fsap and uniform-ptas.")
]
Seed = Annotated[
    int, Option("--seed", metavar="N", help="Without a time limit, the same seed gives the same plan.")
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit", metavar="SECONDS", help="Solve each plan for this long, not for a count of steps."
    ),
]
MaxBlocks = Annotated[
    int | None,
    Option("--max-blocks", metavar="N", help="The most blocks a request gets in a non-contiguous plan."),
]
Start = Annotated[
    Path | None,
    Option(
        "--from", metavar="PLAN", readable=False, help="An earlier plan. What it serves is live, and stays."
    ),
]
MaxMoves = Annotated[int, Option("--max-moves", metavar="N", help="How many live channels may be moved.")]
Workers = Annotated[
    int | None, Option("--workers", min=1, metavar="N", help="Local processes.  [default: one a core]")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]
Out = Annotated[
    Path | None,
    Option(
        "--out", metavar="FOLDER", readable=False, help="Where to write.  [default: reports/<file's stem>/]"
    ),
]
Strict = Annotated[
    bool, Option("--strict", help="Refuse a scenario with a sheet, column or cell that is not used.")
]
AsJson = Annotated[
    bool, Option("--json", help="Print only the result, as JSON. Files are written only with --out.")
]


def out_folder(out: Path | None, as_json: bool, source: Path, start: Path | None = None) -> Path | None:
    """Where a command writes: --out, or else a folder named for its input. None for --json alone.

    If the earlier plan lies in that folder, the next free one with a number is taken.
    """
    if out is not None or as_json:
        return out
    usual = Path("reports", source.stem.strip(".") or "scenario")
    if start is None or start.resolve().parent != usual.resolve():
        return usual
    return next(each for number in count(2) if not (each := Path(f"{usual}-{number}")).exists())


Equipment = Annotated[
    list[Path] | None,
    Option("--equipment", metavar="FILE", help="GNPy's equipment library. Repeat it to add further files."),
]
SimParams = Annotated[
    Path | None,
    Option("--sim-params", metavar="FILE", help="GNPy's settings, which Raman fibres need."),
]
GnpyTimeout = Annotated[
    float,
    Option("--gnpy-timeout", metavar="SECONDS", min=0.1, max=1e6, help="How long GNPy may stay silent."),
]
