"""The command `explain`."""

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spectrum_planner.cli import console, options
from spectrum_planner.errors import InputError
from spectrum_planner.words import in_words, printable, quoted, suggestion

if TYPE_CHECKING:
    from spectrum_planner.findings.explanation import Explanation

_WIDEST = 110


def explain(
    scenario_file: options.ScenarioFile,
    plan_file: options.PlanFile,
    request: Annotated[
        str, typer.Argument(metavar="REQUEST", help="The id of a request or a trunk.", show_default=False)
    ],
    apply: Annotated[
        str | None,
        typer.Option(
            "--apply",
            metavar="KIND",
            help="Write the plan with this remedy: move, drop, split, relax, regenerate or upgrade.",
        ),
    ] = None,
    start_file: options.Start = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            "--time-limit", metavar="SECONDS", help="Search for this long, not for a count of steps."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FOLDER", readable=False, help="Where to write. Without it, nothing is."
        ),
    ] = None,
    as_json: options.AsJson = False,
    strict: options.Strict = False,
) -> None:
    """Say why a request lost out, and what it would take.

    For a served request, it says why it has that route and mode. With --out it writes explanation.json and
    explanation.png. --apply adds plan.json and assignments.csv, and scenario.json if the remedy changes it.

    \b
    Examples:
      spectrum-planner explain corridor.toml reports/corridor/plan.json r7
      spectrum-planner explain corridor.toml reports/corridor/plan.json r7 --apply move --out with-r7
      spectrum-planner explain corridor.toml plan.json r7 --from last-quarter/plan.json
    """
    from spectrum_planner.cli.inputs import files_of, opened
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.formats.plan_file import load_plan
    from spectrum_planner.report import bundle
    from spectrum_planner.report.route_strips import route_strips
    from spectrum_planner.study.explain import explainer

    if apply is not None and apply not in explainer.KINDS:
        raise InputError(
            f"--apply: {quoted(apply)} is no kind of remedy. {suggestion(apply, explainer.KINDS)}"
        )
    if apply and out is None:
        raise InputError("--apply writes a new plan. Add --out with a folder for it.")
    scenario, start = opened(scenario_file, start_file, strict)
    plan = load_plan(plan_file, scenario)
    inputs = [*scenario.files, *files_of(plan, plan_file)]
    if out and apply:
        check_writable([out / "plan.json", out / "assignments.csv"], inputs)
    found = explainer.explain(scenario, plan, request, start=start, time_limit=time_limit)
    remedy = next((each for each in found.remedies if each.kind == apply), None)
    is_missing = bool(apply) and remedy is None
    names = (
        bundle.write_explanation(scenario, plan, found, remedy, out, inputs) if out and not is_missing else []
    )
    if as_json:
        console.say_json(found.to_dict())
    else:
        _say_wrapped(" ".join(found.sentences))
        rows, key = route_strips(scenario, plan, found)
        if rows:
            console.say_table((), rows, "lll")
            console.say("", f"  {key}")
        _say_remedies(found)
        if out and names:
            console.say_written(out, names)
    if is_missing:
        kinds = [each.kind for each in found.remedies]
        others = f" Apply {in_words(kinds, 'or')}." if kinds else ""
        console.tell(
            f"No remedy of the kind {apply} was found for {quoted(found.id)}, so nothing is written.{others}"
        )
        raise typer.Exit(1)


def _say_remedies(found: "Explanation") -> None:
    if found.reason is None:
        return
    console.say("", "What it would take:" if found.remedies else "No remedy was found.")
    room = max((len(each.kind) for each in found.remedies), default=0)
    for remedy in found.remedies:
        console.say("")
        _say_wrapped(remedy.text, f"  {remedy.kind:{room}}  ")
    if found.remedies:
        console.say(
            "", "Each remedy passed the verifier. To write the plan with one, add --apply KIND --out FOLDER."
        )
    if found.undecided:
        kinds = in_words(found.undecided, "or")
        unsettled = f"The search for {kinds} ended before it found a remedy or proved that there is none."
        _say_wrapped(f"{unsettled} --time-limit gives it longer.")


def _say_wrapped(text: str, first_indent: str = "") -> None:
    width, indent = min(_WIDEST, shutil.get_terminal_size((_WIDEST, 0)).columns), " " * len(first_indent)
    wrapper = textwrap.TextWrapper(
        max(40, width), first_indent, indent, break_on_hyphens=False, break_long_words=False
    )
    console.say(*wrapper.wrap(printable(text)))
